// Durations whose unit depends on the server or on its settings, and is told by their values.
import type { FieldMeaning } from "../../../../core/plan/log-fields";
import { Action } from "../../reader/opcodes";
import type { Request } from "../parser";

/** `reason` is why the unit is in doubt, if it is. */
export type Unit = Readonly<{ field: string; meaning: FieldMeaning; reason?: string }>;

/** No request is served in under a microsecond, and few servers take a second over their quickest. */
const LEAST_NANOSECONDS = 1000;

const IIS_FIELD = /^(?:s-(?:ip|port|sitename|computername)|sc-(?:substatus|win32-status))$/;

export function unitOf(requests: readonly Request[]): Unit | undefined {
  const timed = requests.flatMap((request) => {
    const place = request.readings.findIndex(({ action }) => action === Action.Duration);
    const text = request.texts[place];
    const field = request.readings[place]?.name;
    const isUnsettled = request.format.name === "Caddy" || field?.toLowerCase() === "time-taken";
    return isUnsettled && field && text !== undefined && /^[\d.e+-]*\d$/.test(text) ? [{ request, field, text }] : [];
  });
  if (timed.length === 0) return undefined;
  const [{ request, field }] = timed;
  if (timed.some(({ text }) => /[.e]/.test(text))) return { field, meaning: "response_time in s" };
  if (request.format.name === "Caddy") {
    const numbers = timed.map(({ text }) => Number(text)).filter((number) => number > 0);
    if (numbers.length === 0) return undefined;
    const meaning = numbers.every((number) => number >= LEAST_NANOSECONDS)
      ? "response_time in ns"
      : "response_time in ms";
    return { field, meaning, reason: "Caddy's duration_format may be nano or ms" };
  }
  const isIis = request.format.name === "IIS" || request.readings.some(({ name }) => IIS_FIELD.test(name ?? ""));
  return { field, meaning: "response_time in ms", reason: isIis ? undefined : "servers differ" };
}
