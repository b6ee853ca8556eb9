import { type AnyNode, type CallExpression, parse } from "acorn";
import type { Expr } from "../../core/plan/expr";
import { dateText } from "../../core/time/iso";
import { parseExpression } from "../../language/sql/parse";
import { sqlText } from "../../language/sql/sql-text";
import { argsOf, deniedBy } from "./condition-text";
import { frameCode, type NamedFrame } from "./named-frames";

// A filter paragraph opens by narrowing a DataFrame under the name that it already has, so that every paragraph below
// gets the narrower one. Its code is all that is kept: the chips are read from it, and a click edits it.
//
//     const logs = logs
//       .filter("method = 'GET'");

/** One `.filter(…)`, and where it is in the text, with the blanks before it. `sql` is its argument if that is plain text. */
export type FilterCall = Readonly<{ code: string; sql?: string; start: number; end: number }>;

/** `end` is where the next filter goes. `isBare` if the paragraph does nothing else but name views. */
export type Filters = Readonly<{ name: string; calls: readonly FilterCall[]; end: number; isBare: boolean }>;

const filterLine = (sql: string) => `\n  .filter(${JSON.stringify(sql)})`;
const viewCall = (name: string) => `.createOrReplaceTempView(${JSON.stringify(name)});`;

/** `views` are the names by which SQL knows the same rows. */
export function filterParagraphText(frame: NamedFrame, views: readonly string[], sql: string): string {
  const filtered = frameCode(frame) + filterLine(sql);
  if (frame.kind === "view") return `${filtered}\n  ${viewCall(frame.name)}`;
  return [`const ${frame.name} = ${filtered};`, ...views.map((view) => frame.name + viewCall(view))].join("\n");
}

function methodCall(node: AnyNode | null | undefined, name: RegExp): (CallExpression & { on: AnyNode }) | undefined {
  if (node?.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property, computed } = node.callee;
  const matches = !computed && property.type === "Identifier" && name.test(property.name);
  return matches && node.arguments.length === 1 ? { ...node, on: object } : undefined;
}

const textOf = (node: AnyNode) => (node.type === "Literal" && typeof node.value === "string" ? node.value : undefined);

const viewMadeBy = (statement: AnyNode) =>
  statement.type === "ExpressionStatement" ? methodCall(statement.expression, /^createOrReplaceTempView$/) : undefined;

/** The name that a statement gives, the code for what gets it, and whether a node stands for that same name. */
function naming(statement: AnyNode): { name?: string; chain: AnyNode; isSame(root: AnyNode): boolean } | undefined {
  if (statement.type === "VariableDeclaration") {
    const [{ id, init }] = statement.declarations;
    if (id.type !== "Identifier" || !init) return undefined;
    return { name: id.name, chain: init, isSame: (root) => root.type === "Identifier" && root.name === id.name };
  }
  const view = viewMadeBy(statement);
  const name = view && textOf(view.arguments[0]);
  const isSame = (root: AnyNode) => methodCall(root, /^table$/)?.arguments.some((arg) => textOf(arg) === name) === true;
  return view && { name, chain: view.on, isSame };
}

function statementsOf(text: string): AnyNode[] {
  try {
    return parse(text, { ecmaVersion: "latest", sourceType: "module" }).body;
  } catch {
    return [];
  }
}

/** Every paragraph is asked at every keystroke, so most must be ruled out without parsing. */
const OPENING = /^\s*(?:(?:const|let|var)\s+([\p{L}\p{N}_$]+)\s*=\s*\1(?![\p{L}\p{N}_$])|spark\s*\.table\()/mu;

/** Undefined for any other paragraph. */
export function filtersIn(text: string): Filters | undefined {
  const [first, ...rest] = OPENING.test(text) ? statementsOf(text) : [];
  const named = first && naming(first);
  if (named?.name === undefined) return undefined;
  const calls: FilterCall[] = [];
  let root = named.chain;
  for (let call = methodCall(root, /^(filter|where)$/); call; call = methodCall(root, /^(filter|where)$/)) {
    const [argument] = call.arguments;
    // A comment after the call before belongs to that one, and stays.
    const dot = text.lastIndexOf(".", call.callee.end - 1);
    const start = text.slice(call.on.end, dot).trim() === "" ? call.on.end : dot;
    calls.unshift({ code: text.slice(argument.start, argument.end), sql: textOf(argument), start, end: call.end });
    root = call.on;
  }
  if (!named.isSame(root)) return undefined;
  return { name: named.name, calls, end: named.chain.end, isBare: rest.every(viewMadeBy) && !/^\s*\/[/*]/m.test(text) };
}

export function withFilter(text: string, { calls, end }: Filters, sql: string): string {
  return calls.some((call) => call.sql === sql) ? text : text.slice(0, end) + filterLine(sql) + text.slice(end);
}

export const withoutFilter = (text: string, { start, end }: FilterCall) => text.slice(0, start) + text.slice(end);

function valueWords(expr: Expr): string | undefined {
  if (expr.kind === "cast" && expr.literal) return valueWords(expr.input);
  if (expr.kind !== "literal") return undefined;
  if (expr.type.kind === "date") return dateText(Number(expr.value));
  return typeof expr.value === "string" && /^\P{C}+$/u.test(expr.value) ? expr.value : plain(expr);
}

const plain = (expr: Expr) => sqlText(expr, "UTC");

function comparisonWords(expr: Expr, operator: string, sign: string): string | undefined {
  const [key, value] = argsOf(expr, operator) ?? [];
  const words = value && valueWords(value);
  return words && `${plain(key.kind === "cast" && key.type.kind === "string" ? key.input : key)} ${sign} ${words}`;
}

function rangeWords(lower: Expr, upper: Expr | undefined): string | undefined {
  const [key, from] = argsOf(lower, ">=") ?? [];
  const [again, to] = (upper && argsOf(upper, "<")) ?? [];
  if (!from || !to || plain(key) !== plain(again)) return undefined;
  const [start, end] = [valueWords(from), valueWords(to)];
  return start && end && `${plain(key)} from ${start} until ${end}`;
}

const conjuncts = (expr: Expr): Expr[] => argsOf(expr, "and")?.flatMap(conjuncts) ?? [expr];

function partWords(expr: Expr): string | undefined {
  const denied = deniedBy(expr);
  if (denied) return `not (${wordsOf(conjuncts(denied)) ?? plain(denied)})`;
  const [negated] = argsOf(expr, "not") ?? [];
  return negated ? comparisonWords(negated, "<=>", "≠") : comparisonWords(expr, "=", "=");
}

/** Undefined unless every part has words. */
function wordsOf([first, ...rest]: readonly Expr[]): string | undefined {
  const range = rangeWords(first, rest[0]);
  const [words, others] = range ? [range, rest.slice(1)] : [partWords(first), rest];
  if (!words || others.length === 0) return words;
  const more = wordsOf(others);
  return more && `${words} and ${more}`;
}

/** What a chip says: the usual filters in few words, and any other as it was written. */
export function filterLabel({ code, sql }: FilterCall): string {
  try {
    return sql === undefined ? code : (wordsOf(conjuncts(parseExpression(sql))) ?? sql);
  } catch {
    return code;
  }
}
