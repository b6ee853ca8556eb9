import { alias, call, columnAt, literal } from "../../core/plan/build";
import type { Expr, ExprOf } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import { suggest } from "../../core/plan/suggest";
import { type DataType, typeName } from "../../core/plan/types";
import { fail } from "./errors";
import { fieldIndex } from "./fields";
import type { Column } from "./relation";
import type { Resolver } from "./resolver";
import {
  type ColumnExpr,
  findByName,
  findColumn,
  findInPlan,
  isOfTable,
  type Scope,
  survivor,
  unresolvedColumn,
} from "./scope";

type Star = ExprOf<"star">;

/** One of the columns or fields that a star stands for. */
type Member = Readonly<{ expr: Expr; column: Column }>;

export function expandStars(exprs: readonly Expr[], scope: Scope, resolver: Resolver): Expr[] {
  return exprs.flatMap((expr) => {
    if (expr.kind !== "star") return [expr];
    const expanded = except(membersOf(expr, scope, resolver), expr, scope);
    resolver.spellings.set(expr, expanded.map((member) => textOf(member, scope)).join(", "));
    return expanded;
  });
}

function textOf(expr: Expr, scope: Scope): string {
  if (expr.kind === "columnAt") return scope.columns[expr.index].name;
  if (expr.kind === "alias") return expr.names[0];
  return expr.kind === "column" ? expr.parts[expr.parts.length - 1] : "";
}

function memberOf(column: Column, scope: Scope): Member {
  const index = scope.columns.indexOf(column);
  if (index >= 0) return { column, expr: columnAt(index) };
  return {
    column,
    expr: { kind: "column", parts: column.qualifier ? [column.qualifier, column.name] : [column.name] },
  };
}

function membersOf(star: Star, scope: Scope, resolver: Resolver): Member[] {
  const { qualifier = [], span } = star;
  if (qualifier.length === 0 && star.planId === undefined) {
    return scope.columns.map((column, index) => ({ column, expr: columnAt(index) }));
  }
  if (qualifier.length === 0) return columnsOfPlan(star, scope).map((column) => memberOf(column, scope));
  const merged = scope.inputs.flatMap(({ hidden }) => hidden.filter((column) => column.merged));
  const ofTable = [...merged, ...scope.columns].filter((c) => qualifier.length === 1 && isOfTable(c, qualifier[0]));
  if (ofTable.length > 0) return ofTable.map((column) => memberOf(column, scope));

  const struct: ColumnExpr = { kind: "column", parts: qualifier, planId: star.planId, span };
  const name = qualifier.join(".");
  if (!findColumn(scope, struct)) {
    const tables = new Set(scope.columns.flatMap((column) => column.qualifier ?? []));
    fail("CANNOT_RESOLVE_STAR_EXPAND", `There is no table or struct "${name}".`, span, suggest(name, [...tables]));
  }
  const { type } = resolver.resolve(struct, scope);
  if (type.kind !== "struct") {
    fail("CANNOT_RESOLVE_STAR_EXPAND", `Only a struct has a star, and "${name}" is of type ${typeName(type)}.`, span);
  }
  return type.fields.map((field) => {
    const attribute = resolver.env.attribute(field);
    const column = { name: field.name, attribute, origin: attribute.id };
    return { column, expr: { ...struct, parts: [...qualifier, field.name] } };
  });
}

function columnsOfPlan(star: Star, scope: Scope): Column[] {
  const columns = findInPlan(scope.inputs, star, (relation) => {
    const found = relation.columns.flatMap((column) => survivor(scope, column) ?? []);
    return found.length === relation.columns.length ? found : undefined;
  });
  return (
    columns ?? fail("CANNOT_RESOLVE_DATAFRAME_COLUMN", "Not all the columns of that DataFrame are here.", star.span)
  );
}

/** `* EXCEPT (a, s.x)` leaves out columns, and fields of structs. */
function except(members: readonly Member[], { except: paths = [], span }: Star, scope: Scope): Expr[] {
  if (paths.length === 0) return members.map(({ expr }) => expr);
  const columns = members.map(({ column }) => column);
  const excluded = paths.map((parts) => {
    const expr: ColumnExpr = { kind: "column", parts, span };
    return findByName([columns], expr) ?? unresolvedColumn({ ...scope, columns, levels: [columns] }, expr);
  });
  return members.flatMap(({ expr, column }) => {
    const inside = excluded.filter((match) => match.column.origin === column.origin).map(({ fields }) => fields);
    const rest = withoutFields(expr, column.attribute.type, inside);
    return rest === undefined ? [] : rest === expr ? [expr] : [alias(rest, column.name)];
  });
}

/** An empty path leaves out the whole value. */
function withoutFields(input: Expr, type: DataType, paths: readonly (readonly string[])[]): Expr | undefined {
  if (paths.length === 0) return input;
  if (paths.some((path) => path.length === 0)) {
    if (paths.length > 1) fail("EXCEPT_OVERLAPPING_COLUMNS", "EXCEPT names a column more than once.");
    return undefined;
  }
  if (type.kind !== "struct") {
    fail("EXCEPT_NESTED_COLUMN_INVALID_TYPE", `EXCEPT can leave out fields of a struct, but not of ${typeName(type)}.`);
  }
  for (const [name] of paths) fieldIndex(type, name);
  const args = type.fields.flatMap((field) => {
    const inside = paths.filter(([name]) => sameName(name, field.name)).map((path) => path.slice(1));
    const rest = withoutFields({ kind: "extract", input, key: literal(field.name) }, field.type, inside);
    return rest ? [literal(field.name), rest] : [];
  });
  return call("named_struct", ...args);
}
