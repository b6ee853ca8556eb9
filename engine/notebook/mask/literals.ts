import { parseExpressionAt } from "acorn";
import { STRING } from "../../core/plan/types";
import { tokenize } from "../../language/sql/lexer";
import { EXACT, literalText } from "../../language/sql/literal-text";

// A value in code may be quoted twice, as SQL inside TypeScript. Masking reads through the quoting and writes it anew,
// so that an escape neither hides the rest of a value nor is cut in half.

/** Undefined if the string is not valid JavaScript. */
export function textOfLiteral(literal: string): string | undefined {
  try {
    const node = parseExpressionAt(literal, 0, { ecmaVersion: "latest" });
    return node.type === "Literal" ? String(node.value) : undefined;
  } catch {
    return undefined;
  }
}

const templateOf = (text: string) => `\`${text.replace(/[\\`]/g, "\\$&")}\``;

/** With its holes as they are written. Undefined if it has escapes that could not be written back. */
function textOfTemplate(literal: string): string | undefined {
  const text = literal.slice(1, -1).replace(/\\([\\`])/g, "$1");
  return templateOf(text) === literal ? text : undefined;
}

/** A TypeScript string with its text changed. Undefined if it is no string that can be read. */
export function rewriteString(literal: string, change: (text: string) => string): string | undefined {
  if (!/^["'`]/.test(literal)) return undefined;
  const isTemplate = literal[0] === "`";
  const text = isTemplate ? textOfTemplate(literal) : textOfLiteral(literal);
  if (text === undefined) return undefined;
  const changed = change(text);
  if (changed === text) return literal;
  if (isTemplate) return templateOf(changed);
  return literal[0] === "'" && /^[^'\\\n\r]*$/.test(changed) ? `'${changed}'` : JSON.stringify(changed);
}

/** Strings, and then what may hold a quote that opens none. Unlike the lexer, this takes text that is not SQL. */
const SQL_PART =
  /(\b[rR](?:'[^']*'|"[^"]*")|'(?:[^'\\]|\\.|'')*'(?!')|"(?:[^"\\]|\\.|"")*"(?!"))|\b[xX]'[^']*'|`[^`]*`|--[^\n]*|\/\*.*?\*\/|\$\{[^{}\n]*\}/gs;

/** SQL with the value of each string changed. `change` is also told where the string begins. */
export function rewriteSqlStrings(sql: string, change: (value: string, start: number) => string): string {
  return sql.replace(SQL_PART, (part, literal: string | undefined, start: number) => {
    if (literal === undefined) return part;
    const [{ value }] = tokenize(literal);
    const changed = change(value, start);
    if (changed === value) return part;
    return literal[0] === '"' ? JSON.stringify(changed) : literalText(changed, STRING, EXACT);
  });
}
