import { located, unreachable } from "../../core/plan/errors";
import type { Expr, ExprOf, SortKey } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { sameName } from "../../core/plan/names";
import { type Attribute, constant, ref, type Typed } from "../../core/plan/typed";
import { STRING } from "../../core/plan/types";
import { resolveCast } from "../../language/functions/cast/convert";
import { resolveCase } from "../../language/functions/conditional/case";
import { isVolatile, keyOf } from "../../language/functions/expressions";
import { constantValue } from "../../language/functions/row";
import { resolveFunction } from "./calls";
import { rewrittenComparison } from "./comparisons";
import { type Deferred, neededBy, provide } from "./deferred";
import { checkOrderable, counted, fail } from "./errors";
import { extract } from "./fields";
import { nameOf } from "./names";
import type { Node } from "./node";
import type { Correlation, Env } from "./relation";
import { type ColumnExpr, findColumn, type Match, type Scope, unresolvedColumn } from "./scope";
import { expandStars } from "./stars";
import { resolveSubquery, type Subquery } from "./subqueries";
import { resolveWindow } from "./windows";

function withPolarity(scope: Scope, expr: Expr): Scope {
  const name = expr.kind === "call" ? expr.name : expr.kind;
  if (name === "not") return { ...scope, negated: !scope.negated };
  return scope.negated && name !== "and" && name !== "or" && name !== "subquery" ? { ...scope, negated: false } : scope;
}

/** Resolves the expressions of one plan node, and gathers the parts of them that need nodes of their own. */
export class Resolver {
  readonly parts = new Map<number, Deferred>();
  /** How a column or a subquery is written in a default name, which only resolving it can tell. */
  readonly spellings = new Map<Expr, string>();
  private readonly resolved = new Map<Expr, Typed>();
  private readonly partsByKey = new Map<string, Deferred>();
  private readonly subqueries = new Map<Expr, Subquery>();

  constructor(readonly env: Env) {}

  /** Analyzes the subqueries in `exprs`, which may open files; all the rest is synchronous. */
  async prepare(exprs: readonly Expr[], scope: Scope): Promise<void> {
    for (const expr of findAll(exprs, "subquery")) {
      if (this.subqueries.has(expr)) continue;
      const correlation: Correlation = { scope, params: [], args: [] };
      this.subqueries.set(expr, { relation: await this.env.analyze(expr.plan, correlation), correlation });
    }
  }

  resolve(expr: Expr, scope: Scope): Typed {
    try {
      const typed = scope.known?.(expr) ?? this.resolveKind(expr, withPolarity(scope, expr));
      this.resolved.set(expr, typed);
      return typed;
    } catch (error) {
      throw located(error, expr.span);
    }
  }

  /** A list of arguments, in which a star stands for its columns. */
  resolveAll(exprs: readonly Expr[], scope: Scope): Typed[] {
    return expandStars(exprs, scope, this).map((expr) => this.resolve(expr, scope));
  }

  resolveOrder(keys: readonly SortKey[], scope: Scope): SortKey<Typed>[] {
    return keys.map((key) => {
      const expr = this.resolve(key.expr, scope);
      checkOrderable(expr.type, key.expr.span);
      return { ...key, expr };
    });
  }

  /** The name that Spark gives to a column of this expression, which must have been resolved. */
  nameOf(expr: Expr): string {
    return nameOf(expr, { spellings: this.spellings, resolved: this.resolved, settings: this.env.settings });
  }

  /** Parts with the same `key` are computed once, and count as the same expression. */
  defer(part: Deferred, key?: string): readonly Attribute[] {
    const earlier = key === undefined ? undefined : this.partsByKey.get(key);
    if (earlier) return earlier.outputs;
    if (key !== undefined) this.partsByKey.set(key, part);
    for (const { id } of part.outputs) this.parts.set(id, part);
    return part.outputs;
  }

  deferValue(expr: Typed, name: string): Attribute {
    const attribute = this.env.attribute({ name, type: expr.type, nullable: expr.nullable });
    return this.defer({ kind: "value", args: [expr], outputs: [attribute] })[0];
  }

  /** A reference to the expression's value, for when it is to be read in several places but computed once. */
  once(expr: Typed): Typed {
    if (expr.kind === "ref" || expr.kind === "literal") return expr;
    const outputs = [this.env.attribute({ name: "value", type: expr.type, nullable: expr.nullable })];
    const key = isVolatile(expr) ? undefined : `value ${keyOf(expr)}`;
    return ref(this.defer({ kind: "value", args: [expr], outputs }, key)[0]);
  }

  /** The first part of one of these kinds that the expressions need. */
  find(exprs: readonly Typed[], ...kinds: Deferred["kind"][]): Deferred | undefined {
    return neededBy(exprs, this.parts).find(({ kind }) => kinds.includes(kind));
  }

  provide(input: Node, exprs: readonly Typed[]): Node {
    const part = this.find(exprs, "aggregate", "grouping");
    if (part) {
      const hint = "Compute it with groupBy(...).agg(...), or in a subquery, and use the resulting column.";
      fail("UNSUPPORTED_EXPR_FOR_OPERATOR", `${part.outputs[0].name} cannot be computed here.`, part.span, hint);
    }
    return provide(input, exprs, this.parts);
  }

  private resolveKind(expr: Expr, scope: Scope): Typed {
    const { settings } = this.env;
    const { span } = expr;
    switch (expr.kind) {
      case "literal":
        return constant(expr.value, expr.type);
      case "column":
        return this.resolveColumn(expr, scope);
      case "columnAt":
        return this.resolvePosition(expr, scope);
      case "star":
        return fail("INVALID_USAGE_OF_STAR_OR_REGEX", "A star cannot be used here.", span, "Name one column.");
      case "alias":
        if (expr.names.length === 1) return this.resolve(expr.input, scope);
        return fail("MULTI_ALIAS_WITHOUT_GENERATOR", "Only a generator, such as explode, takes several names.", span);
      case "call": {
        const typed = resolveFunction(expr, scope, this);
        const rewritten = rewrittenComparison(expr, this.resolved);
        return rewritten.kind === "literal" ? constant(rewritten.value, rewritten.type) : typed;
      }
      case "cast": {
        const cast = resolveCast(this.resolve(expr.input, scope), expr.type, settings, { safe: expr.safe, span });
        return expr.literal ? constant(constantValue(cast, settings), expr.type) : cast;
      }
      case "case": {
        const branches = expr.branches.map((branch) => ({
          when: this.resolve(branch.when, scope),
          value: this.resolve(branch.value, scope),
        }));
        return resolveCase(branches, expr.otherwise && this.resolve(expr.otherwise, scope), settings, span);
      }
      case "extract": {
        const input = this.resolve(expr.input, scope);
        const isItem = input.type.kind === "map" || (input.type.kind === "array" && expr.key.kind !== "literal");
        const key = this.resolve(expr.key, scope);
        if (!isItem && key.kind === "literal" && typeof key.value === "string") this.spellings.set(expr, key.value);
        return extract(input, key, this.env, span);
      }
      case "over":
        return resolveWindow(expr, scope, this);
      case "lambda":
        return fail(
          "INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION",
          "A lambda can only be given to a function that takes one, such as transform or filter.",
        );
      case "subquery": {
        const subquery = this.subqueries.get(expr);
        if (subquery) return resolveSubquery(expr, subquery, scope, this);
        return fail("UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY", "A subquery cannot be used here.");
      }
      case "udf": {
        const args = this.resolveAll(expr.args, scope);
        return { kind: "udf", name: expr.name, closure: expr.closure, args, type: expr.returns, nullable: true, span };
      }
      case "search":
        throw new Error("A search was not the whole condition of a filter");
      default:
        return unreachable(expr);
    }
  }

  private resolvePosition(expr: ExprOf<"columnAt">, { columns }: Scope): Typed {
    const column = columns[expr.index];
    if (!column) {
      const message = `There is no column at index ${expr.index}: there are ${counted(columns.length, "column")}.`;
      fail("UNRESOLVED_COLUMN.WITHOUT_SUGGESTION", message);
    }
    this.spellings.set(expr, column.name);
    return ref(column.attribute);
  }

  private resolveColumn(expr: ColumnExpr, scope: Scope): Typed {
    const match = findColumn(scope, expr);
    if (match) return this.follow(expr, match, match.column.attribute, scope);
    if (expr.parts.length === 1 && sameName(expr.parts[0], "grouping__id")) {
      return this.resolve({ kind: "call", name: "grouping_id", args: [], span: expr.span }, scope);
    }
    const { outer } = this.env;
    const outside = outer && findColumn(outer.scope, expr);
    if (!outer || !outside) return unresolvedColumn(scope, expr);
    const typed = this.follow(expr, outside, this.parameterFor(outside.column.attribute, outer), scope);
    this.spellings.set(expr, `outer(${[outside.column.qualifier ?? [], this.spellings.get(expr)].flat().join(".")})`);
    return typed;
  }

  private parameterFor(attribute: Attribute, { params, args }: Correlation): Attribute {
    const index = args.findIndex((arg) => arg.kind === "ref" && arg.id === attribute.id);
    if (index >= 0) return params[index];
    args.push(ref(attribute));
    params.push(this.env.attribute({ ...attribute, nullable: true }));
    return params[params.length - 1];
  }

  /** Reads the attribute, and then the fields that the rest of the name asks for. */
  private follow(expr: ColumnExpr, { column, fields }: Match, attribute: Attribute, scope: Scope): Typed {
    let spelling = scope.params?.includes(column) ? "namedlambdavariable()" : expr.parts.at(-1 - fields.length);
    if (column.isLateral) spelling = `lateralAliasReference(${spelling})`;
    let typed: Typed = { ...ref(attribute), span: expr.span };
    for (const name of fields) {
      spelling += typed.type.kind === "map" ? `[${name}]` : `.${name}`;
      typed = extract(typed, constant(name, STRING), this.env, expr.span);
    }
    this.spellings.set(expr, spelling ?? column.name);
    return typed;
  }
}
