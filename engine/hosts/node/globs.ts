// Globs on the command line. Windows' shells expand none, and no shell expands one that follows `NAME=`.

import { GLOB, matchesOf } from "../../local/formats/files/list";
import { withSlashes } from "../../local/formats/files/windows-paths";
import { DiskFiles } from "./files";

/** The files and folders that a glob matches. Any other path is left as it is, whether or not it exists. */
export async function expandGlob(path: string, cwd = process.cwd()): Promise<string[]> {
  const disk = new DiskFiles(cwd, new Map());
  if (!GLOB.test(withSlashes(disk, path))) return [path];
  return (await matchesOf(disk, path)).map((match) => disk.locate(match));
}

/** A name that stands for a glob with several matches becomes a folder that holds them. */
export async function expandAliases(aliases: ReadonlyMap<string, string>, cwd = process.cwd()) {
  const disk = new DiskFiles(cwd, new Map());
  const expanded = new Map<string, string>();
  for (const [name, target] of aliases) {
    const matches = await expandGlob(target, cwd);
    if (matches.length > 1) {
      const inner = withoutCommonFolder(matches.map((match) => withSlashes(disk, match)));
      for (const [at, match] of matches.entries()) expanded.set(`${name}/${inner[at]}`, match);
    }
    // The glob itself is nowhere on the disk, so it hides a file or folder that has the alias's name.
    expanded.set(name, matches.length > 1 ? target : matches[0]);
  }
  return expanded;
}

function withoutCommonFolder(paths: readonly string[]): string[] {
  const names = paths.map((path) => path.split("/"));
  const [first] = names;
  const depth = first.findIndex((name, at) => names.some((each) => at === each.length - 1 || each[at] !== name));
  return names.map((each) => each.slice(depth).join("/"));
}
