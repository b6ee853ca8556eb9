import picomatch from "picomatch/posix";
import { BlimpError } from "../../../core/plan/errors";
import { closest } from "../../../core/plan/suggest";
import type { FileInfo } from "../../../core/ports/host";
import { betweenWrites, type Listable } from "./between-writes";
import { compareNames, oldestFirst } from "./order";
import { hasLostBackslashes, windowsRoot, withSlashes } from "./windows-paths";

export const GLOB = /[*?[{]/;
const MOST_LISTED = 10;

/** A partition's folder is named `column=value`. */
export const isPartition = (name: string) => name.includes("=");

/** As in Spark: `_SUCCESS`, `.DS_Store` and the like hold no data, but a partition's folder may begin with `_`. */
export const isHiddenName = (name: string) => name.startsWith(".") || (name.startsWith("_") && !isPartition(name));

const join = (folder: string, name: string) => (folder === "" || folder.endsWith("/") ? folder : `${folder}/`) + name;

/** The files that paths stand for, each once. A path is a file, a glob, or a folder with all that is below it. */
export async function listFiles(system: Listable, paths: readonly string[]): Promise<FileInfo[]> {
  if (paths.length === 0) {
    throw new BlimpError({ code: "PATH_NOT_FOUND", message: "No path was given.", hint: "Name a file or a folder." });
  }
  const files = new Map<string, FileInfo>();
  for (const path of paths) {
    for (const file of await betweenWrites(system, path, (watched) => filesOf(watched, path))) {
      files.set(system.isWindows ? file.path.toLowerCase() : file.path, file);
    }
  }
  return oldestFirst([...files].map(([path, file]) => ({ path, file }))).map(({ file }) => file);
}

async function filesOf(system: Listable, path: string): Promise<FileInfo[]> {
  const found: FileInfo[][] = [];
  for (const match of await matchesOf(system, path)) found.push(await filesAt(system, match));
  return found.flat();
}

/** The files and folders that a path names. It throws if there are none. */
export async function matchesOf(system: Listable, written: string): Promise<string[]> {
  const path = withSlashes(system, written);
  // A name such as `access[1].log` is first taken as it stands.
  if (path !== "" && (await system.find(path)) !== undefined) return [path];
  const matches = GLOB.test(path) ? await expand(system, path) : [];
  if (matches.length > 0) return matches;
  const message = GLOB.test(path) ? `No file matches "${written}".` : `Path does not exist: "${written}".`;
  throw new BlimpError({ code: "PATH_NOT_FOUND", message, hint: await nearPath(system, path) });
}

/** The folder that a path's first parts name. A root keeps its `/`, since `C:` is that drive's working folder. */
function folderOf(system: Listable, parts: readonly string[]): string {
  if (parts.length === 0) return "";
  const folder = parts.join("/");
  return folder === "" || windowsRoot(system, `${folder}/`) === `${folder}/` ? `${folder}/` : folder;
}

async function filesAt(system: Listable, path: string): Promise<FileInfo[]> {
  const found = await system.find(path);
  if (found !== "folder") return found ? [found] : [];
  const entries = await entriesOf(system, path);
  const visible = entries.filter(({ name }) => !isHiddenName(name));
  return (await Promise.all(visible.map(({ name }) => filesAt(system, join(path, name))))).flat();
}

async function entriesOf(system: Listable, folder: string) {
  return (await system.list(folder)).sort((a, b) => compareNames(a.name, b.name));
}

/** Goes down one part of the glob at a time, so that only folders which can match are listed. */
async function expand(system: Listable, glob: string): Promise<string[]> {
  const parts = glob.split(/\/(?![^{]*\})/);
  const first = parts.findIndex((part) => GLOB.test(part));
  const base = folderOf(system, parts.slice(0, first));
  const below = async (path: string, [part, ...rest]: readonly string[]): Promise<string[]> => {
    if (part === undefined) return [path];
    if (part === "") return below(path, rest);
    const [, before, choices, after] = /^(.*?)\{([^{}]*\/[^{}]*)\}(.*)$/.exec(part) ?? [];
    if (choices !== undefined) {
      const each = choices.split(",").map((choice) => below(path, [...(before + choice + after).split("/"), ...rest]));
      return (await Promise.all(each)).flat();
    }
    const matches = picomatch(part, { dot: true, noextglob: true, nonegate: true, nocase: system.isWindows });
    const found = part === "**" && rest.length > 0 ? await below(path, rest) : [];
    for (const { name, isFolder } of await entriesOf(system, path)) {
      if (!matches(name) || (isHiddenName(name) && name[0] !== part[0]) || (rest.length > 0 && !isFolder)) continue;
      const next = part === "**" && rest.length > 0 ? [part, ...rest] : rest;
      for (const match of await below(join(path, name), next)) found.push(match);
    }
    return found;
  };
  return below(base, parts.slice(first));
}

/** Looks in the deepest folder of the path that exists. */
async function nearPath(system: Listable, path: string): Promise<string> {
  if (/^(?!file:)[a-z][a-z0-9]+:\/\//i.test(path)) return "Blimp reads local files only: download the file first.";
  if (hasLostBackslashes(system, path)) return 'In code, write a path with / or with \\\\, as in "C:/logs/*.log".';
  const root = windowsRoot(system, path);
  const parts = path.split("/");
  for (let depth = parts.length - 1; depth >= 0; depth--) {
    const folder = folderOf(system, parts.slice(0, depth));
    const names = (await entriesOf(system, folder)).map(({ name }) => name).filter((name) => !isHiddenName(name));
    const guess = closest(parts[depth].replace(/[*?]/g, ""), names);
    if (guess !== undefined) return `Try "${join(folder, guess)}".`;
    const listed = names.slice(0, MOST_LISTED).join(", ") + (names.length > MOST_LISTED ? ", …" : ".");
    if (names.length > 0) return `${folder === "" ? "The files here are" : `"${folder}" holds`}: ${listed}`;
    if (folder === root) return `"${root}" is empty or cannot be reached.`;
  }
  return "There are no files here yet: add one first.";
}
