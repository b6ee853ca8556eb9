import { ANSI, TIME_ZONE } from "../../core/plan/settings";
import { Dice } from "./dice";
import { difference, differingColumns, type Outcome, type Runner, type Script } from "./outcome";
import { randomStep, type Step } from "./steps";
import type { Columns, Term } from "./terms";

export type Program = Readonly<{ conf: Script["conf"]; table: string; steps: readonly Step[] }>;

const TABLES = ["edge", "edge", "edge", "edge", "edge", "edge", "logs", "logs", "hosts", "hosts"];
const ZONES = ["America/New_York", "Asia/Kolkata", "Europe/London", "Australia/Lord_Howe"];
const MOST_ROWS = 700;
const TRIES = 6;

/** Blimp refuses `%s` for these, where Spark prints the address or the bytes of a Java object. */
const JAVA_ADDRESS = /s" cannot format a value of type (array|map|struct|binary)/i;

export function scriptOf({ conf, table, steps }: Program): Script {
  const calls = steps.map(({ terms, write }) => write(terms.map(({ code }) => code).join(", ")));
  return { conf, code: [table, ...calls].join("\n  "), ordered: steps.at(-1)?.ordered };
}

const followed = (program: Program, step: Step): Program => ({ ...program, steps: [...program.steps, step] });

/** Later steps name the columns, so each needs a plain name of its own. */
function plainNames(columns: Columns): Columns {
  const names = columns.map(([name]) => name.toLowerCase());
  const isPlain = (name: string) => /^[a-z]\w*$/.test(name) && names.indexOf(name) === names.lastIndexOf(name);
  let next = 0;
  const fresh = (): string => (names.includes(`v${++next}`) ? fresh() : `v${next}`);
  return columns.map(([name, type]) => [isPlain(name.toLowerCase()) ? name : fresh(), type]);
}

/**
 * A random program that Blimp runs, and those met on the way that it refuses. One failing expression would hide all
 * the others of its step, and of two faults either may be found first, so each gets a program of its own.
 */
export async function randomProgram(seed: string, blimp: Runner): Promise<{ program: Program; refused: Program[] }> {
  const dice = new Dice(seed);
  const conf = {
    ...(dice.chance(30) && { [ANSI]: "true" }),
    ...(dice.chance(30) && { [TIME_ZONE]: dice.pick(ZONES) }),
  };
  let program: Program = { conf, table: dice.chance(3) ? "empty" : dice.pick(TABLES), steps: [] };
  const refused: Program[] = [];
  let hasRows = program.table !== "empty";
  const run = (step: Step) => blimp(scriptOf(followed(program, step)));

  async function runs(step: Step, term: Term): Promise<boolean> {
    const alone = { ...step, terms: [term] };
    const outcome = await run(alone);
    if (!("error" in outcome)) return hasRows || (await constantsRun(term, conf, blimp));
    for (const part of term.parts) if (!(await runs(SELECT, part))) return false;
    if (!JAVA_ADDRESS.test(outcome.message)) refused.push(followed(program, alone));
    return false;
  }

  const start = await blimp(scriptOf(program));
  let columns = "error" in start ? [] : start.columns;
  for (let left = dice.pick([1, 1, 2, 2, 3, 4]), tries = 0; left > 0 && tries < TRIES; tries++) {
    const drawn = randomStep({ dice, columns, last: left === 1 });
    const terms: Term[] = [];
    for (const term of drawn.terms) if (await runs(drawn, term)) terms.push(term);
    if (terms.length === 0 && drawn.terms.length > 0) continue;
    const step = { ...drawn, terms };
    const outcome = await run(step);
    if ("error" in outcome) refused.push(followed(program, step));
    if ("error" in outcome || outcome.rows.length > MOST_ROWS) continue;
    if (outcome.rows.length === 0 && dice.chance(80)) continue;
    program = followed(program, step);
    hasRows = outcome.rows.length > 0;
    columns = plainNames(outcome.columns);
    if (--left > 0 && String(columns) !== String(outcome.columns)) {
      const names = columns.map(([name]) => `"${name}"`).join(", ");
      program = followed(program, { terms: [], write: () => `.toDF(${names})` });
    }
    tries = -1;
  }
  return { program, refused };
}

/** Whether a faulty constant fails when there are no rows depends on the order of Spark's optimizer rules. */
async function constantsRun({ code, parts }: Term, conf: Script["conf"], blimp: Runner): Promise<boolean> {
  if (!/F\.col\(|\.over\(/.test(code)) return !("error" in (await blimp({ conf, code: `edge.select(${code})` })));
  for (const part of parts) if (!(await constantsRun(part, conf, blimp))) return false;
  return true;
}

const SELECT: Step = { terms: [], write: (list) => `.select(${list})` };

type Engines = Readonly<{ blimp: Runner; spark: Runner }>;

/** Code to paste, and what each engine made of it, for each of the smallest parts of a program on which they differ. */
export async function differences(program: Program, engines: Engines, earlierAgree = false): Promise<string[]> {
  const script = scriptOf(program);
  const [blimp, spark] = [await engines.blimp(script), await engines.spark(script)];
  const found = difference(blimp, spark, script.ordered);
  if (!found || (await eitherFaultFirst(program, blimp, spark, engines.blimp))) return [];
  const [before, step] = [{ ...program, steps: program.steps.slice(0, -1) }, program.steps.at(-1)];
  const smaller = earlierAgree || before.steps.length === 0 ? [] : await differences(before, engines);
  if (step && smaller.length === 0) {
    for (const part of partsOf(step, differingColumns(blimp, spark)))
      smaller.push(...(await differences(followed(before, part), engines, true)));
  }
  const settings = Object.entries(script.conf).map(([key, value]) => `spark.conf.set("${key}", "${value}");\n`);
  return smaller.length > 0 ? smaller : [`${settings.join("")}${script.code}\n${found}`];
}

/**
 * Whether the errors differ only by which of two faults was met first: Blimp gives Spark's for some row alone, or the
 * step is one whose expressions cannot be tried apart.
 */
async function eitherFaultFirst(program: Program, blimp: Outcome, spark: Outcome, run: Runner): Promise<boolean> {
  if (!("error" in blimp && "error" in spark) || !blimp.analyzed || !spark.analyzed) return false;
  const [before, last] = [{ ...program, steps: program.steps.slice(0, -1) }, program.steps.slice(-1)];
  if (last[0]?.terms.length === 0) return true;
  const input = await run(scriptOf(before));
  for (const index of "rows" in input ? input.rows.keys() : []) {
    const oneRow: Step = { terms: [], write: () => `.offset(${index}).limit(1)` };
    const outcome = await run(scriptOf({ ...program, steps: [...before.steps, oneRow, ...last] }));
    if ("error" in outcome && outcome.error === spark.error) return true;
  }
  return false;
}

/** A step's terms are its last columns as a rule, so those that differ point to the terms to try alone. */
function partsOf(step: Step, differing: readonly boolean[]): Step[] {
  const { terms } = step;
  if (terms.length === 1) return terms[0].parts.length > 0 ? [{ ...SELECT, terms: terms[0].parts }] : [];
  const suspects = terms.filter((_, index) => differing.at(index - terms.length));
  const half = terms.length >> 1;
  const groups =
    suspects.length > 0
      ? [...suspects.map((term) => [term]), terms.filter((term) => !suspects.includes(term))]
      : [terms.slice(0, half), terms.slice(half)];
  return groups.filter((some) => some.length > 0).map((some) => ({ ...step, terms: some }));
}
