// The names that Blimp makes from the names of files.

import { namesFileOrFolder, stemOf } from "@/engine/notebook/files/titles";
import { plural } from "../ui/format";
import { SAMPLE_PATH } from "./picked";

export const SAMPLE_TITLE = "Sample log";

export const nameOfFiles = (paths: readonly string[]) => (paths.length === 1 ? paths[0] : plural(paths.length, "file"));

/** Whether Blimp made a notebook's title from any of these files, whichever others it had at the time. */
export function isNamedAfter(title: string, paths: readonly string[]): boolean {
  return stemOf(title) === SAMPLE_TITLE ? paths.includes(SAMPLE_PATH) : namesFileOrFolder(title, paths);
}
