import { backquoted } from "../../core/plan/names";
import { cannotExplore } from "../../core/plan/refusals";
import { type DataType, typeDdl, typeName } from "../../core/plan/types";
import { type Long, toLong, type Value } from "../../core/plan/values";
import { secondsOf } from "../../core/time/calendar";
import { timestampText } from "../../core/time/iso";
import { offsetText, zoneOf } from "../../core/time/zone";
import { decimalText } from "../../core/values/decimal";
import { displayText, hexBytes } from "../../core/values/text";

// Values as SQL. This is the one way by which a log's values enter code.

/** How SQL is written, which depends on who is to read it. */
export type Style = Readonly<
  /** For a person: as it would be typed, with times on the clocks of `timeZone`. */
  | { exact: false; timeZone: string }
  /** For Spark: every name is quoted, and every literal states its type and means the same in any zone. */
  | { exact: true }
>;

export const EXACT: Style = { exact: true };

/** Thrown in the exact style for what text cannot hold, such as a subquery over a DataFrame. */
export class NoSyntax extends Error {}

/** A person is told why there is no text. The Spark backend looks for another way to send the expression. */
export const noText = (style: Style, why: string): Error => (style.exact ? new NoSyntax() : cannotExplore(why));

export const typeText = (type: DataType, style: Style) => (style.exact ? typeDdl(type, backquoted) : typeName(type));

const unitEscape = (unit: string) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** What cannot be seen, or would break or turn round the line, is spelt out. */
function quoted(text: string): string {
  const escaped = text.replace(/['\\]/g, "\\$&");
  return `'${escaped.replace(/[\p{C}\p{Zl}\p{Zp}]/gu, (unseen) => unseen.split("").map(unitEscape).join(""))}'`;
}

/** An instant on the zone's clocks, with its offset, so that it is the same instant when it is read in another zone. */
export function instantText(micros: Long, timeZone: string): string {
  const zone = zoneOf(timeZone);
  return timestampText(micros, zone) + offsetText(zone.offsetAt(secondsOf(micros)));
}

export const microsAt = (milliseconds: number) => toLong(BigInt(Math.round(milliseconds)) * 1000n);

const SUFFIXES = { tinyint: "Y", smallint: "S", int: "", bigint: "L", float: "F", double: "D", decimal: "BD" };

export function literalText(value: Value, type: DataType, style: Style): string {
  const { exact } = style;
  if (value === null) return exact && type.kind !== "void" ? `CAST(NULL AS ${typeText(type, style)})` : "NULL";
  const shown = () => displayText(type, "UTC")(value);
  switch (type.kind) {
    case "string":
      return quoted(value as string);
    case "boolean":
      return String(value);
    case "tinyint":
    case "smallint":
    case "int":
    case "bigint":
      return `${value}${exact ? SUFFIXES[type.kind] : ""}`;
    case "decimal":
      return `${decimalText(value as bigint, type.scale)}${exact ? SUFFIXES.decimal : ""}`;
    case "float":
    case "double":
      if (!Number.isFinite(value)) return `CAST('${value}' AS ${type.kind.toUpperCase()})`;
      return `${exact ? shown() : value}${SUFFIXES[type.kind]}`;
    case "date":
    case "timestamp_ntz":
      return `${type.kind.toUpperCase()} '${shown()}'`;
    case "timestamp":
      return `TIMESTAMP '${style.exact ? `${shown()}Z` : instantText(value as Long, style.timeZone)}'`;
    case "dayTimeInterval":
    case "yearMonthInterval":
      if (exact) return shown();
      break;
    case "binary":
      if (exact) return `X'${hexBytes(value as Uint8Array).join("")}'`;
      break;
  }
  throw noText(style, `This is worked out from a value of the type ${typeName(type)}, which has no plain form.`);
}
