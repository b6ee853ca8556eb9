import type { Settings } from "../../core/plan/settings";
import type { Typed } from "../../core/plan/typed";
import { rowsWhere, truthsOf } from "../../core/vectors/flat";
import { KeyTable } from "../../core/vectors/keys/key-table";
import { gather } from "../../core/vectors/take";
import { type Batch, TRUE, type Vector } from "../../core/vectors/vector";
import type { Accumulator } from "../../language/functions/aggregate/accumulator";
import { Distinct } from "../../language/functions/aggregate/distinct";
import type { GroupCall } from "../../language/functions/entry";
import { entryOf } from "../../language/functions/registry";
import type { AggregateCall } from "../analyzer/node";
import { Compiler } from "./evaluate/evaluator";
import type { Batches, NodeOf, Run } from "./run";

export async function* aggregate(node: NodeOf<"aggregate">, input: Batches, run: Run): Batches {
  const compiler = new Compiler(node.input.output, run);
  const evaluateKeys = compiler.compileAll(node.keys);
  const table = new KeyTable(node.keys.map(({ type }) => type));
  const accumulators = node.aggregates.map((call) => accumulatorOf(call, run.settings));
  const feeds = node.aggregates.map((call, i) => feederOf(call, accumulators[i], compiler));
  const reservation = run.reserve("grouping");

  for await (const batch of input) {
    const groups = table.ids(await evaluateKeys(batch), batch.length);
    for (const accumulator of accumulators) accumulator.reserve(table.size);
    for (const feed of feeds) await feed(batch, groups);
    reservation.resize(accumulators.reduce((bytes, part) => bytes + part.byteLength, table.byteLength));
  }

  for (const accumulator of accumulators) {
    accumulator.reserve(table.size);
    if (accumulator.settle) await run.perform(accumulator.settle());
  }
  for (let start = table.first; start < table.size; start += run.batchRows) {
    const end = Math.min(table.size, start + run.batchRows);
    const results = accumulators.map((accumulator) => accumulator.results(start, end));
    yield { length: end - start, columns: [...table.keys(start, end), ...results] };
  }
  reservation.release();
}

export function groupCallOf({ args, type, ignoreNulls, withinGroup }: AggregateCall, settings: Settings): GroupCall {
  return { args, type, ignoreNulls, withinGroup, settings, span: args[0]?.span };
}

export function accumulatorOf(call: AggregateCall, settings: Settings): Accumulator {
  const accumulator = entryOf(call.name, "aggregate").accumulator(groupCallOf(call, settings));
  if (!call.distinct) return accumulator;
  const varying = call.args.findLastIndex((arg) => arg.kind !== "literal") + 1;
  return new Distinct(
    accumulator,
    call.args.slice(0, varying).map(({ type }) => type),
  );
}

/** What an accumulator is given for each row. */
export const inputsOfCall = ({ args, withinGroup = [] }: AggregateCall): Typed[] => [
  ...args,
  ...withinGroup.map(({ expr }) => expr),
];

function feederOf(call: AggregateCall, accumulator: Accumulator, compiler: Compiler) {
  if (!call.filter) {
    const evaluateArgs = compiler.compileAll(inputsOfCall(call));
    return async (batch: Batch, groups: Uint32Array) => accumulator.add(await evaluateArgs(batch), groups);
  }
  const evaluateFilter = compiler.compile(call.filter);
  const evaluators = inputsOfCall(call).map((arg) => compiler.compileRows(arg));
  return async (batch: Batch, groups: Uint32Array) => {
    const rows = rowsWhere(truthsOf(await evaluateFilter(batch)), TRUE);
    if (rows.length === 0) return;
    const args: Vector[] = [];
    for (const evaluate of evaluators) args.push(await evaluate(batch, rows));
    accumulator.add(args, gather(groups, rows));
  };
}
