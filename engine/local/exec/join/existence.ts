import { constant, type Typed } from "../../../core/plan/typed";
import { BOOLEAN } from "../../../core/plan/types";
import { booleanVector } from "../../../core/vectors/build";
import { anyNull, rowsWhere } from "../../../core/vectors/flat";
import { type Batch, FALSE, TRUE, UNKNOWN, type Vector } from "../../../core/vectors/vector";
import { allOf, conjunctsOf, predicate } from "../../../language/functions/expressions";
import { Compiler } from "../evaluate/evaluator";
import { indexIn, pick } from "../evaluate/layout";
import type { Batches, NodeOf, Run } from "../run";
import { keepRows } from "../streaming";
import { BuildSide } from "./build-side";
import { Candidates, mark, type PairFilter, pairFilter } from "./pairs";
import type { RowIndex } from "./row-index";

/** The joins that only ask whether each left row has a match: semi, anti and mark. */
export async function* existenceJoin(node: NodeOf<"join">, left: Batches, right: Batches, run: Run): Batches {
  const { membership = [] } = node;
  const keys = [...node.keys, ...membership.map((pair) => ({ ...pair, nullSafe: false }))];
  const columns = { probe: node.left.output, build: node.right.output };
  const held = new BuildSide(
    columns.build,
    keys.map(({ right, nullSafe }) => ({ expr: right, nullSafe })),
    run,
  );
  await held.load(right, false);
  const index = await held.index();
  const evaluateKeys = new Compiler(columns.probe, run).compileAll(keys.map((key) => key.left));
  const filter = pairFilter(node.condition, columns, run);
  const addUnknowns = membership.length > 0 ? await unknownFinder(node, held, run) : undefined;
  const kept = node.output.map(({ id }) => (id === node.mark?.id ? columns.probe.length : indexIn(columns.probe, id)));

  for await (const batch of left) {
    const keyVectors = await evaluateKeys(batch);
    const truths = new Uint8Array(batch.length);
    await markMatches({ batch, held, index, keys: keyVectors, filter, run }, truths);
    await addUnknowns?.(batch, keyVectors, truths);
    const output = pick({ ...batch, columns: [...batch.columns, booleanVector(truths)] }, kept);
    yield node.type === "mark" ? output : keepRows(output, rowsWhere(truths, node.type === "semi" ? TRUE : FALSE));
  }
  held.release();
}

type Search = Readonly<{
  batch: Batch;
  held: BuildSide;
  index: RowIndex;
  keys: readonly Vector[];
  filter: PairFilter | undefined;
  run: Run;
}>;

/** A row that has found its match tries no more, so small steps save work where many rows match. */
const STEP_PAIRS = 4096;

/** Marks the rows that have a match. Those already marked are not looked at. */
async function markMatches({ batch, held, index, keys, filter, run }: Search, marks: Uint8Array): Promise<void> {
  const ids = index.lookUp(keys, batch.length);
  if (!filter) {
    const { starts } = index;
    for (let row = 0; row < ids.length; row++) if (starts[ids[row] + 1] > starts[ids[row]]) marks[row] = 1;
    return;
  }
  const candidates = new Candidates(index, ids);
  const most = Math.min(STEP_PAIRS, run.batchRows);
  for (let pairs = candidates.next(most, marks); pairs; pairs = candidates.next(most, marks)) {
    mark(marks, (await filter({ probe: batch, build: held.rows }, pairs)).probe);
  }
}

/**
 * `x IN (...)` that is not true is unknown if some row differs from `x` only where one of them is null. A left row
 * with a null may find that in any row that its keys match; any other only among those that have a null.
 */
async function unknownFinder(node: NodeOf<"join">, held: BuildSide, run: Run) {
  const { membership = [], keys } = node;
  const heldNulls = anyNull(membership.map((_, i) => held.keyColumn(keys.length + i)));
  const withoutNull = Uint8Array.from({ length: held.rows.length }, (_, row) => 1 - (heldNulls?.[row] ?? 0));
  const everyRow = await held.index(keys.length);
  const rowsWithNull = await held.index(keys.length, withoutNull);
  // With one column, the null itself leaves nothing to compare.
  const undecided = membership.length === 1 ? [] : membership.map(({ left, right }) => mayBeEqual(left, right));
  const condition = allOf([...conjunctsOf(node.condition), ...undecided]);
  const filter = pairFilter(condition, { probe: node.left.output, build: node.right.output }, run);

  return async (batch: Batch, keyVectors: readonly Vector[], truths: Uint8Array): Promise<void> => {
    const nulls = anyNull(keyVectors.slice(keys.length));
    for (const [index, hasNull] of [
      [everyRow, 1],
      [rowsWithNull, 0],
    ] as const) {
      if (index.rows.length === 0 || (hasNull && !nulls)) continue;
      const passed = truths.map((truth, row) => Number(truth !== FALSE || (nulls?.[row] ?? 0) !== hasNull));
      const marks = passed.slice();
      await markMatches({ batch, held, index, keys: keyVectors.slice(0, keys.length), filter, run }, marks);
      for (let row = 0; row < marks.length; row++) if (marks[row] > passed[row]) truths[row] = UNKNOWN;
    }
  };
}

const mayBeEqual = (left: Typed, right: Typed) =>
  predicate("coalesce", predicate("=", left, right), constant(true, BOOLEAN));
