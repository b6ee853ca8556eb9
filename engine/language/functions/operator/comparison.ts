import { isAnsi, type Settings } from "../../../core/plan/settings";
import type { Typed } from "../../../core/plan/typed";
import { BOOLEAN, type DataType, DOUBLE, isIntegral, isNumeric, structOf, typeName } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { comparator, isOrderable } from "../../../core/values/compare";
import { resolveCast, unify } from "../cast/convert";
import { isAtomic, isInterval } from "../cast/rules";
import { commonType, commonTypeWithoutStrings, keepsDecimals } from "../cast/widen";
import { type Call, defineMacro, defineScalar } from "../entry";
import { typeMismatch } from "../errors";
import { OPERANDS } from "./arithmetic";
import { comparisonKernel, membershipKernel, type Outcomes } from "./comparison-kernels";
import { decimalFor, mismatchedOperands } from "./numeric";

/** Structs are compared by position, so each takes the field names of the first. */
function withNamesOf(model: DataType, type: DataType): DataType {
  if (model.kind !== "struct" || type.kind !== "struct" || model.fields.length !== type.fields.length) return type;
  const { fields } = model;
  return structOf(
    type.fields.map((field, i) => ({ ...field, name: fields[i].name, type: withNamesOf(fields[i].type, field.type) })),
  );
}

/** The type in which two values are compared. */
function comparisonType(a: DataType, b: DataType, settings: Settings, equality: boolean): DataType | undefined {
  const besides = (kind: string) => (a.kind === kind ? b : b.kind === kind ? a : undefined);
  const besideText = besides("string");
  if (besideText && isAtomic(besideText)) {
    if (isInterval(besideText)) return undefined;
    if (isAnsi(settings)) return commonType([a, b], settings);
    return besideText.kind === "decimal" ? DOUBLE : besideText;
  }
  const besideBoolean = besides("boolean");
  if (besideBoolean && isNumeric(besideBoolean) && equality && !isAnsi(settings)) return besideBoolean;
  const type = commonTypeWithoutStrings([a, withNamesOf(a, b)], settings);
  // Spark widens a decimal only where it stands alone.
  return type && (isAtomic(type) || (keepsDecimals(a, type) && keepsDecimals(b, type))) ? type : undefined;
}

export function checkOrderable(name: string, args: readonly Typed[], { span }: Call): readonly Typed[] {
  if (isOrderable(args[0].type)) return args;
  throw typeMismatch("INVALID_ORDERING_TYPE", `"${name}" cannot compare ${typeName(args[0].type)} values.`, span);
}

function coerceSides(name: string, call: Call): readonly Typed[] {
  const { args, settings } = call;
  const decimal = args.map((arg) => arg.type).find((type) => type.kind === "decimal");
  const [a, b] = args.map((arg) => (decimal && isIntegral(arg.type) ? decimalFor(arg, decimal) : arg.type));
  const type = comparisonType(a, b, settings, name === "=" || name === "<=>");
  if (!type) throw mismatchedOperands(name, call);
  const sides = args.map((arg) => resolveCast(arg, type, settings));
  return checkOrderable(name, sides, call);
}

const comparing = (name: string) => ({
  name,
  internal: true as const,
  params: OPERANDS,
  returns: BOOLEAN,
  coerce: (call: Call) => coerceSides(name, call),
  display: ([left, right]: readonly string[]) => `(${left} ${name} ${right})`,
});

function equalityOf(type: DataType): (a: Value, b: Value) => boolean {
  if (type.kind === "string") return (a, b) => a === b;
  const compare = comparator(type);
  return (a, b) => compare(a, b) === 0;
}

function defineComparison(name: string, doc: string) {
  const outcomes: Outcomes = { less: name.includes("<"), equal: name.includes("="), greater: name.includes(">") };
  return defineScalar({
    ...comparing(name),
    doc,
    example: { sql: `1 ${name} 2`, result: String(outcomes.less) },
    row({ args: [{ type }] }) {
      if (name === "=") return equalityOf(type);
      const compare = comparator(type);
      return (a: Value, b: Value) => {
        const order = compare(a, b);
        return order < 0 ? outcomes.less : order > 0 ? outcomes.greater : outcomes.equal;
      };
    },
    vector: () => comparisonKernel(outcomes),
  });
}

export const comparisonOperators = [
  defineComparison("=", "Whether two values are equal."),
  defineComparison("<", "Whether the left side is the smaller."),
  defineComparison("<=", "Whether the left side is smaller or equal."),
  defineComparison(">", "Whether the left side is the larger."),
  defineComparison(">=", "Whether the left side is larger or equal."),
  defineScalar({
    ...comparing("<=>"),
    doc: "Whether two values are equal, or both null. It never gives null.",
    example: { sql: "NULL <=> NULL", result: "true" },
    nulls: "own",
    nullable: false,
    row({ args }) {
      const equal = equalityOf(args[0].type);
      return (a: Value, b: Value) => (a === null || b === null ? a === b : equal(a, b));
    },
  }),
  defineScalar({
    name: "in",
    internal: true,
    params: [
      { name: "value", type: "any" },
      { name: "list", type: "any", rest: true },
    ],
    doc: "Whether a value is in a list. It is null when there is no match and the list holds a null.",
    example: { sql: "404 IN (404, 410)", result: "true" },
    coerce(call) {
      const args = call.args.map((arg) => resolveCast(arg, withNamesOf(call.args[0].type, arg.type), call.settings));
      return checkOrderable("IN", unify({ ...call, args }, "The value and the list of IN"), call);
    },
    display: ([value, ...list]) => `(${value} IN (${list.join(", ")}))`,
    returns: BOOLEAN,
    nulls: "own",
    nullable: ({ args }) => args.some((arg) => arg.nullable),
    row({ args }) {
      const equal = equalityOf(args[0].type);
      return (value: Value, ...list: Value[]) => {
        if (value === null) return null;
        return list.some((item) => item !== null && equal(value, item)) || (list.includes(null) ? null : false);
      };
    },
    vector: ({ args }) => membershipKernel(args[0].type),
  }),
  defineMacro({
    name: "between",
    internal: true,
    params: [
      { name: "value", type: "any" },
      { name: "low", type: "any" },
      { name: "high", type: "any" },
    ],
    doc: "Whether a value lies in a range, both ends included.",
    example: { sql: "499 BETWEEN 400 AND 499", result: "true" },
    expand: ({ args: [value, low, high], apply }) => apply("and", apply(">=", value, low), apply("<=", value, high)),
  }),
];
