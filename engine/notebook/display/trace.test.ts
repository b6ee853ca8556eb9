import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import type { Plan } from "../../core/plan/plan";
import { numberOf } from "./cells";
import { pickMark, pickRange, pickRow } from "./plot/describe";
import type { ShowOptions } from "./show";
import { backend, chart, rowsOf, show, sql } from "./testing/sql";
import { rowsBehind } from "./trace";

const two = (n: number) => String(n).padStart(2, "0");
const lines = Array.from({ length: 1200 }, (_, i) => {
  const time = `${two(1 + Math.floor(i / 240))}/Jun/2025:${two(Math.floor(i / 10) % 24)}:${two(i % 10)}:00 +0000`;
  const status = [200, 200, 200, 404, 500, "-", 304][i % 7];
  return `192.0.2.${i % 5} - - [${time}] "${i % 4 ? "GET" : "POST"} /p${(i * i) % 401} HTTP/1.1" ${status} ${i}`;
});
const folder = await mkdtemp(join(tmpdir(), "blimp-trace-"));
const path = join(folder, "access.log");
await writeFile(path, `${lines.join("\n")}\n`);
afterAll(() => rm(folder, { recursive: true }));

const logs: Plan = { kind: "cache", input: { kind: "read", format: "accessLog", paths: [path], options: {} } };
const query = (text: string) => sql(text, "Pacific/Auckland", { logs });

test.each<[string, ShowOptions?]>([
  ["SELECT method, count(*) FROM logs GROUP BY method"],
  ["SELECT response_code, count(*) AS n FROM logs GROUP BY 1 ORDER BY n DESC LIMIT 4"],
  ["SELECT to_date(ts) AS day, method, count(*) AS n FROM logs WHERE content_size > 50 GROUP BY day, method"],
  ["SELECT date_trunc('day', ts) AS day, count(*) AS n FROM logs GROUP BY ALL"],
  ["SELECT date_format(ts, 'dd/MMM/yyyy') AS day, count(*) AS n FROM logs GROUP BY 1"],
  ["SELECT window.start, count(*) AS n FROM logs GROUP BY window(ts, '12 hours')"],
  ["SELECT endpoint, count(*) AS n FROM logs GROUP BY endpoint"],
  ["SELECT l.ip_address, count(*) AS n FROM logs l GROUP BY l.ip_address HAVING n > 1"],
  ["SELECT method, count(*) AS n FROM logs GROUP BY method, ip_address"],
  ["SELECT lower(m), total FROM (SELECT method, count(*) FROM logs GROUP BY method) AS t(m, total)"],
  ["WITH t AS (SELECT method, count(*) AS n FROM logs GROUP BY method) SELECT t.* FROM t WHERE n > 0"],
  ["SELECT method, count_if(response_code = 500) AS errors, count(response_code) AS known FROM logs GROUP BY method"],
  ["SELECT method, count(*) FILTER (WHERE response_code = 404) AS n FROM logs GROUP BY method"],
  ["SELECT method, sum(CASE WHEN response_code = 404 THEN 1 ELSE 0 END) AS n FROM logs GROUP BY method"],
  ["SELECT method, sum(if(response_code = 404, 1, 0)) AS n FROM logs GROUP BY method"],
  [
    "SELECT method, n FROM (SELECT method, count(*) AS n FROM logs GROUP BY 1) JOIN VALUES ('GET') AS t(method) USING (method)",
  ],
  ["SELECT * FROM logs", { keys: "method", groups: "response_code", values: { aggregate: "count" } }],
  ["SELECT content_size FROM logs", { chart: "histogram" }],
])("each bar has as many source rows as it counts: %s", async (text, options) => {
  const model = await chart(query(text), { chart: "bar", ...options });
  const { length } = model.keys.slots;
  expect(length).toBeGreaterThan(0);
  for (const key of new Set([0, length >> 1, length - 1])) {
    for (const [series, one] of model.series.entries()) {
      const rows = await rowsOf(
        await rowsBehind(query(text), model.output.columns, pickMark(model, { key, series }), backend),
      );
      expect(rows).toHaveLength(numberOf(model.cellAt(key, one) ?? 0));
      for (const [file, line, raw] of rows) expect([file, raw]).toEqual([path, lines[Number(line) - 1]]);
    }
  }
});

test("a number on the edge of a bin is counted where its source rows are", async () => {
  const numbers = sql("SELECT id / 100D AS x FROM range(20, 60)");
  const model = await chart(numbers, { chart: "histogram" });
  expect(model.keys.slots.map((_, key) => model.cellAt(key, model.series[0]))).toEqual(Array(40).fill(1));
  const rows = await rowsBehind(numbers, model.output.columns, pickMark(model, { key: 9 }), backend);
  expect(await rowsOf(rows)).toEqual([[0.29]]);
});

test("a grouped row leads to its lines, though its key is not shown", async () => {
  const grouped = query(
    "SELECT sum(content_size) AS bytes FROM logs WHERE content_size < 10 GROUP BY method ORDER BY 1",
  );
  const output = await show(grouped);
  const rows = await rowsOf(await rowsBehind(grouped, output.columns, pickRow(output, output.rows[0], 0), backend));
  expect(rows.map(([, line]) => line)).toEqual([1, 5, 9]);
});

test("a brushed range leads to the lines of all its buckets", async () => {
  const hours = query("SELECT date_trunc('hour', ts) AS time, count(*) FROM logs GROUP BY 1");
  const model = await chart(hours, { chart: "line" });
  const picked = pickRange(model, 100, 2);
  expect(picked.label).toBe("2025-06-01 14:00 to 2025-06-05 17:00");
  const rows = await rowsOf(await rowsBehind(hours, model.output.columns, picked, backend));
  expect([rows.length, rows[0][1], rows[0][2]]).toEqual([990, 21, lines[20]]);
});

test.each([
  ["SELECT method, count(*) FROM logs GROUP BY ROLLUP (method)", "rollup"],
  ["SELECT method, count(*) FROM logs GROUP BY 1 UNION ALL SELECT 'all', count(*) FROM logs", "union"],
  [
    "SELECT * FROM (SELECT count(method) a, count(response_code) b FROM logs) UNPIVOT (n FOR k IN (a, b))",
    "one column",
  ],
  ["SELECT * FROM (SELECT method, ip_address FROM logs) PIVOT (count(*) FOR method IN ('GET'))", "pivot"],
])("%s says why it cannot be traced", async (text, why) => {
  const output = await show(query(text));
  await expect(
    rowsBehind(query(text), output.columns, pickRow(output, output.rows[0], 0), backend),
  ).rejects.toMatchObject({
    code: "CANNOT_TRACE",
    message: expect.stringContaining(why),
  });
});
