// The titles that Blimp makes from the names of files.

export function titleOf(paths: readonly string[]): string {
  const [first] = paths.toSorted();
  if (paths.length === 1) return first;
  const [folder] = first.split("/");
  return paths.every((path) => path.startsWith(`${folder}/`)) ? folder : `${first} and ${paths.length - 1} more`;
}

export const stemOf = (title: string) => title.replace(/( and \d+ more)?( \(copy\))*$/, "");

/** Whether a title is one of these paths, as that of a paragraph which reads a table is. */
export const namesFile = (title: string, paths: readonly string[]) => paths.includes(stemOf(title));

export const namesFileOrFolder = (title: string, paths: readonly string[]) =>
  namesFile(title, paths) || paths.some((path) => path.startsWith(`${stemOf(title)}/`));
