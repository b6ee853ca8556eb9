import { type JsonDialect, JsonObject, JsonReader } from "../../../language/functions/json/parse";

/**
 * The objects in a record, each of which is a row, or why it has none. Spark reads a record's first value and drops
 * the rest unseen. Here further objects are rows too, and anything else after them is a fault.
 */
export function objectsOf(text: string, dialect: JsonDialect): JsonObject[] | string {
  const reader = new JsonReader(text, dialect);
  const objects: JsonObject[] = [];
  while (!reader.atEnd()) {
    const json = reader.read();
    if (json === undefined) return "Not valid JSON";
    for (const item of Array.isArray(json) ? json : [json]) {
      if (!(item instanceof JsonObject)) return "Not a JSON object";
      objects.push(item);
    }
    if (!reader.atEnd() && text[reader.position] === ",") reader.position++;
  }
  return objects;
}
