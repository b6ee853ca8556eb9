// What the SQL before the caret ends with. It is seldom whole, so it is not parsed.

import { SQL_WORDS } from "../editor/tokens";

const TOKEN =
  /--.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|(?<open>['"`][\s\S]*)|[\p{L}\p{N}_$]+|\S/gu;

const ENDING_WORDS = ["ASC", "DESC", "END", "NULL", "TRUE", "FALSE"];
const KEYWORDS = new Set([...SQL_WORDS, "DIV", "REGEXP", "ESCAPE", "BOTH", "LEADING", "TRAILING"]);
const OPENING_WORDS = /^(SELECT|DISTINCT|ALL|NOT|CASE|INTERVAL|EXISTS|FROM)$/;

export const isKeyword = (word: string) => KEYWORDS.has(word.toUpperCase());

function isOperand(token = "", previous = ""): boolean {
  // Where an expression starts, a star is all columns, and most keywords can only be the name of a column.
  const isFirst = /^(SELECT|DISTINCT|BY|,|\.)$/.test(previous);
  if (token === "*") return isFirst;
  if (KEYWORDS.has(token)) return ENDING_WORDS.includes(token) || (isFirst && !OPENING_WORDS.test(token));
  return /[\p{L}\p{N}_$)\]'"`]$/u.test(token);
}

type SqlPlace = Readonly<{
  /** A quote that is still open, with the text after it. */
  open?: string;
  /** It ends with a name or a value, and not with a keyword or an operator. */
  endsInOperand: boolean;
  /** Commas part the items here, as they do not in a condition. */
  isList: boolean;
}>;

export function sqlPlaceAfter(sql: string): SqlPlace {
  const matches = [...sql.matchAll(TOKEN)];
  const tokens = matches.map(([token]) => token.toUpperCase()).filter((token) => !/^(--|\/\*)/.test(token));
  // There is one entry for each bracket that is open.
  const lists = [false];
  for (const token of tokens) {
    if (token === "(") lists.push(true);
    else if (token === ")") lists.pop();
    else if (/^(SELECT|BY|FROM)$/.test(token)) lists.splice(-1, 1, true);
    else if (/^(WHERE|HAVING|ON|LIMIT)$/.test(token)) lists.splice(-1, 1, false);
  }
  return {
    open: matches.at(-1)?.groups?.open,
    endsInOperand: isOperand(tokens.at(-1), tokens.at(-2)),
    isList: lists.at(-1) ?? false,
  };
}
