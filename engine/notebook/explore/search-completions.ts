import {
  aggregate,
  ascending,
  call,
  cast,
  columnAt,
  descending,
  filter,
  limit,
  literal,
  sort,
} from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { DATE, STRING } from "../../core/plan/types";
import { type Columns, findField, SHORT_NAMES, searchNames } from "../../language/search/fields";
import { type DraftTerm, draftTerms, searchName, termText } from "../../language/search/terms";
import { COUNT_ROWS, type Runner } from "../display/source";

// What the search bar offers for the term that is being typed.

const MOST_OFFERED = 8;

/** `term` takes the place of the term at the caret. A finished one is followed by a space. */
export type Completion = Readonly<{ label: string; term: string; isFinished: boolean; rows?: number }>;

export type ValueCount = Readonly<{ value: string; rows: number }>;

/** The term that ends at the caret or holds it. */
export const termAt = (text: string, caret: number): DraftTerm | undefined =>
  draftTerms(text).find(({ start, end }) => start < caret && caret <= end);

/** The names that a word may be the start of. Without `columns`, only the short names are known. */
export function nameCompletions({ name, value, negated, isQuoted }: DraftTerm, columns?: Columns): Completion[] {
  if (name !== undefined || isQuoted) return [];
  const isMinusAlone = value === "-";
  const typed = isMinusAlone ? "" : value.toLowerCase();
  const names = columns ? searchNames(columns) : [...SHORT_NAMES.keys()];
  const found = names.filter((each) => `_${each.toLowerCase()}`.includes(`_${typed}`));
  return found.slice(0, MOST_OFFERED).map((each) => {
    const label = `${searchName(each)}:`;
    return { label, term: (negated || isMinusAlone ? "-" : "") + label, isFinished: false };
  });
}

/** The text that offered values must hold. */
export const typedValue = ({ value }: DraftTerm) => value.replaceAll("*", "").toLowerCase();

export function valueCompletions(term: DraftTerm, values: readonly ValueCount[]): Completion[] {
  return values
    .filter(({ value }) => value.toLowerCase().includes(typedValue(term)))
    .map(({ value, rows }) => ({ label: value, term: termText({ ...term, value }), isFinished: true, rows }));
}

/** The text and the caret once a completion has been chosen. */
export function completed(text: string, { start, end }: DraftTerm, { term, isFinished }: Completion) {
  const before = text.slice(0, start) + term + (isFinished ? " " : "");
  return { text: before + (isFinished ? text.slice(end).trimStart() : text.slice(end)), caret: before.length };
}

async function commonest(rows: Plan, key: Expr, typed: string, runner: Runner): Promise<ValueCount[]> {
  // Grouping comes first, so that the text of each value is looked at only once.
  const text = cast(columnAt(0), STRING);
  const groups = filter(aggregate(rows, [key], [COUNT_ROWS]), call("contains", call("lower", text), literal(typed)));
  const top = limit(sort(groups, [descending(columnAt(1)), ascending(columnAt(0))]), MOST_OFFERED);
  const found = await runner.collect({ kind: "project", input: top, select: [text, columnAt(1)] });
  return found.rows.map(([value, count]) => ({ value: String(value), rows: Number(count) }));
}

/** The commonest values of a name that hold `typed`. A time offers its days, and a status its classes too. */
export async function commonValues(rows: Plan, name: string, typed: string, runner: Runner): Promise<ValueCount[]> {
  const field = findField(name, await runner.schema(rows));
  if (!field) return [];
  const key = field.type.kind === "timestamp" ? cast(field.expr, DATE) : field.expr;
  const classes = field.role === "status" ? await commonest(rows, call("status_class", key), typed, runner) : [];
  // A star in a value would be read as a wildcard, and so would keep other rows than were counted.
  return [...classes, ...(await commonest(rows, key, typed, runner))].filter(({ value }) => !value.includes("*"));
}
