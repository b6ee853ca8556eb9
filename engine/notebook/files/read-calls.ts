// The calls in a paragraph that read files, found and changed in its text so that the rest stays as it was written.

import { type AnyNode, type CallExpression, type Property, parseExpressionAt, type Token, tokenizer } from "acorn";
import { FORMAT_NAMES } from "../../core/plan/file-formats";
import type { FieldMeanings } from "../../core/plan/log-fields";
import { languageOf } from "../document/language";

export type ReadCall = Readonly<{
  method: string;
  /** Undefined when the code works them out. */
  paths?: readonly string[];
  /** Those that are written out, by their keys in lower case. */
  options: Readonly<Record<string, string>>;
  isCached: boolean;
  node: CallExpression;
}>;

const READERS = new Set([...FORMAT_NAMES, "file", "load", "textFile", "wholeTextFiles"]);
const SYNTAX = { ecmaVersion: "latest" } as const;

/** In the order written. It works on tokens, so types elsewhere in the paragraph, or a mistake, do not hide a call. */
export function readCalls(text: string): ReadCall[] {
  if (languageOf(text) !== "typescript") return [];
  const tokens = tokensOf(text);
  const spelling = (at: number) => (tokens[at] ? text.slice(tokens[at].start, tokens[at].end) : "");
  return tokens.flatMap(({ start }, at) => {
    if (spelling(at - 1) !== "." || !READERS.has(spelling(at)) || spelling(at + 1) !== "(") return [];
    const close = closingParenthesis(tokens, at + 1);
    const node = close && parseCall(text.slice(0, close.end), start);
    if (!node?.arguments[0]) return [];
    const [paths, options] = node.arguments;
    const isCached = /^\s*\.\s*(cache|persist)\s*\(/.test(text.slice(node.end));
    return [{ method: spelling(at), paths: pathsOf(paths), options: optionsOf(options), isCached, node }];
  });
}

function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  try {
    for (const token of tokenizer(text, SYNTAX)) tokens.push(token);
  } catch {
    // A string that is still being typed ends the search.
  }
  return tokens;
}

function closingParenthesis(tokens: readonly Token[], open: number): Token | undefined {
  let depth = 0;
  for (const token of tokens.slice(open)) {
    if (token.type.label === "(") depth++;
    if (token.type.label === ")" && --depth === 0) return token;
  }
}

/** Where the call whose name begins at `start` ends, if it is closed. */
export function callEnd(text: string, start: number): number | undefined {
  const close = closingParenthesis(tokensOf(text.slice(start)), 1);
  return close && start + close.end;
}

function parseCall(text: string, start: number): CallExpression | undefined {
  try {
    const node = parseExpressionAt(text, start, SYNTAX);
    return node.type === "CallExpression" ? node : undefined;
  } catch {
    return undefined;
  }
}

function constantOf(node: AnyNode | null): string | undefined {
  if (node?.type === "Literal") return String(node.value);
  return (node?.type === "TemplateLiteral" && node.quasis.length === 1 && node.quasis[0].value.cooked) || undefined;
}

function pathsOf(node: AnyNode): string[] | undefined {
  const paths = (node.type === "ArrayExpression" ? node.elements : [node]).map(constantOf);
  return paths.every((path) => path !== undefined) ? paths : undefined;
}

const propertiesOf = (node: AnyNode | undefined): Property[] =>
  node?.type === "ObjectExpression" ? node.properties.filter((each) => each.type === "Property") : [];

const nameOf = ({ key, computed }: Property) => (key.type === "Identifier" && !computed ? key.name : constantOf(key));
const keyOf = (property: Property) => (nameOf(property) ?? "").toLowerCase();

/** A plan holds an object as JSON. Undefined unless all of it is written out. */
function objectOf(node: AnyNode): string | undefined {
  if (node.type !== "ObjectExpression") return undefined;
  const entries = propertiesOf(node).map((property) => [nameOf(property), constantOf(property.value)]);
  const isWhole = entries.length === node.properties.length && !entries.flat().includes(undefined);
  return isWhole ? JSON.stringify(Object.fromEntries(entries)) : undefined;
}

function optionsOf(node: AnyNode | undefined): Record<string, string> {
  const entries = propertiesOf(node).map((property) => [
    keyOf(property),
    constantOf(property.value) ?? objectOf(property.value),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const splice = (text: string, { start, end }: Readonly<{ start: number; end: number }>, put: string) =>
  text.slice(0, start) + put + text.slice(end);

/** One path, or a list with one on each line. */
export function pathsCode(paths: readonly string[]): string {
  const quoted = paths.map((path) => JSON.stringify(path));
  return quoted.length === 1 ? quoted[0] : `[${quoted.map((path) => `\n  ${path},`).join("")}\n]`;
}

export const withPaths = (text: string, { node }: ReadCall, paths: readonly string[]) =>
  splice(text, node.arguments[0], pathsCode(paths));

/** Takes options out of the call, by their keys in lower case, and keeps the others. */
export function withoutOptions(text: string, { node }: ReadCall, keys: readonly string[]): string {
  const [paths, options] = node.arguments;
  if (options?.type !== "ObjectExpression" || keys.length === 0) return text;
  const others = options.properties.filter((each) => each.type !== "Property" || !keys.includes(keyOf(each)));
  const kept = others.map(({ start, end }) => text.slice(start, end)).join(", ");
  return splice(text, { start: paths.end, end: node.end }, kept ? `, { ${kept} })` : ")");
}

/** In backticks where it can be, since a format is full of both other kinds of quote. */
const formatCode = (format: string) =>
  `\`${format.replace(/\r\n?/g, "\n").replace(/[\\`]|\$(?=\{)/g, (special) => `\\${special}`)}\``;

/** Written plainly or in quotes, `__proto__` would set the object's prototype and name no field. */
function keyCode(name: string): string {
  if (name === "__proto__") return '["__proto__"]';
  return /^[a-z_]\w*$/i.test(name) ? name : JSON.stringify(name);
}

function fieldsCode(fields: FieldMeanings): string {
  const entries = Object.entries(fields).map(([name, meaning]) => `${keyCode(name)}: ${JSON.stringify(meaning)}`);
  return entries.length === 1 ? `{ ${entries[0]} }` : `{${entries.map((entry) => `\n    ${entry},`).join("")}\n  }`;
}

/** The options that a repair sets. One that is empty is taken out, and one that is absent stays as it is. */
export type Repair = Readonly<{ logFormat?: string; fields?: FieldMeanings }>;

/** The properties of an options object, one for each option that the repair gives a value. */
export function repairCode({ logFormat = "", fields = {} }: Repair): string[] {
  return [
    ...(logFormat === "" ? [] : [`logFormat: ${formatCode(logFormat)}`]),
    ...(Object.keys(fields).length === 0 ? [] : [`fields: ${fieldsCode(fields)}`]),
  ];
}

/** Gives the call the repair's options, and keeps its others. */
export function withRepair(text: string, { node }: ReadCall, repair: Repair): string {
  const [paths, options] = node.arguments;
  const source = ({ start, end }: AnyNode) => text.slice(start, end);
  const replaced = Object.keys(repair).map((key) => key.toLowerCase());
  const others =
    options?.type === "ObjectExpression"
      ? options.properties.filter((each) => each.type !== "Property" || !replaced.includes(keyOf(each))).map(source)
      : options
        ? [`...${source(options)}`]
        : [];
  const lines = [...others, ...repairCode(repair)].map((line) => `\n  ${line},`);
  return splice(text, node, `accessLog(${source(paths)}${lines.length > 0 ? `, {${lines.join("")}\n}` : ""})`);
}
