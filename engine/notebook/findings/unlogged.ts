import { allOf } from "../../core/plan/build";
import { withColumns } from "../explore/window-counts";
import type { Contrast } from "./cause";
import type { Dimension } from "./dimensions";
import { sumOf, sumOver } from "./series";
import type { Site } from "./signals";
import { ask, type Condition, during, testOf, type ValueRow, where } from "./traffic";

// One read can mix formats that have a column with formats that lack it. Where logging starts or stops, the nulls
// and the other values rise and fall, though nothing has happened to the site.

/** A garbled request line leaves these columns null too. They are unlogged only where the rest of it is sound. */
const SOUND_REQUESTS: Readonly<Record<string, readonly [witness: string, sql: string]>> = {
  method: ["endpoint", "endpoint LIKE '/%'"],
  endpoint: ["method", "method IS NOT NULL"],
  protocol: ["method", "method IS NOT NULL"],
};

/** SQL for the rows in which a null of this dimension's column means that it is not logged. */
export function nullIsUnloggedWhere({ source }: Dimension, dimensions: readonly Dimension[]): string {
  const [witness, sql] = Object.hasOwn(SOUND_REQUESTS, source) ? SOUND_REQUESTS[source] : [];
  return sql && dimensions.some((each) => each.source === witness) ? sql : "true";
}

/** Such a value says nothing of its requests, unlike the `-` of a client that sent no agent. */
export const isUnlogged = ({ key, value }: ValueRow) => value === null && (key.unlogged !== undefined || !!key.isPlace);

/** With fewer logged requests than this at other times, there is nothing to set an episode against. */
const LEAST_HISTORY = 100;

/** A smaller change in the share of the requests that are logged is the ordinary mix of two files. */
const LEAST_SHIFT = 0.1;

type Tally = Readonly<Record<"requests" | "logged" | "amount", number>>;

/** The requests that meet `among`, in the episode and in ordinary time. `amount` is of those that also meet `own`. */
function talliesOf(site: Site, contrast: Contrast, unlogged: string, among: Condition[], own: Condition[]) {
  const t = withColumns(where(site.sample, among), { is_own: allOf(own.map((each) => testOf(each))) });
  const tallyWhen = async (when: string) => {
    const sql = `
      SELECT coalesce(sum(requests), 0D) AS requests, coalesce(sum(if(${unlogged}, 0D, requests)), 0D) AS logged,
        coalesce(sum(if(is_own, ${contrast.signal.amount}, 0D)), 0D) AS amount
      FROM t WHERE ${when}`;
    const [tally] = await ask<Tally>(site.runner, sql, { t });
    return tally;
  };
  return Promise.all([tallyWhen(during(contrast.inside)), tallyWhen(`NOT ${during(contrast.episodes)}`)]);
}

/** Whether more or less was logged in the episode, and the change is too small once it is set against that. */
function goesWithLogging(inside: Tally, outside: Tally, sign: number, ratio: number): boolean {
  const shift = inside.logged / inside.requests - outside.logged / outside.requests;
  if (!(sign * shift > LEAST_SHIFT)) return false;
  if (outside.logged < LEAST_HISTORY) return true;
  const expected = (outside.amount / outside.logged) * inside.logged;
  return ((inside.amount + 1) / (expected + 1)) ** sign < ratio;
}

/** Whether some values only seem to surge or to drop, because their column is logged for a part of the time. */
export async function comesWithColumn(site: Site, contrast: Contrast, condition: Condition): Promise<boolean> {
  const { signal, inside: stretches, episodes } = contrast;
  const { unlogged } = condition.key;
  if (unlogged === undefined || signal.measure !== "requests") return false;
  const [inside, outside] = await talliesOf(site, contrast, unlogged, [], [condition]);
  // A flood's own requests are all logged, and must not pass for a change of format.
  const scale = sumOver(site.rhythm, stretches) / (sumOf(site.rhythm) - sumOver(site.rhythm, episodes));
  const excess = Math.max(inside.amount - outside.amount * scale, 0);
  const ordinary = { ...inside, requests: inside.requests - excess, logged: inside.logged - excess };
  return goesWithLogging(ordinary, outside, signal.sign, signal.ratios[1]);
}

/** Whether errors or bytes only seem to rise, because at other times the status or the size is not logged. */
export async function comesWithMeasure(site: Site, contrast: Contrast, cause: Condition[]): Promise<boolean> {
  const { kind, sign, ratios } = contrast.signal;
  if (kind !== "errors" && kind !== "bytes") return false;
  const unlogged = kind === "errors" ? "code IS NULL" : "size IS NULL";
  const [inside, outside] = await talliesOf(site, contrast, unlogged, cause, []);
  return outside.logged < outside.requests && goesWithLogging(inside, outside, sign, ratios[cause.length > 0 ? 1 : 0]);
}
