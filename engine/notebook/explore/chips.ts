import type { Expr, ExprOf } from "../../core/plan/expr";
import { zoneOf } from "../../core/time/zone";
import { parseNetwork } from "../../language/functions/log/address";
import { endsOf } from "../../language/search/condition";
import { SHORT_NAMES } from "../../language/search/fields";
import { searchedPeriod } from "../../language/search/periods";
import { parseSearch, type Term, termText } from "../../language/search/terms";
import { parseExpression } from "../../language/sql/parse";
import { conjunctsOf } from "../display/expressions";
import { argsOf, oppositeOf } from "./condition-text";
import { conditionWords, subjectNamed, TIME_VERBS, VERBS, valueNamed, withoutTextCast } from "./condition-words";
import type { FilterCall } from "./filter-code";
import { instantWords, rangeWords } from "./time-words";

// What a chip says, and what it gives back to the search bar.

function timeWords(term: Term, zone: string): string | undefined {
  const [low, high] = endsOf(term).map((text) => searchedPeriod(text, zoneOf(zone)));
  if (!low || !high) return undefined;
  const [from, to] = [low.from, high.to].map((micros) => Number(micros) / 1000);
  const { comparison, negated } = term;
  if (!comparison) return (negated ? "not " : "") + rangeWords(from, to, zone);
  const bound = comparison === ">=" || comparison === "<" ? from : to;
  const verb = TIME_VERBS.get(comparison.startsWith(">") ? ">=" : "<")?.[Number(negated)];
  return `time ${verb} ${instantWords(bound, zone)}`;
}

function termWords(term: Term, zone: string): string {
  const { name, value, comparison, negated } = term;
  if (name === undefined) return `${negated ? "without " : ""}“${value}”`;
  const time = name.toLowerCase() === "ts" ? timeWords(term, zone) : undefined;
  if (time) return time;
  const subject = subjectNamed(SHORT_NAMES.has(name.toLowerCase()) ? name.toLowerCase() : name);
  if (value === "*") return `${subject} ${VERBS.get("isnotnull")?.[Number(negated)]}`;
  const test =
    comparison ?? (value.includes("*") ? "like" : value.includes("/") && parseNetwork(value) ? "in_cidr" : "=");
  return `${subject} ${VERBS.get(test)?.[Number(negated)]} ${valueNamed(subject, value) || "empty"}`;
}

/** What a chip says: the usual filters in words, and any other as it was written. */
export function filterLabel({ code, sql, search }: FilterCall, zone: string): string {
  try {
    if (sql !== undefined) return conditionWords(parseExpression(sql), zone);
    const terms = search === undefined ? [] : parseSearch(search);
    return terms.map((term) => termWords(term, zone)).join(", ") || code;
  } catch {
    return sql ?? search ?? code;
  }
}

function searchNameOf(key: Expr): string | undefined {
  const [inner] = key.kind === "call" && key.args.length === 1 ? key.args : [key];
  if (inner.kind !== "column" || inner.parts.length > 1) return undefined;
  const through = key.kind === "call" && key.name !== "status_class" ? key.name : undefined;
  const short = [...SHORT_NAMES].find(([, each]) => each.column === inner.parts[0] && each.through === through);
  return short?.[0] ?? (inner === key ? inner.parts[0] : undefined);
}

/** A panel labels the rows that lack a value. That makes no odds to whether a row has any other value. */
function testedKey({ name, args: [written, value] }: ExprOf<"call">): Expr {
  const key = withoutTextCast(written);
  const [inner, label] = argsOf(key, "nvl") ?? argsOf(key, "coalesce") ?? [];
  const isOtherValue = label?.kind === "literal" && value?.kind === "literal" && label.value !== value.value;
  return isOtherValue && (name === "=" || name === "<=>") ? inner : key;
}

function searchTermOf(expr: Expr, negated: boolean): string | undefined {
  const opposite = oppositeOf(expr);
  if (opposite) return searchTermOf(opposite, !negated);
  if (expr.kind !== "call" || expr.args.length === 0) return undefined;
  const name = searchNameOf(testedKey(expr));
  if (name === undefined) return undefined;
  if (/^is(not)?null$/.test(expr.name))
    return termText({ name, value: "*", negated: negated !== (expr.name === "isnull") });
  const [, operand] = expr.args;
  const isTime = operand?.kind === "cast" && operand.literal;
  const written = isTime ? operand.input : operand;
  if (written?.kind !== "literal" || !/^(string|int|bigint|boolean)$/.test(written.type.kind)) return undefined;
  const value = isTime ? String(written.value).replace(" ", "T") : String(written.value);
  // A searched time stands for a whole period, so only the comparisons with its start mean what they do in SQL.
  const comparison = (isTime ? (["<", ">="] as const) : (["<", "<=", ">", ">="] as const)).find(
    (each) => each === expr.name,
  );
  const isSame = comparison ? isTime || written.type.kind !== "string" : !isTime && /^(=|<=>|in_cidr)$/.test(expr.name);
  return isSame && !value.includes("*") ? termText({ negated, name, comparison, value }) : undefined;
}

/** A filter as text for the search bar, if a search can say it. */
export function searchTextOf({ sql, search }: FilterCall): string | undefined {
  if (sql === undefined) return search;
  try {
    const terms = conjunctsOf(parseExpression(sql)).map((condition) => searchTermOf(condition, false));
    return terms.includes(undefined) ? undefined : terms.join(" ");
  } catch {
    return undefined;
  }
}
