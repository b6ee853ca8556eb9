import { BlimpError } from "../../../core/plan/errors";
import { constantVector } from "../../../core/vectors/build";
import { rowsWhere } from "../../../core/vectors/flat";
import type { Batch } from "../../../core/vectors/vector";
import { Compiler } from "../evaluate/evaluator";
import type { Batches, NodeOf, Run } from "../run";
import { BuildSide } from "./build-side";
import { existenceJoin } from "./existence";
import { Candidates, mark, pairFilter, pairReader } from "./pairs";
import { ReadAhead } from "./read-ahead";

/** A right side of up to this many batches' worth of rows is held without a look at the left. */
const SMALL_BATCHES = 4;

export async function* join(node: NodeOf<"join">, left: Batches, right: Batches, run: Run): Batches {
  if (node.type === "semi" || node.type === "anti" || node.type === "mark") {
    yield* existenceJoin(node, left, right, run);
    return;
  }
  const inputs = { left: new ReadAhead(left, run), right: new ReadAhead(right, run) };
  try {
    // Nothing says beforehand how long a side is. Reading both in step shows which is the shorter, and so is to be held.
    while (node.type !== "single" && !inputs.left.ended && !inputs.right.ended) {
      const lead = inputs.right.rows - inputs.left.rows;
      await inputs[lead > SMALL_BATCHES * run.batchRows ? "left" : "right"].readOne();
    }
    const [probe, build] = inputs.left.ended ? (["right", "left"] as const) : (["left", "right"] as const);
    yield* pairJoin(node, { probe, build }, inputs[probe].batches(), inputs[build].batches(), run);
  } finally {
    await Promise.all([inputs.left.close(), inputs.right.close()]);
  }
}

type Side = "left" | "right";

async function* pairJoin(
  node: NodeOf<"join">,
  sides: Readonly<{ probe: Side; build: Side }>,
  probeInput: Batches,
  buildInput: Batches,
  run: Run,
): Batches {
  const keeps = (side: Side) => node.type === "full" || (node.type === "single" ? "left" : node.type) === side;
  const columns = { probe: node[sides.probe].output, build: node[sides.build].output };
  const buildKeys = node.keys.map((key) => ({ expr: key[sides.build], nullSafe: key.nullSafe }));
  const held = new BuildSide(columns.build, buildKeys, run);
  await held.load(buildInput, keeps(sides.probe));
  const index = await held.index();
  const evaluateKeys = new Compiler(columns.probe, run).compileAll(node.keys.map((key) => key[sides.probe]));
  const filter = pairFilter(node.condition, columns, run);
  const read = pairReader(
    node.output.map(({ id }) => id),
    columns,
  );
  const nullRow = keeps(sides.probe) ? held.rows.length : undefined;
  const buildMatched = keeps(sides.build) ? new Uint8Array(held.rows.length + 1) : undefined;

  for await (const batch of probeInput) {
    const batches = { probe: batch, build: held.rows };
    // Without a condition, unmatched rows are known at once, and keep their places.
    const ids = index.lookUp(await evaluateKeys(batch), batch.length);
    const candidates = new Candidates(index, ids, filter ? undefined : nullRow);
    const matched = new Uint8Array(batch.length);
    for (let found = candidates.next(run.batchRows); found; found = candidates.next(run.batchRows)) {
      const pairs = filter ? await filter(batches, found) : found;
      if (node.type === "single") markOnce(matched, pairs.probe);
      else if (filter) mark(matched, pairs.probe);
      if (buildMatched) mark(buildMatched, pairs.build);
      yield read(batches, pairs);
    }
    if (!filter || nullRow === undefined) continue;
    const unmatched = rowsWhere(matched, 0);
    yield read(batches, { probe: unmatched, build: new Uint32Array(unmatched.length).fill(nullRow) });
  }

  const unmatched = rowsWhere(buildMatched?.subarray(0, held.rows.length) ?? new Uint8Array(0), 0);
  const nulls: Batch = { length: 1, columns: columns.probe.map(() => constantVector(null, 1)) };
  for (let start = 0; start < unmatched.length; start += run.batchRows) {
    const build = unmatched.subarray(start, start + run.batchRows);
    yield read({ probe: nulls, build: held.rows }, { probe: new Uint32Array(build.length), build });
  }
  held.release();
}

function markOnce(marks: Uint8Array, rows: Uint32Array): void {
  for (let i = 0; i < rows.length; i++) {
    if (marks[rows[i]]++ === 0) continue;
    throw new BlimpError({
      code: "SCALAR_SUBQUERY_TOO_MANY_ROWS",
      message: "A subquery that stands for one value gave more than one row.",
      hint: "Aggregate its rows, as with max(), or add LIMIT 1.",
    });
  }
}
