import type { Plan } from "../../core/plan/plan";
import { select } from "../explore/window-counts";
import { type Series, type Stretch, sumOf, sumOver } from "./series";
import type { Signal, Site } from "./signals";
import { ask, askByValue, type Condition, during, type Key, where } from "./traffic";
import { isUnlogged } from "./unlogged";

// The cause of an episode: the fewest conditions that hold most of its excess, and little of the ordinary traffic.

/** An episode of a series. The ordinary time that it is set against has none of the series' `episodes`. */
export type Contrast = Readonly<{
  signal: Signal;
  series: Series;
  inside: readonly Stretch[];
  episodes: readonly Stretch[];
}>;

/**
 * Some requests: in the episode, in ordinary time, and `again` in the other episodes. `size` is what the excess would
 * be if they were all affected.
 */
type Tally = Readonly<{ excess: number; size: number; inside: number; outside: number; again: number }>;

const MOST_VALUES = 12;
const MOST_CONDITIONS = 3;

/** The exposure of the episode for each unit of it in ordinary time. */
function scaleOf(exposure: Float64Array, { inside, episodes }: Contrast): number {
  return sumOver(exposure, inside) / (sumOf(exposure) - sumOver(exposure, episodes) || 1);
}

/** The select list of a tally over the rows of `marked`. */
function tallyColumns(contrast: Contrast): string {
  const { signal, series, episodes } = contrast;
  const inside = (name: string) => `sum(${name} * is_inside)`;
  const outside = (name: string) => `sum(${name} * is_outside)`;
  const { amount, outOf, sign } = signal;
  // A value with few ordinary requests is taken to have the rate of all.
  const usualRate =
    (sumOf(series.amount) - sumOver(series.amount, episodes)) /
    (sumOf(series.exposure) - sumOver(series.exposure, episodes) || 1);
  const expected = outOf
    ? `${inside(outOf)} * (${outside(amount)} + ${20 * usualRate}D) / (${outside(outOf)} + 20)`
    : `${outside(amount)} * ${scaleOf(series.exposure, contrast)}D`;
  const size = outOf ? inside(outOf) : sign > 0 ? inside(amount) : expected;
  return `${sign} * (${inside(amount)} - ${expected}) AS excess, ${size} AS size,
    ${inside("requests")} AS inside, ${outside("requests")} AS outside,
    sum(requests) - ${inside("requests")} - ${outside("requests")} AS again`;
}

function marked(site: Site, { inside, episodes }: Contrast, conditions: readonly Condition[]): Plan {
  const sql = `SELECT *, if(${during(inside)}, 1D, 0D) AS is_inside, if(${during(episodes)}, 0D, 1D) AS is_outside FROM t`;
  return select(sql, { t: where(site.sample, conditions) });
}

async function tallyOf(site: Site, contrast: Contrast, conditions: readonly Condition[]): Promise<Tally> {
  const [tally] = await ask<Tally>(site.runner, `SELECT ${tallyColumns(contrast)} FROM t`, {
    t: marked(site, contrast, conditions),
  });
  return tally;
}

/** For each key, the values with the most excess, the largest first. Those with less than `least` are left out. */
async function valueTallies(
  site: Site,
  contrast: Contrast,
  conditions: readonly Condition[],
  keys: readonly Key[],
  least: number,
) {
  const query = { aggregates: tallyColumns(contrast), having: `excess > ${least}D` };
  const rows = await askByValue<Tally>(site.runner, marked(site, contrast, conditions), keys, query);
  rows.sort((a, b) => b.excess - a.excess);
  return keys.map((key) => rows.filter((row) => row.key === key && !isUnlogged(row)).slice(0, MOST_VALUES));
}

function together(tallies: readonly Tally[]): Tally {
  const sum = (name: keyof Tally) => sumOf(tallies.map((tally) => tally[name]));
  return {
    excess: sum("excess"),
    size: sum("size"),
    inside: sum("inside"),
    outside: sum("outside"),
    again: sum("again"),
  };
}

const intensityOf = ({ excess, size }: Tally) => (size > 0 ? excess / size : 0);

/** How well a part of some requests accounts for their excess. It is 1 at best, and 0 for no account at all. */
function meritOf(part: Tally, whole: Tally, values: number, signal: Signal, expectedRequests: number): number {
  const recall = Math.min(part.excess / whole.excess, 1);
  let share = part.outside / (whole.outside || 1);
  const rest = { ...whole, excess: whole.excess - part.excess, size: whole.size - part.size };
  // When all the traffic stops, its largest part is no cause.
  if (signal.sign < 0 && intensityOf(rest) > 0.8 * intensityOf(part)) return 0;
  if (signal.outOf) {
    // Whoever happened to call during an outage has all of its errors. A cause leaves other requests that did well.
    if (intensityOf(rest) > intensityOf(part) / 4) return 0;
    const missing = 1 - (whole.inside - part.inside) / (expectedRequests || 1);
    share = Math.max(share, Math.min(part.inside / whole.inside, missing));
  }
  const isEnough = values === 1 ? recall >= 0.65 && recall - share >= 0.3 : recall >= 0.8 && recall - share >= 0.5;
  const impurity = signal.outOf ? 0 : 1 - intensityOf(part);
  return isEnough ? Math.max(recall - share - impurity / 3 - 0.02 * (values - 1), 0.01) : 0;
}

/** A later key must be this much better than an earlier one, whose values are easier to act on. */
const PREFERENCE = 0.04;

const namesVisitors = ({ source, isPlace }: Key) =>
  !isPlace && ["ip_address", "forwarded_for", "user_id"].includes(source);

/** With this many clients or fewer, their addresses say more than their place does. */
export const FEW_CLIENTS = 4;

/** A place is a cause only if it changed sharply, and as a crowd. `clients` are those with the most excess. */
function isCrowd(place: Tally, clients: readonly Tally[], { signal }: Contrast): boolean {
  const isSharp = signal.outOf !== undefined || intensityOf(place) >= 0.8;
  return isSharp && together(clients.slice(0, FEW_CLIENTS)).excess < place.excess / 2;
}

/** Floods of one page are repeats of one cause, though each came from another address. */
function bonusOf(tally: Tally, key: Key, { signal }: Contrast, { leastSurge }: Site): number {
  const canRepeat = namesVisitors(key) || key.source === "endpoint";
  const repeats = tally.again >= leastSurge && tally.again > tally.outside && intensityOf(tally) > 0.9;
  return signal.kind === "surge" && canRepeat && repeats ? 2 * PREFERENCE : 0;
}

type Narrowing = Readonly<{ condition: Condition; tally: Tally; merit: number }>;

async function bestNarrowing(site: Site, contrast: Contrast, conditions: readonly Condition[], whole: Tally) {
  const isFree = (key: Key) => key.name !== "code" && !conditions.some((each) => each.key === key);
  const varies = (key: Key) => !site.largeValues.some((each) => each.key === key && each.rows === site.sampled);
  const keys = site.keys.filter(isFree).filter(varies);
  const tallies = await valueTallies(site, contrast, conditions, keys, whole.excess / 50);
  const expectedRequests = whole.outside * scaleOf(site.rhythm, contrast);
  const isSurge = contrast.signal.kind === "surge";
  // Every visitor is new in their own hour, so one is a cause only if they did more than a visit does.
  const leastBeside = (first: Tally) =>
    isSurge ? Math.min(Math.max(first.excess / 3, site.leastSurge / 2), site.leastSurge) : 5;
  const clients = tallies[keys.findIndex(namesVisitors)] ?? [];
  let best: Narrowing | undefined;
  for (const [i, key] of keys.entries()) {
    // A value belongs with the first only if it is about as strongly affected.
    const alike = tallies[i]
      .filter((each) => intensityOf(each) >= intensityOf(tallies[i][0]) / 2)
      .filter((each) => !namesVisitors(key) || each.excess >= leastBeside(tallies[i][0]))
      .filter((each, at) => !key.isPlace || (at === 0 && isCrowd(each, clients, contrast)));
    const choices = alike.map((_, last) => {
      const chosen = alike.slice(0, last + 1);
      const tally = together(chosen);
      const merit = meritOf(tally, whole, chosen.length, contrast.signal, expectedRequests);
      const bonus = merit > 0 && chosen.length === 1 ? bonusOf(tally, key, contrast, site) : 0;
      return { condition: { key, values: chosen.map(({ value }) => value) }, tally, merit: merit + bonus };
    });
    const [choice] = choices.sort((a, b) => b.merit - a.merit);
    const isNamed = !(key.name === "folder" && choice?.condition.values.some((value) => !value));
    if (choice && isNamed && choice.merit > (best ? best.merit + PREFERENCE : 0)) best = choice;
  }
  if (!isSurge || !best || best.condition.values.length === 1 || namesVisitors(best.condition.key)) return best;

  // A list of pages can be an attack and a crowd of readers at once. The attacker is taken first, and the rest is left.
  const [client] = clients;
  const isHeavy = client && client.excess >= Math.max(whole.excess / 4, site.leastSurge) && intensityOf(client) > 0.9;
  return isHeavy ? { condition: { key: client.key, values: [client.value] }, tally: client, merit: 0 } : best;
}

/** Adds the best condition while one helps, starting from those given, and then drops any that the others imply. */
export async function causeOf(site: Site, contrast: Contrast, given: readonly Condition[]): Promise<Condition[]> {
  let conditions = [...given];
  let tally = await tallyOf(site, contrast, conditions);
  const isPure = () =>
    conditions.length > 0 && (tally.outside === 0 || (!contrast.signal.outOf && intensityOf(tally) > 0.9));
  while (conditions.length < MOST_CONDITIONS && tally.excess > 0 && !isPure()) {
    const narrowing = await bestNarrowing(site, contrast, conditions, tally);
    if (!narrowing || (conditions.length > 0 && narrowing.tally.excess < tally.excess * 0.85)) break;
    conditions.push(narrowing.condition);
    tally = narrowing.tally;
  }
  for (const condition of conditions.slice(0, -1)) {
    const others = conditions.filter((each) => each !== condition);
    if (intensityOf(await tallyOf(site, contrast, others)) >= intensityOf(tally) * 0.85) conditions = others;
  }
  return conditions.map(({ key, values }) => ({ key, values: values.toSorted() }));
}

/** The status codes that make up a rise of errors. */
export async function codesOf(
  site: Site,
  contrast: Contrast,
  cause: readonly Condition[],
  key: Key,
): Promise<Condition> {
  // Every request with a code fails alike, so here errors are set against the time that passed and not the requests.
  const signal = { ...contrast.signal, outOf: undefined };
  const series = { ...contrast.series, exposure: site.rhythm };
  const [tallies] = await valueTallies(site, { ...contrast, signal, series }, cause, [key], 0);
  const { excess } = together(tallies);
  const chosen = tallies.filter((each) => each.excess >= excess / 20 && intensityOf(each) > 0.4);
  return { key, values: chosen.map(({ value }) => value).sort() };
}
