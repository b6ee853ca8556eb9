// The syntaxes in which a line names its fields. What the names mean is the business of `names.ts`.
import { CellParser, type Dialect } from "../../../../language/functions/csv/cells";

export type Scalar = string | number | boolean | null;

export type Syntax = "JSON" | "logfmt" | "LTSV" | "CSV";

/** Nested keys are joined by dots. */
export type KeyedRecord = Readonly<{ syntax: Syntax; values: ReadonlyMap<string, Scalar> }>;

/** Deeper values stay as JSON text. */
export const MOST_LEVELS = 4;

/** Whether a key holds a header's values, of which the first counts. */
export const isHeaderKey = (key: string) => /headers\.[^.]*$|\.userAgent$/i.test(key);

/** A string, which is passed over, or a whole number that may be too long for a double. */
const STRING_OR_LONG_NUMBER = /"(?:[^"\\]|\\.)*"|(?<![\w.+-])-?\d{16,}(?![\w.])/g;

const quotedIfInexact = (token: string) =>
  token[0] === '"' || Number.isSafeInteger(Number(token)) ? token : `"${token}"`;

/** Throws if the text is not JSON. A whole number that a double cannot hold comes as text, with all its digits. */
export function parseLoggedJson(text: string) {
  // Without `escape=json`, nginx and Apache write `\x22`, which JSON does not allow. It stays as it was logged.
  const valid = text.includes("\\x") ? text.replace(/\\[\\x]/g, (pair) => (pair[1] === "x" ? "\\\\x" : pair)) : text;
  return JSON.parse(/[:,[] *-?\d{16}/.test(valid) ? valid.replace(STRING_OR_LONG_NUMBER, quotedIfInexact) : valid);
}

/** A line is asked for its own fields and then for the line that it may carry, so the last answer is kept. */
let last: { line?: string; record?: KeyedRecord } = {};

export function jsonRecord(line: string): KeyedRecord | undefined {
  if (line[0] !== "{") return undefined;
  if (line !== last.line) last = { line, record: flatten(line) };
  return last.record;
}

function flatten(line: string): KeyedRecord | undefined {
  const values = new Map<string, Scalar>();
  const add = (object: object, prefix: string, level: number) => {
    for (const [name, value] of Object.entries(object)) {
      const key = prefix + name;
      if (value === null || typeof value !== "object") values.set(key, value);
      else if (Array.isArray(value)) values.set(key, textOfArray(key, value));
      else if (level === MOST_LEVELS) values.set(key, JSON.stringify(value));
      else add(value, `${key}.`, level + 1);
    }
  };
  try {
    add(parseLoggedJson(line), "", 1);
    return { syntax: "JSON", values };
  } catch {
    return undefined;
  }
}

function textOfArray(key: string, items: readonly unknown[]): string {
  if (isHeaderKey(key)) return String(items[0] ?? "");
  // The journal writes a message that has colour codes as its bytes.
  if (key === "MESSAGE") return new TextDecoder().decode(Uint8Array.from(items, Number));
  return JSON.stringify(items);
}

const KEY = String.raw`[A-Za-z_@][\w.@-]{0,63}`;

/** Fewer are likelier to be part of a sentence. */
const LEAST_PAIRS = 3;

/** Many loggers write a message before the pairs. */
const LEADING_WORDS = new RegExp(`^(?:[^="]{1,200}? )??(?=${KEY}=)`);
/** Heroku and nginx do not quote a list, so a bare value runs on after a comma. */
const PAIR = new RegExp(
  String.raw`(${KEY})=(?:"((?:[^"\\]|\\.)*)"|((?:[^ ]*, (?!${KEY}=))*[^ ]*?))(?:,? +(?=${KEY}=)|$)`,
  "y",
);

/** `key=value key="a value"`. */
export function logfmtRecord(line: string): KeyedRecord | undefined {
  const words = LEADING_WORDS.exec(line)?.[0];
  if (words === undefined) return undefined;
  const values = new Map<string, Scalar>();
  for (PAIR.lastIndex = words.length; PAIR.lastIndex < line.length; ) {
    const pair = PAIR.exec(line);
    if (!pair) return undefined;
    values.set(pair[1], pair[2] ?? pair[3]);
  }
  if (values.size < LEAST_PAIRS) return undefined;
  if (words !== "") values.set("leading_text", words.trimEnd());
  return { syntax: "logfmt", values };
}

const LTSV_LABEL = new RegExp(`^${KEY}:`);

/** `label:value`, with tabs between. */
export function ltsvRecord(line: string): KeyedRecord | undefined {
  const items = line.split("\t");
  if (items.length < LEAST_PAIRS || !items.every((item) => LTSV_LABEL.test(item))) return undefined;
  const pairs = items.map((item) => [item.slice(0, item.indexOf(":")), item.slice(item.indexOf(":") + 1)] as const);
  return { syntax: "LTSV", values: new Map(pairs) };
}

/** An export's header, as it is written, and how its rows are cut. */
export type CsvHeader = Readonly<{ line: string; dialect: Dialect }>;

/** Gives a function that reads the rows below a header. */
export function csvRecords(header: CsvHeader): (line: string) => KeyedRecord | undefined {
  const parser = new CellParser(header.dialect);
  const names = parser.parse(header.line);
  return (line) => {
    const cells = parser.parse(line);
    if (cells.length !== names.length || parser.isOpen) return undefined;
    return { syntax: "CSV", values: new Map(cells.map((cell, i) => [names[i] ?? "", cell])) };
  };
}
