import * as v from "valibot";
import type { Query } from "../../core/plan/plan";

/**
 * Whether a message holds only primitives, bytes, arrays and plain objects, with no cycle. A plan may use one
 * sub-plan many times, so each object is looked at once.
 */
export function isPlainData(root: unknown): boolean {
  const done = new Map<object, boolean>();
  const stack: unknown[] = [root];
  while (stack.length > 0) {
    const value = stack.at(-1);
    if (typeof value !== "object" || value === null || value instanceof Uint8Array) {
      stack.pop();
    } else if (done.has(value)) {
      done.set(value, true);
      stack.pop();
    } else {
      if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return false;
      done.set(value, false);
      for (const child of Object.values(value)) {
        if (typeof child !== "object" || child === null) continue;
        if (done.get(child) === false) return false;
        stack.push(child);
      }
    }
  }
  return true;
}

/** Plain data of a type whose finer shape its reader checks, as the analyzer does a plan's. */
export const plain = <T>() => v.custom<T>(isPlainData, "Expected plain data");

export const SettingsSchema = v.record(v.string(), v.string());

export const QuerySchema: v.GenericSchema<unknown, Query> = v.object({
  plan: v.pipe(
    plain<Query["plan"]>(),
    v.check((plan) => typeof plan?.kind === "string", "Expected a plan"),
  ),
  settings: SettingsSchema,
});
