import { describe, expect, test } from "vitest";
import { Random } from "../../../bin/build/sample/random";
import { sampleLog } from "../../../bin/build/sample/traffic";
import { folderWith } from "../../testing/folder";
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

  test.each(["1970-01-01 01:00:00", "2099-01-01 00:00:00"])("is not misled by a line of %s", async (stray) => {
    const explained = (...more: (readonly [string, string])[]) =>
      cells(
        visits(
          ["2025-06-01 09:00:00", "a", 10],
          ["2025-06-01 10:30:00", "a", 30],
          ["2025-06-01 09:30:00", "b", 10],
          ["2025-06-01 10:59:59", "b", 30],
          ...more,
        ).explainWindow("2025-06-01 10:00", "2025-06-01 11:00"),
      );
    expect(await explained([stray, "a"])).toEqual([
      ["client", "a", 30, 10, 20],
      ["client", "b", 30, 10, 20],
    ]);
  });

  test("puts a flooded path before its method, though other floods and a second path swell that", async () => {
    const traffic = (time: string, method: string, path: string, count: number) =>
      Array.from({ length: count }, () => [`2025-01-29 ${time}`, method, path, "HTTP/1.1"]);
    const rows = [
      ...traffic("03:00:00", "POST", "/xmlrpc.php", 620),
      ...traffic("03:00:00", "POST", "/ajax.php", 410),
      ...traffic("06:00:00", "POST", "/cron.php", 210),
      ...traffic("16:00:00", "GET", "/", 1660),
      ...traffic("12:10:00", "POST", "/xmlrpc.php", 830),
      ...traffic("12:10:00", "POST", "/ajax.php", 880),
      ...traffic("12:30:00", "GET", "/", 150),
    ];
    const log = testSession().spark.createDataFrame(
      rows,
      "ts timestamp, method string, endpoint string, protocol string",
    );
    const explained = await log.explainWindow("2025-01-29 12:00", "2025-01-29 13:00").collect();
    expect(explained.map(({ value }) => value)).toEqual(["/ajax.php", "/xmlrpc.php", "POST"]);
  });

  test("goes by further columns of labels, whatever their names, but not by ids or amounts", async () => {
    const log = testSession()
      .spark.range(4000)
      .selectExpr(
        "timestamp_seconds(1750000000 + id) AS ts",
        "if(id >= 3000, 'app-3', concat('app-', id % 3)) AS `it's value`",
        "concat('r', id) AS request_id",
        "id >= 3500 AS inside",
        "if(id >= 3000, 9, 1) AS upstream_time",
      );
    expect(await cells(log.explainWindow(new Date(1750003000e3), new Date(1750004000e3)))).toEqual([
      ["it's value", "app-3", 1000, 0, 1000],
      ["inside", "true", 500, 0, 500],
    ]);
  });

  test("counts once for all the actions on a cached result", async () => {
    const { spark, F } = testSession();
    let calls = 0;
    const counted = F.udf((id: number) => `client ${++calls && id >> 3}`, "string");
    const log = spark.range(16).select(F.expr("timestamp_seconds(id) AS ts"), counted("id").alias("upstream"));
    const explained = log.explainWindow(new Date(8000), new Date(16_000)).cache();
    expect(await explained.count()).toBe(1);
    const first = calls;
    expect(await cells(explained)).toEqual([["upstream", "client 1", 8, 0, 8]]);
    expect(calls).toBe(first);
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

  const ending = (day: string, next: string) =>
    visits(
      ["1970-01-01 01:00:00", "stray"],
      [`${day} 00:00:00`, "a", 30],
      [`${day} 23:59:59`, "a", 10],
      [`${next} 00:00:00`, "b", 20],
      [`${next} 22:30:00`, "a", 4],
      [`${next} 23:59:10`, "a", 1],
      ["2099-01-01 00:00:00", "stray"],
    );

  test.each([
    ["2025-06-01", "2025-06-02"],
    ["2025-03-29", "2025-03-30"],
  ])("follows the end of a log of %s and %s, and not its stray times or its filters", async (day, next) => {
    const log = ending(day, next);
    expect(await cells(log.compareWindow({ last: "1 day" }))).toEqual([
      ["total", "all requests", 25, 40, -15],
      ["client", "a", 5, 40, -35],
      ["client", "b", 20, 0, 20],
    ]);
    const total = async (frame: typeof log) => (await cells(frame))[0].slice(2);
    expect(await total(log.compareWindow({ last: 3600 }))).toEqual([1, 4, -3]);
    expect(await total(log.compareWindow({ last: "1 hour", daysBefore: 1 }))).toEqual([1, 10, -9]);
    expect(await total(log.filter("ip_address = 'b'").compareWindow({ last: "1 hour" }))).toEqual([0, 0, 0]);
  });

  test("does not take a stray line for the earlier period", async () => {
    const log = ending("2025-06-01", "2025-06-02");
    const lack = /lacks the earlier period, .*first request is at 2025-06-01 00:00:00/;
    await expect(log.compareWindow("2025-06-01", "2025-06-02").collect()).rejects.toThrow(lack);
    await expect(log.compareWindow({ last: "2 days" }).collect()).rejects.toThrow(lack);
  });

  test.each<[object, RegExp]>([
    [{}, /last needs seconds, or text/],
    [{ last: "yesterday" }, /last needs seconds, or text/],
    [{ last: Infinity }, /last needs a shorter time/],
    [{ last: "1 day", daysBefore: 1e9 }, /daysBefore needs fewer days/],
    [{ lats: "1 day" }, /no option "lats"/],
  ])("refuses %j", (options, message) => {
    expect(() => spring().compareWindow(options as never)).toThrow(message);
  });

  test("says when the log lacks the earlier period, but not when only a filter does", async () => {
    await expect(spring().compareWindow("2025-03-22", "2025-03-23").collect()).rejects.toThrow(
      "The log lacks the earlier period, 2025-03-21 00:00:00 to 2025-03-22 00:00:00: its first request is at 2025-03-22 00:00:00.",
    );
    const newcomer = spring().filter("ip_address = 'new'").compareWindow("2025-03-30", "2025-03-31");
    expect(await cells(newcomer)).toEqual([["total", "all requests", 6, 0, 6]]);
  });
});

describe("beforeAndAfter", () => {
  test("on the sample, names what changed at each moment of its story, and nothing on other days", async () => {
    const { spark } = testSession({ cwd: folderWith({ "access.log": sampleLog() }) });
    const logs = spark.read.accessLog("access.log").cache();
    async function changes(moment: string, span?: string) {
      const rows = await logs.beforeAndAfter(`2025-06-${moment}`, { span }).filter("change IS NOT NULL").collect();
      return rows.map(({ route, change }) => `${route}: ${change}`);
    }
    expect(await changes("24 10:00")).toEqual(["/search: slower"]);
    expect(await changes("12 02:00")).toEqual(["/login: more requests, more 4xx, larger"]);
    expect((await changes("19 14:00", "2 hours"))[0]).toMatch(/^\/products\/:id: .*more 5xx/);
    for (const quiet of ["10 12:00", "17 12:00", "28 00:00"]) expect(await changes(quiet)).toEqual([]);
  });

  /** Two hours of a request a second. In the second hour, /a/:id fails one time in four and takes twice as long. */
  const release = () =>
    testSession()
      .spark.range(7200)
      .selectExpr(
        "id",
        "timestamp_seconds(1750000000 + id) AS ts",
        "CASE WHEN id IN (10, 3700) THEN '/rare' WHEN id % 3 = 0 THEN concat('/a/', id) ELSE '/b' END AS endpoint",
        "if(id >= 3600 AND id % 12 = 0 OR id = 3700, 500, 200) AS response_code",
        "CASE WHEN id = 3700 THEN 30D WHEN id >= 3600 AND id % 3 = 0 THEN 0.4D ELSE 0.2D END AS response_time",
        "100 AS content_size",
      );
  const MOMENT = new Date(1750003600e3);

  test("gives each route's figures for sides as long as the log allows, and takes one bad request for chance", async () => {
    expect(await cells(release().beforeAndAfter(MOMENT))).toEqual([
      ["/a/:id", "more 5xx, slower", 1200, 1200, 0, 25, 0.2, 0.4, 0.2, 0.4, 120_000, 120_000, 0, 0],
      ["/b", null, 2399, 2399, 0, 0, 0.2, 0.2, 0.2, 0.2, 239_900, 239_900, 0, 0],
      ["/rare", null, 1, 1, 0, 100, 0.2, 30, 0.2, 30, 100, 100, 0, 0],
    ]);
  });

  test.each([
    ["one request on each side", "id IN (3599, 3600)"],
    ["one request after many", "id <= 3600"],
  ])("tells no change of errors, time or size from %s", async (_what, kept) => {
    const log = release()
      .filter(kept)
      .selectExpr(
        "ts",
        "'/' AS endpoint",
        "if(id = 3600, 500, 200) AS response_code",
        "if(id = 3600, 60D, 0.001D) AS response_time",
        "if(id = 3600, 0, 900000) AS content_size",
      )
      .union(release().selectExpr("ts", "'/other'", "200", "0.2D", "100"));
    const [{ change }] = await log.beforeAndAfter(MOMENT).filter("route = '/'").collect();
    expect(change ?? "").toMatch(/^(fewer requests)?$/);
  });

  test("needs no response time or size, and has the columns that it promises", async () => {
    const bare = release().drop("response_time", "content_size").withColumnRenamed("ts", "at");
    const changes = bare.beforeAndAfter(MOMENT, { span: "30 minutes", time: "at" });
    const rows = await changes.collect();
    expect(rows[0]).toMatchObject({ change: "more 5xx", requests_before: 600, p95_after: null, bytes_after: null });
    expect(Object.keys(rows[0])).toEqual(await changes.columns());
  });

  test("says when the log has only one side of the moment", async () => {
    await expect(release().beforeAndAfter("2025-06-01").collect()).rejects.toThrow(/no requests before 2025-06-01/);
    await expect(release().beforeAndAfter("2025-07-01").collect()).rejects.toThrow(/no requests after 2025-07-01/);
    expect(() => release().beforeAndAfter("noon")).toThrow(/moment needs a Date/);
    expect(() => release().beforeAndAfter(MOMENT, { span: 0 })).toThrow(/span needs seconds/);
  });
});
