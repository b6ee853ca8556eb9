import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test, vi } from "vitest";
import { TIME_ZONE } from "../../core/plan/settings";
import { TIMESTAMP } from "../../core/plan/types";
import type { DataFrame } from "../../kernel/api/dataframe";
import { handleOf } from "../../kernel/api/handle";
import { LineFinder } from "../../local/formats/reader/raw-lines";
import { testSession } from "../../testing/session";
import { searchCondition, withOffsets } from "./condition";
import { searchedWords } from "./searched-words";
import { termText } from "./terms";
import { SEARCHED_LINES, SEARCHES } from "./testing/cases";

const cwd = mkdtempSync(join(tmpdir(), "blimp-test-"));
afterAll(() => rmSync(cwd, { recursive: true }));
writeFileSync(join(cwd, "access.log"), `${SEARCHED_LINES.join("\n")}\n`);
writeFileSync(join(cwd, "teams.csv"), "ip_address,team\n203.0.113.9,red\n10.0.0.1,blue\n");

function open(isCached: boolean) {
  const api = testSession({ cwd });
  const logs = api.spark.read.accessLog("access.log");
  return { ...api, logs: isCached ? logs.cache() : logs };
}

const linesOf = async (rows: DataFrame) => (await rows.select("_line").collect()).map((row) => row._line);

describe.each([false, true])("on a log, cached: %s", (isCached) => {
  const { logs } = open(isCached);
  test.each(SEARCHES)("%s", async (text, lines) => expect(await linesOf(logs.search(text))).toEqual(lines));
});

const { spark, F, logs } = open(true);

test.each([
  ["stauts:404", "UNRESOLVED_COLUMN.WITH_SUGGESTION", 'Try "status"'],
  ["user-agent:curl", "UNRESOLVED_COLUMN.WITH_SUGGESTION", 'Try "user_agent"'],
  ["-rv:140.0", "UNRESOLVED_COLUMN.WITH_SUGGESTION", "put it in quotes"],
  ["status:ok", "INVALID_SEARCH", "such as 404"],
  ["content_size:>1kb", "INVALID_SEARCH", "no unit"],
  ["ts:2015-02-30", "INVALID_SEARCH", "Write a day"],
  ["ts:>12:30", "INVALID_SEARCH", "Write a day"],
  ["ip:162.158", "INVALID_SEARCH", "with a star"],
  ["ip:10.0.0.0/33", "INVALID_SEARCH", "a network such as"],
  ["method:>GET", "INVALID_SEARCH", "numbers or times"],
  ["path:/a?b=1", "INVALID_SEARCH", "Search endpoint"],
])("%s is refused with its mend", async (text, code, hint) => {
  await expect(logs.search(text).count()).rejects.toMatchObject({ code, hint: expect.stringContaining(hint) });
});

test("a word is refused where the rows have no one raw line, and columns can still be searched", async () => {
  await logs.write.parquet("lake");
  const teams = spark.read.csv("teams.csv", { header: true });
  const grouped = logs.groupBy("method").count();
  for (const rows of [grouped, spark.read.parquet("lake"), logs.union(logs), logs.join(teams, "ip_address")]) {
    await expect(rows.search("xmlrpc").count()).rejects.toMatchObject({ code: "SEARCH_NEEDS_RAW_LINES" });
    expect(await rows.search("method:POST").count()).toBeGreaterThan(0);
  }
  expect(await grouped.search("count:>2").collect()).toEqual([{ method: "GET", count: 3 }]);
  await expect(grouped.search("status:404").count()).rejects.toThrow("the column response_code, which these rows lack");
  expect(await teams.search("RED").count()).toBe(1);
});

test.each([
  ["f:0.1", 1],
  ["d:1.50", 1],
  ["big:9007199254740993", 1],
  ["ok:FALSE", 2],
  ["day:<=2025-01", 1],
  ["geo.city:p*", 1],
  ["`a b`:10.0.0.0/8", 2],
  ["status:5xx", 2],
  ["status:<500", 1],
  ['route:""', 1],
])("%s goes by the column's type", async (text, id) => {
  const rows = spark.sql(`SELECT * FROM VALUES
    (1, 0.1F, 1.5BD, 9007199254740993L, true, DATE '2025-01-31', named_struct('city', 'Paris'), 'x', '200', ''),
    (2, 0.2F, 2.5BD, 9007199254740992L, false, DATE '2025-02-01', named_struct('city', 'Oslo'), '10.1.1.1', '503', 'r')
    AS t(id, f, d, big, ok, day, geo, \`a b\`, status, route)`);
  expect(await rows.search(text).select("id").collect()).toEqual([{ id }]);
});

test("the hidden columns can be searched", async () => {
  expect(await linesOf(logs.search("_line:>4 _file:*.log"))).toEqual([5, 6]);
});

test("a time without an offset is in the session's zone", async () => {
  const { spark, logs } = open(true);
  await spark.conf.set(TIME_ZONE, "America/New_York");
  expect(await linesOf(logs.search("ts:2015-05-17"))).toEqual([1, 2, 3, 4]);
  expect(await linesOf(logs.search("ts:2015-05-17Z"))).toEqual([1, 2, 3]);
});

describe("with offsets written in", () => {
  const inZone = (timeZone: string) => ({ columns: [{ name: "ts", type: TIMESTAMP }], timeZone });
  const newYork = inZone("America/New_York");

  test("the other terms stay as they were typed", () => {
    expect(withOffsets("“a b”  ts:>2025-01-29T12:30 2025-01-29", newYork)).toBe(
      "“a b”  ts:>2025-01-29T12:30-05:00 2025-01-29",
    );
  });

  const times = [
    "2025",
    "2025-03",
    "2025-03-09",
    "2025-03-09T02:30",
    "2025-11-02 01",
    "2025-11-02T01:59",
    "2025-06-01Z",
  ];
  test.each(times)("%s means the same in any zone", (value) => {
    for (const comparison of [undefined, "<", "<=", ">", ">="] as const) {
      const text = termText({ negated: true, name: "ts", comparison, value });
      expect(searchCondition(withOffsets(text, newYork), inZone("Asia/Tokyo"))).toEqual(searchCondition(text, newYork));
    }
  });
});

test("a cached log's lines are read once for a word, whatever is then asked of the rows", async () => {
  const { logs } = open(true);
  const find = vi.spyOn(LineFinder.prototype, "find");
  const linesRead = () => find.mock.calls.reduce((sum, [files]) => sum + files.length, 0);
  expect(await logs.search("xmlrpc status:2xx").count()).toBe(2);
  expect(linesRead()).toBe(2);
  const found = logs.filter("route(endpoint) != '/'").search("XMLRPC");
  expect(await found.groupBy("method").count().collect()).toEqual([{ method: "POST", count: 2 }]);
  expect(await logs.withColumn("one", F.lit(1)).search("xmlrpc").filter("content_size > 0").count()).toBe(1);
  expect(await found.count()).toBe(2);
  expect(linesRead()).toBe(SEARCHED_LINES.length);
  expect(await found.select("_raw").first()).toEqual({ _raw: SEARCHED_LINES[0] });
  find.mockRestore();
});

test("the words of a plan are listed for marking", () => {
  const rows = logs.search('a "b c" -d status:404').select("ts").search("a e");
  expect(searchedWords(handleOf(rows).plan)).toEqual(["a", "b c", "e"]);
});

test("random searches keep the rows that plain JavaScript keeps", async () => {
  const rows = await logs.select("*", "_raw", "_line").collect();
  type Row = (typeof rows)[number];
  type Check = Readonly<{ name?: string; comparison?: "<" | ">="; value: string; holds(row: Row): boolean }>;
  const place = fc.tuple(fc.constantFrom(...SEARCHED_LINES), fc.nat(70), fc.integer({ min: 1, max: 9 }));
  const piece = place.map(([line, at, length]) => line.slice(at % (line.length - 9)).slice(0, length));
  const word = piece.map(
    (value): Check => ({
      value: value.toUpperCase(),
      holds: (row) => String(row._raw).toLowerCase().includes(value.toLowerCase()),
    }),
  );
  const ending = fc
    .tuple(fc.constantFrom("method", "endpoint", "user_agent"), fc.constantFrom(...rows), fc.nat(12))
    .map(([name, from, length]): Check => {
      const end = String(from[name]).slice(-length).toLowerCase();
      return {
        name,
        value: `*${end}`,
        holds: (row) => row[name] !== null && String(row[name]).toLowerCase().endsWith(end),
      };
    });
  const size = fc.tuple(fc.constantFrom("<", ">="), fc.constantFrom(0, 9, 10, 400, 1501)).map(
    ([comparison, bound]): Check => ({
      name: "content_size",
      comparison,
      value: String(bound),
      holds: (row) => row.content_size !== null && Number(row.content_size) < bound === (comparison === "<"),
    }),
  );
  const terms = fc.array(fc.tuple(fc.oneof(word, ending, size), fc.boolean()), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(terms, fc.boolean(), async (checks, isChained) => {
      const texts = checks.map(([check, negated]) => termText({ ...check, negated }));
      const found = isChained ? texts.reduce((df, text) => df.search(text), logs) : logs.search(texts.join(" "));
      const expected = rows.filter((row) => checks.every(([check, negated]) => check.holds(row) !== negated));
      expect(await linesOf(found)).toEqual(expected.map((row) => row._line));
    }),
    { seed: 3, numRuns: 300 },
  );
});
