import type { Typed } from "../../../core/plan/typed";
import { type DataType, isFloating, isIntegral } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { comparator, isOrderable } from "../../../core/values/compare";
import type { Statistics } from "./format";

/** The statistics of a column, by its name, in one row group or stripe. */
export type StatisticsOf = (column: string) => Statistics | undefined;

type Group = Readonly<{ rows: number; statisticsOf: StatisticsOf }>;
type Bounds = Statistics & Readonly<{ type: DataType }>;

const MIRRORED = new Map(Object.entries({ "<": ">", "<=": ">=", ">": "<", ">=": "<=", "=": "=", "<=>": "<=>" }));
const NEGATED = new Map(Object.entries({ "<": ">=", "<=": ">", ">": "<=", ">=": "<", "=": "!=" }));
const INTEGRALS = ["tinyint", "smallint", "int", "bigint"];

/** False only if none of a group's rows can meet all the filters. */
export function mayMatch(filters: readonly Typed[], rows: number, statisticsOf: StatisticsOf): boolean {
  return filters.every((filter) => mayBe(true, filter, { rows, statisticsOf }));
}

/** The statistics of several groups as one. A group of nulls alone has no bounds, and takes none away. */
export function mergeStatistics(type: DataType, groups: readonly (Statistics & { rows: number })[]): Statistics {
  const counted = groups.every(({ nulls }) => nulls !== undefined);
  const nulls = counted ? groups.reduce((sum, group) => sum + (group.nulls ?? 0), 0) : undefined;
  const filled = groups.filter((group) => group.rows > (group.nulls ?? 0));
  if (filled.length === 0 || !isOrderable(type)) return { nulls };
  const compare = comparator(type);
  const extreme = (side: "min" | "max", sign: number) => {
    const values = filled.map((group) => group[side] ?? null);
    return values.includes(null) ? undefined : values.reduce((a, b) => (sign * compare(a, b) > 0 ? a : b));
  };
  return { min: extreme("min", -1), max: extreme("max", 1), nulls };
}

/** Whether some row may give the condition this outcome. */
function mayBe(outcome: boolean, condition: Typed, group: Group): boolean {
  if (condition.kind === "literal") return condition.value === outcome;
  if (condition.kind === "ref") return mayCompare("=", boundsOf(condition, group), outcome, group);
  if (condition.kind !== "call") return true;
  const { name, args } = condition;
  const bounds = args.length > 0 ? boundsOf(args[0], group) : undefined;
  switch (name) {
    case "not":
      return mayBe(!outcome, args[0], group);
    case "and":
    case "or":
      return (name === "and") === outcome
        ? args.every((arg) => mayBe(outcome, arg, group))
        : args.some((arg) => mayBe(outcome, arg, group));
    case "isnull":
    case "isnotnull":
      return bounds?.nulls !== ((name === "isnull") === outcome ? 0 : group.rows);
    case "in":
      return (
        !outcome || args.slice(1).some((arg) => arg.kind !== "literal" || mayCompare("=", bounds, arg.value, group))
      );
    case "startswith":
      return !outcome || args[1].kind !== "literal" || mayStartWith(bounds, args[1].value);
    default:
      return !MIRRORED.has(name) || comparisonMayBe(outcome, name, args, group);
  }
}

function comparisonMayBe(outcome: boolean, name: string, [left, right]: readonly Typed[], group: Group): boolean {
  const [column, other, operator] = left.kind === "literal" ? [right, left, MIRRORED.get(name)] : [left, right, name];
  if (other.kind !== "literal") return true;
  if (operator === "<=>")
    return !outcome || other.value === null || mayCompare("=", boundsOf(column, group), other.value, group);
  return mayCompare(outcome ? operator : NEGATED.get(operator ?? ""), boundsOf(column, group), other.value, group);
}

function boundsOf(expr: Typed, group: Group): Bounds | undefined {
  if (expr.kind === "cast") {
    const [from, to] = [expr.input.type, expr.type];
    const widens = isIntegral(from) && INTEGRALS.indexOf(to.kind) >= INTEGRALS.indexOf(from.kind);
    const bounds = widens ? boundsOf(expr.input, group) : undefined;
    return bounds && { ...bounds, type: to };
  }
  const statistics = expr.kind === "ref" ? group.statisticsOf(expr.name) : undefined;
  if (!statistics) return undefined;
  if (!isFloating(expr.type)) return { ...statistics, type: expr.type };
  // NaN is greater than any number, and writers leave it out of their bounds, or are misled by it.
  const isMisled = Number.isNaN(statistics.min) || Number.isNaN(statistics.max);
  return { min: isMisled ? undefined : statistics.min, nulls: statistics.nulls, type: expr.type };
}

function mayCompare(operator: string | undefined, bounds: Bounds | undefined, value: Value, { rows }: Group): boolean {
  if (value === null || bounds?.nulls === rows) return false;
  if (!bounds) return true;
  const compare = comparator(bounds.type);
  const low = bounds.min === undefined || bounds.min === null ? -1 : compare(bounds.min, value);
  const high = bounds.max === undefined || bounds.max === null ? 1 : compare(bounds.max, value);
  switch (operator) {
    case "=":
      return low <= 0 && high >= 0;
    case "!=":
      return low !== 0 || high !== 0;
    case "<":
      return low < 0;
    case "<=":
      return low <= 0;
    case ">":
      return high > 0;
    case ">=":
      return high >= 0;
    default:
      return true;
  }
}

function mayStartWith(bounds: Bounds | undefined, prefix: Value): boolean {
  if (typeof prefix !== "string" || typeof bounds?.min !== "string" || typeof bounds.max !== "string") return true;
  const compare = comparator(bounds.type);
  return (compare(bounds.min, prefix) <= 0 || bounds.min.startsWith(prefix)) && compare(bounds.max, prefix) >= 0;
}
