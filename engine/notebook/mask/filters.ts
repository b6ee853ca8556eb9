import { originByName } from "../../core/plan/origin";
import { isCommonWord, type Pseudonyms } from "./pseudonyms";
import { textOfLiteral } from "./searches";

// The SQL that Keep and Exclude write into `.filter("…")`. They take any field of a viewed line, and a table's search,
// so the value may be in no output from which it could be learnt.

const FILTER_CALL = /(\.filter\()("(?:[^"\\\n]|\\.)*")/g;
const LITERAL = /'((?:[^'\\]|\\.)*)'/g;

/** What stands before a literal that is a column's whole value, or its start. */
const BEFORE_VALUE = /([\w-]+)`? (?:=|<>|!=|IS DISTINCT FROM) $|startswith\(`?([\w-]+)`?, $/;
/** The same for text that is looked for anywhere in a column. */
const BEFORE_PART = /contains\(lower\((?:CAST\()?`?([\w-]+)`?(?: AS STRING\))?\), $/;

/** Undefined if the literal can stay. Addresses and URLs are left to the patterns that know their shapes. */
function pseudonymOf(before: string, text: string, names: Pseudonyms): string | undefined {
  const searched = BEFORE_PART.exec(before)?.[1];
  const compared = BEFORE_VALUE.exec(before);
  const origin = originByName(searched ?? compared?.[1] ?? compared?.[2] ?? "", true);
  if (!origin || origin === "plain" || text.includes("${") || isCommonWord(text)) return undefined;
  if (searched || origin === "private" || origin === "line") return names.value(text);
  return origin === "user" ? names.user(text) : undefined;
}

function maskSql(sql: string, names: Pseudonyms): string {
  const masked = new Map<string, string>();
  for (const { 0: literal, 1: text, index } of sql.matchAll(LITERAL)) {
    const name = pseudonymOf(sql.slice(Math.max(0, index - 120), index), text, names);
    if (name !== undefined) masked.set(literal, `'${name}'`);
  }
  // A search repeats its text for every column, the harmless ones too.
  return sql.replace(LITERAL, (literal) => masked.get(literal) ?? literal);
}

export function maskFilters(code: string, names: Pseudonyms): string {
  return code.replace(FILTER_CALL, (all, start: string, literal: string) => {
    const sql = textOfLiteral(literal);
    const masked = sql && maskSql(sql, names);
    return masked === sql ? all : start + JSON.stringify(masked);
  });
}
