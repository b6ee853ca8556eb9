import { columnAt } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { PlanOf } from "../../core/plan/plan";
import { constant, ref } from "../../core/plan/typed";
import { field, STRING, typeName } from "../../core/plan/types";
import { resolveCast } from "../../language/functions/cast/convert";
import { commonTypeWithoutStrings } from "../../language/functions/cast/widen";
import { predicate, refsOf } from "../../language/functions/expressions";
import { where } from "./build";
import { counted, fail } from "./errors";
import type { Node } from "./node";
import { columnOf, type Env, type Relation, relationOf } from "./relation";
import { Resolver } from "./resolver";
import { scopeOf } from "./scope";
import { type Item, resolveItems } from "./select";

export function analyzeUnpivot(plan: PlanOf<"unpivot">, input: Relation, env: Env): Relation {
  const resolver = new Resolver(env);
  const resolve = (exprs: readonly Expr[]) => resolveItems(exprs, scopeOf(input), resolver);
  const allBut = (items: readonly Item[]) => {
    const mentioned = refsOf(items.map(({ expr }) => expr));
    return resolve(input.columns.flatMap(({ attribute }, i) => (mentioned.has(attribute.id) ? [] : [columnAt(i)])));
  };
  const givenIds = plan.ids && resolve(plan.ids);
  const groups =
    plan.columns?.map(({ columns, alias }) => ({ items: resolve(columns), alias })) ??
    allBut(givenIds ?? []).map((item) => ({ items: [item], alias: undefined }));
  const ids = givenIds ?? allBut(groups.flatMap(({ items }) => items));
  if (groups.length === 0) fail("UNPIVOT_REQUIRES_VALUE_COLUMNS", "There are no columns to unpivot.");
  if (groups.some(({ items }) => items.length !== plan.valueColumns.length)) {
    fail(
      "UNPIVOT_VALUE_SIZE_MISMATCH",
      `Each entry of this UNPIVOT must have ${counted(plan.valueColumns.length, "column")}.`,
    );
  }

  const values = plan.valueColumns.map((name, i) => {
    const exprs = groups.map(({ items }) => items[i].expr);
    const types = exprs.map(({ type }) => type);
    const type = commonTypeWithoutStrings(types, env.settings);
    if (type) return env.attribute({ name, type, nullable: exprs.some(({ nullable }) => nullable) });
    const message = `The columns to unpivot mix the types ${[...new Set(types.map(typeName))].join(" and ")}.`;
    return fail("UNPIVOT_VALUE_DATA_TYPE_MISMATCH", message, undefined, "Cast them to one type.");
  });
  const projections = groups.map(({ items, alias }) => [
    ...ids.map(({ expr }) => expr),
    constant(alias ?? items.map(({ column }) => column.name).join("_"), STRING),
    ...items.map(({ expr }, i) => resolveCast(expr, values[i].type, env.settings)),
  ]);
  const columns = [
    ...ids.map(({ column }) => ({ ...column, attribute: env.attribute(column.attribute) })),
    ...[env.attribute(field(plan.nameColumn, STRING, false)), ...values].map(columnOf),
  ];
  const output = columns.map(({ attribute }) => attribute);
  const node: Node = { kind: "expand", input: resolver.provide(input.node, projections.flat()), projections, output };
  const hasValue = values.map((value) => predicate("isnotnull", ref(value))).reduce((a, b) => predicate("or", a, b));
  return relationOf(plan.includeNulls ? node : where(node, [hasValue]), columns);
}
