import { allOf, call, cast, columnAt, isNotTrue, literal, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { STRING } from "../../core/plan/types";
import { parseDate, parseTimestamp } from "../../core/time/iso";
import { parsePeriod } from "../../core/time/period";
import { findZone } from "../../core/time/zone";
import { comparator } from "../../core/values/compare";
import { familyOf, isHeldAsText, isShortened, isWhole, savedType, valueOfCell, wholeCellWriter } from "./cells";
import type { Cell, Column } from "./data-output";
import { anyOf } from "./expressions";
import { searchedText } from "./format";
import { parsedTime } from "./text-times";

export type Operator = "=" | "<" | "<=" | ">" | ">=";

/** Picks some rows of an output: a table's filter, a clicked bar, a brushed range. Its `not` picks all the others. */
export type Condition = Readonly<
  /** `=` matches null too. `type` is that of `value`, if not the column's; `pattern` reads a text column as time; `part` is a function of that time. */
  | { kind: "compare"; column: number; operator: Operator; value: Cell; type?: string; pattern?: string; part?: string }
  /** In any case. */
  | { kind: "contains"; column: number; text: string }
  | { kind: "not"; condition: Condition }
  | { kind: "all" | "any"; conditions: readonly Condition[] }
>;

export const is = (column: number, value: Cell): Condition => ({ kind: "compare", column, operator: "=", value });
export const not = (condition: Condition): Condition => ({ kind: "not", condition });
export const all = (conditions: readonly Condition[]): Condition => ({ kind: "all", conditions });
export const any = (conditions: readonly Condition[]): Condition => ({ kind: "any", conditions });

/** A value in the form in which it is saved, sorted and compared. */
export function asSaved(value: Expr, type: string): Expr {
  if (type !== "binary") return isHeldAsText(type) ? cast(value, STRING) : value;
  // A cast would decode the bytes, and a cell lists them.
  const pairs = call("regexp_replace", call("hex", value), literal("(..)(?!$)"), literal("$1 "));
  return call("concat", literal("["), pairs, literal("]"));
}

export const comparable = (index: number, columns: readonly Column[]) => asSaved(columnAt(index), columns[index].type);

/** The condition for the engine, over a plan whose first columns are `columns`. */
export function conditionExpr(condition: Condition, columns: readonly Column[]): Expr {
  switch (condition.kind) {
    case "compare": {
      const { column, operator, value, pattern, part } = condition;
      const type = savedType(condition.type ?? columns[column].type);
      const saved = comparable(column, columns);
      const whole = pattern ? parsedTime(saved, pattern) : saved;
      const left = part ? call(part, whole) : whole;
      if (isShortened(value)) return call("startswith", left, literal(value.start));
      return call(operator === "=" ? "<=>" : operator, left, typedLiteral(valueOfCell(value, type), type));
    }
    case "contains": {
      const text = call("lower", cast(columnAt(condition.column), STRING));
      return call("contains", text, literal(condition.text.toLowerCase()));
    }
    case "not":
      return isNotTrue(conditionExpr(condition.condition, columns));
    default:
      return (condition.kind === "all" ? allOf : anyOf)(condition.conditions.map((c) => conditionExpr(c, columns)));
  }
}

const HOLDS: Record<Operator, (order: number) => boolean> = {
  "=": (order) => order === 0,
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
};

type RowTest = (row: readonly Cell[]) => boolean;

/** The same condition for saved rows, where there may be no engine. */
export function conditionTest(condition: Condition, columns: readonly Column[], timeZone: string): RowTest {
  switch (condition.kind) {
    case "compare": {
      const { column, operator } = condition;
      const type = savedType(condition.type ?? columns[column].type);
      const [compare, wanted] = [comparator(type), valueOfCell(condition.value, type)];
      return (row) => {
        const value = valueOfCell(row[column], type);
        if (value === null || wanted === null) return operator === "=" && value === wanted;
        return HOLDS[operator](compare(value, wanted));
      };
    }
    case "contains": {
      const { column } = condition;
      const text = condition.text.toLowerCase();
      return (row) =>
        row[column] !== null && searchedText(row[column], columns[column].type, timeZone).toLowerCase().includes(text);
    }
    case "not": {
      const test = conditionTest(condition.condition, columns, timeZone);
      return (row) => !test(row);
    }
    default: {
      const tests = condition.conditions.map((part) => conditionTest(part, columns, timeZone));
      return (row) => (condition.kind === "all" ? tests.every((test) => test(row)) : tests.some((test) => test(row)));
    }
  }
}

/** Printing millions of numbers and times is slow, so they are searched only for text that is written like them. */
function couldHold(type: string, text: string): boolean {
  const family = familyOf(type);
  if (family === "time") return /^(\d{4}|[\d\s.]*[:-][\d\s:.-]*)$/.test(text);
  return family === "text" || (isWhole(type) ? /^-?[\d,]+$/ : /^(-?[\d,]*\.?\d*|nan)$/i).test(text);
}

/** Rows with the text in any column. */
export function searchCondition(text: string, columns: readonly Column[]): Condition {
  return any(
    columns.flatMap(({ type }, column): Condition[] => {
      const wanted = familyOf(type) === "number" ? text.replaceAll(",", "") : text;
      return wanted !== "" && couldHold(type, text) ? [{ kind: "contains", column, text: wanted }] : [];
    }),
  );
}

function typedValue(text: string, type: string, timeZone: string): { value: Cell; type: string } | undefined {
  const family = familyOf(type);
  if (type === "boolean") return /^(true|false)$/i.test(text) ? { value: /^t/i.test(text), type } : undefined;
  if (family === "text") return { value: text, type };
  if (family === "time") {
    const zone = findZone(timeZone);
    const value = type === "date" ? parseDate(text) : zone ? parseTimestamp(text, zone) : null;
    return value === null ? undefined : { value: wholeCellWriter(savedType(type), timeZone)(value), type };
  }
  const digits = text.replaceAll(",", "");
  if (isWhole(type) && /^-?\d+$/.test(digits) && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits)) {
    return { value: digits, type: "bigint" };
  }
  if (digits === "" || (Number.isNaN(Number(digits)) && digits !== "NaN")) return undefined;
  return { value: String(Number(digits)), type: type === "float" ? type : "double" };
}

/** A written time stands for a period: `= 2015-05-18` is all of that day, and `<=` goes to its end. */
function periodCondition(text: string, operator: Operator, column: number, type: string, timeZone: string) {
  // A date has no clock and no zone.
  const zone = findZone(type === "date" ? "UTC" : timeZone);
  const period = zone && parsePeriod(type === "date" ? text.split(/[ T]/)[0] : text, zone);
  if (!period) return undefined;
  const write = wholeCellWriter(savedType(type), timeZone);
  const [from, to] = [period.from, period.to].map((time) => write(type === "date" ? zone.dateOf(time) : time));
  const since = (value: Cell): Condition => ({ kind: "compare", column, operator: ">=", value });
  const before = (value: Cell): Condition => ({ kind: "compare", column, operator: "<", value });
  const conditions: Record<Operator, Condition> = {
    "=": all([since(from), before(to)]),
    "<": before(from),
    "<=": before(to),
    ">": since(to),
    ">=": since(from),
  };
  return conditions[operator];
}

/**
 * Reads what was typed into a column's filter: `>= 500`, `= GET`, `null`, or text to look for; `!` before it turns it
 * round. Undefined if the value is not of the column's type.
 */
export function parseFilter(text: string, column: number, type: string, timeZone: string): Condition | undefined {
  const [, negated, operator, rest] = /^\s*(!?)\s*(<=|>=|<|>|=|)\s*(.*?)\s*$/s.exec(text) ?? [];
  const signed = (condition: Condition) => (negated ? not(condition) : condition);
  if (!operator && rest === "null") return signed(is(column, null));
  const comparison = (operator || "=") as Operator;
  const period = familyOf(type) === "time" && periodCondition(rest, comparison, column, type, timeZone);
  if (period) return signed(period);
  if (!operator && familyOf(type) !== "number") return signed({ kind: "contains", column, text: rest });
  const typed = typedValue(rest, type, timeZone);
  return typed && signed({ kind: "compare", column, operator: comparison, ...typed });
}
