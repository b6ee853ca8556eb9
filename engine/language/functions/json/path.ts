import { type Json, JsonObject } from "./parse";
import { jsonText } from "./write";

/** A key, an index, or null for `[*]`. */
type Step = string | number | null;

const STEP = /\s*(?:\.\s*([^.[]+)|\[(\d+)\]|\['\s*([^']+)'\]|\[\s*\*\s*\])/y;

/** Reads `$.a[0]['b c'][*]`. Undefined for a path that can match nothing, as Spark's `.*` cannot. */
export function parsePath(path: string): Step[] | undefined {
  if (!path.startsWith("$")) return undefined;
  const steps: Step[] = [];
  for (STEP.lastIndex = 1; STEP.lastIndex < path.length; ) {
    const match = STEP.exec(path);
    const key = match?.[1] ?? match?.[3];
    if (!match || key === "*") return undefined;
    steps.push(key ?? (match[2] ? Number(match[2]) : null));
  }
  return steps;
}

/** A string is `raw` until a wildcard may gather it with others; after `[*][*]`, arrays are `flat`. */
type Style = "raw" | "quoted" | "flat";

/** Spark leaves emoji unescaped under a `[*]` that follows a key. */
const isLoneWildcard = (step: Step, at: number, steps: readonly Step[]) =>
  step === null && steps[at + 1] !== null && (at === 0 || typeof steps[at - 1] === "string");

/** The text that `get_json_object` gives. */
export function selectPath(json: Json, steps: readonly Step[]): string | null {
  const out: string[] = [];
  return select(json, steps, 0, "raw", out) ? out.join(",") : null;
}

/** Adds the text of what matches to `out`, and says whether anything did. */
function select(json: Json, steps: readonly Step[], at: number, style: Style, out: string[]): boolean {
  if (at === steps.length) {
    if (style === "flat" && Array.isArray(json)) return selectEach(json, steps, at, style, out) > 0;
    out.push(style === "raw" && typeof json === "string" ? json : jsonText(json, !steps.some(isLoneWildcard)));
    return true;
  }
  const step = steps[at];
  if (typeof step === "string") {
    if (!(json instanceof JsonObject)) return false;
    const { keys, values } = json;
    return keys.some((key, i) => key === step && values[i] !== null && select(values[i], steps, at + 1, style, out));
  }
  if (!Array.isArray(json)) return false;
  if (step === null) return selectWildcard(json, steps, at, style, out);
  return step < json.length && select(json[step], steps, at + 1, steps[at + 1] === null ? "quoted" : style, out);
}

function selectEach(items: readonly Json[], steps: readonly Step[], at: number, style: Style, out: string[]): number {
  return items.filter((item) => select(item, steps, at, style, out)).length;
}

/** As in Spark, the first wildcard gives a lone match without brackets around it. */
function selectWildcard(items: readonly Json[], steps: readonly Step[], at: number, style: Style, out: string[]) {
  const double = steps[at + 1] === null;
  const found: string[] = [];
  const count = selectEach(items, steps, at + (double ? 2 : 1), double || style === "flat" ? "flat" : "quoted", found);
  if (double || style === "quoted" || count > 1) out.push(`[${found.join(",")}]`);
  else if (count === 1) out.push(found.join(","));
  return count > 0;
}
