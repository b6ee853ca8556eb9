import * as v from "valibot";
import { FILE_FORMATS, findFormat } from "../../core/plan/file-formats";
import type { Write } from "../../core/ports/backend";
import { formatBytes } from "../../core/values/byte-size";

/** How many writes one output lists. */
const MOST_WRITES = 20;

const count = v.pipe(v.number(), v.integer(), v.minValue(0));

const WriteSchema = v.object({
  path: v.string(),
  format: v.optional(v.string()),
  mode: v.optional(v.picklist(["error", "append", "overwrite", "ignore"])),
  onCluster: v.optional(v.literal(true)),
  made: v.optional(v.object({ rows: count, files: count, bytes: count })),
  /** How many appends this one sums up, if more than one. */
  times: v.optional(count),
});

/** Writes that followed one another: the latest of them, and how many came before those. */
export const WritesSchema = v.object({
  kind: v.literal("writes"),
  latest: v.pipe(v.array(WriteSchema), v.maxLength(MOST_WRITES)),
  earlier: count,
});

export type Writes = v.InferOutput<typeof WritesSchema>;

export type WriteLine = Writes["latest"][number];

const appendAlike = (a: WriteLine, b: WriteLine) =>
  a.mode === "append" && b.mode === "append" && a.path === b.path && a.format === b.format;

function summed(line: WriteLine, { made }: Write): WriteLine {
  const times = (line.times ?? 1) + 1;
  if (!line.made || !made) return { ...line, times };
  const { rows, files, bytes } = line.made;
  return { ...line, times, made: { rows: rows + made.rows, files: files + made.files, bytes: bytes + made.bytes } };
}

/** An append that follows another to the same folder is added to that one's line. */
export function withWrite(writes: Writes | undefined, write: Write): Writes {
  const { latest = [], earlier = 0 } = writes ?? {};
  const last = latest.at(-1);
  if (last && appendAlike(last, write)) {
    return { kind: "writes", latest: [...latest.slice(0, -1), summed(last, write)], earlier };
  }
  if (latest.length < MOST_WRITES) return { kind: "writes", latest: [...latest, write], earlier };
  const [oldest, ...rest] = latest;
  return { kind: "writes", latest: [...rest, write], earlier: earlier + (oldest.times ?? 1) };
}

const counted = (count: number, noun: string) => `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

function phraseOf(format: string): string {
  const known = findFormat(format === "lines" ? "text" : format);
  return known ? FILE_FORMATS[known].phrase : format;
}

/** A sentence about a write, as the words before its path and those after it. */
export function wordsAround({ format, mode, onCluster, made, times }: WriteLine): [before: string, after: string] {
  const asFormat = format === undefined ? "" : ` as ${phraseOf(format)}`;
  const inWrites = times === undefined ? "" : `, in ${counted(times, "write")}`;
  const verb = mode === "append" ? "Appended" : "Wrote";
  if (onCluster) {
    // Spark does not say whether it found the path taken.
    const doubt = mode === "ignore" ? ', unless it existed already: the mode is "ignore"' : "";
    return [`${verb} to `, ` on the cluster${asFormat}${inWrites}${doubt}.`];
  }
  if (!made) return ["Wrote nothing: ", ' exists already, and the mode is "ignore".'];
  const size = `${counted(made.files, "part file")}, ${formatBytes(made.bytes)}`;
  return [`${verb} ${counted(made.rows, "row")} to `, `${asFormat}${inWrites} (${size}).`];
}

export const earlierText = ({ earlier }: Writes) => `After ${counted(earlier, "earlier write")}:`;

export function writesText(writes: Writes): string {
  const sentences = writes.latest.map((write) => wordsAround(write).join(write.path));
  return (writes.earlier > 0 ? [earlierText(writes), ...sentences] : sentences).join("\n");
}
