import type { ExprOf } from "../../core/plan/expr";
import { planKey } from "../../core/plan/key";
import { type Attribute, ref, type Typed } from "../../core/plan/typed";
import { BOOLEAN, field, typeName } from "../../core/plan/types";
import { resolveCast } from "../../language/functions/cast/convert";
import { commonType } from "../../language/functions/cast/widen";
import { keyOf, predicate, TRUE } from "../../language/functions/expressions";
import { resolveCall } from "../../language/functions/resolve";
import { extend, join, orNull } from "./build";
import { applyTo, correlate, hasOneRow } from "./decorrelate";
import { counted, fail } from "./errors";
import { fieldAt } from "./fields";
import type { Node } from "./node";
import { type Correlation, type Env, nodeOf, type Relation } from "./relation";
import type { Resolver } from "./resolver";
import { readsLambdaParam, type Scope } from "./scope";

export type Subquery = Readonly<{ relation: Relation; correlation: Correlation }>;

/** The value of a subquery is a column that a join adds to the outer rows. */
export function resolveSubquery(expr: ExprOf<"subquery">, subquery: Subquery, scope: Scope, resolver: Resolver): Typed {
  const { env } = resolver;
  const { form, span } = expr;
  const { params, args } = subquery.correlation;
  const inner = nodeOf(subquery.relation, env);
  const pairs = form === "in" ? membership(resolver.resolveAll(expr.values, scope), inner.output, env) : [];
  const values = pairs.map(({ left }) => left);
  if (readsLambdaParam([...args, ...values], scope)) {
    fail(
      "UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.HIGHER_ORDER_FUNCTION",
      "A subquery cannot read a lambda's parameter.",
    );
  }
  if (form === "scalar" && inner.output.length !== 1) {
    const message = `A subquery that stands for a value must give one column, not ${inner.output.length}.`;
    fail("INVALID_SUBQUERY_EXPRESSION.SCALAR_SUBQUERY_RETURN_MORE_THAN_ONE_OUTPUT_COLUMN", message, span);
  }
  resolver.spellings.set(expr, spell(expr, params, resolver));
  // Spark's IN is never null: an unknown answer is false for `x IN (...)`, and false for `x NOT IN (...)` as well.
  const mayBeUnknown = scope.negated === true && pairs.some(({ left, right }) => left.nullable || right.nullable);
  const result = env.attribute(form === "scalar" ? orNull(inner.output[0]) : field(form, BOOLEAN, mayBeUnknown));

  const attach = (input: Node, given: readonly Typed[]): Node => {
    const outer = extend(input, params, given.slice(0, params.length));
    if (form === "scalar")
      return extend(withScalar(outer, inner, params, env), [result], [ref(orNull(inner.output[0]))]);
    const { node, conditions } = correlate(outer, inner, params, env);
    const sought = pairs.map(({ right }, i) => ({ left: given[params.length + i], right }));
    const equalities = mayBeUnknown ? [] : sought.map(({ left, right }) => predicate("=", left, right));
    const marked = join(outer, node, "mark", [...conditions, ...equalities]);
    return {
      ...marked,
      mark: result,
      membership: mayBeUnknown ? sought : undefined,
      output: [...outer.output, result],
    };
  };
  const read = [...args, ...values];
  const key = JSON.stringify([form, mayBeUnknown, planKey(expr.plan), read.map((arg) => keyOf(arg))]);
  const value = ref(resolver.defer({ kind: "subquery", args: read, outputs: [result], attach, span }, key)[0]);
  return mayBeUnknown ? resolveCall("coalesce", [value, TRUE], env.settings) : value;
}

function withScalar(outer: Node, inner: Node, params: readonly Attribute[], env: Env): Node {
  if (params.length > 0 && hasOneRow(inner)) return applyTo(outer, inner, params, env);
  const { node, conditions } = correlate(outer, inner, params, env);
  return join(outer, node, "single", conditions);
}

function spell({ form, values }: ExprOf<"subquery">, params: readonly Attribute[], resolver: Resolver): string {
  const outer = params.map(({ name }) => name).join(", ");
  if (form !== "in") return `${form === "scalar" ? "scalarsubquery" : "exists"}(${outer})`;
  const names = values.map((value) => resolver.nameOf(value));
  const left = names.length === 1 ? names[0] : `named_struct(${names.map((name) => `${name}, ${name}`).join(", ")})`;
  return `(${left} IN (listquery(${outer})))`;
}

/** Pairs the values on the left of IN with the subquery's columns, each pair in its wider type. */
function membership(given: readonly Typed[], columns: readonly Attribute[], env: Env) {
  const [{ type }] = given;
  const isTuple = given.length === 1 && columns.length > 1 && type.kind === "struct";
  const values = isTuple ? type.fields.map((_, i) => fieldAt(given[0], type, i)) : given;
  if (values.length !== columns.length) {
    const message = `IN has ${counted(values.length, "value")}, but its subquery gives ${counted(columns.length, "column")}.`;
    fail("DATATYPE_MISMATCH.IN_SUBQUERY_LENGTH_MISMATCH", message);
  }
  return values.map((value, i) => {
    const type = commonType([value.type, columns[i].type], env.settings);
    if (!type) {
      const message = `IN cannot compare ${typeName(value.type)} with ${typeName(columns[i].type)}.`;
      fail("DATATYPE_MISMATCH.IN_SUBQUERY_DATA_TYPE_MISMATCH", message);
    }
    return { left: resolveCast(value, type, env.settings), right: resolveCast(ref(columns[i]), type, env.settings) };
  });
}
