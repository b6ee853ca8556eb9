import fc from "fast-check";
import { expect, test } from "vitest";
import { Harness } from "./testing/harness";
import { AGGREGATES, columnName, same } from "./testing/naive";
import { COLUMN, delivery, inAnyOrder, SEEDED, table } from "./testing/tables";

test("grouping gives what a search of the rows gives", async () => {
  await fc.assert(
    fc.asyncProperty(table(), fc.uniqueArray(columnName, { maxLength: 3 }), delivery, async (t, keys, options) => {
      const select = [...keys, ...Object.keys(AGGREGATES)].join();
      const sql = `SELECT ${select} FROM t ${keys.length > 0 ? `GROUP BY ${keys.join()}` : ""}`;
      const groupOf = (row: (typeof t.rows)[number]) =>
        t.rows.filter((other) => keys.every((key) => same(row[COLUMN[key]], other[COLUMN[key]])));
      const groups = keys.length === 0 ? [t.rows] : t.rows.filter((row) => groupOf(row)[0] === row).map(groupOf);
      const expected = groups.map((rows) => [
        ...keys.map((key) => rows[0][COLUMN[key]]),
        ...Object.values(AGGREGATES).map((aggregate) => aggregate(rows)),
      ]);
      expect(inAnyOrder(await new Harness({ t }).rows(sql, options))).toEqual(inAnyOrder(expected));
    }),
    { ...SEEDED, numRuns: 100 },
  );
});

test.each([
  ["numbers", "id % 70001"],
  ["doubles", "id % 70001 / 3"],
  ["text", "concat('/a/long/shared/prefix/', id % 70001)"],
  ["two keys", "id % 70001 DIV 300, concat('k', id % 70001 % 300)"],
])("keeps every group as its tables grow: %s", async (_, keys) => {
  const groups = `SELECT count(*) n, count(DISTINCT id % 2) parities, sum(id) total FROM range(140002) GROUP BY ${keys}`;
  const rows = await new Harness({}).rows(
    `SELECT count(*), min(n), max(n), min(parities), sum(total) FROM (${groups})`,
  );
  expect(rows).toEqual([[70_001, 2, 2, 2, (140_001 * 140_002) / 2]]);
});

test.each([
  ["small", "id", 49_995_000n],
  ["past what a double holds", "id + 1000000000000001", 1_000_000_000_000_001n * 10_000n + 49_995_000n],
])("sums of few groups are exact: %s", async (_, term, total) => {
  const groups = `SELECT sum(${term}) s, count(*) n FROM range(10000) GROUP BY id % 3`;
  const sql = `SELECT sum(cast(s AS decimal(28, 0))), sum(n), max(n) FROM (${groups})`;
  expect(await new Harness({}).rows(sql, { batchRows: 4099 })).toEqual([[total, 10_000, 3334]]);
});
