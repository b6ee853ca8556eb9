import { BlimpError } from "../../core/plan/errors";
import { editDistance } from "../../core/plan/suggest";
import type { Token } from "./lexer";

const KEYWORDS = `SELECT FROM WHERE GROUP ORDER HAVING LIMIT OFFSET DISTINCT JOIN LEFT RIGHT INNER OUTER CROSS UNION
  EXCEPT INTERSECT BETWEEN LIKE WHEN THEN ELSE OVER PARTITION PRECEDING FOLLOWING UNBOUNDED DESC NULL USING WITH LATERAL
  PIVOT INTERVAL CREATE REPLACE TEMPORARY VIEW SHOW TABLES FUNCTIONS DESCRIBE EXPLAIN CACHE VALUES`.split(/\s+/);

/** Habits from other dialects. */
const ELSEWHERE = new Map([
  ["TOP", "Write LIMIT n at the end of the query."],
  ["FETCH", "Write LIMIT n at the end of the query."],
  ["QUALIFY", "Compute the window function in a subquery, and filter on it with WHERE."],
  ["&&", "Write AND."],
  ["===", "Write =."],
  ["$", "Forms work only in a %sql paragraph. Elsewhere pass parameters, as :name or ?."],
]);

const sortedLetters = (word: string) => [...word].sort().join("");

function nearKeyword({ kind, key }: Token): string | undefined {
  if (kind !== "word" || key.length < 3 || key.length > 12 || KEYWORDS.includes(key)) return undefined;
  return KEYWORDS.find((keyword) => {
    const distance = editDistance(key, keyword);
    return distance === 1 || (distance === 2 && sortedLetters(key) === sortedLetters(keyword));
  });
}

/** A misspelt keyword passes for an alias, so the parser often stops just after the real fault. */
function hintFor(tokens: readonly Token[], index: number): string | undefined {
  const recent = tokens.slice(Math.max(0, index - 1), index + 1);
  const habit = [...recent.map(({ key }) => key), recent.map(({ key }) => key).join("")].find((key) =>
    ELSEWHERE.has(key),
  );
  if (habit) return ELSEWHERE.get(habit);
  for (const token of recent) {
    const keyword = nearKeyword(token);
    if (keyword) return `Try ${keyword} in place of "${token.value}".`;
  }
  if (tokens[index - 1]?.key === ",") return "Remove the comma before it.";
  return undefined;
}

const LONGEST_QUOTE = 40;

export function syntaxError(text: string, tokens: readonly Token[], index: number, expected: string): BlimpError {
  const ended = tokens[index].kind === "end";
  const { start, end } = tokens[ended && index > 0 ? index - 1 : index];
  const found = ended ? "the text ends" : `found "${text.slice(start, Math.min(end, start + LONGEST_QUOTE))}"`;
  return new BlimpError({
    code: "PARSE_SYNTAX_ERROR",
    message: `Expected ${expected}, but ${found}.`,
    hint: hintFor(tokens, index),
    span: { text, start, end },
  });
}
