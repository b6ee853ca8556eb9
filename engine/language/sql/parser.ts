import type { Expr, Frame, SortKey } from "../../core/plan/expr";
import { suggest } from "../../core/plan/suggest";
import { Cursor } from "./cursor";
import type { Token } from "./lexer";
import type { Scope } from "./scope";

export type WindowSpec = { partitionBy: readonly Expr[]; orderBy: readonly SortKey[]; frame?: Frame };

/** A use of `OVER name`, to be filled in when the WINDOW clause further on has been read. */
export type WindowUse = Readonly<{ name: Token; spec: WindowSpec }>;

/** A cursor, with what the names at its position refer to. */
export class Parser extends Cursor {
  windowUses: WindowUse[] = [];
  private positionalCount = 0;

  constructor(
    text: string,
    public scope: Scope,
  ) {
    super(text);
  }

  atParameter(): boolean {
    return this.at("?") || (this.at(":") && this.peek(1).kind === "word");
  }

  parameter(): Expr {
    const first = this.next();
    const params = this.scope.params ?? {};
    const positional = first.key === "?";
    const key = positional ? String(this.positionalCount++) : this.name();
    const given = new Map(Array.isArray(params) === positional ? Object.entries(params) : []);
    const value = given.get(key);
    if (value) return value;
    const [label, hint] = positional
      ? [`number ${Number(key) + 1}`, "Pass an array with a value for each ?, as in spark.sql(text, [1, 2])."]
      : [`:${key}`, suggest(key, [...given.keys()]) ?? `Pass it, as in spark.sql(text, { ${key}: 1 }).`];
    throw this.error(first, "UNBOUND_SQL_PARAMETER", `The parameter ${label} has no value.`, hint);
  }

  /** Adjacent strings are one string; a parameter may stand for it. */
  string(expected = "a string"): string {
    const first = this.peek();
    if (this.atParameter()) {
      const value = this.parameter();
      if (value.kind === "literal" && typeof value.value === "string") return value.value;
      throw this.error(first, "NOT_A_CONSTANT_STRING", "This parameter must be a string.");
    }
    this.take("string", expected);
    let text = this.textOf(first);
    while (this.peek().kind === "string") text += this.textOf(this.next());
    return text;
  }

  private textOf({ value, start, end }: Token): string {
    const isRaw = this.scope.rawStrings?.() && /['"]/.test(this.text[start]);
    return isRaw ? this.text.slice(start + 1, end - 1) : value;
  }

  /** One name, or the parts of the name that `IDENTIFIER('a.b')` spells. */
  nameParts(expected?: string): string[] {
    if (!this.accept("IDENTIFIER", "(")) return [this.name(expected)];
    let text = this.string();
    while (this.accept("||")) text += this.string();
    this.expect(")");
    const inner = new Cursor(text);
    const parts = [inner.name()];
    while (inner.accept(".")) parts.push(inner.name());
    inner.take("end", "the end of the name");
    return parts;
  }

  qualifiedName(expected?: string): string[] {
    const parts = this.nameParts(expected);
    while (this.at(".") && this.atName(1)) {
      this.next();
      parts.push(...this.nameParts());
    }
    return parts;
  }

  names(): string[] {
    return this.bracketedList(() => this.name());
  }
}
