// The calls in a paragraph that read files, found and changed in its text so that the rest stays as it was written.

import { type AnyNode, type CallExpression, type Property, parseExpressionAt, type Token, tokenizer } from "acorn";
import { FORMAT_NAMES } from "../../core/plan/file-formats";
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

const keyOf = ({ key }: Property) => (key.type === "Identifier" ? key.name : (constantOf(key) ?? "")).toLowerCase();

function optionsOf(node: AnyNode | undefined): Record<string, string> {
  const entries = propertiesOf(node).map((property) => [keyOf(property), constantOf(property.value)]);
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

/** Gives the call this `logFormat`, and keeps its other options. */
export function withLogFormat(text: string, { node }: ReadCall, format: string): string {
  const [paths, options] = node.arguments;
  const source = ({ start, end }: AnyNode) => text.slice(start, end);
  const others =
    options?.type === "ObjectExpression"
      ? options.properties.filter((each) => each.type !== "Property" || keyOf(each) !== "logformat").map(source)
      : options
        ? [`...${source(options)}`]
        : [];
  const lines = [...others, `logFormat: ${formatCode(format)}`].map((line) => `\n  ${line},`);
  return splice(text, node, `accessLog(${source(paths)}, {${lines.join("")}\n})`);
}
