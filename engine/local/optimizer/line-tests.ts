import type { Typed } from "../../core/plan/typed";
import { allOf, conjunctsOf, contains, freeRefs, isPure } from "../../language/functions/expressions";
import { where } from "../analyzer/build";
import type { Node } from "../analyzer/node";

/** The words of a search are made of these. None can fail, and none depends on a setting. */
const PLAIN_CALLS = new Set(["contains", "lower", "not", "<=>"]);

const isPlain = (part: Typed) =>
  part.kind === "ref" || part.kind === "literal" || (part.kind === "call" && PLAIN_CALLS.has(part.name));

/**
 * Hands the tests that a filter makes of `_raw` alone to the cache beneath it. A cache has to read those lines from
 * the file, so it remembers the answers for the queries that follow.
 */
export function pushLineTests(node: Node): Node {
  if (node.kind !== "filter" || node.input.kind !== "cache" || !isPure(node.condition)) return node;
  const { raw, search } = node.input;
  if (!raw) return node;
  const readsRaw = (condition: Typed) => freeRefs(condition).includes(raw.attribute.id);
  const isTest = (condition: Typed) =>
    readsRaw(condition) && freeRefs(condition).length === 1 && !contains(condition, (part) => !isPlain(part));
  const conditions = conjunctsOf(node.condition);
  const tests = conditions.filter(isTest);
  if (tests.length === 0) return node;
  // The conditions that were written first go along, so that the lines which they rule out are not read.
  const leading = search ? [] : conditions.slice(0, conditions.findIndex(readsRaw));
  const input: Node = {
    ...node.input,
    search: { raw, first: search?.first ?? allOf(leading), tests: [...(search?.tests ?? []), ...tests] },
  };
  const others = conditions.slice(leading.length).filter((condition) => !isTest(condition));
  return where(input, others);
}
