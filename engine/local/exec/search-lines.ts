import { ref } from "../../core/plan/typed";
import { rowsWhere, truthsOf } from "../../core/vectors/flat";
import { takeBatch } from "../../core/vectors/take";
import { type Batch, TRUE, valueAt } from "../../core/vectors/vector";
import { bind, keyOf, refsOf, substitute } from "../../language/functions/expressions";
import type { LineSearch, Node } from "../analyzer/node";
import { cachedScan } from "./cached-scan";
import { Compiler } from "./evaluate/evaluator";
import { indexIn, pick } from "./evaluate/layout";
import { FAILED, PASSED, UNTESTED } from "./line-answers";
import type { Batches, NodeOf, Run } from "./run";
import { keepRows } from "./streaming";

/** Gives the rows of a cache that pass its search. A line is read from the file only if a test has yet to see it. */
export async function* searchLines(
  node: NodeOf<"cache">,
  search: LineSearch,
  start: (input: Node) => Batches,
  run: Run,
): Batches {
  const { raw, first } = search;
  const needed = refsOf([...node.output.map(ref), ...(first ? [first] : [])], new Set([raw.file, raw.line]));
  const scanned = node.input.output.filter(({ id }) => needed.has(id));
  const positions = [raw.file, raw.line].map((id) => indexIn(scanned, id));
  const wanted = node.output.map(({ id }) => indexIn(scanned, id));
  const evaluateFirst = first && new Compiler(scanned, run).compile(first);
  const passingRows = lineTester(search, run);
  for await (const all of cachedScan({ ...node, output: scanned }, start, run)) {
    const batch = evaluateFirst ? keepRows(all, rowsWhere(truthsOf(await evaluateFirst(all)), TRUE)) : all;
    yield keepRows(pick(batch, wanted), await passingRows(pick(batch, positions)));
  }
}

/** The function takes a batch of files and line numbers, and gives the rows whose lines pass every test. */
function lineTester({ raw, tests }: LineSearch, run: Run): (places: Batch) => Promise<Uint32Array> {
  // An attribute has another id in each query.
  const anyLine = bind([raw.attribute], [ref({ ...raw.attribute, id: 0 })]);
  const keys = tests.map((test) => JSON.stringify([raw.table.version, keyOf(substitute(test, anyLine))]));
  const known = run.shared.lineAnswers.open(keys);
  const evaluate = new Compiler([raw.attribute], run).compileAll(tests);

  return async (places) => {
    const [files, lines] = places.columns;

    /** A row that an outer join made up has no line, and so is tested each time. */
    function answerAt(row: number): number {
      const line = valueAt(lines, row);
      if (typeof line !== "number") return UNTESTED;
      let result = PASSED;
      for (const answers of known) {
        const answer = answers.get(valueAt(files, row), line);
        if (answer === FAILED) return FAILED;
        if (answer === UNTESTED) result = UNTESTED;
      }
      return result;
    }

    const results = new Uint8Array(places.length);
    for (let row = 0; row < results.length; row++) results[row] = answerAt(row);
    const untested = rowsWhere(results, UNTESTED);
    if (untested.length === 0) return rowsWhere(results, PASSED);

    const [fileColumn, lineColumn] = takeBatch(places, untested).columns;
    const texts = await raw.table.rawLines(fileColumn, lineColumn, run);
    const truths = (await evaluate({ length: untested.length, columns: [texts] })).map(truthsOf);
    untested.forEach((row, i) => {
      const line = valueAt(lines, row);
      results[row] = truths.every((each) => each[i] === TRUE) ? PASSED : FAILED;
      if (typeof line !== "number") return;
      for (const [test, answers] of known.entries()) {
        answers.set(valueAt(files, row), line, truths[test][i] === TRUE ? PASSED : FAILED);
      }
    });
    return rowsWhere(results, PASSED);
  };
}
