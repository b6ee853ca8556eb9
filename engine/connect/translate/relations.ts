import { cast, column } from "../../core/plan/build";
import { unreachable } from "../../core/plan/errors";
import type { Expr, ExprOf } from "../../core/plan/expr";
import { withoutAlias } from "../../core/plan/expr-walk";
import { backquoted } from "../../core/plan/names";
import type { JoinType, Plan, PlanOf } from "../../core/plan/plan";
import { notOnSpark } from "../../core/plan/refusals";
import { INT } from "../../core/plan/types";
import type { Long } from "../../core/plan/values";
import { ordinalOf } from "../../local/analyzer/syntax";
import { ENUMS } from "../protocol/definition";
import { entriesOf, type Message, type Relation } from "../protocol/messages";
import { localRelation, readOf } from "./data";
import type { Expressions } from "./expressions";
import { type Literal, literalOf } from "./literals";
import { underOwnName } from "./rewrite";

const JOIN = ENUMS["Join.JoinType"];
const JOIN_TYPES = {
  inner: JOIN.INNER,
  cross: JOIN.CROSS,
  left: JOIN.LEFT_OUTER,
  right: JOIN.RIGHT_OUTER,
  full: JOIN.FULL_OUTER,
  semi: JOIN.LEFT_SEMI,
  anti: JOIN.LEFT_ANTI,
} satisfies Record<JoinType, number>;
const SET = ENUMS["SetOperation.SetOpType"];
const SET_TYPES = { union: SET.UNION, intersect: SET.INTERSECT, except: SET.EXCEPT };
const GROUP = ENUMS["Aggregate.GroupType"];

const numberIn = (constant: Expr) => (constant as ExprOf<"literal">).value as Long;

/** Spark Connect takes any whole number among the keys for a position. */
const asConstant = (key: Expr) => (ordinalOf(key) === undefined ? key : cast(key, INT));

function plainLiteral(expr: Expr): Literal {
  const message = expr.kind === "literal" ? literalOf(expr.value, expr.type) : undefined;
  if (message) return message;
  throw notOnSpark("This value", "it must be a plain constant here", "Give text, a number or a date.", expr.span);
}

/** The message for a node that has been lowered, given those of its inputs. */
export function relationOf(plan: Plan, inputs: readonly Relation[], exprs: Expressions): Relation {
  const [input, right] = inputs;
  switch (plan.kind) {
    case "read":
      return { read: readOf(plan) };
    case "local":
      return localRelation(plan);
    case "values":
      // The one row of no columns.
      return { project: {} };
    case "range": {
      const [start, end, step] = [plan.start, plan.end, plan.step].map((bound) => BigInt(numberIn(bound)));
      return { range: { start, end, step } };
    }
    case "sql":
      return sql(plan, inputs, exprs);
    case "project":
      return { project: { input: isOneRow(plan.input) ? undefined : input, expressions: exprs.all(plan.select) } };
    case "filter":
      return { filter: { input, condition: exprs.of(plan.condition) } };
    case "aggregate":
      return { aggregate: { input, ...aggregate(plan, exprs) } };
    case "pivot":
      return { aggregate: { input, ...pivot(plan, exprs) } };
    case "unpivot":
      return { unpivot: { input, ...unpivot(plan, exprs) } };
    case "sort":
      return { sort: { input, order: order(plan, exprs), isGlobal: true } };
    case "limit": {
      const rest = plan.offset ? { offset: { input, offset: Number(numberIn(plan.offset)) } } : input;
      return plan.count ? { limit: { input: rest, limit: Number(numberIn(plan.count)) } } : rest;
    }
    case "distinct":
      return { deduplicate: plan.on ? { input, columnNames: plan.on } : { input, allColumnsAsKeys: true } };
    case "join": {
      const join = { left: input, right, joinType: JOIN_TYPES[plan.type], joinCondition: exprs.optional(plan.on) };
      return plan.lateral ? { lateralJoin: join } : { join: { ...join, usingColumns: plan.using as string[] } };
    }
    case "setOperation": {
      const { operation, all: isAll, byName, allowMissingColumns } = plan;
      const setOpType = SET_TYPES[operation];
      return { setOp: { leftInput: input, rightInput: right, setOpType, isAll, byName, allowMissingColumns } };
    }
    case "alias": {
      const named = plan.columns ? { toDf: { input, columnNames: plan.columns } } : input;
      return plan.name === undefined ? named : { subqueryAlias: { input: named, alias: plan.name } };
    }
    case "withColumns": {
      const aliases = plan.columns.map(({ name, expr }) => ({ expr: exprs.of(expr), name: [name] }));
      return { withColumns: { input, aliases } };
    }
    case "rename":
      return {
        withColumnsRenamed: { input, renames: plan.names.map(({ from, to }) => ({ colName: from, newColName: to })) },
      };
    case "drop": {
      const columnNames = plan.columns.filter((each) => typeof each === "string");
      const columns = exprs.all(plan.columns.filter((each) => typeof each !== "string"));
      return plan.columns.length > 0 ? { drop: { input, columns, columnNames } } : input;
    }
    case "sample": {
      const { lower: lowerBound, upper: upperBound, withReplacement, seed } = plan;
      // The pieces of a `randomSplit` must see the rows in one order, or they would overlap.
      const deterministicOrder = plan.split;
      return { sample: { input, lowerBound, upperBound, withReplacement, seed: BigInt(seed), deterministicOrder } };
    }
    case "repartition":
      return plan.by.length > 0
        ? { repartitionByExpression: { input, partitionExprs: exprs.all(plan.by), numPartitions: plan.count } }
        : { repartition: { input, numPartitions: plan.count, shuffle: plan.shuffle } };
    case "fillNulls":
      return plan.fills.reduce(fill, input);
    case "dropNulls":
      return { dropNa: { input, cols: plan.columns, minNonNulls: plan.minNonNulls } };
    case "replace": {
      const replacements = plan.pairs.map(({ from, to }) => ({ oldValue: widened(from), newValue: widened(to) }));
      return { replace: { input, cols: plan.columns, replacements } };
    }
    case "summary": {
      const expressions = exprs.all((plan.columns ?? []).map(column));
      const chosen = expressions.length > 0 ? { project: { input, expressions } } : input;
      return { summary: { input: chosen, statistics: plan.statistics } };
    }
    case "kernelRows":
    case "generate":
    case "cache":
    case "sourceReport":
    case "procedure":
      throw new Error(`A plan of the kind ${plan.kind} was not lowered`);
    default:
      return unreachable(plan);
  }
}

export const isOneRow = (plan: Plan) => plan.kind === "values" && plan.rows.length === 1 && plan.rows[0].length === 0;

function sql({ text, views, params = {} }: PlanOf<"sql">, inputs: readonly Relation[], exprs: Expressions): Relation {
  const values = entriesOf(params as Record<string, Expr>).map(({ key, value }) => ({ key, value: exprs.of(value) }));
  const bound = Array.isArray(params) ? { posArguments: values.map(({ value }) => value) } : { namedArguments: values };
  const root = { sql: { query: text, ...bound } };
  const references = views.map(({ name }, i) => ({ subqueryAlias: { input: inputs[i], alias: backquoted(name) } }));
  return references.length > 0 ? { withRelations: { root, references } } : root;
}

/** Spark puts the keys first by itself, under their aliases. With grouping sets it can be left to find the keys in them. */
function aggregate({ groupBy, select, sets }: PlanOf<"aggregate">, exprs: Expressions): Message<"Aggregate"> {
  if (sets) {
    const keys = exprs.all((groupBy as readonly Expr[]).map((key) => asConstant(withoutAlias(key))));
    const groupingSets = sets.map((set) => ({ groupingSet: set.map((index) => keys[index]) }));
    return { groupType: GROUP.GROUPING_SETS, groupingSets, aggregateExpressions: exprs.all(select) };
  }
  const keys = select.slice(0, groupBy.length).map((key) => underOwnName(key, asConstant(key)));
  return {
    groupType: GROUP.GROUPBY,
    groupingExpressions: exprs.all(keys),
    aggregateExpressions: exprs.all(select.slice(keys.length)),
  };
}

function pivot({ groupBy = [], on, values, aggregates }: PlanOf<"pivot">, exprs: Expressions): Message<"Aggregate"> {
  return {
    groupType: GROUP.PIVOT,
    groupingExpressions: exprs.all(groupBy),
    aggregateExpressions: exprs.all(aggregates),
    pivot: { col: exprs.of(on[0]), values: values?.map((heading) => plainLiteral(heading.values[0])) },
  };
}

function unpivot({ ids = [], columns, nameColumn, valueColumns }: PlanOf<"unpivot">, exprs: Expressions) {
  return {
    ids: exprs.all(ids),
    values: columns && { values: exprs.all(columns.map((group) => group.columns[0])) },
    variableColumnName: nameColumn,
    valueColumnName: valueColumns[0],
  };
}

function order({ keys, ordinals }: PlanOf<"sort">, exprs: Expressions) {
  if ("all" in keys) return [exprs.order({ ...keys, expr: column("all") })];
  return keys.map((key) => exprs.order(ordinals ? key : { ...key, expr: asConstant(key.expr) }));
}

function fill(input: Relation, { columns, value, convert }: PlanOf<"fillNulls">["fills"][number]): Relation {
  const given = plainLiteral(value);
  const values = [given.integer === undefined ? given : { long: BigInt(given.integer) }];
  // Spark converts only when it has several values, so one is given twice.
  if (convert && columns) return { fillNa: { input, cols: [...columns, ...columns], values: [...values, ...values] } };
  return { fillNa: { input, cols: columns, values } };
}

/** Spark replaces numbers as doubles, and wants all of them in one type. */
function widened(expr: Expr): Literal {
  const given = plainLiteral(expr);
  const number = given.integer ?? given.long;
  return number === undefined ? given : { double: Number(number) };
}
