import { describe, expect, test } from "vitest";
import type { Plan } from "../core/plan/plan";
import { collectRows, type JobEvent, type OperatorProfile } from "../core/ports/backend";
import { Harness } from "./exec/testing/harness";

const numbers = (length: number) => ({ schema: "n bigint", rows: Array.from({ length }, (_, n) => [n]) });
const tables = { a: numbers(1000), b: numbers(1000), c: numbers(1000) };
const budget = (size: string) => ({ batchRows: 100, settings: { "spark.blimp.memory": size } });
const options = { batchRows: 100 };
const TOTAL = [[499_500]];

const eventsOf = <Kind extends JobEvent["kind"]>({ events }: Harness, kind: Kind) =>
  events.filter((event): event is Extract<JobEvent, { kind: Kind }> => event.kind === kind);

describe("a cache", () => {
  const sum = (name: string) => `SELECT sum(n) FROM cached_${name}`;

  test("is filled once by queries that run together, and by both sides of a join", async () => {
    const harness = new Harness(tables);
    const join = "SELECT sum(x.n) FROM cached_a x JOIN cached_a y ON x.n = y.n";
    const answers = await Promise.all([join, sum("a"), sum("a")].map((sql) => harness.rows(sql, options)));
    expect([answers, harness.scans.a]).toEqual([[TOTAL, TOTAL, TOTAL], 1]);
  });

  test("is whole after a LIMIT, and reports its progress", async () => {
    const harness = new Harness(tables);
    expect(await harness.rows("SELECT n FROM cached_a LIMIT 1", options)).toEqual([[0]]);
    expect([await harness.rows(sum("a"), options), harness.scans.a]).toEqual([TOTAL, 1]);
    expect(eventsOf(harness, "progress").at(-1)).toMatchObject({ unit: "rows", done: 1000, total: 1000 });
  });

  test("is filled again by a waiting query when the first is stopped", async () => {
    const harness = new Harness(tables);
    const stop = new AbortController();
    harness.beforeBatch = (index) => (index === 5 ? stop.abort() : undefined);
    const stopped = harness.rows(sum("a"), { ...options, signal: stop.signal });
    const waiting = harness.rows(sum("a"), options);
    await expect(stopped).rejects.toMatchObject({ code: "CANCELLED" });
    expect([await waiting, harness.scans.a, harness.backend.cachedBytes]).toEqual([TOTAL, 2, 8000]);
  });

  test("goes on filling when a waiting query is stopped", async () => {
    const harness = new Harness(tables);
    const stop = new AbortController();
    harness.beforeBatch = async (index) => {
      if (index !== 5) return;
      const waiting = harness.rows(sum("a"), { signal: stop.signal });
      setImmediate(() => stop.abort());
      await expect(waiting).rejects.toMatchObject({ code: "CANCELLED" });
    };
    expect([await harness.rows(sum("a"), options), harness.scans.a]).toEqual([TOTAL, 1]);
  });

  test("that was least recently used makes room for another", async () => {
    const harness = new Harness(tables);
    for (const name of ["a", "b", "a", "c", "a", "b"]) await harness.rows(sum(name), budget("20k"));
    expect(harness.scans).toEqual({ a: 1, b: 2, c: 1 });
  });

  test("that does not fit falls back to scanning, says so, and is tried again under a larger budget", async () => {
    const harness = new Harness(tables);
    expect(await harness.rows(sum("a"), budget("4k"))).toEqual(TOTAL);
    expect(await harness.rows(sum("a"), budget("4k"))).toEqual(TOTAL);
    expect(eventsOf(harness, "warning").map(({ code }) => code)).toEqual(["CACHE_TOO_LARGE", "CACHE_TOO_LARGE"]);
    expect([harness.scans.a, harness.backend.cachedBytes]).toEqual([3, 0]);
    await harness.rows(sum("a"), budget("1m"));
    expect(harness.backend.cachedBytes).toBe(8000);
  });

  test("that was crowded out once is kept when there is room", async () => {
    const harness = new Harness(tables);
    await harness.rows("SELECT sum(n) FROM (SELECT n FROM cached_a UNION ALL SELECT n FROM cached_b)", budget("14k"));
    expect(harness.scans.b).toBe(2);
    for (const _ of [1, 2]) expect(await harness.rows(sum("b"), budget("14k"))).toEqual(TOTAL);
    expect([harness.scans.b, eventsOf(harness, "warning").length]).toEqual([3, 1]);
  });

  test("of a cache is the same cache", async () => {
    const harness = new Harness(tables);
    const plan: Plan = { kind: "cache", input: harness.plan("cached_a") as Plan };
    const { rows } = await collectRows(harness.backend, { ...harness.query(sum("a")), plan }, harness.job());
    expect([rows.length, harness.backend.cachedBytes]).toEqual([1000, 8000]);
  });

  test("leaves room for the queries that read it, even when the budget is lowered", async () => {
    const harness = new Harness(tables);
    await harness.rows(sum("a"), budget("1m"));
    expect([await harness.rows(sum("a"), budget("8k")), harness.backend.cachedBytes]).toEqual([TOTAL, 0]);
    const fresh = new Harness(tables);
    expect([await fresh.rows(sum("a"), budget("8k")), fresh.backend.cachedBytes]).toEqual([TOTAL, 0]);
  });

  test("keeps one dictionary in place of the readers' for a column that is grouped by", async () => {
    const rows = Array.from({ length: 1000 }, (_, n) => [`/a/rather/long/path/${n % 7}`]);
    const harness = new Harness({ t: { schema: "path string", rows } });
    await harness.rows("SELECT count(path) FROM cached_t", { ...options, coding: "shared" });
    const before = harness.backend.cachedBytes;
    expect(await harness.rows("SELECT count(DISTINCT path) FROM cached_t")).toEqual([[7]]);
    expect(harness.backend.cachedBytes).toBeLessThan(before / 4);
    expect([await harness.rows("SELECT * FROM cached_t"), harness.scans.t]).toEqual([rows, 1]);
  });

  test("does not write out text that its dictionary computes", async () => {
    const harness = new Harness({ t: { schema: "s string", rows: tables.a.rows.map(([n]) => [`at ${n}`]) } });
    expect(await harness.rows("SELECT max(s) FROM cached_t", { coding: "computed" })).toEqual([["at 999"]]);
    expect(harness.backend.cachedBytes).toBe(4000);
  });

  test.each(["a", "cached_a"])("is freed by releasing %s", async (name) => {
    const harness = new Harness(tables);
    await harness.rows(sum("a"));
    await harness.backend.release({ ...harness.query(sum("a")), plan: harness.plan(name) as Plan });
    expect(harness.backend.cachedBytes).toBe(0);
  });
});

const HUGE = "range(1000000000000)";

test.each([
  ["sort", `SELECT id FROM ${HUGE} ORDER BY -id`],
  ["grouping", `SELECT id, count(*) FROM ${HUGE} GROUP BY id`],
  ["grouping", `SELECT collect_list(id) FROM ${HUGE}`],
  ["grouping", `SELECT median(id), count(DISTINCT id) FROM ${HUGE}`],
  ["grouping", `SELECT approx_top_k(id, 5, 1000000) FROM ${HUGE}`],
  ["grouping", `SELECT histogram_numeric(id, 100000) FROM ${HUGE} GROUP BY id % 1000`],
  ["join", `SELECT * FROM ${HUGE} JOIN ${HUGE} USING (id)`],
  ["window", `SELECT rank() OVER (ORDER BY id) FROM ${HUGE}`],
  ["window", "SELECT collect_list(id) OVER (ORDER BY id) FROM range(20000)"],
])("a %s that will not fit is refused early, and gives its memory back: %s", async (work, sql) => {
  const harness = new Harness({});
  const settings = { "spark.blimp.memory": "8m" };
  await expect(harness.rows(sql, { settings })).rejects.toMatchObject({
    code: "MEMORY_LIMIT_EXCEEDED",
    message: expect.stringContaining(`This ${work} does not fit in the memory budget of 8 MB`),
    hint: expect.stringContaining("spark.blimp.memory"),
  });
  expect(await harness.rows("SELECT id FROM range(200000) ORDER BY id DESC", { settings })).toHaveLength(200_000);
});

test("a sketch needs no memory for the values that it has forgotten", async () => {
  const sql = `SELECT approx_top_k(IF(id % 2 = 0, -1, id), 1, 100)[0].item, size(histogram_numeric(id, 8))
    FROM range(200000)`;
  expect(await new Harness({}).rows(sql, { ...budget("200k"), batchRows: 1000 })).toEqual([[-1, 8]]);
});

test("a top-k and an aggregate need no memory for the rows that pass", async () => {
  const sql = "SELECT max(id) FROM (SELECT id FROM range(1000000) ORDER BY id DESC LIMIT 3)";
  expect(await new Harness({}).rows(sql, { ...budget("200k"), batchRows: 1000 })).toEqual([[999_999]]);
});

test.each([
  `SELECT count(*) FROM ${HUGE} WHERE id < 0`,
  "SELECT count(*) FROM range(60000) x JOIN range(60000) y ON x.id + y.id < 0",
  "SELECT * FROM range(60000) x WHERE EXISTS (SELECT 1 FROM range(60000) y WHERE x.id + y.id < 0)",
])("a Stop is let in while this runs: %s", async (sql) => {
  const stop = new AbortController();
  setImmediate(() => stop.abort());
  await expect(new Harness({}).rows(sql, { signal: stop.signal })).rejects.toMatchObject({ code: "CANCELLED" });
});

test("the profile gives the rows of each operator", async () => {
  const harness = new Harness(tables);
  await harness.rows("SELECT n % 3, count(*) FROM a WHERE n < 10 GROUP BY 1", options);
  const counts = ({ rows, inputs }: OperatorProfile): number[] => [rows, ...inputs.flatMap(counts)];
  expect(eventsOf(harness, "profile").map(({ root }) => [...new Set(counts(root))])).toEqual([[3, 10, 1000]]);
});

test("a budget that is not a size is refused by name", async () => {
  await expect(new Harness({}).rows("SELECT 1", budget("lots"))).rejects.toMatchObject({
    code: "INVALID_CONF_VALUE",
    message: expect.stringContaining("spark.blimp.memory"),
  });
});
