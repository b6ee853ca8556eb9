import { allOf, call, column, isNotTrue, literal, project } from "../../core/plan/build";
import { kindOf } from "../../core/plan/origin";
import type { Plan, PlanOf, ProcedureAnswer } from "../../core/plan/plan";
import type { Value } from "../../core/plan/values";
import { microsAt } from "../../language/sql/literal-text";
import { parseExpression } from "../../language/sql/parse";
import { sqlText } from "../../language/sql/sql-text";
import { callsKernel, kept, type Runner, readsFiles } from "../display/source";
import type { TimeRange } from "../display/time-range";
import { timeSpan } from "../display/time-span";
import { conditionText } from "../explore/condition-text";
import { rangeArgument } from "../explore/window-counts";
import { candidatesOf, largeValuesOf, slicesOf } from "./candidates";
import { withGuard } from "./dimensions";
import { type Facts, factsOf } from "./facts";
import { conditionsOf, type Incident } from "./incident";
import { withoutOwnGaps } from "./own-gaps";
import { scansOf } from "./scanners";
import { type Namer, summaryOf } from "./sentence";
import { hullOf, overlapOf, type Stretch, sumOf, sumOver, timeAt } from "./series";
import type { Site } from "./signals";
import { withTraffic } from "./tables";
import { ask, type Condition, keyNamed, type Traffic, testOf, timeDuring } from "./traffic";
import { incidentsOf } from "./triage";

// `df.findings()`, from its first query to its rows. `docs/explore.md` gives the method.

const MOST_FINDINGS = 10;

/** No finding is about fewer requests than this, so a smaller log needs no queries. */
const LEAST_REQUESTS = 12;

/** A surge is more requests than several eager visitors make, however few the site has. */
async function leastSurgeOf({ runner, keys, sample, weights }: Traffic): Promise<number> {
  const client = keyNamed(keys, "client");
  if (!client || weights.requests > 1) return Math.max(300, 12 * weights.requests);
  const sql = `SELECT count(*) AS clients, percentile(n, 0.9D) AS eager FROM (SELECT count(*) AS n FROM sample GROUP BY ${client.slot})`;
  const [{ clients, eager }] = await ask<{ clients: number; eager: number }>(runner, sql, { sample });
  // Behind a proxy there are only a few addresses, and they say nothing of visits.
  return clients < 30 ? 300 : Math.round(Math.min(Math.max(8 * eager, 150), 500));
}

function clipped(incident: Incident, range: Stretch): Incident {
  const inside = incident.stretches.filter((stretch) => overlapOf(stretch, range) > 0);
  const stretches = inside.map(({ start, end }) => ({
    start: Math.max(start, range.start),
    end: Math.min(end, range.end),
  }));
  return { ...incident, stretches, otherTimes: incident.stretches.length - inside.length };
}

/** How many requests it touched and how gravely, and less if they were a small part of the traffic of their time. */
function importanceOf({ signal, series, rate, stretches }: Incident, { totals }: Site): number {
  const excess = Math.abs(sumOver(series.amount, stretches) - rate * sumOver(series.exposure, stretches));
  const requests = signal.kind === "bytes" ? (excess * sumOf(totals.requests)) / sumOf(totals.bytes) : excess;
  return signal.gravity * requests * Math.sqrt(Math.min(1, requests / sumOver(totals.requests, stretches)));
}

function filterOf(facts: Facts, { time, grid, runner }: Site): string {
  const testsOf = (conditions: readonly Condition[]) =>
    conditions.map((each) => withGuard(each.key, testOf(each, each.key.key)));
  const tests = testsOf(conditionsOf(facts));
  for (const cause of facts.besides ?? []) tests.push(isNotTrue(allOf(testsOf(cause))));
  if (facts.tail) tests.push(call(">", column("response_time"), parseExpression(String(facts.tail.seconds))));
  if (facts.namesStretches) tests.push(timeDuring(time, grid, facts.stretches));
  return tests.length === 0 ? "true" : conditionText(allOf(tests), true, runner.timeZone);
}

async function answerOf(site: Site, found: readonly Facts[], onPlace: () => void): Promise<ProcedureAnswer> {
  const { runner, grid, keys, input } = site;
  const origins =
    keys.length === 0
      ? []
      : (
          await runner.origins(
            project(
              input,
              keys.map(({ key }) => key),
            ),
          )
        ).columns;
  // The analyzer does not look below a procedure, so the values that the input compares are passed on too.
  const named = [...((await runner.origins(input)).compared ?? [])];
  const name: Namer = (key, text) => {
    if (key.isPlace) onPlace();
    named.push({ text, origin: kindOf(origins[keys.indexOf(key)]) });
    return text;
  };
  const rows = found.map((facts): Value[] => {
    for (const { key, values } of [facts.cause, ...(facts.besides ?? [])].flat()) {
      // The filter has each value as SQL writes it between quotes.
      for (const value of values) if (value) name(key, sqlText(literal(value), runner.timeZone).slice(1, -1));
    }
    const { signal, requests, actual, expected, evidence } = facts;
    const { start, end } = hullOf(facts.stretches);
    const summary = summaryOf(facts, { grid, zone: runner.timeZone, name });
    const times = [start, end].map((bucket) => microsAt(timeAt(grid, bucket)));
    return [
      signal.kind,
      ...times,
      filterOf(facts, site),
      requests,
      summary,
      signal.measure,
      actual,
      expected,
      JSON.stringify(evidence),
    ];
  });
  return { rows, named };
}

async function findIn(traffic: Traffic, asked: TimeRange | undefined, onPlace: () => void): Promise<ProcedureAnswer> {
  const leastSurge = await leastSurgeOf(traffic);
  const site = {
    ...traffic,
    leastSurge,
    largeValues: await largeValuesOf(traffic, leastSurge),
    tellsRoutine: asked !== undefined,
  };
  const { grid } = site;
  const [from, to] = asked ? [asked.from, asked.to].map((time) => (time - grid.from) / grid.step) : [0, grid.length];
  const whole = { start: Math.ceil(from), end: Math.floor(to) };
  const range = whole.end > whole.start ? whole : { start: Math.floor(from), end: Math.ceil(to) };
  const candidates = candidatesOf(site, await slicesOf(site)).filter((each) => overlapOf(each, range) > 0);
  const incidents = await incidentsOf(site, await withoutOwnGaps(site, candidates), await scansOf(site, range));
  const ranked = incidents
    .map((incident) => clipped(incident, range))
    .filter(({ stretches }) => stretches.length > 0)
    .sort((a, b) => importanceOf(b, site) - importanceOf(a, site));
  const found: Facts[] = [];
  for (const incident of ranked) {
    const facts = found.length < MOST_FINDINGS ? await factsOf(site, incident) : undefined;
    if (facts) found.push(facts);
  }
  return answerOf(site, found, onPlace);
}

export async function runFindings(plan: PlanOf<"procedure">, runner: Runner): Promise<Plan> {
  const { time, from } = plan.args;
  const asked = from && rangeArgument(plan, runner.timeZone);
  // The rows are looked at many times, and a file should be read, or a user's function called, only once.
  const isCostly = readsFiles(plan.input) || callsKernel(plan.input);
  const input = isCostly ? kept(plan.input, "findings") : plan.input;
  try {
    const span = await timeSpan(input, time, runner);
    // Places are looked up in every log, but few findings name one.
    const held = runner.holdingCredit();
    const find = (traffic: Traffic) => findIn(traffic, asked, held.giveCredit);
    return {
      ...plan,
      answer:
        span && span.count >= LEAST_REQUESTS
          ? await withTraffic({ runner: held.runner, input, time }, span, find)
          : { rows: [], named: [] },
    };
  } finally {
    if (isCostly) await runner.release(input);
  }
}
