import { Column } from "./api/column";
import { isFrame } from "./api/handle";
import { Pending } from "./api/session/pending";
import { withoutScope } from "./api/session/user-failure";
import { callOf } from "./api/uncalled";
import { RDD } from "./rdd/rdd";

const LINE_WIDTH = 100;
const MOST_ITEMS = 1000;
const MOST_DEPTH = 6;

/** The line that `console.log(...values)` prints. A first string may hold `%s`, `%d`, `%i`, `%f`, `%o` and `%j`. */
export function formatLine(values: readonly unknown[]): string {
  const rest = [...values];
  const plain = (value: unknown) => (typeof value === "string" ? value : inspect(value));
  if (typeof rest[0] !== "string" || rest.length === 1) return rest.map(plain).join(" ");
  const first = (rest.shift() as string).replace(/%[sdifoOjc%]/g, (marker) => {
    if (marker === "%%") return "%";
    if (rest.length === 0) return marker;
    const value = rest.shift();
    if (marker === "%d" || marker === "%f") return inspect(typeof value === "bigint" ? value : Number(value));
    if (marker === "%i") return inspect(Math.trunc(Number(value)));
    if (marker === "%j") return JSON.stringify(value);
    return marker === "%c" ? "" : marker === "%s" ? plain(value) : inspect(value);
  });
  return [first, ...rest.map(plain)].join(" ");
}

/** A value as text, much as Node prints it, and the same in a browser. */
export function inspect(value: unknown, parents: readonly object[] = []): string {
  if (typeof value === "string")
    return `'${JSON.stringify(value).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;
  if (typeof value === "bigint") return `${value}n`;
  if (callOf(value)) return `[Method: call it to get its result, as in ${callOf(value)}]`;
  if (typeof value === "function") return `[Function${value.name ? `: ${value.name}` : ""}]`;
  if (typeof value !== "object" || value === null) return Object.is(value, -0) ? "-0" : String(value);
  if (parents.includes(value)) return "[Circular]";
  return opaque(value) ?? (parents.length > MOST_DEPTH ? "[…]" : container(value, [...parents, value]));
}

function opaque(value: object): string | undefined {
  if (isFrame(value)) return "[DataFrame: print it with show(), or draw it with z.show]";
  if (value instanceof RDD) return "[RDD: get its records with await take(n)]";
  if (value instanceof Column) return "[Column]";
  if (value instanceof Pending) return '[Promise: put "await" before the call to get its result]';
  if (value instanceof Promise) return "[Promise]";
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "Invalid Date" : value.toISOString();
  if (value instanceof Error) return `${value.name}: ${withoutScope(value.message)}`;
  return value instanceof RegExp ? String(value) : undefined;
}

function container(value: object, parents: readonly object[]): string {
  const show = (item: unknown) => inspect(item, parents);
  if (Array.isArray(value)) return list("[", value, show, "]");
  if (value instanceof Set) return list(`Set(${value.size}) {`, [...value], show, "}");
  if (value instanceof Map)
    return list(`Map(${value.size}) {`, [...value], ([k, v]) => `${show(k)} => ${show(v)}`, "}");
  const kind: string | undefined = Object.getPrototypeOf(value)?.constructor?.name;
  if (ArrayBuffer.isView(value)) return list(`${kind} [`, Array.from(value as Uint8Array), show, "]");
  const entry = ([key, item]: [string, unknown]) => `${/^[a-z_$][\w$]*$/i.test(key) ? key : show(key)}: ${show(item)}`;
  return list(kind && kind !== "Object" ? `${kind} {` : "{", Object.entries(value), entry, "}");
}

function list<T>(open: string, items: readonly T[], show: (item: T) => string, close: string): string {
  if (items.length === 0) return open + close;
  const texts = Array.from(items.slice(0, MOST_ITEMS), (item) => show(item));
  if (items.length > MOST_ITEMS) texts.push(`... ${items.length - MOST_ITEMS} more items`);
  const line = `${open} ${texts.join(", ")} ${close}`;
  if (line.length <= LINE_WIDTH && !line.includes("\n")) return line;
  return `${open}\n  ${texts.join(",\n").replaceAll("\n", "\n  ")}\n${close}`;
}
