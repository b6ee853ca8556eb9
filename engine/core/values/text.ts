import type { DataType } from "../plan/types";
import type { Long, MapValue, Value } from "../plan/values";
import { type CalendarInterval, calendarIntervalText, dayTimeText, yearMonthText } from "../time/interval";
import { dateText, timestampText } from "../time/iso";
import { zoneOfType } from "../time/zone";
import { decimalText, scientificDecimalText } from "./decimal";
import { doubleText, floatText } from "./float-text";

export { doubleText, floatText };

export type Printer = (value: Value) => string;

/** Where `show()` and a cast to string differ. */
type Style = Readonly<{
  timeZone: string;
  nullText: string;
  binary(bytes: Uint8Array): string;
  decimal(unscaled: bigint, scale: number): string;
}>;

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export const hexBytes = (bytes: Uint8Array): string[] =>
  Array.from(bytes, (byte) => byte.toString(16).toUpperCase().padStart(2, "0"));

/** As `show()` prints a value, null included. */
export function displayText(type: DataType, timeZone: string): Printer {
  const binary = (bytes: Uint8Array) => `[${hexBytes(bytes).join(" ")}]`;
  return nullablePrinter(type, { timeZone, nullText: "NULL", binary, decimal: decimalText });
}

/** As a cast to string gives a value that is not null. */
export function castText(type: DataType, timeZone: string, ansi: boolean): Printer {
  const decimal = ansi ? decimalText : scientificDecimalText;
  return printer(type, { timeZone, nullText: "null", binary: (bytes) => decoder.decode(bytes), decimal });
}

function nullablePrinter(type: DataType, style: Style): Printer {
  const print = printer(type, style);
  return (value) => (value === null ? style.nullText : print(value));
}

function printer(type: DataType, style: Style): Printer {
  switch (type.kind) {
    case "double":
      return doubleText as Printer;
    case "float":
      return floatText as Printer;
    case "decimal":
      return (value) => style.decimal(value as bigint, type.scale);
    case "binary":
      return style.binary as Printer;
    case "date":
      return dateText as Printer;
    case "timestamp":
    case "timestamp_ntz": {
      const zone = zoneOfType(type, style.timeZone);
      return (value) => timestampText(value as Long, zone);
    }
    case "dayTimeInterval":
      return (value) => dayTimeText(value as Long, type.start, type.end);
    case "yearMonthInterval":
      return (value) => yearMonthText(value as number, type.start, type.end);
    case "calendarInterval":
      return (value) => calendarIntervalText(value as CalendarInterval);
    case "array": {
      const print = nullablePrinter(type.element, style);
      return (value) => `[${(value as Value[]).map(print).join(", ")}]`;
    }
    case "map": {
      const printKey = nullablePrinter(type.key, style);
      const printValue = nullablePrinter(type.value, style);
      return (value) => {
        const { keys, values } = value as MapValue;
        return `{${keys.map((key, i) => `${printKey(key)} -> ${printValue(values[i])}`).join(", ")}}`;
      };
    }
    case "struct": {
      const fields = type.fields.map((field) => nullablePrinter(field.type, style));
      return (value) => `{${fields.map((print, i) => print((value as Value[])[i])).join(", ")}}`;
    }
    default:
      return String;
  }
}
