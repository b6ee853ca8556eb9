import { call, cast, literal, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { DataType } from "../../core/plan/types";
import type { Long, MapValue, Value } from "../../core/plan/values";
import { decimalText } from "../../core/values/decimal";
import type { Message } from "../protocol/messages";
import { toSparkType } from "../types";

export type Literal = Message<"Expression.Literal">;

/** Undefined for a type that the message cannot state whole: an interval's units, or a collection. */
export function literalOf(value: Value, type: DataType): Literal | undefined {
  if (value === null) return { null: toSparkType(type) };
  switch (type.kind) {
    case "tinyint":
      return { byte: value as number };
    case "smallint":
      return { short: value as number };
    case "int":
      return { integer: value as number };
    case "bigint":
      return { long: BigInt(value as Long) };
    case "timestamp":
      return { timestamp: BigInt(value as Long) };
    case "timestamp_ntz":
      return { timestampNtz: BigInt(value as Long) };
    case "decimal":
      return {
        decimal: { value: decimalText(value as bigint, type.scale), precision: type.precision, scale: type.scale },
      };
    case "calendarInterval": {
      const [months, days, microseconds] = value as [number, number, Long];
      return { calendarInterval: { months, days, microseconds: BigInt(microseconds) } };
    }
    case "boolean":
    case "float":
    case "double":
    case "string":
    case "binary":
    case "date":
      return { [type.kind]: value };
    default:
      return undefined;
  }
}

/** The call that builds a constant array, map or struct. */
export function collectionOf(value: Value, type: DataType): Expr | undefined {
  const built = (name: string, args: Expr[]) => cast(call(name, ...args), type);
  const items = value as readonly Value[];
  if (type.kind === "array") {
    return built(
      "array",
      items.map((item) => typedLiteral(item, type.element)),
    );
  }
  if (type.kind === "struct") {
    return built(
      "named_struct",
      type.fields.flatMap((field, i) => [literal(field.name), typedLiteral(items[i], field.type)]),
    );
  }
  if (type.kind !== "map") return undefined;
  const { keys, values } = value as MapValue;
  return built(
    "map",
    keys.flatMap((key, i) => [typedLiteral(key, type.key), typedLiteral(values[i], type.value)]),
  );
}
