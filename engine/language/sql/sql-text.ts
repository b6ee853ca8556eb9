import type { Expr, ExprOf, SortKey } from "../../core/plan/expr";
import { withoutAlias } from "../../core/plan/expr-walk";
import { backquoted, isWord } from "../../core/plan/names";
import { EXACT, literalText, noText, type Style, typeText } from "./literal-text";
import { parseExpression } from "./parse";

// Writes expressions as SQL that parses back to them: for the code that a click leaves, and for Spark.

const INFIX = new Set("+ - * / % div = <=> < <= > >= and or & | ^ << >> >>> rlike".split(" "));
const PREFIX = new Map(Object.entries({ not: "NOT ", "unary-": "-", "unary+": "+", "~": "~" }));
const POSTFIX = new Map(Object.entries({ isnull: "IS NULL", isnotnull: "IS NOT NULL" }));

/** The first argument of these is a bare word, such as DAY. */
export const UNIT_FUNCTIONS: ReadonlySet<string> = new Set(["timestampadd", "timestampdiff"]);

const NOT_WRITABLE = "This is worked out in a way that cannot be written as a filter.";

/** SQL as a person would have written it. Times are on the clocks of `timeZone`. */
export const sqlText = (expr: Expr, timeZone: string) => new Printer({ exact: false, timeZone }).text(expr);

/** As `sqlText`, and safe beside any operator. */
export const operandText = (expr: Expr, timeZone: string) => new Printer({ exact: false, timeZone }).operand(expr);

/** SQL that means the same to Spark whatever its settings. It throws `NoSyntax` if there is none. */
export const exactSql = (expr: Expr) => new Printer(EXACT).text(expr);

function isPlainName(name: string): boolean {
  try {
    return isWord(name) && parseExpression(name).kind === "column";
  } catch {
    return false;
  }
}

/** The name of a column or a view as a person would type it: in backquotes only where it needs them. */
export const nameText = (name: string) => (isPlainName(name) ? name : backquoted(name));

function isOperator({ name, args }: ExprOf<"call">): boolean {
  if (PREFIX.has(name) || POSTFIX.has(name)) return args.length === 1;
  if (INFIX.has(name)) return args.length === 2;
  return name === "in" || (name === "between" && args.length === 3);
}

class Printer {
  constructor(private readonly style: Style) {}

  text(expr: Expr): string {
    switch (expr.kind) {
      case "literal":
        return literalText(expr.value, expr.type, this.style);
      case "column":
        // Text cannot say which DataFrame a column was taken from.
        if (this.style.exact && expr.planId !== undefined) break;
        return this.path(expr.parts);
      case "star": {
        const except = expr.except ? ` EXCEPT (${expr.except.map((parts) => this.path(parts)).join(", ")})` : "";
        return `${expr.qualifier ? `${this.path(expr.qualifier)}.` : ""}*${except}`;
      }
      case "alias":
        return this.text(expr.input);
      case "call":
        return isOperator(expr) ? this.operator(expr) : this.call(expr);
      case "cast": {
        const type = typeText(expr.type, this.style);
        if (expr.literal && expr.input.kind === "literal") return `${type.toUpperCase()} ${this.text(expr.input)}`;
        return `${expr.safe ? "TRY_CAST" : "CAST"}(${this.text(expr.input)} AS ${type})`;
      }
      case "case": {
        const branches = expr.branches.map(({ when, value }) => `WHEN ${this.text(when)} THEN ${this.text(value)}`);
        return `CASE ${branches.join(" ")}${expr.otherwise ? ` ELSE ${this.text(expr.otherwise)}` : ""} END`;
      }
      case "extract":
        return `${this.operand(expr.input)}[${this.text(expr.key)}]`;
      case "lambda": {
        const params = expr.params.map((param) => this.name(param)).join(", ");
        return `${expr.params.length > 1 ? `(${params})` : params} -> ${this.text(expr.body)}`;
      }
    }
    throw noText(this.style, NOT_WRITABLE);
  }

  operand(expr: Expr): string {
    const bare = withoutAlias(expr);
    return bare.kind === "call" && isOperator(bare) ? `(${this.text(bare)})` : this.text(bare);
  }

  private operator({ name, args }: ExprOf<"call">): string {
    const [first, ...rest] = args.map((arg) => this.operand(arg));
    if (PREFIX.has(name)) return name === "not" ? `NOT ${first}` : `${PREFIX.get(name)}(${first})`;
    if (POSTFIX.has(name)) return `${first} ${POSTFIX.get(name)}`;
    if (name === "in") return `${first} IN (${rest.join(", ")})`;
    return `${first} ${name.toUpperCase()} ${rest.join(" AND ")}`;
  }

  private call({ name, args, tuple, distinct, withinGroup, filter, ignoreNulls }: ExprOf<"call">): string {
    if (tuple) return `(${this.fields(args)})`;
    if (name === "struct") return `struct(${this.fields(args)})`;
    if (UNIT_FUNCTIONS.has(name)) {
      const [first, ...rest] = args;
      const unit = first?.kind === "literal" ? String(first.value) : "";
      if (!/^[a-z]+$/i.test(unit)) throw noText(this.style, NOT_WRITABLE);
      return `${name}(${unit}, ${this.list(rest)})`;
    }
    return [
      this.style.exact ? this.path(name.split(".")) : name,
      `(${distinct ? "DISTINCT " : ""}${this.list(args)})`,
      withinGroup ? ` WITHIN GROUP (ORDER BY ${withinGroup.map((key) => this.sortKey(key)).join(", ")})` : "",
      filter ? ` FILTER (WHERE ${this.text(filter)})` : "",
      ignoreNulls ? " IGNORE NULLS" : "",
    ].join("");
  }

  private name(name: string): string {
    return this.style.exact ? backquoted(name) : nameText(name);
  }

  private path(parts: readonly string[]): string {
    return parts.map((part) => this.name(part)).join(".");
  }

  private list(exprs: readonly Expr[]): string {
    return exprs.map((expr) => this.text(expr)).join(", ");
  }

  /** Only a struct's fields may have aliases. Elsewhere they mean nothing, and are left out. */
  private fields(exprs: readonly Expr[]): string {
    const aliasOf = (expr: Expr) => (expr.kind === "alias" ? ` AS ${this.name(expr.names[0])}` : "");
    return exprs.map((expr) => this.text(expr) + aliasOf(expr)).join(", ");
  }

  private sortKey({ expr, descending, nullsFirst }: SortKey): string {
    return `${this.text(expr)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  }
}
