import type { AnyNode, CallExpression } from "acorn";
import { simple } from "acorn-walk";
import { bindingsOf } from "./bindings";
import { headerOf, withoutHeader } from "./header";
import { stripTypes } from "./syntax";

/** What a paragraph gives to later ones and takes from earlier ones, as far as its text shows. */
export type Names = Readonly<{
  /** Top-level variables, functions and classes. */
  declares: string[];
  /** The names that it reads or assigns, globals included. One that it declares is here if it is read first. */
  uses: string[];
  /** In lower case. */
  declaresViews: string[];
  usesViews: string[];
  /** Other shared state: `z:KEY` for `z.put`, `udf:NAME` for a function in SQL, and `conf` for the settings. */
  declaresState: string[];
  usesState: string[];
}>;

type Found = Record<keyof Names, Set<string>>;

/** Pure, quick, and never throws: code that does not parse gives the names that a simple search finds. */
export function namesOf(text: string): Names {
  const found: Found = {
    declares: new Set(),
    uses: new Set(),
    declaresViews: new Set(),
    usesViews: new Set(),
    declaresState: new Set(),
    usesState: new Set(),
  };
  const header = headerOf(text);
  const code = withoutHeader(text, header);
  if (header.language === "sql") searchSql(code, found);
  if (header.language === "typescript") {
    try {
      searchProgram(code, found);
    } catch {
      searchText(code, found);
    }
  }
  if (header.language === "sql" || found.uses.size > 0) found.usesState.add("conf");
  return Object.fromEntries(Object.entries(found).map(([key, names]) => [key, [...names]])) as Names;
}

function searchProgram(code: string, found: Found): void {
  const { program } = stripTypes(code);
  const { declared, variables, references } = bindingsOf(program);
  found.declares = new Set(declared);
  const declarators = variables.flatMap(({ node }) => node.declarations);
  const readyAt = new Map<string, number>();
  for (const { node } of references.filter(({ declaration }) => declaration)) {
    const declarator = declarators.find(({ start, end }) => start <= node.start && node.end <= end);
    if (!readyAt.has(node.name)) readyAt.set(node.name, declarator?.end ?? 0);
  }
  for (const { node, declaration } of references) {
    // `const df = df.filter(...)` takes `df` from an earlier paragraph.
    const isOwn = declared.has(node.name) && node.start >= (readyAt.get(node.name) ?? 0);
    if (!declaration && !isOwn) found.uses.add(node.name);
  }
  simple(program, { CallExpression: (call) => searchCall(call, found) });
}

const MAKES_VIEW = /^(create(OrReplace)?TempView|registerTempTable)$/;
const TAKES_SQL = /^(sql|expr|selectExpr|filter|where)$/;

function searchCall({ callee, arguments: args }: CallExpression, found: Found): void {
  if (callee.type !== "MemberExpression" || callee.property.type !== "Identifier") return;
  const method = callee.property.name;
  const owner = nameOf(callee.object);
  if (owner === "conf" && /^(set|unset)$/.test(method)) found.declaresState.add("conf");
  const text = args[0] && textOf(args[0]);
  if (text === undefined) return;
  if (MAKES_VIEW.test(method)) found.declaresViews.add(text.toLowerCase());
  else if (/^(table|cacheTable)$/.test(method)) noteView(text, found);
  else if (TAKES_SQL.test(method)) for (const arg of args) searchSql(textOf(arg) ?? "", found);
  else if (owner === "udf" && method === "register") found.declaresState.add(`udf:${text.toLowerCase()}`);
  else if (owner === "z" && method === "put") found.declaresState.add(`z:${text}`);
  else if (owner === "z" && method === "get") found.usesState.add(`z:${text}`);
}

function nameOf(node: AnyNode): string | undefined {
  if (node.type === "MemberExpression") return nameOf(node.property);
  return node.type === "Identifier" ? node.name : undefined;
}

function textOf(node: AnyNode): string | undefined {
  if (node.type === "Literal") return typeof node.value === "string" ? node.value : undefined;
  if (node.type === "TemplateLiteral") return node.quasis.map(({ value }) => value.cooked).join("?");
  return node.type === "BinaryExpression" ? `${textOf(node.left) ?? "?"}${textOf(node.right) ?? "?"}` : undefined;
}

function noteView(name: string, found: Found): void {
  if (!found.declaresViews.has(name.toLowerCase())) found.usesViews.add(name.toLowerCase());
}

const SQL_TOKEN = /--[^\n]*|\/\*.*?\*\/|'(?:\\.|[^'\\])*'|"(?:\\.|[^"\\])*"|`[^`]*`|[\p{L}\p{N}_]+|\S/gsu;
const ENDS_FROM =
  /^(where|group|having|order|limit|select|union|except|intersect|window|lateral|sort|cluster|distribute|;)$/;

function searchSql(sql: string, found: Found): void {
  const tokens = (sql.toLowerCase().match(SQL_TOKEN) ?? []).filter((token) => !/^(--|\/\*)/.test(token));
  const locals = new Set<string>();
  // For each open bracket, whether a comma there parts tables.
  const inFrom = [false];
  let making: string | undefined;
  for (const [at, token] of [...tokens, ";"].entries()) {
    const [before = ";", next] = [tokens[at - 1], tokens[at + 1]];
    if (token === "(") inFrom.push(false);
    else if (token === ")" && inFrom.length > 1) inFrom.pop();
    else if (token === "from" || ENDS_FROM.test(token)) inFrom[inFrom.length - 1] = token === "from";
    if (token === ";" && making) found.declaresViews.add(making);
    if (before === ";" && /^(set|reset)$/.test(token)) found.declaresState.add("conf");
    if (!/^[`\p{L}_]/u.test(token)) continue;
    const name = token.replaceAll("`", "");
    const isTable = /^(from|join|table|describe|desc)$/.test(before) || (before === "," && inFrom.at(-1));
    if (before === "view" && /^temp/.test(tokens[at - 2])) making = name;
    else if (before === "table" && /^(cache|lazy)$/.test(tokens[at - 2]) && next === "as") making = name;
    else if (next === "as" && tokens[at + 2] === "(") locals.add(name);
    else if (next === "(" && !/^(as|in|from|join|over)$/.test(token)) found.usesState.add(`udf:${name}`);
    else if (isTable && !locals.has(name) && !ENDS_FROM.test(token) && token !== "table") noteView(name, found);
  }
}

function searchText(code: string, found: Found): void {
  for (const [, name] of code.matchAll(/^(?:const|let|var|class|(?:async )?function)\s+([\w$]+)/gm))
    found.declares.add(name);
  for (const [name] of code.matchAll(/(?<![\w$."'])[a-z_$][\w$]*/gi))
    if (!found.declares.has(name)) found.uses.add(name);
  for (const [, name] of code.matchAll(/Temp(?:View|Table)\(["'`](\w+)/g)) found.declaresViews.add(name.toLowerCase());
}
