import {
  type DataType,
  type DecimalType,
  decimalOf,
  isAnyTimestamp,
  isFloating,
  isIntegral,
  isNumeric,
  sameType,
} from "../../../core/plan/types";

// Which conversions Spark allows, by type alone.

export const isDatetime = (type: DataType) => type.kind === "date" || isAnyTimestamp(type);

/** The two kinds of interval that have a fixed size, and so an order. */
export const isInterval = ({ kind }: DataType) => kind === "dayTimeInterval" || kind === "yearMonthInterval";

export const isAtomic = ({ kind }: DataType) =>
  kind !== "array" && kind !== "map" && kind !== "struct" && kind !== "void" && kind !== "calendarInterval";

export const isExact = (type: DataType) => isIntegral(type) || type.kind === "decimal";

/** The width of an integral type. */
export const bitsOf = ({ kind }: DataType) =>
  kind === "tinyint" ? 8 : kind === "smallint" ? 16 : kind === "int" ? 32 : 64;

const DIGITS_BY_BITS = { 8: 3, 16: 5, 32: 10, 64: 20 };

/** The decimal type that Spark gives a value where a decimal is wanted. */
export function asDecimal(type: DataType): DecimalType {
  if (type.kind === "decimal") return type;
  if (!isNumeric(type)) return decimalOf(38, 18);
  if (isFloating(type)) return type.kind === "float" ? decimalOf(14, 7) : decimalOf(30, 15);
  return decimalOf(DIGITS_BY_BITS[bitsOf(type)], 0);
}

/** Whether CAST accepts the pair. `strict` is for ANSI mode and `try_cast`. */
export function canCast(from: DataType, to: DataType, strict: boolean): boolean {
  if (from.kind === "void" || to.kind === "string") return true;
  if (from.kind === "array") return to.kind === "array" && canCast(from.element, to.element, strict);
  if (from.kind === "map") {
    if (to.kind !== "map" || (!strict && castCanGiveNull(from.key, to.key))) return false;
    return canCast(from.key, to.key, strict) && canCast(from.value, to.value, strict);
  }
  if (from.kind === "struct") {
    if (to.kind !== "struct" || from.fields.length !== to.fields.length) return false;
    return from.fields.every((field, i) => canCast(field.type, to.fields[i].type, strict));
  }
  if (from.kind === to.kind) return true;
  if (from.kind === "string") return isAtomic(to) || to.kind === "calendarInterval";
  if (isInterval(from) || isInterval(to)) return isExact(from) || isExact(to);
  if (isNumeric(from) && (isNumeric(to) || to.kind === "boolean" || to.kind === "timestamp")) return true;
  if (isNumeric(to) && (from.kind === "boolean" || from.kind === "timestamp")) return true;
  if (isDatetime(from) && isDatetime(to)) return true;
  if (strict || from.kind === "timestamp_ntz") return false;
  if (isDatetime(from)) return isNumeric(to) || to.kind === "boolean";
  return (from.kind === "boolean" && to.kind === "timestamp") || (isIntegral(from) && to.kind === "binary");
}

/** Whether a cast outside ANSI mode can turn a value into null. */
export function castCanGiveNull(from: DataType, to: DataType): boolean {
  if (from.kind === "void" || to.kind === "string" || sameType(from, to)) return false;
  if (from.kind === "string") return to.kind !== "binary";
  if (from.kind === "date") return !isAnyTimestamp(to);
  if (from.kind === "timestamp" && isIntegral(to)) return to.kind !== "bigint";

  if (to.kind === "decimal") return !holdsAll(to, from);
  if (to.kind === "timestamp") return isFloating(from);
  return isIntegral(to) && (isFloating(from) || from.kind === "decimal");
}

function holdsAll(to: DecimalType, from: DataType): boolean {
  if (from.kind === "boolean") return to.precision > to.scale;
  if (!isExact(from)) return false;
  const { precision, scale } = asDecimal(from);
  const spare = to.precision - to.scale - (precision - scale);
  // Rounding away decimal places can carry into one more whole digit.
  return spare > 0 || (spare === 0 && to.scale >= scale);
}

/** Whether an argument of one type is converted, unasked, for a parameter of another. */
export function canCastImplicitly(from: DataType, to: DataType, ansi: boolean): boolean {
  if (from.kind === "void" || sameType(from, to)) return true;
  if (from.kind === "array") return to.kind === "array" && canCastImplicitly(from.element, to.element, ansi);
  if (from.kind === "map") {
    return (
      to.kind === "map" && canCastImplicitly(from.key, to.key, ansi) && canCastImplicitly(from.value, to.value, ansi)
    );
  }
  if (to.kind === "string") return isAtomic(from);
  if (from.kind === "string") return ansi ? isAtomic(to) : isNumeric(to) || isDatetime(to) || to.kind === "binary";
  if (isInterval(from)) return from.kind === to.kind;
  return (isNumeric(from) && isNumeric(to)) || (isDatetime(from) && isDatetime(to));
}
