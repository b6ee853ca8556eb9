import { visibleText } from "@/engine/notebook/display/lines/pieces";

const MOST_LETTERS = 18;

/** How many items all the lists begin with, leaving each at least one. */
function sharedStart(lists: readonly (readonly string[])[]): number {
  const most = Math.min(...lists.map(({ length }) => length)) - 1;
  let count = 0;
  while (count < most && lists.every((list) => list[count] === lists[0][count])) count++;
  return count;
}

const lastLetters = (name: string) => (name.length > MOST_LETTERS ? `…${name.slice(1 - MOST_LETTERS)}` : name);

/** Rotated logs differ in how their names end, so a long name loses its start, unless that is where they differ. */
function shortened(names: readonly string[]): string[] {
  const ends = names.map(lastLetters);
  if (new Set(ends).size === names.length) return ends;
  const shared = sharedStart(names.map((name) => name.split("").reverse()));
  return names.map((name) => lastLetters(`${name.slice(0, name.length - shared)}…`));
}

/**
 * What tells each of the files apart, which is nothing if there is only one. `readPaths` are what the query reads, and
 * stand for the files whose lines have not been seen yet.
 */
export function fileLabels(files: readonly string[], readPaths: readonly string[]): Map<string, string> {
  const isSeen = (path: string) => files.some((file) => `/${file}`.endsWith(`/${path.replace(/^\.?\//, "")}`));
  const isFolder = (path: string) => files.some((file) => file.startsWith(`${path.replace(/\/$/, "")}/`));
  const unseen = readPaths.filter((path) => !isSeen(path) && !isFolder(path));
  const paths = [...new Set([...files, ...unseen])];
  if (paths.length < 2) return new Map();
  const parts = paths.map((path) => path.split("/"));
  const folders = sharedStart(parts);
  const labels = shortened(parts.map((each) => visibleText(each.slice(folders).join("/"))));
  return new Map(files.map((file, i) => [file, labels[i]]));
}
