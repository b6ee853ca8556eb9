import { call, isNotTrue, literal, project, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll, mapExpr, mapParts, namesIn, sameRowParts } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import type { Plan } from "../../core/plan/plan";
import { TIMESTAMP } from "../../core/plan/types";
import { asAggregate } from "../../language/functions/aggregation";
import { microsAt } from "../../language/sql/literal-text";
import { sqlText } from "../../language/sql/sql-text";
import type { Step } from "../display/data-output";
import { definitionsOf } from "../display/lineage";
import type { Runner } from "../display/source";
import { bucketEnd, bucketStart, DAY, lengthOf } from "../display/time-grid";
import { instantOf } from "../display/time-range";
import { argsOf } from "./condition-text";

// A condition that Blimp writes must keep the same rows when the notebook's zone changes. So a day or an hour becomes
// a range of instants, and whatever else reads the clocks, such as `hour(ts)`, is told whose clocks to read.

/** The functions whose answer for a timestamp depends on the session's zone. */
const READS_CLOCKS = new Set(
  `year quarter month day dayofmonth dayofyear dayofweek weekday weekofyear dayname monthname hour minute extract
  date_part datepart date_format to_char to_date date string trunc date_trunc unix_date last_day next_day add_months
  date_add dateadd date_sub datediff date_diff`.split(/\s+/),
);
const COMPARISONS = new Set(["=", "<=>", "<", "<=", ">", ">=", "between"]);

const one = (unit: Step["unit"]): Step => ({ unit, count: 1 });

/** By the names that `date_trunc` and `trunc` take. */
const UNITS = new Map<string, Step>([
  ...(["second", "minute", "hour", "day", "week", "month", "year"] as const).map((u): [string, Step] => [u, one(u)]),
  ["quarter", { unit: "month", count: 3 }],
]);

/** The last field of a pattern says how much of a time it keeps. */
const FIELDS = Object.entries({ ss: "second", mm: "minute", HH: "hour", dd: "day", MM: "month" } as const);

const textOf = (expr: Expr | undefined) => (expr?.kind === "literal" ? String(expr.value) : "");

/** The arguments of a call that reads text as a time on the session's clocks. */
function parsing(expr: Expr): readonly Expr[] | undefined {
  const args = argsOf(expr, "try_to_timestamp") ?? argsOf(expr, "to_timestamp");
  return args?.length === 2 && /^[^ZXxOVz]+$/.test(textOf(args[1])) ? args : undefined;
}

/** A time cut down to the start of its `step`. */
type Truncation = Readonly<{ time: Expr; step: Step | undefined }>;

function outerTruncation(expr: Expr): Truncation | undefined {
  if (expr.kind === "cast" && expr.type.kind === "date") return { time: expr.input, step: one("day") };
  if (expr.kind !== "call") return undefined;
  const [first, second] = expr.args;
  if (expr.name === "date_trunc") return { time: second, step: UNITS.get(textOf(first).toLowerCase()) };
  if (expr.name === "trunc") return { time: first, step: UNITS.get(textOf(second).toLowerCase()) };
  if (/^(to_)?date$/.test(expr.name) && !second) return { time: first, step: one("day") };
  // A chart reads the text of `date_format` back as a time.
  const [time, pattern] = (parsing(expr) && argsOf(first, "date_format")) ?? [];
  const unit = FIELDS.find(([field]) => textOf(pattern).includes(field))?.[1];
  return unit && textOf(pattern) === textOf(second) ? { time, step: one(unit) } : undefined;
}

function truncationOf(expr: Expr): Truncation | undefined {
  const outer = outerTruncation(expr);
  const inner = outer && truncationOf(outer.time);
  if (!outer?.step || !inner?.step) return outer;
  const [shorter, longer] = [outer.step, inner.step].sort((a, b) => lengthOf(a) - lengthOf(b));
  // Days fit in weeks and in months, but weeks do not fit in months.
  return lengthOf(shorter) <= DAY ? { time: inner.time, step: longer } : outer;
}

const instant = (time: number) => typedLiteral(microsAt(time), TIMESTAMP);

const SESSION_ZONE = call("current_timezone");

/** The timestamp that reads on the clocks of `to` as `time` does on those of `from`. */
const moved = (time: Expr, from: Expr, to: Expr) =>
  call("to_utc_timestamp", call("from_utc_timestamp", time, from), to);

/** Whether an earlier filter has already said whose clocks to read. */
const isMoved = (time: Expr) => argsOf(argsOf(time, "to_utc_timestamp")?.[1] ?? time, "current_timezone") !== undefined;

/** By arithmetic, since the session's clocks may skip the hour that `moved` would need. */
function hourIn(time: Expr, zone: Expr): Expr {
  const seconds = call("unix_seconds", call("from_utc_timestamp", time, zone));
  return call("pmod", call("floor", call("/", seconds, literal(3600))), literal(24));
}

class Rewriter {
  constructor(
    private readonly timestamps: ReadonlySet<Expr>,
    private readonly zone: string,
  ) {}

  rewrite = (expr: Expr): Expr => mapExpr(expr, (each) => this.range(each) ?? this.times(each) ?? this.clocks(each));

  /** `to_date(ts) = DATE '…'` and its like, as a range of `ts`. */
  private range(expr: Expr): Expr | undefined {
    if (expr.kind !== "call") return undefined;
    const [key, value] = expr.args;
    // `<=>` is false for a null time where a range is null, which matters once it is turned round.
    const denied = expr.name === "not" && argsOf(key, "<=>") && this.range(key);
    if (denied) return isNotTrue(denied);
    const cut = expr.args.length === 2 && COMPARISONS.has(expr.name) ? truncationOf(key) : undefined;
    const at = cut && instantOf(value, this.zone);
    if (!cut?.step || at === undefined || !this.timestamps.has(cut.time)) return undefined;
    const start = bucketStart(at, cut.step, this.zone);
    const end = bucketEnd(start, cut.step, this.zone);
    const bound = (operator: string, time: number) => call(operator, this.rewrite(cut.time), instant(time));
    if (expr.name === ">=" || expr.name === "<") return bound(expr.name, start === at ? start : end);
    if (expr.name === ">" || expr.name === "<=") return bound(expr.name === ">" ? ">=" : "<", end);
    return start === at ? call("and", bound(">=", start), bound("<", end)) : undefined;
  }

  /** A time that was written with no offset gets the one that it had. */
  private times(expr: Expr): Expr | undefined {
    const fixed = (each: Expr) => {
      const at = each.kind === "literal" && each.type.kind === "timestamp" ? undefined : instantOf(each, this.zone);
      return at === undefined ? undefined : instant(at);
    };
    if (expr.kind === "cast" && expr.type.kind === "timestamp") return fixed(expr);
    if (expr.kind !== "call" || !COMPARISONS.has(expr.name)) return undefined;
    if (!expr.args.some((arg) => this.timestamps.has(arg))) return undefined;
    return mapParts(expr, (arg) => fixed(arg) ?? this.rewrite(arg));
  }

  private clocks(expr: Expr): Expr | undefined {
    const zone = literal(this.zone);
    const [hourOf] = argsOf(expr, "hour") ?? [];
    if (hourOf && this.timestamps.has(hourOf) && !isMoved(hourOf)) return hourIn(this.rewrite(hourOf), zone);
    const isCast = expr.kind === "cast" && (expr.type.kind === "date" || expr.type.kind === "string");
    if (!isCast && !parsing(expr) && !(expr.kind === "call" && READS_CLOCKS.has(expr.name))) return undefined;
    const read = mapParts(expr, (part) =>
      this.timestamps.has(part) && !isMoved(part) ? moved(this.rewrite(part), zone, SESSION_ZONE) : this.rewrite(part),
    );
    return this.timestamps.has(expr) ? moved(read, SESSION_ZONE, zone) : read;
  }
}

const nodesOf = (expr: Expr): Expr[] => [expr, ...sameRowParts(expr).flatMap(nodesOf)];

async function rewritten(expr: Expr, plan: Plan, runner: Runner): Promise<Expr> {
  const typed = nodesOf(expr).filter(({ kind }) => kind === "column" || kind === "call" || kind === "cast");
  const schema = typed.length > 0 ? await runner.schema(project(plan, typed)) : [];
  const timestamps = new Set(typed.filter((_, i) => schema[i].type.kind === "timestamp"));
  return new Rewriter(timestamps, runner.timeZone).rewrite(expr);
}

/** The steps, from the last back, up to and including the one that worked a column out. */
async function stepsTo(name: string, plan: Plan, runner: Runner) {
  const index = (await runner.schema(plan)).findIndex((field) => sameName(field.name, name));
  const passed: Plan[] = [];
  for await (const step of definitionsOf(plan, index, runner)) {
    const [read] = step.expr.kind === "columnAt" ? [step.inputSchema[step.expr.index].name] : namesIn(step.expr);
    const isSame = (step.expr.kind === "column" || step.expr.kind === "columnAt") && sameName(read, name);
    if (asAggregate(step.plan)) break;
    if (!isSame) return { passed, maker: step };
    passed.push(step.plan);
  }
  return { passed };
}

/** What a column such as `day` was made from, if that depends on the zone and is still there to filter by. */
async function definitionIn(name: string, plan: Plan, runner: Runner): Promise<Expr | undefined> {
  const { maker } = await stepsTo(name, plan, runner);
  const [source, ...more] = new Set(maker && namesIn(maker.expr));
  if (!maker || source === undefined || more.length > 0) return undefined;
  if (findAll([maker.expr], "udf").length + findAll([maker.expr], "over").length > 0) return undefined;
  if (!(await stepsTo(source, plan, runner)).passed.includes(maker.plan)) return undefined;
  return (await rewritten(maker.expr, plan, runner)) === maker.expr ? undefined : maker.expr;
}

/** A condition on the rows of `plan` that keeps in any zone what this one keeps in the runner's. */
export async function inAnyZone(condition: Expr, plan: Plan, runner: Runner): Promise<Expr> {
  const definitions = new Map<string, Expr | undefined>();
  for (const name of new Set(namesIn(condition))) definitions.set(name, await definitionIn(name, plan, runner));
  const spelt = mapExpr(condition, (expr) =>
    expr.kind === "column" ? definitions.get(expr.parts.join(".")) : undefined,
  );
  return rewritten(spelt, plan, runner);
}

/** Undoes the naming of a zone, for a chip to read as `hour(ts) = 7`. `zone` is absent if none was named. */
export function withoutZone(condition: Expr): Readonly<{ expr: Expr; zone?: string }> {
  let zone: string | undefined;
  const plain = (expr: Expr): Expr =>
    mapExpr(expr, (each) => {
      const [shift] = findAll([each], "call").filter(({ name }) => name === "from_utc_timestamp");
      if (!shift) return each;
      const [time, named] = shift.args;
      const shape = (candidate: Expr) => sqlText(candidate, "UTC") === sqlText(each, "UTC");
      const isHour = shape(hourIn(time, named));
      if (named.kind !== "literal" || !(isHour || shape(moved(time, named, SESSION_ZONE)))) return undefined;
      zone = textOf(named);
      return isHour ? call("hour", plain(time)) : plain(time);
    });
  const expr = plain(condition);
  return { expr, zone };
}
