import { describe, expect, test } from "vitest";
import { collectRows } from "../../core/ports/backend";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { PALETTES } from "../display/plot/colors";
import { markText, notesOf, type Picked, pickMark, pickStrays, tooltipOf } from "../display/plot/describe";
import { draw } from "../display/plot/draw";
import { heatAt, modelOf } from "../display/plot/model";
import { rowsBehind } from "../display/trace";
import { newNotebook, newParagraph } from "../document/document";
import { maskNotebook } from "../mask/mask";
import { PER_DAY, TIMELINE, WEEK } from "./time-panels";

const MINUTE = 60_000;
const HOUR = 60 * MINUTE;
const MONDAY = Date.UTC(2025, 5, 2);
const canvas = { width: 1100, palette: PALETTES.light, measure: (text: string) => text.length * 7 };

function line(at: number, status = 200, seconds = 0.1): string {
  const [, day, month, year, time] = new Date(at).toUTCString().split(" ");
  return `192.0.2.1 - - [${day}/${month}/${year}:${time} +0000] "GET / HTTP/1.1" ${status} 5 ${seconds}\n`;
}

const every = (gap: number, count: number, from = MONDAY) =>
  Array.from({ length: count }, (_, i) => line(from + i * gap)).join("");

const FORMAT = JSON.stringify('$remote_addr - - [$time_local] "$request" $status $body_bytes_sent $request_time');

/** `steps` is code that changes the log before the panel gets it. */
async function panel({ text }: { text: string }, log: string, steps = "") {
  const { run, backend } = testKernel({ cwd: folderWith({ "a.log": log }) });
  const load = `const logs = spark.read.accessLog("a.log", { logFormat: ${FORMAT} }).cache()${steps};`;
  const { outputs, events, error } = await run(`${load}\n${text}`);
  const [query] = events.flatMap((event) => (event.kind === "output" && event.query ? [event.query] : []));
  const output = outputs.find((each) => each.kind === "data");
  if (!output?.chart) throw error;
  const linesOf = async (picked?: Picked) =>
    picked &&
    (await collectRows(backend, await rowsBehind(query, output.columns, picked, backend))).rows.map((r) => r[1]);
  return { ...modelOf(output, output.chart), linesOf };
}

describe("the timeline", () => {
  const flood = line(MONDAY + 12 * HOUR, 503, 2).repeat(90);

  test("shows a flood in a day's log, with its error rate and percentiles on the same buckets", async () => {
    const model = await panel(TIMELINE, every(MINUTE, 1440) + flood);
    expect([model.keys.slots.length, notesOf(model)]).toEqual([144, ["Per 10 minutes, UTC"]]);
    expect(model.below?.keys.slots).toEqual(model.keys.slots);
    expect(tooltipOf(model, { key: 72 }, canvas.palette).lines.map(({ label, text }) => `${label} ${text}`)).toEqual([
      "2xx 10",
      "5xx 90",
      "total 100",
      "4xx error rate 0%",
      "5xx error rate 90%",
      "p50 response time 2 s",
      "p95 response time 2 s",
    ]);
    expect(draw(model, canvas)?.height).toBeLessThan(360);
  });

  test("has the range of a zoom as its axis, and calls neither end partial", async () => {
    const zoom = `.filter("ts >= TIMESTAMP '2025-06-02 13:30:00+02:00' AND ts < TIMESTAMP '2025-06-02 12:30:00Z'")`;
    const model = await panel(TIMELINE, every(MINUTE, 1440) + flood, `${zoom}.filter("response_code = 503")`);
    const { slots } = model.keys;
    expect([slots.length, slots[0].label, notesOf(model)]).toEqual([
      120,
      "Mon 2025-06-02 11:30:00",
      ["Per 30 seconds, UTC"],
    ]);
  });

  test("sets stray times aside, and leads to their lines", async () => {
    const model = await panel(TIMELINE, line(0) + every(MINUTE, 1440) + line(Date.UTC(2099, 0)));
    expect([model.keys.slots.length, model.output.total, model.chart.unplaced]).toEqual([144, 1442, undefined]);
    expect(await model.linesOf(pickStrays(model))).toEqual([1, 1442]);
  });

  test("is whole in a masked share, but for a line that measures something personal", async () => {
    const masked = async (steps: string) => {
      const { output } = await panel(TIMELINE, every(MINUTE, 60), steps);
      const [shared] = maskNotebook(newNotebook({ paragraphs: [newParagraph({ outputs: [output] })] })).paragraphs[0]
        .outputs;
      return [shared.kind === "data" && shared.chart, output.chart];
    };
    const [shared, own] = await masked("");
    expect(shared).toEqual(own);
    const [personal] = await masked(`.withColumn("response_time", F.expr("double(split_part(ip_address, '.', 4))"))`);
    expect(personal).toMatchObject({ below: undefined });
  });

  test("leaves out what is not logged", async () => {
    const without = (name: string, type: string) => `.withColumn("${name}", F.lit(null).cast("${type}"))`;
    const untimed = await panel(TIMELINE, every(MINUTE, 60), without("response_time", "double"));
    expect(untimed.below?.series.map(({ label }) => label)).toEqual(["4xx error rate", "5xx error rate"]);
    const bare = await panel(
      TIMELINE,
      every(MINUTE, 60),
      without("response_time", "double") + without("response_code", "int"),
    );
    expect([bare.below, markText(bare, { key: 0 })]).toEqual([undefined, "Mon 2025-06-02 00:00:00, requests: 1"]);
  });
});

describe.each([TIMELINE, PER_DAY, WEEK])("$title", (code) => {
  test.each(['.filter("false")', '.withColumn("ts", F.lit(null).cast("timestamp"))'])(
    "is empty after %s",
    async (steps) => {
      const model = await panel(code, every(HOUR, 100), steps);
      expect([model.chart.points, draw(model, canvas)]).toEqual([[], undefined]);
    },
  );
});

test.each([
  ["two whole days", every(10 * MINUTE, 288), 2],
  ["a day and a half", every(10 * MINUTE, 216), 0],
  ["a day and a stray", line(0) + every(10 * MINUTE, 144), 0],
  ["three days and a stray", line(0) + every(10 * MINUTE, 432), 3],
])("requests per day of %s has %i bars", async (_, log, bars) => {
  expect((await panel(PER_DAY, log)).keys.slots).toHaveLength(bars);
});

describe("the heat map", () => {
  const heats = (model: Awaited<ReturnType<typeof panel>>) =>
    model.series.flatMap((series) => model.keys.slots.map((_, key) => Math.round(heatAt(model, key, series))));

  test.each([
    ["whole days", every(10 * MINUTE, 8 * 144), 6],
    ["one request on each hour", every(HOUR, 8 * 24), 1],
    ["a log cut in the middle of an hour", every(5 * MINUTE, 8 * 288, MONDAY + 30 * MINUTE), 12],
    ["two distant weeks", every(HOUR, 168) + every(HOUR, 192, Date.UTC(2021, 0, 1)), 1],
  ])("is flat for flat traffic: %s", async (_, log, perHour) => {
    expect(heats(await panel(WEEK, log))).toEqual(new Array(168).fill(perHour));
  });

  test("tells an idle hour from one that the log does not cover, whatever is filtered out", async () => {
    const model = await panel(
      WEEK,
      every(HOUR, 72) + line(MONDAY + 30 * HOUR, 500) + line(MONDAY + 55 * HOUR, 500),
      '.filter("response_code = 500")',
    );
    expect(
      [
        [6, 1],
        [0, 0],
        [0, 3],
      ].map(([key, series]) => markText(model, { key, series })),
    ).toEqual(["6, Tue: 1", "0, Mon: 0", "0, Thu: not covered by the log"]);
  });

  test("has cells that lead to their lines, strays aside", async () => {
    const model = await panel(WEEK, line(0) + every(HOUR, 14 * 24));
    const thursday = { key: 0, series: 3 };
    expect(markText(model, thursday)).toBe("0, Thu: 1 on average (2 in 2 hours)");
    expect(await model.linesOf(pickMark(model, thursday))).toEqual([74, 242]);
  });
});
