import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { notesOf, pickStrays } from "./plot/describe";
import type { ShowOptions } from "./show";
import { chart, show, sql } from "./testing/sql";
import { roundBuckets } from "./time-buckets";
import { DAY, HOUR, parseStep, stepName } from "./time-grid";

const YEAR = 365 * DAY;

/** Zones, each with an instant at which its clocks changed: by an hour, by half of one, at midnight or by a whole day. */
const CHANGES = Object.entries({
  UTC: "2025-01-01T00:00Z",
  "America/New_York": "2025-03-09T07:00Z",
  "Europe/Berlin": "2025-10-26T01:00Z",
  "Asia/Kathmandu": "2025-01-01T00:00Z",
  "Australia/Lord_Howe": "2025-10-04T15:30Z",
  "Pacific/Chatham": "2025-09-27T14:00Z",
  "America/Sao_Paulo": "2018-11-04T03:00Z",
  "Pacific/Apia": "2011-12-30T10:00Z",
});

/** A stretch of whole seconds around a change of clocks, of any length from 100 seconds up to `longest`. */
const stretches = (longest: number) =>
  fc.tuple(fc.constantFrom(...CHANGES), fc.nat(1000), fc.nat(100)).map(([[zone, change], size, before]) => {
    const seconds = Math.round(100 * (longest / 100_000) ** (size / 1000));
    const first = Date.parse(change) - Math.round((seconds * before) / 100) * 1000;
    return { zone, first, last: first + (seconds - 1) * 1000 };
  });

test("automatic buckets number 100 to 200, and cover the times with none to spare", () => {
  const property = fc.property(stretches(90 * YEAR), ({ zone, first, last }) => {
    const { edges } = roundBuckets({ first, last }, zone);
    expect(edges.length - 1).toBeGreaterThanOrEqual(100);
    expect(edges.length - 1).toBeLessThanOrEqual(200);
    expect(edges.every((edge, i) => i === 0 || edge > edges[i - 1])).toBe(true);
    expect([edges[0] <= first, first < edges[1]]).toEqual([true, true]);
    expect([edges[edges.length - 2] <= last, last < edges[edges.length - 1]]).toEqual([true, true]);
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});

test("each bar counts just the times from its start until its end", async () => {
  const sizes = fc.constantFrom("auto", "auto", "90 minutes", "1 hour", "3 hours", "day", "5 months");
  const property = fc.asyncProperty(stretches(20 * YEAR), sizes, async ({ zone, first, last }, bucket) => {
    const gap = Math.ceil((last - first) / 500_000);
    const times = Array.from({ length: 500 }, (_, i) => first + i * gap * 1000);
    const query = sql(`SELECT timestamp_seconds(${first / 1000} + id * ${gap}) AS ts FROM range(500)`, zone);
    const { keys, series, cellAt } = await chart(query, { chart: "bar", bucket });
    const expected = keys.slots.map(({ start, end }) => times.filter((time) => time >= start && time < end).length);
    expect(keys.slots.map((_, key) => cellAt(key, series[0]) ?? 0)).toEqual(expected);
    expect(expected.reduce((a, b) => a + b)).toBe(500);
  });
  await fc.assert(property, { seed: 2, numRuns: 50 });
});

/** `count` times, `gap` seconds apart. */
const times = (from: string, gap: number, count: number) =>
  `SELECT timestamp_seconds(${Date.parse(`${from}Z`) / 1000} + id * ${gap}) AS ts, id AS n, 'a' AS k FROM range(${count})`;

const DAY_LOG = times("2025-06-02T00:00", 60, 1440);

describe("the option bucket", () => {
  test.each([
    ["5 minutes", "5 minutes"],
    [" 1 Hour ", "hour"],
    ["day", "day"],
    ["15m", "15 minutes"],
    ["24 hours", "day"],
    ["14 days", "2 weeks"],
    ["90 mins", "90 minutes"],
  ])("%j is %s", (text, name) => {
    expect(stepName(parseStep(text, "bucket"))).toBe(name);
  });

  test.each<[object, RegExp]>([
    ...["", "soon", "0 minutes", "1.5 hours", "-1 day", "500 ms", "9999 years"].map((bucket): [object, RegExp] => [
      { bucket },
      /is not a length of time/,
    ]),
    [{ bucket: 5 }, /must be text/],
    [{ minSpan: "auto" }, /minSpan "auto" is not a length/],
    [{ bucket: "auto", keys: "n" }, /needs one column of times/],
    [{ below: "n", keys: "k" }, /"below" needs one column of times/],
    [{ bucket: "hour of week" }, /for a heat map/],
    [{ chart: "histogram", keys: "k", values: "n" }, /"k" holds string values/],
    [{ chart: "scatter", keys: ["n", "k"] }, /"k" holds string values/],
  ])("%j is refused", async (options, why) => {
    await expect(show(DAY_LOG, { chart: "bar", ...options })).rejects.toThrow(why);
  });

  test.each([
    [DAY_LOG, "1 second", ["Per 10 minutes, UTC", "One bucket per second would be more than 5,000 buckets"]],
    [DAY_LOG, "day", ["Per day, UTC"]],
    [times("2025-06-02T10:00", 60, 120), "day", ["Per day, UTC", "This day is partial"]],
    [times("2025-06-02T10:00", 1, 40), "auto", ["Per second, UTC"]],
    [`SELECT * FROM (${DAY_LOG}) WHERE n BETWEEN 630 AND 750`, "hour", ["Per hour, UTC"]],
    [`SELECT * FROM (${DAY_LOG}) WHERE ts >= '2025-06-02 10:30'`, "hour", ["Per hour, UTC", "First hour is partial"]],
    [`SELECT to_date(ts) AS day FROM (${times("2025-06-02T00:00", 86_400, 300)})`, "auto", ["Per 2 days, UTC"]],
  ])("%s in buckets of %s says %j", async (query, bucket, notes) => {
    expect(notesOf(await chart(query, { chart: "bar", bucket }))).toEqual(notes);
  });
});

describe("stray times", () => {
  const plus = (...more: string[]) => [DAY_LOG, ...more].join(" UNION ALL ");
  const STRAYED = plus(times("1970-01-01T00:00", 1, 1), times("2099-01-01T00:00", 86_400, 2));

  test.each<[string, ShowOptions]>([
    [STRAYED, { chart: "bar", keys: "ts" }],
    [STRAYED, { chart: "line", keys: "ts" }],
    [STRAYED, { chart: "histogram", keys: "ts" }],
    [STRAYED, { chart: "scatter" }],
    [STRAYED, { chart: "heatmap", keys: "k", groups: "ts" }],
    [`SELECT date_trunc('hour', ts), count(*) FROM (${STRAYED}) GROUP BY 1`, { chart: "area" }],
    [`SELECT to_date(ts), median(n) FROM (${STRAYED}) GROUP BY 1`, { chart: "line" }],
    [`SELECT date_format(ts, 'yyyy-MM-dd HH'), count(*) FROM (${STRAYED}) GROUP BY 1`, { chart: "bar" }],
    [`SELECT * FROM (${STRAYED}) WHERE n < 2`, { chart: "bar", bucket: "auto" }],
  ])("do not stretch the axis of %s as %j", async (query, options) => {
    const model = await chart(query, options);
    const { slots } = model.keys.scale === "time" ? model.keys : model.groups;
    expect(slots[slots.length - 1].end - slots[0].start).toBeLessThanOrEqual(DAY + HOUR);
    expect([pickStrays(model)?.count, model.chart.unplaced]).toEqual([3, undefined]);
  });

  test.each([
    ["a clock that was unset for a while", plus(times("1970-01-01T00:00", 1, 300)), 300],
    ["a line from last month", plus(times("2025-05-01T00:00", 1, 1)), 1],
    ["one of five lines", `${times("2025-06-02T00:00", 1, 4)} UNION ALL ${times("2099-01-01T00:00", 1, 1)}`, 1],
    ["a second, short period", plus(times("2015-05-17T00:00", 60, 20)), undefined],
    ["a line from the day before", plus(times("2025-06-01T00:00", 1, 1)), undefined],
    [
      "what only a filter leaves far apart",
      `SELECT * FROM (${times("2025-01-01T00:00", 60, 20_000)}) WHERE n < 200 OR n = 19999`,
      undefined,
    ],
    [
      "strays that are all that is kept",
      `SELECT * FROM (${STRAYED}) WHERE k = 'a' AND n = 0 AND year(ts) < 2025`,
      undefined,
    ],
    [
      "a distant total",
      `SELECT ts, 1000 AS n FROM (${times("2025-01-01T00:00", 86_400, 30)} UNION ALL ${times("2015-01-01T00:00", 1, 1)})`,
      undefined,
    ],
  ])("are told rightly in %s", async (_, query, strays) => {
    expect(pickStrays(await chart(query, { chart: "bar", keys: "ts" }))?.count).toBe(strays);
  });
});
