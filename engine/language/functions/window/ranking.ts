import { constant } from "../../../core/plan/typed";
import { DOUBLE, INT } from "../../../core/plan/types";
import { numberVector } from "../../../core/vectors/build";
import { valueAt } from "../../../core/vectors/vector";
import { defineWindow } from "../entry";
import { checkPositive, windowExample } from "./shared";

function ints(length: number, compute: (row: number, values: Int32Array) => number) {
  const values = new Int32Array(length);
  for (let row = 0; row < length; row++) values[row] = compute(row, values);
  return numberVector(values);
}

function doubles(length: number, compute: (row: number) => number) {
  const values = new Float64Array(length);
  for (let row = 0; row < length; row++) values[row] = compute(row);
  return numberVector(values);
}

const ranking = { params: [], nullable: false } as const;
/** Spark lets the rank functions take any arguments, and goes by the window's order alone. It names them in capitals. */
const rankFunction = {
  params: [{ name: "ignored", type: "any", rest: true }],
  nullable: false,
  display: (_: readonly string[], name: string) => `${name.toUpperCase()}()`,
} as const;

export const RANKINGS = [
  defineWindow({
    ...ranking,
    name: "row_number",
    returns: INT,
    doc: "The row's place in its partition, from 1.",
    example: windowExample("row_number() OVER (ORDER BY code, id)", "2"),
    compute: ({ length, partitions: { starts } }) => ints(length, (row) => row - starts[row] + 1),
  }),
  defineWindow({
    ...rankFunction,
    name: "rank",
    returns: INT,
    doc: "One more than the number of rows that sort before this one, so ties share a rank and leave a gap.",
    example: windowExample("rank() OVER (ORDER BY code DESC)", "3"),
    compute: ({ length, partitions, peers }) => ints(length, (row) => peers.starts[row] - partitions.starts[row] + 1),
  }),
  defineWindow({
    ...rankFunction,
    name: "dense_rank",
    returns: INT,
    doc: "As `rank`, but with no gap after a tie.",
    example: windowExample("dense_rank() OVER (ORDER BY path DESC)", "3"),
    compute: ({ length, partitions, peers }) =>
      ints(length, (row, ranks) =>
        row === partitions.starts[row] ? 1 : ranks[row - 1] + (row === peers.starts[row] ? 1 : 0),
      ),
  }),
  defineWindow({
    ...rankFunction,
    name: "percent_rank",
    returns: DOUBLE,
    doc: "The share of the partition's other rows that sort before this one, from 0 to 1.",
    example: windowExample("percent_rank() OVER (ORDER BY size)", "1.0"),
    compute: ({ length, partitions: { starts, ends }, peers }) =>
      doubles(length, (row) => (peers.starts[row] - starts[row]) / Math.max(1, ends[row] - starts[row] - 1)),
  }),
  defineWindow({
    ...ranking,
    name: "cume_dist",
    returns: DOUBLE,
    doc: "The share of the partition's rows that sort before this one or tie with it.",
    example: windowExample("cume_dist() OVER (ORDER BY code)", "0.5"),
    compute: ({ length, partitions: { starts, ends }, peers }) =>
      doubles(length, (row) => (peers.ends[row] - starts[row]) / (ends[row] - starts[row])),
  }),
  defineWindow({
    ...ranking,
    name: "ntile",
    params: [{ name: "n", type: INT, default: constant(1, INT), constant: true, literal: true }],
    returns: INT,
    doc: "Cuts the partition into `n` nearly equal buckets, the larger ones first, and gives the row's, from 1.",
    example: windowExample("ntile(2) OVER (ORDER BY id)", "2"),
    coerce: (call) => checkPositive("ntile", "n", call, 0),
    compute({ length, partitions: { starts, ends } }, [n]) {
      const buckets = valueAt(n, 0) as number;
      return ints(length, (row) => bucketOf(row - starts[row], ends[row] - starts[row], buckets));
    },
  }),
];

function bucketOf(place: number, rows: number, buckets: number): number {
  const size = Math.floor(rows / buckets);
  const larger = rows % buckets;
  return 1 + Math.floor(place < larger * (size + 1) ? place / (size + 1) : (place - larger) / size);
}
