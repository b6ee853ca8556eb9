import { describe, expect, test } from "vitest";
import { Random } from "../../../bin/build/sample/random";
import { testSession } from "../../testing/session";

const SCHEMA = "ts timestamp, ip_address string, endpoint string, user_agent string, method string, response_code int";
const HOUR = 3_600_000;
const START = Date.UTC(2024, 2, 4);

type Request = { ip: string; path: string; agent: string | null; method: string | null; code: number };
type Story = Readonly<{ extra?: number; add?(random: Random): Partial<Request>; change?(request: Request): void }>;

/** Four days of a site that is eight times as busy by day as by night, with a story in one hour of the third day. */
function site(seed: number, hour: number, { extra = 0, add, change }: Story) {
  const random = new Random(seed);
  const usual = (): Request => ({
    ip: `10.0.${random.between(0, 19)}.${random.between(1, 9)}`,
    path: random.popular(["/", "/news", `/item/${random.between(1, 500)}`, "/search?q=a", "/pay"]),
    agent: random.popular(["Chrome", "Safari", "Firefox"]),
    method: random.chance(0.93) ? "GET" : "POST",
    code: random.chance(0.9) ? 200 : 304,
  });
  const rows = Array.from({ length: 96 }, (_, at) => {
    const requests = Array.from({ length: at % 24 >= 9 && at % 24 < 18 ? 160 : 20 }, usual);
    if (at === 48 + hour) {
      if (change) requests.forEach(change);
      requests.push(...Array.from({ length: extra }, () => ({ ...usual(), ...add?.(random) })));
    }
    return requests.map(({ ip, path, agent, method, code }) => {
      return [new Date(START + at * HOUR + random.between(0, 3599) * 1000), ip, path, agent, method, code];
    });
  });
  const from = START + (48 + hour) * HOUR;
  return testSession()
    .spark.createDataFrame(rows.flat(), SCHEMA)
    .explainWindow(new Date(from), new Date(from + HOUR));
}

/** Rows of a time and a client, in Berlin. */
function visits(...rows: (readonly [time: string | null, ip: string, count?: number])[]) {
  const { spark } = testSession();
  void spark.conf.set("spark.sql.session.timeZone", "Europe/Berlin");
  const each = rows.flatMap(([time, ip, count = 1]) => Array.from({ length: count }, () => [time, ip]));
  return spark.createDataFrame(each, "ts timestamp, ip_address string");
}

const cells = async (frame: { collect(): Promise<object[]> }) => (await frame.collect()).map(Object.values);

describe("explainWindow", () => {
  test.each<[string, number, Story, string[]]>([
    [
      "a scraper whose requests all succeed",
      12,
      { extra: 300, add: () => ({ ip: "198.51.100.7", method: "GET", code: 200 }) },
      ["client 198.51.100.7", "subnet 198.51.100.0/24"],
    ],
    [
      "a flood from a whole subnet, at night",
      3,
      { extra: 200, add: (random) => ({ ip: `203.0.113.${random.between(1, 250)}` }) },
      ["subnet 203.0.113.0/24"],
    ],
    ["a rush on the busiest page", 12, { extra: 900, add: () => ({ path: "/" }) }, ["route /"]],
    [
      "a walk through ids",
      20,
      { extra: 150, add: (random) => ({ path: `/item/${random.between(1, 9999)}?x=1` }) },
      ["route /item/:id"],
    ],
    [
      "some errors at the peak, with no more traffic",
      12,
      { change: (request) => Object.assign(request, request.path === "/news" && { code: 500 }) },
      ["code 500"],
    ],
    ["errors at the quietest hour", 3, { change: (request) => Object.assign(request, { code: 502 }) }, ["code 502"]],
    ["requests with no agent", 12, { extra: 100, add: () => ({ agent: null }) }, ["agent null"]],
  ])("finds %s", async (_story, hour, story, causes) => {
    for (const seed of [1, 2]) {
      const top = await site(seed, hour, story).take(causes.length);
      expect(top.map(({ dimension, value }) => `${dimension} ${value}`)).toEqual(causes);
    }
  });

  test("measures a surge of all the traffic against the usual rate", async () => {
    const [top] = await site(1, 12, { extra: 1500 }).take(1);
    expect(top).toMatchObject({ dimension: "method", value: "GET" });
    expect(Number(top.expected)).toBeCloseTo(0.93 * 71.6, -1);
  });

  const day = () =>
    visits(
      ["2025-06-01 09:59:59", "a", 90],
      ["2025-06-01 10:00:00", "a", 10],
      ["2025-06-01 10:59:59", "b", 40],
      ["2025-06-01 11:00:00", "b", 10],
      [null, "b", 7],
    );

  test("reads text in the session's zone, leaves the end out, and needs only the columns that there are", async () => {
    const explained = day().explainWindow("2025-06-01 10:00", "2025-06-01 11:00");
    expect(await explained.collect()).toEqual([
      { dimension: "client", value: "b", requests: 40, expected: 5, excess: 35 },
    ]);
    const renamed = day().withColumnRenamed("ts", "at");
    const byDate = renamed.explainWindow(new Date("2025-06-01T08:00Z"), "2025-06-01T09:00:00Z", { time: "at" });
    expect(await cells(byDate)).toEqual([["client", "b", 40, 5, 35]]);
  });

  test("has no rows for a range that holds nothing, or everything", async () => {
    expect(await day().explainWindow("2024-01-01", "2024-01-02").count()).toBe(0);
    expect(await day().explainWindow("2025-01-01", "2026-01-01").count()).toBe(0);
  });

  test("refuses what is not a range", () => {
    expect(() => day().explainWindow("noon", "2025-06-02")).toThrow(/from needs a Date, or text/);
    expect(() => day().explainWindow("2025-06-01", new Date(Number.NaN))).toThrow(/to needs a Date/);
    expect(() => day().explainWindow("2025-06-02", "2025-06-02")).toThrow(/does not end after it starts/);
  });
});

describe("compareWindow", () => {
  // Berlin's clocks went forward on 30 March 2025.
  const spring = () =>
    visits(
      ["2025-03-22 00:00:00", "week", 2],
      ["2025-03-29 08:30:00", "early", 5],
      ["2025-03-29 09:30:00", "gone", 4],
      ["2025-03-29 09:30:00", "steady", 3],
      ["2025-03-30 09:10:00", "steady", 3],
      ["2025-03-30 09:20:00", "new", 6],
    );

  test("matches the hours on the clock across a change of clocks, and lists falls with rises", async () => {
    expect(await spring().compareWindow("2025-03-30 09:00", "2025-03-30 10:00").collect()).toEqual([
      { dimension: "total", value: "all requests", requests: 9, previous: 7, change: 2 },
      { dimension: "client", value: "new", requests: 6, previous: 0, change: 6 },
      { dimension: "client", value: "gone", requests: 0, previous: 4, change: -4 },
    ]);
  });

  test("sets several days against the same days of the week before, unless told otherwise", async () => {
    const total = async (options?: { daysBefore: number }) =>
      (await cells(spring().compareWindow("2025-03-29", "2025-03-31", options)))[0].slice(2);
    expect(await total()).toEqual([21, 2, 19]);
    expect(await total({ daysBefore: 2 })).toEqual([21, 0, 21]);
  });

  test("says when the log lacks the earlier period, but not when only a filter does", async () => {
    await expect(spring().compareWindow("2025-03-22", "2025-03-23").collect()).rejects.toThrow(
      "The log lacks the earlier period, 2025-03-21 00:00:00 to 2025-03-22 00:00:00: its first request is at 2025-03-22 00:00:00.",
    );
    const newcomer = spring().filter("ip_address = 'new'").compareWindow("2025-03-30", "2025-03-31");
    expect(await cells(newcomer)).toEqual([["total", "all requests", 6, 0, 6]]);
  });
});
