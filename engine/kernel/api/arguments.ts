import { BlimpError } from "../../core/plan/errors";
import { suggest } from "../../core/plan/suggest";
import { Pending } from "./session/pending";
import { callOf, missingCall } from "./uncalled";

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

/** A value, briefly, for a message. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 60 ? `${value.slice(0, 60)}…` : value);
  if (typeof value === "function") return "a function";
  if (typeof value !== "object" || value === null) return String(value);
  if (Array.isArray(value)) return "an array";
  return isPlainObject(value) ? "an object" : `a value of the class ${value.constructor?.name}`;
}

/** `what` is the call or the argument, such as `limit()`; `wanted` completes "needs". */
export function wrongArgument(what: string, wanted: string, got: unknown, hint?: string): BlimpError {
  if (got instanceof Promise) return Pending.missingAwait(got);
  if (callOf(got)) return missingCall(got);
  return new BlimpError({
    code: "INVALID_ARGUMENT",
    message: `${what} needs ${wanted}, but was given ${describeValue(got)}.`,
    hint,
  });
}

export function needText(what: string, value: unknown): string {
  if (typeof value !== "string") throw wrongArgument(what, "text", value);
  return value;
}

export function needBoolean(what: string, value: unknown): boolean {
  if (typeof value !== "boolean") throw wrongArgument(what, "true or false", value);
  return value;
}

export function needCount(what: string, value: unknown, least = 0): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  throw wrongArgument(what, `a whole number from ${least} up`, value);
}

const SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
const AMOUNT = /(\d+(?:\.\d+)?)\s*(s(?:ec(?:ond)?s?)?|m(?:in(?:ute)?s?)?|h(?:ours?)?|d(?:ays?)?|w(?:eeks?)?)\b/g;

/** A length of time. */
export function needSeconds(what: string, value: unknown): number {
  let seconds = typeof value === "number" ? value : 0;
  if (typeof value === "string" && value.toLowerCase().replace(AMOUNT, "").trim() === "") {
    for (const [, amount, unit] of value.toLowerCase().matchAll(AMOUNT)) seconds += Number(amount) * SECONDS[unit[0]];
  }
  if (seconds > 0) return seconds;
  throw wrongArgument(what, 'seconds, or text such as "30 minutes"', value);
}

/** For a function that is run on rows, where nothing can be awaited. */
export function needFunction<F>(what: string, value: F): F {
  if (typeof value !== "function") throw wrongArgument(what, "a function", value);
  if (value.constructor?.name !== "AsyncFunction") return value;
  throw new BlimpError({
    code: "INVALID_ARGUMENT",
    message: `${what} cannot take an async function.`,
    hint: "Await what the function needs beforehand, and keep it in a variable.",
  });
}

/** Names, given one by one or as a list. */
export function needNames(what: string, names: unknown): string[] {
  return [names].flat(2).map((name) => needText(what, name));
}

/** Spark's keyword arguments. */
export function needOptions<T extends object>(what: string, options: T | undefined, keys: readonly (keyof T)[]) {
  if (options === undefined) return {} as Partial<T>;
  if (!isPlainObject(options)) throw wrongArgument(what, "an object of options", options);
  for (const key of Object.keys(options)) {
    if (!keys.includes(key as keyof T)) throw unknownOption(what, key, keys as readonly string[]);
  }
  return options as Partial<T>;
}

export function unknownOption(what: string, key: string, keys: readonly string[]): BlimpError {
  return new BlimpError({
    code: "UNKNOWN_OPTION",
    message: `${what} has no option "${key}".`,
    hint: suggest(key, keys),
  });
}

/** Binds arguments as Python does: first by position, then by name from a last object. */
export function bindArguments<T extends object>(what: string, args: readonly unknown[], keys: readonly (keyof T)[]) {
  const last = args.at(-1);
  const positional = isPlainObject(last) ? args.slice(0, -1) : args;
  if (positional.length > keys.length) {
    throw new BlimpError({
      code: "INVALID_ARGUMENT",
      message: `${what} was given too many arguments.`,
      hint: keys.length > 0 ? `It takes ${keys.join(", ")}.` : undefined,
    });
  }
  const named = isPlainObject(last) ? needOptions(what, last as T, keys) : {};
  return { ...Object.fromEntries(positional.map((value, index) => [keys[index], value])), ...named } as Partial<T>;
}
