import { BlimpError } from "../../core/plan/errors";

export type Token = Readonly<{
  kind: "word" | "quoted" | "string" | "number" | "symbol" | "end";
  /** A name or a string without its quotes and escapes; anything else as written. */
  value: string;
  /** What the grammar matches: a word in upper case, or a symbol. Empty for the other kinds. */
  key: string;
  start: number;
  end: number;
}>;

const BLANK = /(?:\s+|--[^\r\n]*)/y;
const NUMBER = /(?:(?:\d+\.\d*|\.\d+|\d+)(?:e[+-]?\d+)?(?:bd|d|f)?|\d+[lsy])(?![\p{L}\p{N}_])/iuy;
const WORD = /[\p{L}\p{N}\p{M}_]+/uy;
// ">>" is left as two tokens, since it also closes `array<array<int>>`.
const SYMBOL = /<=>|<>|<=|<<|>=|==|=>|!=|!<|!>|\|\||\|>|::|->|./suy;

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let at = skipBlanks(text, 0); at < text.length; ) {
    const token = readToken(text, at);
    tokens.push(token);
    at = skipBlanks(text, token.end);
  }
  tokens.push({ kind: "end", value: "", key: "", start: text.length, end: text.length });
  return tokens;
}

function matchAt(pattern: RegExp, text: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(text)?.[0];
}

function skipBlanks(text: string, start: number): number {
  for (let at = start; ; ) {
    const length = text.startsWith("/*", at) ? commentLength(text, at) : matchAt(BLANK, text, at)?.length;
    if (!length) return at;
    at += length;
  }
}

/** Comments nest. A hint is a comment too: none changes an answer. */
function commentLength(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const pair = text.slice(at, at + 2);
    if (pair !== "/*" && pair !== "*/") continue;
    depth += pair === "/*" ? 1 : -1;
    at++;
    if (depth === 0) return at + 1 - start;
  }
  throw new BlimpError({
    code: "UNCLOSED_BRACKETED_COMMENT",
    message: "This comment is never closed.",
    hint: "End it with */.",
    span: { text, start, end: start + 2 },
  });
}

const isQuote = (char: string) => char === "'" || char === '"';

function readToken(text: string, start: number): Token {
  const char = text[start];
  if (char === "`") return readQuoted(text, start, start, false);
  if (isQuote(char)) return readQuoted(text, start, start, true);
  if ((char === "r" || char === "R") && isQuote(text[start + 1])) return readQuoted(text, start, start + 1, false);
  const number = matchAt(NUMBER, text, start);
  if (number) return { kind: "number", value: number, key: "", start, end: start + number.length };
  const word = matchAt(WORD, text, start);
  if (word) return { kind: "word", value: word, key: word.toUpperCase(), start, end: start + word.length };
  const symbol = matchAt(SYMBOL, text, start) ?? char;
  return { kind: "symbol", value: symbol, key: symbol, start, end: start + symbol.length };
}

function readQuoted(text: string, start: number, open: number, escapes: boolean): Token {
  const quote = text[open];
  const raw = open > start;
  let value = "";
  for (let at = open + 1; at < text.length; at++) {
    if (escapes && text[at] === "\\") {
      const sequence = matchAt(ESCAPE, text, at) ?? "\\";
      value += unescaped(sequence.slice(1));
      at += sequence.length - 1;
    } else if (text[at] !== quote) value += text[at];
    else if (!raw && text[at + 1] === quote) value += text[at++];
    else return { kind: quote === "`" ? "quoted" : "string", value, key: "", start, end: at + 1 };
  }
  throw new BlimpError({
    code: "PARSE_SYNTAX_ERROR",
    message: `This ${quote === "`" ? "name" : "string"} is never closed.`,
    hint: `End it with ${quote}.`,
    span: { text, start, end: open + 1 },
  });
}

const ESCAPE = /\\(?:u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[01][0-7]{2}|.)/sy;

/** `\%` and `\_` keep their backslash, for LIKE. */
const ESCAPED: Readonly<Record<string, string>> = {
  "0": "\0",
  b: "\b",
  n: "\n",
  r: "\r",
  t: "\t",
  Z: "\x1a",
  "%": "\\%",
  _: "\\_",
};

function unescaped(sequence: string): string {
  if (sequence.length <= 1) return ESCAPED[sequence] ?? sequence;
  const octal = sequence.length === 3;
  return String.fromCodePoint(octal ? Number.parseInt(sequence, 8) : Number.parseInt(sequence.slice(1), 16));
}
