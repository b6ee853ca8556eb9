import type { Typed } from "../../core/plan/typed";
import type { Value } from "../../core/plan/values";
import { scramble, seededRandom } from "../../core/values/random";
import { batchOf } from "../../core/vectors/build";
import { rowsWhere, truthsOf } from "../../core/vectors/flat";
import { sliceBatch, takeBatch } from "../../core/vectors/take";
import { type Batch, TRUE, valuesOf } from "../../core/vectors/vector";
import { entryOf } from "../../language/functions/registry";
import { Compiler } from "./evaluate/evaluator";
import { indexIn, pick } from "./evaluate/layout";
import type { Batches, NodeOf, Run } from "./run";

// The operators that need only one batch at a time.

export function project(node: NodeOf<"project">, input: Batches, run: Run): Batches {
  return projectEach([node.exprs], new Compiler(node.input.output, run), input);
}

export function expand(node: NodeOf<"expand">, input: Batches, run: Run): Batches {
  return projectEach(node.projections, new Compiler(node.input.output, run), input);
}

async function* projectEach(projections: readonly (readonly Typed[])[], compiler: Compiler, input: Batches): Batches {
  const evaluators = projections.map((exprs) => compiler.compileAll(exprs));
  for await (const batch of input) {
    for (const evaluate of evaluators) yield { length: batch.length, columns: await evaluate(batch) };
  }
}

export async function* filter(node: NodeOf<"filter">, input: Batches, run: Run): Batches {
  const evaluate = new Compiler(node.input.output, run).compile(node.condition);
  const kept = node.output.map(({ id }) => indexIn(node.input.output, id));
  for await (const batch of input) {
    yield keepRows(pick(batch, kept), rowsWhere(truthsOf(await evaluate(batch)), TRUE));
  }
}

/** For rows in rising order, none twice. */
export const keepRows = (batch: Batch, rows: Uint32Array) =>
  rows.length === batch.length ? batch : takeBatch(batch, rows);

export async function* limit({ count = Number.POSITIVE_INFINITY, offset }: NodeOf<"limit">, input: Batches): Batches {
  if (count === 0) return;
  let seen = 0;
  for await (const batch of input) {
    yield sliceBatch(batch, Math.max(0, offset - seen), offset + count - seen);
    seen += batch.length;
    if (seen >= offset + count) return;
  }
}

export async function* generate(node: NodeOf<"generate">, input: Batches, run: Run): Batches {
  const entry = entryOf(node.name, "generator");
  const rowsFor = entry.rows({ args: node.args, settings: run.settings }) as (
    ...args: Value[]
  ) => readonly (readonly Value[])[];
  const evaluateArgs = new Compiler(node.input.output, run).compileAll(node.args);
  const carried = node.output.slice(0, node.output.length - node.generated.length);
  const kept = carried.map(({ id }) => indexIn(node.input.output, id));
  const none = node.outer || entry.outer ? [node.generated.map(() => null)] : [];

  for await (const batch of input) {
    const args = (await evaluateArgs(batch)).map(valuesOf);
    const sources: number[] = [];
    const made: (readonly Value[])[] = [];
    const flush = (): Batch => {
      const { length, columns } = takeBatch(pick(batch, kept), new Uint32Array(sources.splice(0)));
      return { length, columns: [...columns, ...batchOf(node.generated, made.splice(0)).columns] };
    };
    for (let row = 0; row < batch.length; row++) {
      const rows = rowsFor(...args.map((values) => values[row]));
      for (const values of rows.length > 0 ? rows : none) {
        sources.push(row);
        if (made.push(values) === run.batchRows) yield flush();
      }
    }
    yield flush();
  }
}

/** A row's fate depends only on the seed and its place, so samples with one seed and adjoining bounds share no row. */
export async function* sample({ lower, upper, withReplacement, seed }: NodeOf<"sample">, input: Batches): Batches {
  // Scrambling lets all the bits of a long seed count.
  const random = seededRandom(scramble(scramble(seed | 0) ^ Math.floor(seed / 2 ** 32)));
  const gap = () => -Math.log(1 - random());
  for await (const batch of input) {
    const rows: number[] = [];
    for (let row = 0; row < batch.length; row++) {
      if (withReplacement) {
        // The arrivals of a Poisson process within the fraction.
        for (let time = gap(); time < upper - lower; time += gap()) rows.push(row);
      } else {
        const draw = random();
        if (draw >= lower && draw < upper) rows.push(row);
      }
    }
    yield takeBatch(batch, new Uint32Array(rows));
  }
}
