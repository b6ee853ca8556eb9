import { BIGINT, type DataType, DOUBLE, field, INT, type Schema, STRING, TIMESTAMP } from "../../../core/plan/types";
import type { Storage } from "../reader/parser";
import type { ColumnSpec } from "../reader/protocol";

/** Every access log has these columns, in this order, with nulls where it does not log them. */
const STANDARD: readonly (readonly [name: string, type: DataType, storage: Storage])[] = [
  ["ip_address", STRING, "text"],
  ["client_id", STRING, "text"],
  ["user_id", STRING, "text"],
  ["date_time", STRING, "timeText"],
  ["method", STRING, "text"],
  ["endpoint", STRING, "text"],
  ["protocol", STRING, "text"],
  ["response_code", INT, "integer"],
  ["content_size", BIGINT, "integer"],
  ["ts", TIMESTAMP, "integer"],
  ["referer", STRING, "text"],
  ["user_agent", STRING, "text"],
  ["host", STRING, "text"],
  ["response_time", DOUBLE, "double"],
  ["forwarded_for", STRING, "text"],
];

const STANDARD_NAMES = new Set(STANDARD.map(([name]) => name));
export const isStandard = (column: string) => STANDARD_NAMES.has(column);

/** The other columns, in the order in which they were first seen. */
export type Extras = Map<string, Storage>;

/** Where formats disagree, the column takes the type that holds both. */
export function addExtra(extras: Extras, name: string, storage: Storage): void {
  const known = extras.get(name) ?? storage;
  extras.set(name, known === storage ? known : known === "text" || storage === "text" ? "text" : "double");
}

export function columnsWith(extras: Extras): { schema: Schema; columns: ColumnSpec[] } {
  const typeOf = (storage: Storage) => (storage === "integer" ? BIGINT : storage === "double" ? DOUBLE : STRING);
  const all = [...STANDARD, ...[...extras].map(([name, storage]) => [name, typeOf(storage), storage] as const)];
  return {
    schema: all.map(([name, type]) => field(name, type)),
    columns: all.map(([name, , storage]) => ({ name, storage })),
  };
}

/** The column of a field that fills no standard one, even if it has such a name. */
export function ownColumn(name: string): string {
  const column = snakeCase(name);
  return isStandard(column) ? `logged_${column}` : column;
}

/** `X-Request-ID` and `xRequestId` both become `x_request_id`. */
export function snakeCase(name: string): string {
  const words = name.replace(/([a-z\d])([A-Z])|([A-Z])([A-Z][a-z])/g, "$1$3_$2$4").match(/[\p{L}\p{N}]+/gu);
  return words?.join("_").toLowerCase() ?? "field";
}
