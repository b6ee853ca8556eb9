/** A number as it was written, so that none of its digits is lost. */
export class JsonNumber {
  constructor(readonly text: string) {}

  get isWhole(): boolean {
    return !/[.eENI]/.test(this.text);
  }
}

/** Keys stay in order, and may repeat. */
export class JsonObject {
  readonly keys: string[] = [];
  readonly values: Json[] = [];
}

export type Json = null | boolean | string | JsonNumber | JsonObject | Json[];

/** Whether strings may hold raw control characters, and whether NaN and Infinity are refused. */
export type JsonDialect = Readonly<{
  controlCharacters?: boolean;
  finiteOnly?: boolean;
  /** If given, it is filled with the text of each object and array within the outermost. */
  sources?: Map<Json, string>;
}>;

const DEEPEST = 1000;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\d.])|NaN|[+-]?Infinity/y;
const WORDS = [null, true, false];
const ESCAPES = new Map(
  Object.entries({ b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", '"': '"', "'": "'", "/": "/", "\\": "\\" }),
);

/**
 * Reads JSON as Spark does, which also takes single quotes, NaN and Infinity. Bad text gives undefined: it is common
 * in logs, and an exception for each row would be slow.
 */
export class JsonReader {
  /** Where the next value starts or, after a failure, where the fault is. */
  position = 0;

  constructor(
    private readonly text: string,
    private readonly dialect: JsonDialect = {},
  ) {}

  atEnd(): boolean {
    return this.peek() === undefined;
  }

  read(depth = 0): Json | undefined {
    const char = this.peek();
    if (char === '"' || char === "'") return this.string();
    if (depth > DEEPEST) return undefined;
    if (char === "{" || char === "[") {
      const start = this.position;
      const json = char === "{" ? this.object(depth + 1) : this.array(depth + 1);
      if (json && depth > 0) this.dialect.sources?.set(json, this.text.slice(start, this.position));
      return json;
    }
    NUMBER.lastIndex = this.position;
    if (NUMBER.test(this.text)) {
      const number = this.takeTo(NUMBER.lastIndex);
      return this.dialect.finiteOnly && !/\d/.test(number) ? undefined : new JsonNumber(number);
    }
    const word = WORDS.find((value) => this.text.startsWith(String(value), this.position));
    if (word !== undefined) this.position += String(word).length;
    return word;
  }

  private peek(): string | undefined {
    let char = this.text[this.position];
    while (char === " " || char === "\n" || char === "\t" || char === "\r") char = this.text[++this.position];
    return char;
  }

  private accept(char: string): boolean {
    if (this.peek() !== char) return false;
    this.position++;
    return true;
  }

  private takeTo(end: number): string {
    const taken = this.text.slice(this.position, end);
    this.position = end;
    return taken;
  }

  private array(depth: number): Json[] | undefined {
    this.position++;
    const items: Json[] = [];
    if (this.accept("]")) return items;
    do {
      const item = this.read(depth);
      if (item === undefined) return undefined;
      items.push(item);
    } while (this.accept(","));
    return this.accept("]") ? items : undefined;
  }

  private object(depth: number): JsonObject | undefined {
    this.position++;
    const object = new JsonObject();
    if (this.accept("}")) return object;
    do {
      const key = this.read(depth);
      const value = typeof key === "string" && this.accept(":") ? this.read(depth) : undefined;
      if (value === undefined) return undefined;
      object.keys.push(key as string);
      object.values.push(value);
    } while (this.accept(","));
    return this.accept("}") ? object : undefined;
  }

  private string(): string | undefined {
    const { text } = this;
    const quote = text.charCodeAt(this.position++);
    let value = "";
    for (let at = this.position; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === quote) {
        value += this.takeTo(at);
        this.position++;
        return value;
      }
      if (code < 0x20 && !this.dialect.controlCharacters) return undefined;
      if (code !== 0x5c) continue;
      value += this.takeTo(at);
      const escaped = this.escape();
      if (escaped === undefined) return undefined;
      value += escaped;
      at = this.position - 1;
    }
    return undefined;
  }

  private escape(): string | undefined {
    const letter = this.takeTo(this.position + 2)[1];
    if (letter !== "u") return ESCAPES.get(letter);
    const digits = this.takeTo(this.position + 4);
    return /^[\da-f]{4}$/i.test(digits) ? String.fromCharCode(Number.parseInt(digits, 16)) : undefined;
  }
}

/** The one value that `text` holds, or undefined if it holds anything else. */
export function parseJson(text: string): Json | undefined {
  const reader = new JsonReader(text);
  const value = reader.read();
  return reader.atEnd() ? value : undefined;
}
