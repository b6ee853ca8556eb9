import { sameName } from "../../core/plan/names";
import type { PlanOf } from "../../core/plan/plan";
import { suggest } from "../../core/plan/suggest";
import { type Attribute, constant, ref, type Typed } from "../../core/plan/typed";
import {
  type DataType,
  field,
  INT,
  STRING,
  type StructType,
  sameType,
  structOf,
  typeName,
} from "../../core/plan/types";
import { resolveCast } from "../../language/functions/cast/convert";
import { commonType } from "../../language/functions/cast/widen";
import { resolveCase } from "../../language/functions/conditional/case";
import { predicate } from "../../language/functions/expressions";
import { resolveCall } from "../../language/functions/resolve";
import { join } from "./build";
import { counted, fail } from "./errors";
import { fieldAt } from "./fields";
import type { Node } from "./node";
import { type Column, type Env, type Relation, relationOf } from "./relation";
import { checkComparable, distinct } from "./rows";
import { numberRows } from "./windows";

type SetOperation = PlanOf<"setOperation">;
type Named = Readonly<{ name: string; expr: Typed }>;
/** What each side gives for one column of the result. */
type Pair = Readonly<{ name: string; left: Typed; right: Typed }>;

const namedOf = ({ columns }: Relation): Named[] =>
  columns.map(({ name, attribute }) => ({ name, expr: ref(attribute) }));

export function analyzeSetOperation(plan: SetOperation, left: Relation, right: Relation, env: Env): Relation {
  const { operation, all } = plan;
  const matched = plan.byName
    ? byName(namedOf(left), namedOf(right), plan.allowMissingColumns === true, env)
    : byPosition(plan, namedOf(left), namedOf(right));
  const pairs = matched.map((pair) => widen(pair, plan, env));
  const sides = [side(left.node, pairs, "left", env), side(right.node, pairs, "right", env)];
  const columnsOver = (attributes: readonly Attribute[]): Column[] =>
    attributes.map((attribute, i) => ({
      name: pairs[i].name,
      attribute,
      qualifier: left.columns[i]?.qualifier,
      origin: left.columns[i]?.origin ?? attribute.id,
    }));

  if (operation !== "union" || !all) checkComparable(columnsOver(sides[0].output));
  let result: Relation;
  if (operation === "union") {
    const output = pairs.map(({ name, left, right }) =>
      env.attribute(field(name, left.type, left.nullable || right.nullable)),
    );
    const inputs = sides.flatMap((node) => (node.kind === "union" ? node.inputs : [node]));
    result = relationOf({ kind: "union", inputs, output }, columnsOver(output));
  } else {
    // With ALL, the nth copy of a row on the left is matched by its nth copy on the right.
    const numbered = (node: Node) =>
      numberRows(node, node.output.map(ref), [], env.attribute(field("copy", INT, false)));
    const [kept, other] = all ? sides.map(numbered) : sides;
    const conditions = kept.output.map((attribute, i) => predicate("<=>", ref(attribute), ref(other.output[i])));
    result = relationOf(
      join(kept, other, operation === "intersect" ? "semi" : "anti", conditions),
      columnsOver(sides[0].output),
    );
  }
  return all ? result : distinct(result, result.columns, env);
}

/** A node that gives exactly this side's half of the pairs. */
function side(input: Node, pairs: readonly Pair[], which: "left" | "right", env: Env): Node {
  const exprs = pairs.map((pair) => pair[which]);
  const isAsGiven = (expr: Typed, i: number) => expr.kind === "ref" && expr.id === input.output[i].id;
  if (exprs.length === input.output.length && exprs.every(isAsGiven)) return input;
  const output = exprs.map(({ type, nullable }, i) => env.attribute({ name: pairs[i].name, type, nullable }));
  return { kind: "project", input, exprs, output };
}

function byPosition({ operation }: SetOperation, left: readonly Named[], right: readonly Named[]): Pair[] {
  if (left.length !== right.length) {
    const message = `The first side of this ${operation.toUpperCase()} has ${counted(left.length, "column")}, and the second has ${right.length}.`;
    const hint =
      operation === "union" ? "To match columns by name, use unionByName with allowMissingColumns." : undefined;
    fail("NUM_COLUMNS_MISMATCH", message, undefined, hint);
  }
  return left.map(({ name, expr }, i) => ({ name, left: expr, right: right[i].expr }));
}

function byName(left: readonly Named[], right: readonly Named[], allowMissing: boolean, env: Env): Pair[] {
  const find = (all: readonly Named[], name: string) => all.find((other) => sameName(other.name, name));
  const twice = [left, right].flatMap((all) => all.filter((one) => find(all, one.name) !== one));
  if (twice.length > 0)
    fail("COLUMN_ALREADY_EXISTS", `Two columns are named "${twice[0].name}".`, undefined, "Rename one.");
  const pairs = left.map(({ name, expr }) => {
    const other = find(right, name)?.expr;
    if (other) return alignFields({ name, left: expr, right: other }, allowMissing, env);
    if (allowMissing) return { name, left: expr, right: constant(null, expr.type) };
    const hint = `${
      suggest(
        name,
        right.map((column) => column.name),
      ) ?? ""
    } Or pass { allowMissingColumns: true }.`;
    return fail(
      "UNRESOLVED_COLUMN_AMONG_FIELD_NAMES",
      `The second side has no column "${name}".`,
      undefined,
      hint.trim(),
    );
  });
  const extra = right.filter(({ name }) => !find(left, name));
  if (extra.length > 0 && !allowMissing) {
    const hint = "Pass { allowMissingColumns: true } to fill it with nulls.";
    fail("NUM_COLUMNS_MISMATCH", `The first side has no column "${extra[0].name}".`, undefined, hint);
  }
  return [...pairs, ...extra.map(({ name, expr }) => ({ name, left: constant(null, expr.type), right: expr }))];
}

/** The fields of structs are matched by name too. */
function alignFields(pair: Pair, allowMissing: boolean, env: Env): Pair {
  const { name, left, right } = pair;
  if (left.type.kind !== "struct" || right.type.kind !== "struct" || sameType(left.type, right.type)) return pair;
  const fieldsOf = (input: Typed, type: StructType) =>
    type.fields.map((member, i) => ({ name: member.name, expr: fieldAt(input, type, i) }));
  const fields = byName(fieldsOf(left, left.type), fieldsOf(right, right.type), allowMissing, env);
  const rebuilt = (which: "left" | "right") => {
    const args = fields.flatMap((member) => [constant(member.name, STRING), member[which]]);
    const value = resolveCall("named_struct", args, env.settings);
    return resolveCase([{ when: predicate("isnotnull", pair[which]), value }], undefined, env.settings);
  };
  return { name, left: rebuilt("left"), right: rebuilt("right") };
}

function widen({ name, left, right }: Pair, { operation }: SetOperation, env: Env): Pair {
  const type = commonType([left.type, underNamesOf(left.type, right.type)], env.settings);
  if (!type) {
    const message = `This ${operation.toUpperCase()} has ${typeName(left.type)} on one side and ${typeName(right.type)} on the other, for the column "${name}".`;
    fail("INCOMPATIBLE_COLUMN_TYPE", message, undefined, "Columns are matched by position. Reorder them, or cast one.");
  }
  const converted = (expr: Typed) => ({ ...resolveCast(expr, type, env.settings), type });
  return { name, left: converted(left), right: converted(right) };
}

/** Structs that differ only in the names of their fields take those of the first side. */
function underNamesOf(model: DataType, type: DataType): DataType {
  if (model.kind === "array" && type.kind === "array")
    return { ...type, element: underNamesOf(model.element, type.element) };
  if (model.kind !== "struct" || type.kind !== "struct" || model.fields.length !== type.fields.length) return type;
  return structOf(
    type.fields.map((own, i) =>
      field(model.fields[i].name, underNamesOf(model.fields[i].type, own.type), own.nullable),
    ),
  );
}
