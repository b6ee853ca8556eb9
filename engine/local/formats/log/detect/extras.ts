// The columns that a file has beyond the standard ones, and their types.
import { Action } from "../../reader/opcodes";
import type { Storage } from "../../reader/parser";
import { addExtra, type Extras, isStandard } from "../columns";
import type { LineFormat } from "../line-format";
import type { Request } from "../request";
import { keepsText } from "../values";

/** Clients choose their headers, and some servers log them all. */
export const MOST_KEYS = 200;

/** `keysLeftOut` is how many of the records' keys were too many. */
export function extrasIn(formats: readonly LineFormat[], requests: readonly Request[]) {
  const extras: Extras = new Map();
  for (const step of formats.flatMap(({ steps }) => steps)) {
    const { action, columns } = keepsText(step) ? { action: Action.Text, columns: step.columns.slice(1) } : step;
    const [name] = columns;
    const storage = action === Action.Text ? "text" : action === Action.Integer ? "integer" : "double";
    if (name !== undefined && !isStandard(name)) addExtra(extras, name, storage);
  }
  return { extras, keysLeftOut: addKeys(extras, requests) };
}

/** A key is a number if it always was one. */
function addKeys(extras: Extras, requests: readonly Request[]): number {
  const seen: Extras = new Map();
  const counts = new Map<string, number>();
  for (const { readings, values, syntax } of requests.filter((request) => "values" in request)) {
    for (const [i, { action, columns }] of readings.entries()) {
      const [name] = columns;
      if (name === undefined || isStandard(name)) continue;
      counts.set(name, (counts.get(name) ?? 0) + 1);
      // Only JSON tells a number from text, and an empty value from none.
      const value = syntax === "JSON" ? values[i] : asTyped(String(values[i] ?? ""));
      if (value !== null) addExtra(seen, name, storageOf(action, value));
    }
  }
  const commonest = [...counts].sort((a, b) => b[1] - a[1]).slice(0, MOST_KEYS);
  const kept = new Set(commonest.map(([name]) => name));
  for (const name of counts.keys()) if (kept.has(name)) addExtra(extras, name, seen.get(name) ?? "text");
  return counts.size - kept.size;
}

function asTyped(text: string): string | number | null {
  if (text === "" || text === "-") return null;
  return /^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?$/.test(text) ? Number(text) : text;
}

/** JSON writes the double 2.0 as 2, so only a field that is known to be whole is an integer. */
function storageOf(action: Action, value: unknown): Storage {
  if (action === Action.Integer && /^(-|\d{0,15})$/.test(String(value))) return "integer";
  return typeof value === "number" || (action === Action.Number && /^(-|[\d.]*)$/.test(String(value)))
    ? "double"
    : "text";
}
