import type { ErrorCode } from "../../core/plan/error-codes";
import { BlimpError, type Span } from "../../core/plan/errors";
import type { Typed } from "../../core/plan/typed";
import { type DataType, typeName } from "../../core/plan/types";
import { isOrderable } from "../../core/values/compare";

export function fail(code: ErrorCode, message: string, span?: Span, hint?: string): never {
  throw new BlimpError({ code, message, span, hint });
}

export const counted = (count: number, noun: string) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function holdsMap(type: DataType): boolean {
  if (type.kind === "array") return holdsMap(type.element);
  return type.kind === "struct" ? type.fields.some((field) => holdsMap(field.type)) : type.kind === "map";
}

export function checkOrderable(type: DataType, span?: Span): void {
  if (isOrderable(type)) return;
  const hint = holdsMap(type) ? "Sort by one of the map's items, or by map_entries(...)." : undefined;
  fail("DATATYPE_MISMATCH.INVALID_ORDERING_TYPE", `Values of type ${typeName(type)} have no order.`, span, hint);
}

export function checkCondition(
  condition: Typed,
  span?: Span,
  code: ErrorCode = "DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN",
): Typed {
  if (condition.type.kind === "boolean") return condition;
  const message = `A condition must be true or false, and this is of type ${typeName(condition.type)}.`;
  return fail(code, message, span, "Compare it with something, as in x > 0 or x IS NOT NULL.");
}
