import type { Attribute, Typed } from "../../../core/plan/typed";
import { rowsWhere, truthsOf } from "../../../core/vectors/flat";
import { gather, take } from "../../../core/vectors/take";
import { type Batch, TRUE } from "../../../core/vectors/vector";
import { freeRefs } from "../../../language/functions/expressions";
import { Compiler } from "../evaluate/evaluator";
import { indexIn, layoutOf } from "../evaluate/layout";
import type { Run } from "../run";
import type { RowIndex } from "./row-index";

/** A join holds one side, the build side, and streams the other, the probe side, past it. */
export type Sides<T> = Readonly<{ probe: T; build: T }>;

/** Rows of the two sides, matched by position. */
export type Pairs = Sides<Uint32Array>;

export type Columns = Sides<readonly Attribute[]>;

/** Gives the columns with these ids for some pairs of rows. */
export function pairReader(ids: readonly number[], columns: Columns): (batches: Sides<Batch>, pairs: Pairs) => Batch {
  const places = ids.map((id) => {
    const side = columns.probe.some((column) => column.id === id) ? "probe" : "build";
    return { side, index: indexIn(columns[side], id) } as const;
  });
  return (batches, pairs) => {
    const wholeProbe = isEveryRow(pairs.probe, batches.probe.length);
    return {
      length: pairs.probe.length,
      columns: places.map(({ side, index }) => {
        const vector = batches[side].columns[index];
        return side === "probe" && wholeProbe ? vector : take(vector, pairs[side]);
      }),
    };
  };
}

function isEveryRow(rows: Uint32Array, length: number): boolean {
  if (rows.length !== length) return false;
  for (let i = 0; i < length; i++) if (rows[i] !== i) return false;
  return true;
}

export type PairFilter = (batches: Sides<Batch>, pairs: Pairs) => Promise<Pairs>;

/** Keeps the pairs for which a condition is true. */
export function pairFilter(condition: Typed | undefined, columns: Columns, run: Run): PairFilter | undefined {
  if (!condition) return undefined;
  const ids = freeRefs(condition);
  const read = pairReader(ids, columns);
  const evaluate = new Compiler(layoutOf(ids), run).compile(condition);
  return async (batches, pairs) => {
    const kept = rowsWhere(truthsOf(await evaluate(read(batches, pairs))), TRUE);
    await run.checkpoint();
    return { probe: gather(pairs.probe, kept), build: gather(pairs.build, kept) };
  };
}

/** Lists the pairs of rows whose keys are equal, a batch's worth at a time, in the order of the probe rows. */
export class Candidates {
  private row = 0;
  /** How many of the current row's pairs have been given. */
  private given = 0;

  /** With `nullRow`, a probe row that has no match is paired with that build row. */
  constructor(
    private readonly index: RowIndex,
    private readonly ids: Uint32Array,
    private readonly nullRow?: number,
  ) {}

  /** Passes over the probe rows that are marked in `settled`, which may change between calls. */
  next(most: number, settled?: Uint8Array): Pairs | undefined {
    const { ids, nullRow } = this;
    const { starts, rows } = this.index;
    let { row, given } = this;
    if (row === ids.length) return undefined;
    const room = this.index.isUnique ? Math.min(most, ids.length - row) : most;
    const probe = new Uint32Array(room);
    const build = new Uint32Array(room);
    let count = 0;
    for (; row < ids.length && count < room; row++, given = 0) {
      if (settled !== undefined && settled[row] !== 0) continue;
      const start = starts[ids[row]];
      const size = starts[ids[row] + 1] - start;
      if (size === 0 && nullRow !== undefined) {
        probe[count] = row;
        build[count++] = nullRow;
      }
      while (given < size && count < room) {
        probe[count] = row;
        build[count++] = rows[start + given++];
      }
      if (given < size) break;
    }
    this.row = row;
    this.given = given;
    return { probe: probe.subarray(0, count), build: build.subarray(0, count) };
  }
}

export function mark(marks: Uint8Array, rows: Uint32Array): void {
  for (let i = 0; i < rows.length; i++) marks[rows[i]] = 1;
}
