// How a name is written where the caret is: that depends on the language, and on whether the caret is in a string.

import { backquoted } from "@/engine/core/plan/names";
import { EXACT, literalText } from "@/engine/language/sql/literal-text";
import { nameText } from "@/engine/language/sql/sql-text";
import { bodyOf, languageOf } from "@/engine/notebook/document/language";
import { frameCode } from "@/engine/notebook/explore/named-frames";
import type { Insertion } from "../editor/caret";
import { tokensOf } from "../editor/tokens";
import { columnPath, exampleParagraph, examplesOf, type Item } from "./item";
import { isKeyword, sqlPlaceAfter } from "./sql-place";

/** What goes between the two parts of a paragraph. Undefined where the item has no name: SQL cannot see a variable. */
export function insertionBetween(before: string, after: string, item: Item): Insertion | undefined {
  const language = languageOf(before + after);
  if (language !== "sql" && language !== "typescript") return { text: item.name };
  // A name alone is no statement, so where one starts the item is shown. An example ends as a statement does.
  if (after.trim() === "") {
    if (bodyOf(before).trim() === "") return { text: exampleParagraph(item, language), replacesBack: before.length };
    const example = examplesOf(item)[language];
    if (example && before.endsWith(";")) return { text: `\n${example}` };
  }
  return language === "sql" ? inSql(before, after, item) : inTypeScript(before, after, item);
}

const lastWord = (text: string) => /[\p{L}\p{N}_$]*$/u.exec(text)?.[0] ?? "";

/** The whole name of another column is not half typed: `user` stays when `user_agent` is clicked. */
function halfTyped(typed: string, name: string, item: Item): number {
  const isWhole = item.kind === "column" && item.siblings.includes(typed);
  return !isWhole && name.toLowerCase().startsWith(typed.toLowerCase()) ? typed.length : 0;
}

type Neighbours = Readonly<{ typed: number; followsItem: boolean; precedesItem: boolean }>;

/** Puts the insertion in place of what was `typed` of it, or else parts it from what is before the caret. */
function joined(before: string, insertion: Insertion, { typed, followsItem, precedesItem }: Neighbours): Insertion {
  const tail = precedesItem ? ", " : "";
  const text = insertion.text + tail;
  const caretBack = (insertion.caretBack ?? 0) + tail.length;
  if (typed > 0) return { text, caretBack, replacesBack: typed };
  if (followsItem) return { text: `, ${text}`, caretBack, replacesBack: /(?<=\S) +$/.exec(before)?.[0].length };
  return { text: lastWord(before) ? ` ${text}` : text, caretBack };
}

const call = (name: string): Insertion => ({ text: `${name}()`, caretBack: 1 });

function inSql(before: string, after: string, item: Item): Insertion | undefined {
  const name = item.kind === "name" ? item.view : item.name;
  if (name === undefined) return undefined;
  const { open, endsInOperand, isList } = sqlPlaceAfter(before);
  const literal = literalText(name, { kind: "string" }, EXACT);
  if (open) {
    const text = (open[0] === "`" ? backquoted(name) : literal).slice(1, -1);
    const replacesBack = halfTyped(open.slice(1), name, item);
    return { text: open[0] === '"' ? text.replaceAll('"', '\\"') : text, replacesBack };
  }
  const typed = endsInOperand ? halfTyped(lastWord(before), name, item) : 0;
  const next = /^ *([\p{L}_`][\p{L}\p{N}_]*)/u.exec(after)?.[1];
  const precedesItem = isList && item.kind === "column" && next !== undefined && !isKeyword(next);
  const join = (insertion: Insertion) =>
    joined(before, insertion, { typed, followsItem: isList && endsInOperand, precedesItem });
  if (item.kind === "function") return join(call(name));
  if (item.kind !== "file") return join({ text: nameText(name) });
  const start = before.slice(0, before.length - typed);
  if (/\w\.$/.test(start)) return join({ text: backquoted(name) });
  return join({ text: /\b(from|join|describe)\s*$/i.test(start) ? `file.${backquoted(name)}` : literal });
}

const TAKES_SQL = /^(sql|expr|selectExpr|filter|where)$/;

/** These take a name whole, dots and all. */
const TAKES_WHOLE_NAMES = /^(drop|withColumn|withColumnRenamed|alias|toDF|show)$/;

/** A column's name as a string that is given to `method` must have it. */
function columnFor(method: string, name: string): string {
  if (TAKES_SQL.test(method)) return nameText(name);
  return TAKES_WHOLE_NAMES.test(method) ? name : columnPath(name);
}

function inTypeScript(before: string, after: string, item: Item): Insertion | undefined {
  const place = placeAfter(before);
  if (place.quote) return inString(place, place.quote, item);
  const { method, followsItem } = place;
  const { kind, name } = item;
  const typed = halfTyped(lastWord(before), name, item);
  const start = before.slice(0, before.length - typed);
  const precedesItem = method !== undefined && /^ *["'`\w]/.test(after);
  const join = (insertion: Insertion) => joined(before, insertion, { typed, followsItem, precedesItem });
  const isAfterF = /\bF\.$/.test(start);
  if (kind === "function") return join(call(isAfterF ? name : `F.${name}`));
  if (kind === "name" || (kind === "view" && !/[tT]able(Exists)?\(\s*$/.test(start))) {
    return join({ text: frameCode({ kind, name }) });
  }
  if (kind !== "column") return join({ text: JSON.stringify(name) });
  const col = `col(${JSON.stringify(columnPath(name))})`;
  if (isAfterF) return join({ text: col });
  if (/[^.]\.$/.test(start)) return asProperty(start, name, typed);
  // A string given to `filter` is SQL, so there a column starts a condition as a Column.
  if (/\.(filter|where)\(\s*$/.test(start)) return join({ text: `F.${col}` });
  return join({ text: JSON.stringify(columnFor(method ?? "", name)) });
}

/** A row's field, after a dot. Brackets take the place of a plain dot, and follow `?.`. */
function asProperty(start: string, name: string, typed: number): Insertion {
  if (/^[\p{L}_$][\p{L}\p{N}_$]*$/u.test(name)) return { text: name, replacesBack: typed };
  return { text: `[${JSON.stringify(name)}]`, replacesBack: start.endsWith("?.") ? typed : typed + 1 };
}

function inString({ method = "", inside }: Place, quote: string, item: Item): Insertion | undefined {
  const written = (name: string) => escapedFor(quote, item.kind === "column" ? columnFor(method, name) : name);
  const takesList = method === "selectExpr" || (method !== "" && !TAKES_SQL.test(method));
  if (takesList && item.kind === "column" && item.siblings.some((name) => written(name) === inside)) {
    return { text: `${quote}, ${quote}${written(item.name)}` };
  }
  if (!TAKES_SQL.test(method) && !/^\s*(select|with)\s/i.test(inside)) {
    return { text: written(item.name), replacesBack: halfTyped(inside, item.name, item) };
  }
  const insertion = inSql(inside.replace(/\\(["'`])/g, "$1"), "", item);
  return insertion && { ...insertion, text: escapedFor(quote, insertion.text) };
}

function escapedFor(quote: string, text: string): string {
  const escaped = JSON.stringify(text).slice(1, -1);
  if (quote === '"') return escaped;
  return escaped.replaceAll('\\"', '"').replace(quote === "'" ? /'/g : /`|\$(?=\{)/g, "\\$&");
}

/** To what follows it, a literal is like any value, and a keyword is like an operator. */
const STAND_INS = { string: "0", number: "0", keyword: "+", comment: "" };

type Place = Readonly<{
  /** The innermost call that is open. It is empty in an array that is in no call, and absent in a block or an object. */
  method?: string;
  /** The quote of a string that is open, and its text so far. */
  quote?: string;
  inside: string;
  /** A whole argument or element comes just before. */
  followsItem: boolean;
}>;

function placeAfter(code: string): Place {
  // A mark at the end is taken into a string that is still open, and stays out of one that has been closed.
  const tokens = tokensOf(`${code}#`);
  const last = tokens.at(-1);
  const open = last?.kind === "string" ? { quote: last.text[0], inside: last.text.slice(1, -1) } : undefined;
  const interpolated = open?.quote === "`" && /\$\{([^}]*)$/.exec(open.inside);
  if (interpolated) return placeAfter(interpolated[1]);
  const outline = tokens.map(({ kind, text }) => (kind ? STAND_INS[kind] : text)).join(" ");
  const calls: (string | undefined)[] = [];
  for (const [bracket, name] of outline.matchAll(/(\w*)\(|[[{)\]}]/g)) {
    if (")]}".includes(bracket)) calls.pop();
    else calls.push(bracket === "[" ? (calls.at(-1) ?? "") : name);
  }
  const method = calls.at(-1);
  const followsItem = method !== undefined && /[\p{L}\p{N}_$)\]]\s*#$/u.test(outline);
  return { method, inside: "", followsItem, ...open };
}
