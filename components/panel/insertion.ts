// How a name is written where the caret is: that depends on the language, and on whether the caret is in a string.

import { backquoted } from "@/engine/core/plan/names";
import { EXACT, literalText } from "@/engine/language/sql/literal-text";
import { nameText } from "@/engine/language/sql/sql-text";
import { languageOf } from "@/engine/notebook/document/language";
import { frameCode } from "@/engine/notebook/explore/named-frames";
import type { Insertion } from "../editor/caret";
import { tokensOf } from "../editor/tokens";

/** A variable's `view` is one that has the same rows, which SQL can name in its place. */
export type Item = Readonly<{ kind: "file" | "name" | "view" | "column" | "function"; name: string; view?: string }>;

/** Undefined where the item has no name: SQL cannot see a variable. */
export function insertionAt(text: string, offset: number, item: Item): Insertion | undefined {
  const before = text.slice(0, offset);
  const language = languageOf(text);
  if (language === "sql") return inSql(before, item);
  if (language === "typescript") return inTypeScript(before, item);
  return { text: item.name };
}

/** Keeps what is inserted from running into the word before it. */
const apart = (before: string, insertion: Insertion): Insertion =>
  /[\p{L}\p{N}_$]$/u.test(before) ? { ...insertion, text: ` ${insertion.text}` } : insertion;

const call = (name: string): Insertion => ({ text: `${name}()`, caretBack: 1 });

const SQL_QUOTED = /--.*|\/\*[\s\S]*?\*\/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|(?<open>['"`])[\s\S]*/g;

function inSql(before: string, { kind, name: own, view }: Item): Insertion | undefined {
  const name = kind === "name" ? view : own;
  if (name === undefined) return undefined;
  const quote = [...before.matchAll(SQL_QUOTED)].at(-1)?.groups?.open;
  const literal = literalText(name, { kind: "string" }, EXACT);
  if (quote === "`") return { text: backquoted(name).slice(1, -1) };
  if (quote) return { text: quote === '"' ? literal.slice(1, -1).replaceAll('"', '\\"') : literal.slice(1, -1) };
  if (kind === "function") return apart(before, call(name));
  if (kind !== "file") return apart(before, { text: nameText(name) });
  if (/\w\.$/.test(before)) return { text: backquoted(name) };
  return apart(before, { text: /\b(from|join|describe)\s*$/i.test(before) ? `file.${backquoted(name)}` : literal });
}

const TAKES_SQL = /^(sql|expr|selectExpr|filter|where)$/;

/** In a string that names a column, a dot reaches into a struct unless it is in backquotes. */
export const columnPath = (name: string) => (/[.`]/.test(name) ? backquoted(name) : name);

/** These take a name whole, dots and all. */
const TAKES_WHOLE_NAMES = /^(drop|withColumn|withColumnRenamed|alias|toDF|show)$/;

function inTypeScript(before: string, item: Item): Insertion | undefined {
  const { kind, name } = item;
  const { method, quote, inside } = placeAfter(before);
  const plain = kind === "column" && !TAKES_WHOLE_NAMES.test(method) ? columnPath(name) : name;
  if (quote) {
    const holdsSql = TAKES_SQL.test(method) || /^\s*(select|with)\s/i.test(inside);
    const insertion = holdsSql ? inSql(inside.replace(/\\(["'`])/g, "$1"), item) : { text: plain };
    return insertion && { ...insertion, text: escapedFor(quote, insertion.text) };
  }
  if (kind === "function") return apart(before, call(/\bF\.$/.test(before) ? name : `F.${name}`));
  if (kind === "name" || (kind === "view" && !/[tT]able(Exists)?\(\s*$/.test(before))) {
    return apart(before, { text: frameCode({ kind, name }) });
  }
  // A string given to `filter` is SQL, so there a column starts a condition as a Column.
  if (kind === "column" && /\.(filter|where)\(\s*$/.test(before)) return { text: `F.col(${JSON.stringify(plain)})` };
  return apart(before, { text: JSON.stringify(kind === "column" && TAKES_SQL.test(method) ? nameText(name) : plain) });
}

function escapedFor(quote: string, text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  if (quote === '"') return escaped;
  return escaped.replaceAll('\\"', '"').replace(quote === "'" ? /'/g : /`|\$(?=\{)/g, "\\$&");
}

/** The innermost call that is open at the end of some code, and the string that is open there with its text so far. */
function placeAfter(code: string): Readonly<{ method: string; quote?: string; inside: string }> {
  // A mark at the end is taken into a string that is still open, and stays out of one that has been closed.
  const tokens = tokensOf(`${code}#`);
  const last = tokens.at(-1);
  const open = last?.kind === "string" ? { quote: last.text[0], inside: last.text.slice(1, -1) } : undefined;
  const outside = tokens.flatMap(({ kind, text }) => (kind ? [] : [text])).join(" ");
  const interpolated = open?.quote === "`" && /\$\{([^}]*)$/.exec(open.inside);
  if (interpolated) return placeAfter(interpolated[1]);
  const calls: string[] = [];
  for (const [bracket, name] of outside.matchAll(/(\w*)\(|\)/g)) {
    if (bracket === ")") calls.pop();
    else calls.push(name);
  }
  return { method: calls.at(-1) ?? "", inside: "", ...open };
}
