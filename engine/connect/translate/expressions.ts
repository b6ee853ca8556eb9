import { call, literal, typedLiteral } from "../../core/plan/build";
import type { Expr, ExprOf, FrameBound, SortKey } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { quotedPath, sameName } from "../../core/plan/names";
import { notOnSpark } from "../../core/plan/refusals";
import { NoSyntax } from "../../language/sql/literal-text";
import { exactSql, UNIT_FUNCTIONS } from "../../language/sql/sql-text";
import { ENUMS } from "../protocol/definition";
import type { Expression, Message } from "../protocol/messages";
import { toSparkType } from "../types";
import { collectionOf, literalOf } from "./literals";

const SUBQUERY = ENUMS["SubqueryExpression.SubqueryType"];
const SUBQUERY_TYPES = { scalar: SUBQUERY.SCALAR, exists: SUBQUERY.EXISTS, in: SUBQUERY.IN };
const FRAME = ENUMS["Expression.Window.WindowFrame.FrameType"];
const DIRECTION = ENUMS["Expression.SortOrder.SortDirection"];
const NULLS = ENUMS["Expression.SortOrder.NullOrdering"];
const FUNCTION_NAMES = new Map(Object.entries({ "unary-": "negative", "unary+": "positive" }));

/** These take IGNORE NULLS as a last argument too. */
const IGNORING = new Set(["first", "last", "first_value", "last_value", "any_value", "nth_value"]);

/**
 * Whether a function's message would lose something of this call, if only its column's name. Spark Connect takes such
 * a call as text, which is written from the plan: nothing that the user typed is passed on as it stands.
 */
const needsSyntax = ({ name, filter, withinGroup, ignoreNulls, tuple }: ExprOf<"call">) =>
  Boolean(filter || withinGroup || ignoreNulls || tuple) || name.startsWith("unary") || UNIT_FUNCTIONS.has(name);

const text = (expression: string): Expression => ({ expressionString: { expression } });
const idOf = (planId?: number) => (planId === undefined ? undefined : BigInt(planId));

/** The id under which a subquery's relation is sent along, or SQL that stands for the whole expression. */
export type SentSubquery = Readonly<{ planId?: bigint; text?: string }>;

/** Turns the expressions of one node into messages. */
export class Expressions {
  constructor(
    private readonly subqueries: ReadonlyMap<Expr, SentSubquery>,
    private readonly lambdaParams: readonly string[] = [],
  ) {}

  all = (exprs: readonly Expr[]): Expression[] => exprs.map((expr) => this.of(expr));

  optional = (expr?: Expr): Expression | undefined => expr && this.of(expr);

  order = ({ expr, descending, nullsFirst }: SortKey): Message<"Expression.SortOrder"> => ({
    child: this.of(expr),
    direction: descending ? DIRECTION.DESCENDING : DIRECTION.ASCENDING,
    nullOrdering: nullsFirst ? NULLS.FIRST : NULLS.LAST,
  });

  of(expr: Expr): Expression {
    switch (expr.kind) {
      case "literal":
        return this.literal(expr);
      case "column":
        if (this.isLambdaParam(expr)) return { unresolvedNamedLambdaVariable: { nameParts: expr.parts } };
        return { unresolvedAttribute: { unparsedIdentifier: quotedPath(expr.parts), planId: idOf(expr.planId) } };
      case "star":
        if (expr.except) return text(exactSql(expr));
        return { unresolvedStar: { unparsedTarget: expr.qualifier && exactSql(expr), planId: idOf(expr.planId) } };
      case "call":
        return this.call(expr);
      case "alias":
        return { alias: { expr: this.of(expr.input), name: expr.names } };
      case "cast": {
        if (expr.literal && expr.input.kind === "literal") return text(exactSql(expr));
        const evalMode = expr.safe ? ENUMS["Expression.Cast.EvalMode"].TRY : undefined;
        return { cast: { expr: this.of(expr.input), type: toSparkType(expr.type), evalMode } };
      }
      case "case": {
        const pairs = expr.branches.flatMap(({ when, value }) => [when, value]);
        return this.of(call("when", ...pairs, ...(expr.otherwise ? [expr.otherwise] : [])));
      }
      case "extract":
        return { unresolvedExtractValue: { child: this.of(expr.input), extraction: this.of(expr.key) } };
      case "over":
        return { window: this.window(expr) };
      case "lambda": {
        const body = new Expressions(this.subqueries, [...this.lambdaParams, ...expr.params]).of(expr.body);
        return { lambdaFunction: { function: body, arguments: expr.params.map((name) => ({ nameParts: [name] })) } };
      }
      case "subquery": {
        const { planId, text: sql } = this.subqueries.get(expr) ?? {};
        if (sql) return text(sql);
        const inSubqueryValues = this.all(expr.values);
        return { subqueryExpression: { planId, subqueryType: SUBQUERY_TYPES[expr.form], inSubqueryValues } };
      }
      default:
        throw new Error(`An expression of the kind ${expr.kind} was not lowered`);
    }
  }

  private isLambdaParam = ({ parts, planId }: ExprOf<"column">) =>
    planId === undefined && this.lambdaParams.some((param) => sameName(param, parts[0]));

  private literal({ value, type }: ExprOf<"literal">): Expression {
    const message = literalOf(value, type);
    if (message) return { literal: message };
    const built = collectionOf(value, type);
    return built ? this.of(built) : text(exactSql(typedLiteral(value, type)));
  }

  private call(expr: ExprOf<"call">): Expression {
    const spelt = this.asText(expr);
    if (spelt) return spelt;
    const { name, distinct, filter, withinGroup, ignoreNulls } = expr;
    if (filter || withinGroup || (ignoreNulls && !IGNORING.has(name))) {
      const hint = "Select that part as a column first, and name the column here.";
      const reason = "it has FILTER, WITHIN GROUP or IGNORE NULLS together with a subquery or a DataFrame's own column";
      throw notOnSpark(`This call of ${name}`, reason, hint, expr.span);
    }
    const [first] = expr.args;
    const countsRows = name === "count" && !distinct && first?.kind === "star" && !first.qualifier;
    const args = countsRows ? [literal(1)] : [...expr.args, ...(ignoreNulls ? [literal(true)] : [])];
    return {
      unresolvedFunction: {
        functionName: FUNCTION_NAMES.get(name) ?? name,
        arguments: this.all(args),
        isDistinct: distinct,
        // Only then is a name such as `db.f` taken apart.
        isUserDefinedFunction: name.includes(".") || undefined,
      },
    };
  }

  /** Text cannot see the parameter of a lambda that is a message, so a call goes whole if its lambda needs text. */
  private asText(expr: ExprOf<"call">): Expression | undefined {
    const lambdas = expr.args.filter(({ kind }) => kind === "lambda");
    if (!needsSyntax(expr) && !findAll(lambdas, "call").some(needsSyntax)) return undefined;
    if (findAll([expr], "column").some(this.isLambdaParam)) return undefined;
    try {
      return text(exactSql(expr));
    } catch (error) {
      if (error instanceof NoSyntax) return undefined;
      throw error;
    }
  }

  private window({ input, partitionBy, orderBy, frame }: ExprOf<"over">): Message<"Expression.Window"> {
    return {
      windowFunction: this.of(input.kind === "alias" ? input.input : input),
      partitionSpec: this.all(partitionBy),
      orderSpec: orderBy.map(this.order),
      frameSpec: frame && {
        frameType: frame.unit === "rows" ? FRAME.ROW : FRAME.RANGE,
        lower: this.bound(frame.start),
        upper: this.bound(frame.end),
      },
    };
  }

  private bound(bound: FrameBound): Message<"Expression.Window.WindowFrame.FrameBoundary"> {
    if (!("offset" in bound)) return bound.kind === "current" ? { currentRow: true } : { unbounded: true };
    return { value: this.of(bound.kind === "preceding" ? call("unary-", bound.offset) : bound.offset) };
  }
}
