// Spark makes a double of a column that has one fraction among its 64-bit ids, and so makes one id of several.

import { arrayOf, type DataType, field, STRING, structOf } from "../../../core/plan/types";
import { type Json, JsonNumber, JsonObject } from "../../../language/functions/json/parse";

/** A double holds every whole number of up to 15 digits. */
export const mayHoldLongNumber = (text: string) => /(?<![\d.])\d{16}/.test(text);

/** Programs that write a large double in full write it as JavaScript does, or digit for digit. */
function survivesAsDouble({ text }: JsonNumber): boolean {
  const double = Number(text);
  return Number.isFinite(double) && (String(double) === text || BigInt(double) === BigInt(text));
}

/** The places in some records where a whole number stands that a double would change. */
export class LongNumbers {
  private isHere = false;
  private readonly fields = new Map<string, LongNumbers>();

  add(json: Json): void {
    if (json instanceof JsonNumber) {
      this.isHere ||= json.isWhole && !survivesAsDouble(json);
    } else if (Array.isArray(json)) {
      for (const item of json) this.add(item);
    } else if (json instanceof JsonObject) {
      for (const [at, key] of json.keys.entries()) {
        const inner = this.fields.get(key) ?? new LongNumbers();
        this.fields.set(key, inner);
        inner.add(json.values[at]);
      }
    }
  }

  /** The records' type, with text in place of each double that would change one of them. */
  keptIn(type: DataType): DataType {
    if (type.kind === "array") return arrayOf(this.keptIn(type.element));
    if (type.kind !== "struct") return type.kind === "double" && this.isHere ? STRING : type;
    return structOf(type.fields.map(({ name, type }) => field(name, this.fields.get(name)?.keptIn(type) ?? type)));
  }
}
