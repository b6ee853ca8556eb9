import { anyOf, call, column, filter, literal, typedLiteral } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import { sameName } from "../../core/plan/names";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { BIGINT, DOUBLE, field, type Schema, STRING } from "../../core/plan/types";
import type { Runner } from "../display/source";
import { isInside } from "../display/time-range";
import type { TimeSpan } from "../display/time-span";
import { NO_REQUESTS } from "./compare-window";
import { spanOfLog, wholeSeconds } from "./log-span";
import { typedText } from "./typed-range";
import { instantArgument, markedRows, numberArgument, select, withColumns } from "./window-counts";

// Each route's traffic, errors, speed and size in two equal stretches of time, one on each side of a moment.

const SIDES = { before: "_other", after: "_inside" };

const MEASURES = [
  field("requests", BIGINT),
  field("error_percent", DOUBLE),
  field("p50", DOUBLE),
  field("p95", DOUBLE),
  field("bytes", BIGINT),
  field("client_error_percent", DOUBLE),
];

export const BEFORE_AND_AFTER_SCHEMA: Schema = [
  field("route", STRING),
  field("change", STRING),
  ...MEASURES.flatMap(({ name, type }) => Object.keys(SIDES).map((side) => field(`${name}_${side}`, type))),
];

/** A change is real when it is this many standard deviations, and worth telling when it is by this factor. */
const BEYOND_CHANCE = 5;
const LEAST_FACTOR = 1.5;

/** With fewer errors than this, or fewer requests on a side, standard deviations say little about chance. */
const LEAST_COUNT = 5;

/** Each side is cut into this many slices, to see how much a route's traffic varies of itself. */
const SLICES = 48;

/** The SQL of some columns, once for each side. `mark` is true for the side's rows. */
const forSides = (columns: (side: string, mark: string) => string) =>
  Object.entries(SIDES)
    .map(([side, mark]) => columns(side, mark))
    .join(", ");

// Times and sizes have long tails, so they are tested by their logarithms.
const FIGURES = `
  SELECT _route AS route, ${forSides(
    (side, mark) => `
      count_if(${mark}) AS requests_${side},
      count_if(${mark} AND _code >= 500) AS errors_${side},
      count_if(${mark} AND _code BETWEEN 400 AND 499) AS client_errors_${side},
      percentile(if(${mark}, _seconds, NULL), array(0.5D, 0.95D)) AS percentiles_${side},
      count(if(${mark}, _seconds, NULL)) AS time_count_${side},
      avg(if(${mark}, ln(_seconds + 0.001D), NULL)) AS time_mean_${side},
      CAST(sum(if(${mark}, _bytes, NULL)) AS BIGINT) AS bytes_${side},
      count(if(${mark}, _bytes, NULL)) AS size_count_${side},
      avg(if(${mark}, ln(_bytes + 1), NULL)) AS size_mean_${side}`,
  )},
    var_pop(ln(_seconds + 0.001D)) AS time_variance, var_pop(ln(_bytes + 1)) AS size_variance
  FROM requests
  GROUP BY _route`;

// Requests come in bursts, so they vary more than independent ones would: `dispersion` times as much. The calmer side
// is the measure of that, since the other may hold the very burst that is to be told.
const DISPERSION = `
  SELECT _route, greatest(1, least(${forSides(
    (side) =>
      `coalesce(try_divide(sum(${side}_count * ${side}_count), sum(${side}_count)) - sum(${side}_count) / ${SLICES}, 1)`,
  )})) AS dispersion
  FROM (
    SELECT _route, ${forSides((side, mark) => `count_if(${mark}) AS ${side}_count`)} FROM requests GROUP BY _route, _slice
  )
  GROUP BY _route`;

/** `z` is a change in standard deviations, and `factors` are pairs of amounts of which one must have moved enough. */
type Test = Readonly<{ z: string; factors: readonly ((side: string) => string)[]; up: string; down: string }>;

function rateTest(count: string, name: string): Test {
  const rate = (side: string) => `try_divide(${count}_${side}, requests_${side})`;
  const pooled = `((${count}_before + ${count}_after) / (requests_before + requests_after))`;
  const variance = `${pooled} * (1 - ${pooled}) * (try_divide(1, requests_before) + try_divide(1, requests_after))`;
  const isEnough = `greatest(${count}_before, ${count}_after) >= ${LEAST_COUNT} AND least(requests_before, requests_after) >= ${LEAST_COUNT}`;
  return {
    z: `if(${isEnough}, try_divide(${rate("after")} - ${rate("before")}, sqrt(${variance})), NULL)`,
    factors: [rate],
    up: `more ${name}`,
    down: `fewer ${name}`,
  };
}

/** The variance is that of both sides together, since a few requests on one side can be alike by luck. */
function meanZ(amount: string): string {
  const [before, after] = [`${amount}_count_before`, `${amount}_count_after`];
  const variance = `${amount}_variance * (try_divide(1, ${before}) + try_divide(1, ${after}))`;
  const z = `try_divide(${amount}_mean_after - ${amount}_mean_before, sqrt(${variance}))`;
  return `if(least(${before}, ${after}) >= ${LEAST_COUNT}, ${z}, NULL)`;
}

const TESTS: readonly Test[] = [
  {
    z: "(requests_after - requests_before) / sqrt(dispersion * (requests_before + requests_after))",
    factors: [(side) => `requests_${side}`],
    up: "more requests",
    down: "fewer requests",
  },
  rateTest("errors", "5xx"),
  rateTest("client_errors", "4xx"),
  {
    z: meanZ("time"),
    // Nobody notices a few milliseconds, whatever they are as a factor.
    factors: [0, 1].map((at) => (side) => `(percentiles_${side}[${at}] + 0.01D)`),
    up: "slower",
    down: "faster",
  },
  {
    z: meanZ("size"),
    factors: [(side) => `try_divide(bytes_${side}, size_count_${side})`],
    up: "larger",
    down: "smaller",
  },
];

/** The test's `z` if the change is real, and else 0. */
function realZ({ z, factors }: Test): string {
  const grew = (from: string, to: string) =>
    factors.map((of) => `${of(to)} >= ${LEAST_FACTOR}D * ${of(from)}`).join(" OR ");
  const rose = `${z} >= ${BEYOND_CHANCE} AND (${grew("before", "after")})`;
  const fell = `${z} <= -${BEYOND_CHANCE} AND (${grew("after", "before")})`;
  return `if(${rose} OR ${fell}, ${z}, 0)`;
}

const WORDS = TESTS.map(({ up, down }, at) => `CASE WHEN z${at} > 0 THEN '${up}' WHEN z${at} < 0 THEN '${down}' END`);
const percent = (count: string, side: string) => `round(try_divide(100 * ${count}_${side}, requests_${side}), 1)`;

const CHANGES = `
  SELECT route, nullif(concat_ws(', ', ${WORDS.join(", ")}), '') AS change,
    ${forSides((side) => `requests_${side}`)},
    ${forSides((side) => `${percent("errors", side)} AS error_percent_${side}`)},
    ${forSides((side) => `round(percentiles_${side}[0], 3) AS p50_${side}`)},
    ${forSides((side) => `round(percentiles_${side}[1], 3) AS p95_${side}`)},
    ${forSides((side) => `bytes_${side}`)},
    ${forSides((side) => `${percent("client_errors", side)} AS client_error_percent_${side}`)}
  FROM (
    SELECT *, ${TESTS.map((test, at) => `${realZ(test)} AS z${at}`).join(", ")}
    FROM figures JOIN dispersions ON route <=> _route
  )
  ORDER BY greatest(${TESTS.map((_, at) => `abs(z${at})`).join(", ")}) DESC, requests_before + requests_after DESC, route`;

/** How far the log goes on both sides of a moment, in milliseconds. It fails if that is no time at all. */
export function roomAround(moment: number, log: TimeSpan | undefined, zone: string): number {
  if (!log) throw new BlimpError({ code: "INVALID_ARGUMENT", message: NO_REQUESTS });
  const { from, to } = wholeSeconds(log);
  const room = Math.min(moment - from, to - moment);
  if (room > 0) return room;
  const [at, first, last] = [moment, log.first, log.last].map((time) => typedText(time, zone));
  throw new BlimpError({
    code: "INVALID_ARGUMENT",
    message: `The log has no requests ${moment <= from ? "before" : "after"} ${at}.`,
    hint: `Pick a moment between ${first} and ${last}.`,
  });
}

/** Its arguments are `time`, `moment`, and the `span` that each side lasts at most. */
export async function runBeforeAndAfter(plan: PlanOf<"procedure">, runner: Runner): Promise<Plan> {
  const { input, args } = plan;
  const moment = instantArgument(plan, "moment", runner.timeZone);
  const room = roomAround(moment, await spanOfLog(input, args.time, runner), runner.timeZone);
  const span = Math.min(room, numberArgument(plan, "span"));
  const after = isInside(args.time, { from: moment, to: moment + span });
  const before = isInside(args.time, { from: moment - span, to: moment });
  const marked = filter(markedRows(input, after, before), anyOf(Object.values(SIDES).map(column)));

  const schema = await runner.schema(input);
  const optional = (name: string) =>
    schema.some((each) => sameName(each.name, name)) ? column(name) : typedLiteral(null, DOUBLE);
  const elapsed = call("-", call("unix_millis", args.time), literal(moment));
  const requests = withColumns(marked, {
    _route: call("route", column("endpoint")),
    _code: optional("response_code"),
    _seconds: optional("response_time"),
    _bytes: optional("content_size"),
    _slice: call("floor", call("/", elapsed, literal(span / SLICES))),
  });
  return select(CHANGES, { figures: select(FIGURES, { requests }), dispersions: select(DISPERSION, { requests }) });
}
