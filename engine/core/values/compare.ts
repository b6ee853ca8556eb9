import type { DataType } from "../plan/types";
import type { MapValue, Value } from "../plan/values";

export type Comparator = (a: Value, b: Value) => number;
export type Key = string | number | bigint | boolean | null;

/** NaN equals itself and follows every other number; -0 equals 0. */
export function compareDoubles(a: number, b: number): number {
  if (a < b) return -1;
  if (a > b) return 1;
  return a === b ? 0 : Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** By code point, which is the order of UTF-8 bytes. JavaScript's own order puts emoji before U+E000. */
export function compareStrings(a: string, b: string): number {
  if (a === b) return 0;
  const length = Math.min(a.length, b.length);
  for (let i = 0; i < length; i++) {
    const x = a.charCodeAt(i);
    const y = b.charCodeAt(i);
    if (x !== y) return x < 0xd800 || y < 0xd800 ? x - y : surrogatesLast(x) - surrogatesLast(y);
  }
  return a.length - b.length;
}

const surrogatesLast = (unit: number) => (unit < 0xe000 ? unit + 0x2800 : unit);

const comparePrimitives = (a: number | bigint | boolean, b: number | bigint | boolean) => (a < b ? -1 : a > b ? 1 : 0);

function compareSequences(comparatorAt: (index: number) => Comparator): Comparator {
  return (left, right) => {
    const a = left as ArrayLike<Value>;
    const b = right as ArrayLike<Value>;
    for (let i = 0; i < a.length && i < b.length; i++) {
      const order =
        a[i] === null || b[i] === null ? Number(b[i] === null) - Number(a[i] === null) : comparatorAt(i)(a[i], b[i]);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

/** Spark's order, for values that are not null. Inside an array or a struct, null comes first. */
export function comparator(type: DataType): Comparator {
  switch (type.kind) {
    case "float":
    case "double":
      return compareDoubles as Comparator;
    case "string":
      return compareStrings as Comparator;
    case "binary":
    case "calendarInterval":
      return compareSequences(() => comparePrimitives as Comparator);
    case "array": {
      const compare = comparator(type.element);
      return compareSequences(() => compare);
    }
    case "struct": {
      const fields = type.fields.map((field) => comparator(field.type));
      return compareSequences((index) => fields[index]);
    }
    case "map": {
      // Maps have no order in SQL; this one serves to bring equal maps together.
      const key = keyer(type);
      return (a, b) => compareStrings(key(a) as string, key(b) as string);
    }
    default:
      return comparePrimitives as Comparator;
  }
}

/** Whether values of the type can be sorted, and compared with `<`. */
export function isOrderable(type: DataType): boolean {
  if (type.kind === "array") return isOrderable(type.element);
  if (type.kind === "struct") return type.fields.every((field) => isOrderable(field.type));
  return type.kind !== "map" && type.kind !== "calendarInterval";
}

/** Keys are `===`, and the same to a `Map`, exactly when Spark groups the values together. */
export function keyer(type: DataType): (value: Value) => Key {
  switch (type.kind) {
    case "float":
    case "double":
      return (value) => (value === null ? null : Number.isNaN(value) ? "NaN" : (value as number) + 0);
    case "binary":
    case "calendarInterval":
    case "array":
    case "struct":
    case "map": {
      const encode = encoder(type);
      return (value) => (value === null ? null : encode(value));
    }
    default:
      return (value) => value as Key;
  }
}

type Encoder = (value: Value) => string;

function nullableEncoder(type: DataType): Encoder {
  const encode = encoder(type);
  return (value) => (value === null ? "~" : encode(value));
}

/** Text that two values of one type share only if they are equal. */
function encoder(type: DataType): Encoder {
  switch (type.kind) {
    case "string":
      return (value) => `${(value as string).length}:${value}`;
    case "binary":
    case "calendarInterval":
      return (value) => `[${(value as Uint8Array).join()}]`;
    case "array": {
      const encode = nullableEncoder(type.element);
      return (value) => `[${(value as Value[]).map(encode).join()}]`;
    }
    case "struct": {
      const fields = type.fields.map((field) => nullableEncoder(field.type));
      return (value) => `[${fields.map((encode, i) => encode((value as Value[])[i])).join()}]`;
    }
    case "map": {
      const encodeKey = nullableEncoder(type.key);
      const encodeValue = nullableEncoder(type.value);
      return (value) => {
        const { keys, values } = value as MapValue;
        const entries = keys.map((key, i) => `${encodeKey(key)}=${encodeValue(values[i])}`);
        return `[${entries.sort().join()}]`;
      };
    }
    default:
      return String;
  }
}
