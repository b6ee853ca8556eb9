import { call, cast, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { DATE } from "../../core/plan/types";
import type { Cell } from "./data-output";

// Dates often reach a chart as text, from `date_format` or straight from the log. They should still sort as dates.

const MONTH = "(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)";
const PARTS: Readonly<Record<string, string>> = {
  yyyy: "\\d{4}",
  MMM: MONTH,
  MM: "(0[1-9]|1[0-2])",
  dd: "(0[1-9]|[12]\\d|3[01])",
  HH: "([01]\\d|2[0-3])",
  mm: "[0-5]\\d",
  ss: "[0-5]\\d",
  Z: "[+-]\\d{4}",
};

const PATTERNS = [
  "yyyy-MM-dd",
  "yyyy-MM",
  "yyyy/MM/dd",
  "dd/MMM/yyyy",
  "dd-MMM-yyyy",
  "dd MMM yyyy",
  "MM/dd/yyyy",
  "dd/MM/yyyy",
  "yyyy-MM-dd HH",
  "yyyy-MM-dd HH:mm",
  "yyyy-MM-dd HH:mm:ss",
  "dd/MMM/yyyy:HH:mm:ss Z",
].map((pattern) => ({ pattern, shape: new RegExp(`^${pattern.replace(/[a-z]+/gi, (part) => PARTS[part])}$`) }));

/** The pattern in which all these values are written, if they are times. 01/02/2015 alone could be two days. */
export function timePatternOf(values: readonly Cell[]): string | undefined {
  const texts = values.filter((value) => value !== null);
  const fitting = PATTERNS.filter(({ shape }) => texts.every((text) => typeof text === "string" && shape.test(text)));
  return texts.length > 0 && fitting.length === 1 ? fitting[0].pattern : undefined;
}

export const patternType = (pattern: string) => (pattern.includes("HH") ? "timestamp" : "date");

export function parsedTime(text: Expr, pattern: string): Expr {
  const time = call("try_to_timestamp", text, literal(pattern));
  return patternType(pattern) === "date" ? cast(time, DATE) : time;
}
