import { isAnsi, type Settings } from "../../../core/plan/settings";
import {
  arrayOf,
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimalOf,
  type Field,
  isFloating,
  isIntegral,
  isNumeric,
  mapOf,
  STRING,
  sameType,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  VOID,
} from "../../../core/plan/types";
import { DAY_TIME_UNITS, YEAR_MONTH_UNITS } from "../../../core/time/interval";
import { MAX_PRECISION } from "../../../core/values/decimal";
import { asDecimal, castCanGiveNull, isAtomic, isDatetime, isInterval } from "./rules";

type Widen = (a: DataType, b: DataType) => DataType | undefined;

/** Spark's wider type, as for UNION and coalesce. */
export function commonType(types: readonly DataType[], settings: Settings): DataType | undefined {
  const ansi = isAnsi(settings);
  // Strings go first, so that an int and a date, which have no common type, can still both join a string.
  const ordered = ansi ? types : [...types.filter(hasString), ...types.filter((type) => !hasString(type))];
  const widen: Widen = (a, b) => widenScalars(a, b, ansi) ?? withString(a, b, ansi) ?? widenNested(a, b, widen);
  return fold(ordered, widen);
}

/** As `commonType`, but a string never absorbs another type: the rule of `greatest` and `array_contains`. */
export function commonTypeWithoutStrings(types: readonly DataType[], settings: Settings): DataType | undefined {
  const widen: Widen = (a, b) => widenScalars(a, b, isAnsi(settings)) ?? widenNested(a, b, widen);
  return fold(types, widen);
}

/** Whether each decimal in `given` is still the same in `wide`, a type that it was widened to. */
export function keepsDecimals(given: DataType, wide: DataType): boolean {
  if (given.kind === "array" && wide.kind === "array") return keepsDecimals(given.element, wide.element);
  if (given.kind === "map" && wide.kind === "map") {
    return keepsDecimals(given.key, wide.key) && keepsDecimals(given.value, wide.value);
  }
  if (given.kind === "struct" && wide.kind === "struct") {
    return given.fields.every(({ type }, i) => keepsDecimals(type, wide.fields[i].type));
  }
  return given.kind !== "decimal" || sameType(given, wide);
}

const fold = (types: readonly DataType[], widen: Widen) =>
  types.reduce<DataType | undefined>((wide, type) => wide && widen(wide, type), VOID);

const hasString = (type: DataType): boolean =>
  type.kind === "array" ? hasString(type.element) : type.kind === "string";

function widenScalars(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  if (a.kind === "void") return b;
  if (b.kind === "void") return a;
  if (isNumeric(a) && isNumeric(b)) return widenNumbers(a, b, ansi);
  if (a.kind === "dayTimeInterval" && b.kind === a.kind) return { ...a, ...spanning(DAY_TIME_UNITS, a, b) };
  if (a.kind === "yearMonthInterval" && b.kind === a.kind) return { ...a, ...spanning(YEAR_MONTH_UNITS, a, b) };
  if (a.kind === b.kind) return isAtomic(a) || a.kind === "calendarInterval" ? a : undefined;
  if (!isDatetime(a) || !isDatetime(b)) return undefined;
  return a.kind === "timestamp" || b.kind === "timestamp" ? TIMESTAMP : TIMESTAMP_NTZ;
}

function spanning<Unit>(units: readonly Unit[], ...ranges: { start: Unit; end: Unit }[]) {
  const indexes = ranges.flatMap(({ start, end }) => [units.indexOf(start), units.indexOf(end)]);
  return { start: units[Math.min(...indexes)], end: units[Math.max(...indexes)] };
}

const NARROW_TO_WIDE = ["tinyint", "smallint", "int", "bigint", "float", "double"];

function widenNumbers(a: DataType, b: DataType, ansi: boolean): DataType {
  if (a.kind === "decimal" || b.kind === "decimal") {
    return isFloating(a) || isFloating(b) ? DOUBLE : widerDecimal(asDecimal(a), asDecimal(b));
  }
  const wider = NARROW_TO_WIDE.indexOf(a.kind) > NARROW_TO_WIDE.indexOf(b.kind) ? a : b;
  return ansi && wider.kind === "float" && a.kind !== b.kind ? DOUBLE : wider;
}

/** Past 38 digits, decimal places give way to whole digits. */
function widerDecimal(a: DecimalType, b: DecimalType): DecimalType {
  const whole = Math.max(a.precision - a.scale, b.precision - b.scale);
  const scale = Math.min(Math.max(a.scale, b.scale), MAX_PRECISION - whole);
  return decimalOf(whole + scale, scale);
}

/** Without ANSI the other side becomes text; with it, the text is read as the other side. */
function withString(a: DataType, b: DataType, ansi: boolean): DataType | undefined {
  const other = a.kind === "string" ? b : b.kind === "string" ? a : undefined;
  if (!other || !isAtomic(other)) return undefined;
  if (!ansi) return other.kind === "boolean" || other.kind === "binary" ? undefined : STRING;
  if (isNumeric(other)) return isIntegral(other) ? BIGINT : DOUBLE;
  return isInterval(other) ? undefined : other;
}

function widenNested(a: DataType, b: DataType, widen: Widen): DataType | undefined {
  const gainsNulls = (x: DataType, y: DataType, wide: DataType) => castCanGiveNull(x, wide) || castCanGiveNull(y, wide);
  if (a.kind === "array" && b.kind === "array") {
    const element = widen(a.element, b.element);
    return element && arrayOf(element, a.containsNull || b.containsNull || gainsNulls(a.element, b.element, element));
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [widen(a.key, b.key), widen(a.value, b.value)];
    if (!key || !value || gainsNulls(a.key, b.key, key)) return undefined;
    return mapOf(key, value, a.valueContainsNull || b.valueContainsNull || gainsNulls(a.value, b.value, value));
  }
  if (a.kind !== "struct" || b.kind !== "struct" || a.fields.length !== b.fields.length) return undefined;
  const fields: Field[] = [];
  for (const [i, x] of a.fields.entries()) {
    const y = b.fields[i];
    const type = x.name.toLowerCase() === y.name.toLowerCase() ? widen(x.type, y.type) : undefined;
    if (!type) return undefined;
    fields.push({ name: x.name, type, nullable: x.nullable || y.nullable || gainsNulls(x.type, y.type, type) });
  }
  return structOf(fields);
}
