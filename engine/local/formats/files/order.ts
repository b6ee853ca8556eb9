const padded = (name: string) => name.replace(/\d+/g, (digits) => digits.padStart(20, "0"));
const compareText = (a: string, b: string) => (a < b ? -1 : a > b ? 1 : 0);

/** Orders names with numbers by value: `part-2` before `part-10`. */
export const compareNames = (a: string, b: string) => compareText(padded(a), padded(b)) || compareText(a, b);

const COMPRESSED = /\.(gz|zst|zstd|bz2|xz|zip)$/i;
/** `access.log.3`, and `access.3.log`. */
const NUMBERED = /^(.*)\.(\d{1,3})(\.log)?$/;
/** `access.log-20240305`, `access.2024-03-05.log`, and `access.log.1709596800`. */
const DATED = /^(.*?)[-._](\d{4}-?\d\d-?\d\d[-\dT_.]*?)(\.log|\.txt)?$/;

/** The log that a file was rotated from, and its place among that log's files. */
function rotationOf(path: string): { log: string; date: string; age: number } {
  const name = path.replace(COMPRESSED, "");
  const dated = DATED.exec(name);
  if (dated) return { log: dated[1] + (dated[3] ?? ""), date: padded(dated[2]), age: 0 };
  const numbered = NUMBERED.exec(name);
  // "~" sorts after any date.
  if (numbered) return { log: numbered[1] + (numbered[3] ?? ""), date: "~", age: Number(numbered[2]) + 1 };
  return { log: name, date: "~", age: 0 };
}

/** Brings each log's rotated files together, oldest first. The logs themselves keep their order. */
export function oldestFirst<File extends { path: string }>(files: readonly File[]): File[] {
  const places = new Map<string, number>();
  const ranked = files.map((file) => {
    const rotation = rotationOf(file.path);
    const place = places.get(rotation.log) ?? places.size;
    places.set(rotation.log, place);
    return { file, place, ...rotation };
  });
  return ranked
    .sort((a, b) => a.place - b.place || compareText(a.date, b.date) || b.age - a.age)
    .map(({ file }) => file);
}
