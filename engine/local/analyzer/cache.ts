import { BlimpError } from "../../core/plan/errors";
import { cacheName } from "../../core/plan/key";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { isAnsi, type Settings, timeZoneOf } from "../../core/plan/settings";
import { readsOf } from "../../core/plan/walk";
import { pick } from "./build";
import { lookupsOf } from "./lookups";
import { narrow } from "./narrow";
import type { Node, RawLines } from "./node";
import { attributesOf, type Column, type Env, type Relation } from "./relation";
import { exprsOf, someNode } from "./tree";

/** A table's version already covers the settings that it was opened with, so moving its columns about needs none. */
function dependsOnSettings(node: Node): boolean {
  return someNode(
    node,
    (part) => part.kind === "local" || part.kind === "kernelRows" || exprsOf(part).some(({ kind }) => kind !== "ref"),
  );
}

function settingsOfRows(settings: Settings) {
  const legacy = Object.entries(settings).filter(([key]) => key.startsWith("spark.sql.legacy."));
  return [timeZoneOf(settings), isAnsi(settings), ...legacy.sort()];
}

async function cacheKey({ input }: PlanOf<"cache">, node: Node, env: Env): Promise<string> {
  const versions: string[] = [];
  for (const read of readsOf(input)) versions.push((await env.openTable(read)).version);
  const settings = dependsOnSettings(node) ? settingsOfRows(env.settings) : [];
  versions.push(...lookupsOf(node, env.settings).map(({ id }) => id));
  return JSON.stringify([cacheName(input), versions, settings]);
}

/** Tells the keys of a plan's caches, whatever the state of its files and the settings were. */
export function isKeyOf(input: Plan): (key: string) => boolean {
  const start = `[${JSON.stringify(cacheName(input))},`;
  return (key) => key.startsWith(start);
}

/** `_raw` is too large to keep, so the cache reads it again. It can do so for the lines of one table. */
function rawLines(hidden: readonly Column[], env: Env): { column: Column; raw: RawLines } | undefined {
  const [column, ...others] = hidden.filter(({ source, name }) => source && name === "_raw");
  const beside = (name: string) => hidden.find((other) => other.source === column.source && other.name === name);
  if (!column?.source || others.length > 0) return undefined;
  const [file, line] = [beside("_file"), beside("_line")];
  if (!file || !line) return undefined;
  const attribute = env.attribute(column.attribute);
  const raw = { attribute, table: column.source.table, file: file.attribute.id, line: line.attribute.id };
  return { column: { ...column, attribute }, raw };
}

export async function analyzeCache(plan: PlanOf<"cache">, input: Relation, env: Env): Promise<Relation> {
  // The two would have one key, and the inner would wait for the outer to be filled.
  if (plan.input.kind === "cache") return input;
  const hidden = input.hidden.filter(({ source, name }) => !(source && name === "_raw"));
  const kept = attributesOf([...input.columns, ...hidden]);
  const rows = narrow(pick(input.node, kept), "carried");
  const key = await cacheKey(plan, rows, env);
  const { column, raw } = rawLines(input.hidden, env) ?? {};
  const node: Node = { kind: "cache", input: rows, key, raw, output: raw ? [...kept, raw.attribute] : kept };
  return { node, columns: input.columns, hidden: column ? [...hidden, column] : hidden, behind: [] };
}

const NOT_IN_REACH =
  /^(UNRESOLVED_COLUMN|CANNOT_RESOLVE_DATAFRAME_COLUMN|INVALID_WHERE_CONDITION|UNSUPPORTED_EXPR_FOR_OPERATOR)/;

/**
 * A sort or a filter may name a column that was selected away, or an aggregate that was not computed. A cache has
 * neither, and yet caching must not change what a query means: so such a query goes around the cache.
 */
export const mayLieBelowCache = (error: unknown) => error instanceof BlimpError && NOT_IN_REACH.test(error.code);

export function withoutNearestCache(plan: Plan): Plan | undefined {
  if (plan.kind === "cache") return plan.input;
  if (!("input" in plan)) return undefined;
  const input = withoutNearestCache(plan.input);
  return input && { ...plan, input };
}
