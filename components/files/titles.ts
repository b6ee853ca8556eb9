// The names that Blimp makes from the names of files.

import { plural } from "../ui/format";
import { SAMPLE_PATH } from "./picked";

export const SAMPLE_TITLE = "Sample log";

export const nameOfFiles = (paths: readonly string[]) => (paths.length === 1 ? paths[0] : plural(paths.length, "file"));

export function titleOf(paths: readonly string[]): string {
  const [first] = paths.toSorted();
  if (paths.length === 1) return first;
  const [folder] = first.split("/");
  return paths.every((path) => path.startsWith(`${folder}/`)) ? folder : `${first} and ${paths.length - 1} more`;
}

const stemOf = (title: string) => title.replace(/( and \d+ more)?( \(copy\))*$/, "");

/** Whether a title is one of these paths, as that of a paragraph which reads a table is. */
export const namesFile = (title: string, paths: readonly string[]) => paths.includes(stemOf(title));

/** Whether Blimp made a notebook's title from any of these files, whichever others it had at the time. */
export function isNamedAfter(title: string, paths: readonly string[]): boolean {
  const stem = stemOf(title);
  if (stem === SAMPLE_TITLE) return paths.includes(SAMPLE_PATH);
  return namesFile(title, paths) || paths.some((path) => path.startsWith(`${stem}/`));
}
