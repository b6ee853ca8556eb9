import type { ErrorCode } from "../../core/plan/error-codes";
import { BlimpError, type Span } from "../../core/plan/errors";
import { type Token, tokenize } from "./lexer";
import { syntaxError } from "./syntax-error";

/** Everything after the parser recurses over the tree too, so these keep well within the stack. */
const DEEPEST_NESTING = 200;
const LONGEST_CHAIN = 500;

/** A position in the tokens of a text. Keys are keywords in upper case, or symbols. */
export class Cursor {
  readonly tokens: readonly Token[];
  index = 0;
  private depth = 0;
  /** For each "(", the index of its ")". It lets the grammar look ahead and never backtrack. */
  private readonly closers = new Map<number, number>();

  constructor(readonly text: string) {
    this.tokens = tokenize(text);
    const open: number[] = [];
    this.tokens.forEach(({ key }, index) => {
      if (key === "(") open.push(index);
      if (key === ")") this.closers.set(open.pop() ?? -1, index);
    });
  }

  peek(ahead = 0): Token {
    return this.tokens[Math.max(0, Math.min(this.index + ahead, this.tokens.length - 1))];
  }

  next(): Token {
    const token = this.peek();
    if (token.kind !== "end") this.index++;
    return token;
  }

  /** How far ahead the token after the bracket that opens at `ahead` is. */
  pastBrackets(ahead = 0): number {
    return (this.closers.get(this.index + ahead) ?? this.tokens.length) + 1 - this.index;
  }

  /** Whether these keys come next, in order. */
  at(...keys: string[]): boolean {
    return keys.every((key, ahead) => this.peek(ahead).key === key);
  }

  atName(ahead = 0): boolean {
    const { kind } = this.peek(ahead);
    return kind === "word" || kind === "quoted";
  }

  atStatementEnd(ahead = 0): boolean {
    const { kind, key } = this.peek(ahead);
    return kind === "end" || key === ";";
  }

  accept(...keys: string[]): boolean {
    if (!this.at(...keys)) return false;
    this.index += keys.length;
    return true;
  }

  /** Takes whichever one of `keys` comes next. */
  acceptOneOf<Key extends string>(...keys: Key[]): Key | undefined {
    return keys.find((key) => this.accept(key));
  }

  expect(...keys: string[]): void {
    for (const key of keys) if (!this.accept(key)) throw this.unexpected(/\w/.test(key) ? key : `"${key}"`);
  }

  expectOneOf<Key extends string>(...keys: Key[]): Key {
    const key = this.acceptOneOf(...keys);
    if (key === undefined) throw this.unexpected(keys.join(" or "));
    return key;
  }

  take(kind: Token["kind"], expected: string): string {
    if (this.peek().kind !== kind) throw this.unexpected(expected);
    return this.next().value;
  }

  name(expected = "a name"): string {
    if (!this.atName()) throw this.unexpected(expected);
    return this.next().value;
  }

  wholeNumber(): number {
    if (this.peek().kind !== "number" || !/^\d+$/.test(this.peek().value)) throw this.unexpected("a whole number");
    return Number(this.next().value);
  }

  /** One or more items, with commas between. */
  list<T>(item: () => T): T[] {
    const items = [item()];
    while (this.accept(",")) items.push(item());
    return items;
  }

  inBrackets<T>(inner: () => T): T {
    this.expect("(");
    const result = inner();
    this.expect(")");
    return result;
  }

  bracketedList<T>(item: () => T): T[] {
    return this.inBrackets(() => this.list(item));
  }

  nested<T>(inner: () => T): T {
    if (this.depth >= DEEPEST_NESTING) throw this.tooComplex(`is nested more than ${DEEPEST_NESTING} levels deep`);
    this.depth++;
    try {
      return inner();
    } finally {
      this.depth--;
    }
  }

  /** Applies `step` for as long as it gives something: `a + b + c`, or a run of joins. */
  chain<T>(first: T, step: (left: T) => T | undefined): T {
    let result = first;
    for (let length = 0; length <= LONGEST_CHAIN; length++) {
      const longer = step(result);
      if (longer === undefined) return result;
      result = longer;
    }
    throw this.tooComplex(`chains more than ${LONGEST_CHAIN} operations`);
  }

  /** From `first` to the last token taken. */
  spanFrom(first: Token): Span {
    return { text: this.text, start: first.start, end: Math.max(first.end, this.peek(-1).end) };
  }

  /** An error about the text from `first` on. */
  error(first: Token, code: ErrorCode, message: string, hint?: string): BlimpError {
    return new BlimpError({ code, message, hint, span: this.spanFrom(first) });
  }

  unexpected(expected: string): BlimpError {
    return syntaxError(this.text, this.tokens, this.index, expected);
  }

  private tooComplex(how: string): BlimpError {
    const hint = "Split it into smaller views or columns.";
    return this.error(this.peek(), "FAILED_TO_PARSE_TOO_COMPLEX", `This SQL ${how}.`, hint);
  }
}
