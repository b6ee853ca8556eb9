import { type AnyNode, type CallExpression, parse } from "acorn";
import { frameCode, type NamedFrame } from "./named-frames";

// A filter paragraph opens by narrowing a DataFrame under the name that it already has, so that every paragraph below
// gets the narrower one. Its code is all that is kept: the chips are read from it, and a click edits it.
//
//     const logs = logs
//       .filter("method = 'GET'")
//       .search("xmlrpc");

export type FilterMethod = "filter" | "search";

/**
 * One `.filter(…)` or `.search(…)`, and where it is in the text, with the blanks before it. An argument that is plain
 * text is the filter's `sql`, or the `search`.
 */
export type FilterCall = Readonly<{ code: string; sql?: string; search?: string; start: number; end: number }>;

/** `end` is where the next filter goes. `isBare` if the paragraph does nothing else but name views. */
export type Filters = Readonly<{ name: string; calls: readonly FilterCall[]; end: number; isBare: boolean }>;

const STEP = /^(filter|where|search)$/;

const filterLine = (argument: string, method: FilterMethod = "filter") => `\n  .${method}(${JSON.stringify(argument)})`;
const viewCall = (name: string) => `.createOrReplaceTempView(${JSON.stringify(name)});`;

/** `views` are the names by which SQL knows the same rows. */
export function filterParagraphText(
  frame: NamedFrame,
  views: readonly string[],
  argument: string,
  method?: FilterMethod,
): string {
  const filtered = frameCode(frame) + filterLine(argument, method);
  if (frame.kind === "view") return `${filtered}\n  ${viewCall(frame.name)}`;
  return [`const ${frame.name} = ${filtered};`, ...views.map((view) => frame.name + viewCall(view))].join("\n");
}

function methodCall(
  node: AnyNode | null | undefined,
  name: RegExp,
): (CallExpression & { on: AnyNode; method: string }) | undefined {
  if (node?.type !== "CallExpression" || node.callee.type !== "MemberExpression") return undefined;
  const { object, property, computed } = node.callee;
  const method = !computed && property.type === "Identifier" ? property.name : "";
  return name.test(method) && node.arguments.length === 1 ? { ...node, on: object, method } : undefined;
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
  for (let call = methodCall(root, STEP); call; call = methodCall(root, STEP)) {
    const [argument] = call.arguments;
    // A comment after the call before belongs to that one, and stays.
    const dot = text.lastIndexOf(".", call.callee.end - 1);
    const start = text.slice(call.on.end, dot).trim() === "" ? call.on.end : dot;
    const given = call.method === "search" ? { search: textOf(argument) } : { sql: textOf(argument) };
    calls.unshift({ code: text.slice(argument.start, argument.end), ...given, start, end: call.end });
    root = call.on;
  }
  if (!named.isSame(root)) return undefined;
  return { name: named.name, calls, end: named.chain.end, isBare: rest.every(viewMadeBy) && !/^\s*\/[/*]/m.test(text) };
}

export function withFilter(text: string, { calls, end }: Filters, argument: string, method?: FilterMethod): string {
  const isThere = calls.some((call) => (method === "search" ? call.search : call.sql) === argument);
  return isThere ? text : text.slice(0, end) + filterLine(argument, method) + text.slice(end);
}

/** Puts another step in the place of one. */
export const withFilterReplaced = (text: string, { start, end }: FilterCall, argument: string, method?: FilterMethod) =>
  text.slice(0, start) + filterLine(argument, method) + text.slice(end);

export const withoutFilter = (text: string, { start, end }: FilterCall) => text.slice(0, start) + text.slice(end);
