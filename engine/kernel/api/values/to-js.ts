import { BlimpError } from "../../../core/plan/errors";
import type { DataType, Schema } from "../../../core/plan/types";
import type { Long, MapValue, Value } from "../../../core/plan/values";
import { dateText } from "../../../core/time/iso";
import { toNumber } from "../../../core/values/decimal";
import { floorDivideLong } from "../../../core/values/long";
import { displayText } from "../../../core/values/text";
import { type Batch, type Vector, valuesOf } from "../../../core/vectors/vector";
import type { Row } from "../row";

type Convert = (value: Value) => unknown;

/** Turns the engine's values of one type into what `collect()` gives. */
export function toJs(type: DataType): Convert {
  const convert = converter(type);
  return convert ? (value) => (value === null ? null : convert(value)) : (value) => value;
}

function converter(type: DataType): Convert | undefined {
  switch (type.kind) {
    case "decimal":
      return (value) => toNumber(value as bigint, type.scale);
    case "date":
      return (value) => dateText(value as number);
    case "timestamp":
      return (value) => new Date(Number(floorDivideLong(value as Long, 1000)));
    case "timestamp_ntz":
    case "dayTimeInterval":
    case "yearMonthInterval":
    case "calendarInterval":
      return displayText(type, "UTC");
    case "binary":
      return (value) => (value as Uint8Array).slice();
    case "array": {
      const item = toJs(type.element);
      return (value) => (value as Value[]).map(item);
    }
    case "map": {
      const [key, item] = [toJs(type.key), toJs(type.value)];
      return (value) => {
        const { keys, values } = value as MapValue;
        return new Map(keys.map((each, index) => [key(each), item(values[index])]));
      };
    }
    case "struct": {
      const fields = type.fields.map(({ name, type }) => [name, toJs(type)] as const);
      return (value) => Object.fromEntries(fields.map(([name, item], i) => [name, item((value as Value[])[i])]));
    }
    default:
      return undefined;
  }
}

export function jsValuesOf(vector: Vector, type: DataType): readonly unknown[] {
  return converter(type) ? valuesOf(vector).map(toJs(type)) : valuesOf(vector);
}

/** Turns batches into plain objects. */
export function rowMaker(schema: Schema): (batch: Batch) => Row[] {
  const names = schema.map(({ name }) => name);
  const seen = new Set<string>();
  const repeated = names.find((name) => seen.size === seen.add(name).size);
  if (repeated !== undefined) {
    throw new BlimpError({
      code: "DUPLICATE_COLUMN_NAME",
      message: `Two columns are named "${repeated}", and a row's object can hold only one of them.`,
      hint: `Give all ${names.length} columns their own names with toDF(...), or alias or drop one of the two.`,
    });
  }
  // Copying a template gives every row one shape, and makes even `__proto__` an ordinary property.
  const template: Row = Object.fromEntries(names.map((name) => [name, null]));
  return (batch) => {
    const rows = Array.from({ length: batch.length }, () => ({ ...template }));
    for (const [index, { name, type }] of schema.entries()) {
      const values = jsValuesOf(batch.columns[index], type);
      for (let row = 0; row < rows.length; row++) rows[row][name] = values[row];
    }
    return rows;
  };
}
