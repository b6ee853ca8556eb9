import { columnAt } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { PlanOf } from "../../core/plan/plan";
import { constant, ref, type Typed } from "../../core/plan/typed";
import { isNumeric, STRING } from "../../core/plan/types";
import { resolveCast } from "../../language/functions/cast/convert";
import { allOf, mapChildren, predicate, refsOf } from "../../language/functions/expressions";
import { constantValue, isConstant } from "../../language/functions/row";
import { aggregate } from "./aggregate";
import { resolveAlone } from "./constants";
import { argumentsOf, neededBy } from "./deferred";
import { checkOrderable, counted, fail } from "./errors";
import { narrow } from "./narrow";
import type { AggregateCall, Node } from "./node";
import { columnOf, type Env, nodeOf, type Relation, relationOf } from "./relation";
import { Resolver } from "./resolver";
import { scopeOf } from "./scope";
import { type Item, resolveItems, type Selection } from "./select";

type Pivot = PlanOf<"pivot">;
/** The values of the pivot columns that one group of result columns is about. */
type Heading = Readonly<{ name: string; values: readonly Typed[] }>;
/** A result column: the aggregate at `index`, for the rows under a heading. */
type Cell = Readonly<{ name: string; heading: Heading; index: number }>;

const MAX_VALUES = "spark.sql.pivotMaxValues";

const exprsOf = (items: readonly Item[]) => items.map(({ expr }) => expr);
const isUnder = (on: readonly Typed[], { values }: Heading) =>
  allOf(on.map((expr, i) => predicate("<=>", expr, values[i])));

export async function analyzePivot(plan: Pivot, input: Relation, env: Env): Promise<Relation> {
  const resolver = new Resolver(env);
  const scope = scopeOf(input);
  await resolver.prepare([...plan.on, ...plan.aggregates, ...(plan.groupBy ?? [])], scope);
  const resolve = (exprs: readonly Expr[]) => resolveItems(exprs, scope, resolver);
  const [on, totals] = [resolve(plan.on), resolve(plan.aggregates)];
  for (const { expr, span } of on) checkOrderable(expr.type, span);
  for (const { expr, span, column } of totals) {
    if (resolver.find([expr], "aggregate")) continue;
    fail("PIVOT_AGGREGATE_EXPRESSION_REQUIRED", `A pivot needs an aggregate, and ${column.name} is not one.`, span);
  }
  const used = exprsOf([...on, ...totals]);
  const mentioned = refsOf([...used, ...neededBy(used, resolver.parts).flatMap(argumentsOf)]);
  const keys = resolve(
    plan.groupBy ?? input.columns.flatMap(({ attribute }, i) => (mentioned.has(attribute.id) ? [] : [columnAt(i)])),
  );
  const by = (grouped: readonly Item[], others: readonly Item[] = []): Selection => {
    return { input, resolver, scope, items: [...grouped, ...others], keys: exprsOf(grouped) };
  };

  const headings = plan.values
    ? plan.values.map(({ values, alias }) => givenHeading(values, alias, on, env))
    : await headingsInData(aggregate(by(on)).relation, env);
  const cells = headings.flatMap((heading) =>
    totals.map(({ column }, index) => ({
      name: totals.length > 1 ? `${heading.name}_${column.name}` : heading.name,
      heading,
      index,
    })),
  );
  // Spark has two plans, and they differ: a cell with no rows is null in the first, but in the second a count is 0.
  const isPlain = totals.every(({ expr: { type } }) => isNumeric(type) || type.kind === "boolean");
  if (isPlain) return spread(aggregate(by([...keys, ...on], totals)).relation, keys.length, on.length, cells, env);
  const filtered = cells.map(({ name, heading, index }) => {
    const expr = onlyWhere(totals[index].expr, isUnder(exprsOf(on), heading), resolver);
    return { expr, column: columnOf(resolver.deferValue(expr, name)) };
  });
  const { node, columns } = aggregate(by(keys, filtered)).relation;
  return relationOf(node, columns);
}

function givenHeading(given: readonly Expr[], alias: string | undefined, on: readonly Item[], env: Env): Heading {
  const { settings } = env;
  const span = given[0]?.span;
  if (given.length !== on.length) {
    const message = `This pivot is on ${counted(on.length, "column")}, but is given ${counted(given.length, "value")}.`;
    fail("PIVOT_VALUE_DATA_TYPE_MISMATCH", message, span);
  }
  const written = given.map((value) => resolveAlone(value, env));
  if (!written.every(isConstant)) fail("NON_LITERAL_PIVOT_VALUES", "The values of a pivot must be constants.", span);
  const values = on.map(({ expr: { type } }, i) =>
    constant(constantValue(resolveCast(written[i], type, settings), settings), type),
  );
  return { name: alias ?? headingName(written, env), values };
}

function headingName(values: readonly Typed[], { settings }: Env): string {
  const texts = values.map((value) => constantValue(resolveCast(value, STRING, settings), settings) ?? "null");
  return texts.length === 1 ? String(texts[0]) : `{${texts.join(", ")}}`;
}

async function headingsInData(distinct: Relation, env: Env): Promise<Heading[]> {
  const most = Number(env.settings[MAX_VALUES] ?? 10_000);
  const input = nodeOf(distinct, env);
  const { output } = input;
  const keys = output.map((attribute) => ({ expr: ref(attribute), descending: false, nullsFirst: true }));
  const rows = await env.collect(narrow({ kind: "sort", input, keys, limit: most + 1, output }, "carried"));
  if (rows.length > most) {
    const hint = `List the values that you want, as pivot's second argument, or raise ${MAX_VALUES}.`;
    fail(
      "PIVOT_TOO_MANY_VALUES",
      `The pivot column "${output[0].name}" has more than ${most} values.`,
      undefined,
      hint,
    );
  }
  return rows.map((row) => {
    const values = row.map((value, i) => constant(value, output[i].type));
    return { name: headingName(values, env), values };
  });
}

/** `totals` has the keys, the pivot columns and the aggregates. Each of its rows fills the cells of one heading. */
function spread(totals: Relation, keyCount: number, onCount: number, cells: readonly Cell[], env: Env): Relation {
  const all = totals.columns.map(({ attribute }) => ref(attribute));
  const on = all.slice(keyCount, keyCount + onCount);
  const aggregates = cells.map(({ heading, index }): AggregateCall => {
    const total = all[keyCount + onCount + index];
    return {
      name: "first",
      args: [total],
      type: total.type,
      distinct: false,
      ignoreNulls: false,
      filter: isUnder(on, heading),
    };
  });
  const keys = totals.columns.slice(0, keyCount).map((key) => ({ ...key, attribute: env.attribute(key.attribute) }));
  const results = cells.map(({ name }, i) =>
    columnOf(env.attribute({ name, type: aggregates[i].type, nullable: true })),
  );
  const columns = [...keys, ...results];
  const output = columns.map(({ attribute }) => attribute);
  const node: Node = { kind: "aggregate", input: totals.node, keys: all.slice(0, keyCount), aggregates, output };
  return relationOf(node, columns);
}

/** A copy of the expression whose aggregates see only the rows that meet the condition. */
function onlyWhere(expr: Typed, condition: Typed | undefined, resolver: Resolver): Typed {
  const again = (inner: Typed) => onlyWhere(inner, condition, resolver);
  const part = expr.kind === "ref" ? resolver.parts.get(expr.id) : undefined;
  if (part?.kind === "value") return again(part.args[0]);
  if (part?.kind !== "aggregate") return mapChildren(expr, again);
  const { name, filter, ignoreNulls } = part.call;
  const call = {
    ...part.call,
    filter: allOf([filter ?? [], condition ?? []].flat()),
    // Spark blanks the other rows' values, and so makes these two pass over nulls.
    ignoreNulls: ignoreNulls || name === "first" || name === "last",
  };
  return ref(resolver.defer({ ...part, call, outputs: part.outputs.map(resolver.env.attribute) })[0]);
}
