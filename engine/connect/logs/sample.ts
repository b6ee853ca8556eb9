// The first lines of some of a read's files, from two or three small queries however many and large the files are.

import { alias, column, limit, literal, project } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { notOnSpark } from "../../core/plan/refusals";
import type { Value } from "../../core/plan/values";
import { findCodec, isTar, isZip } from "../../local/formats/compression/codecs";
import { concat } from "../../local/formats/files/bytes";
import { utf16Of } from "../../local/formats/files/encoding";
import { LF } from "../../local/formats/files/lines";
import { compareNames } from "../../local/formats/files/order";
import { sql } from "./sql";

/** Runs a plan on the cluster and gives its rows. */
export type Ask = (plan: Plan) => Promise<readonly (readonly Value[])[]>;

export const MOST_SAMPLED = 32;

/** More than servers let a request have. */
const SAMPLED_LINE_BYTES = 16 << 10;

/** As on Blimp's own engine, a folder stands for all that is below it, and only an LF ends a line. */
const BELOW = { recursivefilelookup: "true" };
export const linesOf = (paths: readonly string[]): Plan => ({
  kind: "read",
  format: "text",
  paths,
  options: { ...BELOW, linesep: "\n" },
});

const WAY_ROUND =
  "Unpack it, or compress each log by itself as .gz, .bz2 or .zst. Blimp's own engine reads it as it is.";

const ARCHIVE = /\.(zip|xz|7z|tgz|tbz2?|txz|tar(\.\w+)?)$/i;

/** The files that are not empty. Spark's `binaryFile` source opens none unless it is asked for their content. */
export async function listFiles(paths: readonly string[], ask: Ask): Promise<string[]> {
  const rows = await ask(project({ kind: "read", format: "binaryFile", paths, options: BELOW }, [column("path")]));
  const files = [...new Set(rows.map(([path]) => String(path)))].sort(compareNames);
  const archive = files.find((file) => ARCHIVE.test(file));
  if (archive)
    throw notOnSpark(`Reading "${archive}"`, `Spark does not unpack ${ARCHIVE.exec(archive)?.[0]} files`, WAY_ROUND);
  return files;
}

/** So many items, evenly apart, with the first and the last among them. */
const spread = <Item>(items: readonly Item[], count: number) =>
  items.length <= count
    ? items
    : Array.from({ length: count }, (_, i) => items[Math.round((i * (items.length - 1)) / Math.max(1, count - 1))]);

/** Files whose names differ in more than their numbers are likelier to differ in format, so each such family has a share. */
export function chooseSample(files: readonly string[]): readonly string[] {
  if (files.length <= MOST_SAMPLED) return files;
  const families = new Map(files.map((file) => [file.replace(/\d+/g, ""), file]));
  const ofEach = spread([...families.values()], MOST_SAMPLED / 2);
  const chosen = new Set([...ofEach, ...spread(files, MOST_SAMPLED - ofEach.length)]);
  return files.filter((file) => chosen.has(file));
}

/** Each file's first lines, as bytes. */
export async function headsOf(files: readonly string[], lines: number, ask: Ask): Promise<Uint8Array[]> {
  if (files.length === 0) return [];
  const bytes = alias(sql`substring(CAST(value AS BINARY), 1, ${SAMPLED_LINE_BYTES})`, "bytes");
  const heads = files.map((file, index) => {
    // In one partition, the limit is one task that starts at the top. In many, it would open every block of the file.
    const input = linesOf([file.replace(/[\\*?[\]{}]/g, "\\$&")]);
    const inOrder: Plan = { kind: "repartition", input, count: 1, by: [], shuffle: false };
    return project(limit(inOrder, lines), [alias(literal(index), "file"), bytes]);
  });
  const rows = await ask(
    heads.reduce((left, right) => ({ kind: "setOperation", left, right, operation: "union", all: true })),
  );
  const pieces = files.map((): Uint8Array[] => []);
  for (const [index, line] of rows) pieces[Number(index)].push(line as Uint8Array, Uint8Array.of(LF));
  return pieces.map((each, index) => checked(files[index], concat(each)));
}

/** Refuses what Spark's text source would misread. */
function checked(file: string, head: Uint8Array): Uint8Array {
  const what = `Reading "${file}"`;
  const packing = findCodec(head)?.name ?? (isZip(head) ? "zip" : isTar(head) ? "tar" : undefined);
  if (packing)
    throw notOnSpark(
      what,
      `it holds ${packing} data, and Spark unpacks one layer, going by the file's name`,
      WAY_ROUND,
    );
  if (utf16Of(head))
    throw notOnSpark(what, "it is in UTF-16", "Convert it to UTF-8, as with iconv -f UTF-16 -t UTF-8.");
  if (head.indexOf(LF) === head.length - 1 && head.subarray(0, -3).includes(13))
    throw notOnSpark(what, "its lines end in CR alone", "Convert them, as with tr '\\r' '\\n'.");
  return head;
}
