import { BlimpError } from "./errors";
import type { Plan } from "./plan";

/** The analyzer, the optimizer and `postMessage` all recurse, and a worker's stack is small. */
const DEEPEST = 1000;
/** A plan that uses itself twice in a loop doubles each time, and is written out in full to be analyzed. */
const MOST_STEPS = 100_000;
const MOST_TERMS = 5_000_000;

/** Steps are plans, and terms are expressions. A part that is used twice counts twice. */
type Size = Readonly<{ depth: number; steps: number; terms: number }>;

const TERM: Size = { depth: 1, steps: 0, terms: 1 };
const PLAN_KEYS = ["input", "left", "right", "plan"];

/** Kept for whole plans, so that each new step of a long chain costs only its own size. */
const sizes = new WeakMap<object, Size>();

/** Refuses a plan that would overflow the stack or fill the heap before it gave a row. */
export function checkSize(plan: Plan): void {
  const { steps, terms } = sizeOfWhole(plan);
  if (steps > MOST_STEPS) throw tooLarge(MOST_STEPS, "steps");
  if (terms > MOST_TERMS) throw tooLarge(MOST_TERMS, "terms");
}

function sizeOfWhole(plan: Plan): Size {
  try {
    return sizeOf(plan, true, 0, new Map());
  } catch (error) {
    throw overflowAsRefusal(error);
  }
}

/** `above` is how many steps and terms lie between `part` and the root. */
function sizeOf(part: object, isPlan: boolean, above: number, seen: Map<object, Size>): Size {
  if (above > DEEPEST) throw tooDeep();
  const { kind } = part as { kind?: unknown };
  if (kind === "literal" || kind === "column" || kind === "local") return TERM;
  const known = isPlan ? sizes : seen;
  const size = known.get(part) ?? measure(part, isPlan, above, seen);
  known.set(part, size);
  if (above + size.depth > DEEPEST) throw tooDeep();
  return size;
}

function measure(part: object, isPlan: boolean, above: number, seen: Map<object, Size>): Size {
  const own = "kind" in part ? 1 : 0;
  const size = { depth: own, steps: Number(isPlan), terms: isPlan ? 0 : own };
  for (const [key, child] of Object.entries(part)) {
    if (typeof child !== "object" || child === null || key === "span") continue;
    const inner = sizeOf(child, isPlan ? PLAN_KEYS.includes(key) : key === "plan", above + own, seen);
    size.depth = Math.max(size.depth, own + inner.depth);
    size.steps += inner.steps;
    size.terms += inner.terms;
  }
  return size;
}

/** A worker's stack may be full before a plan is at its deepest. */
export const overflowAsRefusal = (error: unknown): unknown => (isStackOverflow(error) ? tooDeep() : error);

const isStackOverflow = (error: unknown) =>
  error instanceof Error && !(error instanceof BlimpError) && /call stack size|too much recursion/i.test(error.message);

export const tooDeep = () =>
  new BlimpError({
    code: "QUERY_TOO_COMPLEX",
    message: `This query is too deep: Blimp takes ${DEEPEST.toLocaleString("en-US")} steps or operators, each on the result of the last, and a browser may take only a few hundred.`,
    hint: "Do more in each step: isin() for a run of or(), withColumns() for a run of withColumn(), one read of many paths for a run of union().",
  });

const tooLarge = (most: number, what: string) =>
  new BlimpError({
    code: "QUERY_TOO_COMPLEX",
    message: `Written out in full, this query has more than ${most.toLocaleString("en-US")} ${what}.`,
    hint: "A loop that uses its last result twice doubles the query each time. Write the rows to a file on the way, and read them back.",
  });
