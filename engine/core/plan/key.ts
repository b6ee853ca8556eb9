import type { Plan } from "./plan";
import { withoutCaches } from "./walk";

const keys = new WeakMap<Plan, string>();

/**
 * Text that is equal exactly when two plans were built alike. Spans are left out, and ids are numbered in the order
 * that they are referred to, so running a paragraph again gives the same key.
 */
export function planKey(plan: Plan): string {
  let key = keys.get(plan);
  if (key === undefined) {
    key = write(plan, referredIds(plan, new Map(), new Set()));
    keys.set(plan, key);
  }
  return key;
}

/** Names a plan's cache. Which of its parts are cached does not count: that changes, and the rows stay the same. */
export const cacheName = (plan: Plan): string => planKey(withoutCaches(plan));

type Numbering = Map<unknown, number>;

function referredIds(part: unknown, ids: Numbering, seen: Set<object>): Numbering {
  if (typeof part !== "object" || part === null || seen.has(part)) return ids;
  const { kind, planId } = part as { kind?: unknown; planId?: unknown };
  if (kind === "literal" || kind === "local") return ids;
  seen.add(part);
  if (typeof planId === "number" && !ids.has(planId)) ids.set(planId, ids.size);
  for (const [, child] of sortedEntries(part)) referredIds(child, ids, seen);
  return ids;
}

function write(part: unknown, ids: Numbering): string {
  if (typeof part === "string") return JSON.stringify(part);
  if (typeof part === "bigint") return `${part}n`;
  if (typeof part !== "object" || part === null) return Object.is(part, -0) ? "-0" : String(part);
  if (part instanceof Uint8Array) return `<${part.join()}>`;
  if (Array.isArray(part)) return `[${part.map((item) => write(item, ids)).join()}]`;
  const fields: string[] = [];
  for (const [name, child] of sortedEntries(part)) {
    if (child === undefined || (name === "span" && typeof child === "object")) continue;
    const isId = (name === "id" || name === "planId") && typeof child === "number";
    if (!isId) fields.push(`${JSON.stringify(name)}:${write(child, ids)}`);
    else if (ids.has(child)) fields.push(`${name}:${ids.get(child)}`);
  }
  return `{${fields.join()}}`;
}

const sortedEntries = (part: object) => Object.entries(part).sort(([a], [b]) => (a < b ? -1 : 1));
