// Durations whose unit depends on the server or on its settings, and is told by their values.
import type { FieldMeaning } from "../../../../core/plan/log-fields";
import { Action } from "../../reader/opcodes";
import { TOMCAT_DURATION } from "../apache";
import type { Request } from "../request";

/** `reason` is why the unit is in doubt, if it is. */
export type Unit = Readonly<{ field: string; meaning: FieldMeaning; reason?: string }>;

const IIS_FIELD = /^(?:s-(?:ip|port|sitename|computername)|sc-(?:substatus|win32-status))$/;

/** nginx's names for seconds, which it always writes with a fraction. People copy them for Apache's whole numbers. */
const NGINX_NAME = /^(?:request_time|reqtime|rt)$/i;

/** No request is served in under a microsecond, and few servers take a second over their quickest. */
const LEAST_NANOSECONDS = 1000;

export function unitOf(requests: readonly Request[], isDeclared: boolean): Unit | undefined {
  const timed = requests.flatMap((request) => {
    const place = request.readings.findIndex(({ action }) => action === Action.Duration);
    const text = request.texts[place];
    const field = request.readings[place]?.name;
    return field && text !== undefined && /^\d[\d.e+-]*$/i.test(text) ? [{ request, field, text }] : [];
  });
  const [{ request, field } = {}] = timed;
  if (!request || !field) return undefined;
  const texts = timed.filter((each) => each.field === field).map(({ text }) => text);
  const isWhole = texts.every((text) => /^\d+$/.test(text));
  if (isDeclared && field === TOMCAT_DURATION) {
    return { field, meaning: "response_time in us", reason: "Tomcat wrote milliseconds before version 10" };
  }
  if (field.toLowerCase() === "time-taken") {
    const isIis = request.format.name === "IIS" || request.readings.some(({ name }) => IIS_FIELD.test(name ?? ""));
    if (!isWhole) return { field, meaning: "response_time in s" };
    return { field, meaning: "response_time in ms", reason: isIis ? undefined : "servers differ" };
  }
  if (!isWhole) return undefined;
  if (request.format.name === "Caddy") {
    const numbers = texts.map(Number).filter((number) => number > 0);
    const meaning = numbers.every((number) => number >= LEAST_NANOSECONDS)
      ? "response_time in ns"
      : "response_time in ms";
    return numbers.length > 0 ? { field, meaning, reason: "Caddy's duration_format may be nano or ms" } : undefined;
  }
  const meaning = likeliestUnit(texts);
  if (isDeclared || !NGINX_NAME.test(field) || meaning === "response_time in s") return undefined;
  return { field, meaning, reason: "its whole numbers are too large for nginx's seconds" };
}

/** The unit in which the middle one of some numbers is an ordinary time for a request to take. */
export function likeliestUnit(texts: readonly string[]): FieldMeaning {
  const middle = texts.map(Number).sort((a, b) => a - b)[texts.length >> 1];
  if (middle < 5) return "response_time in s";
  if (middle < 2000) return "response_time in ms";
  return middle < 2_000_000 ? "response_time in us" : "response_time in ns";
}
