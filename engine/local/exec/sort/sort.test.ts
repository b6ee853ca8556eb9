import fc from "fast-check";
import { expect, test } from "vitest";
import type { Value } from "../../../core/plan/values";
import { Harness } from "../testing/harness";
import { byKeys, compare, keysText, sortKey } from "../testing/naive";
import { delivery, SEEDED, table } from "../testing/tables";

test("a sort and a top-k give what a stable sort of the rows gives", async () => {
  const keys = fc.array(sortKey, { minLength: 1, maxLength: 3 });
  const limit = fc.option(fc.nat(12), { nil: undefined, freq: 3 });
  await fc.assert(
    fc.asyncProperty(table(60), keys, limit, fc.nat(5), delivery, async (t, keys, limit, offset, options) => {
      const sql = `SELECT * FROM t ORDER BY ${keysText(keys)} ${limit === undefined ? "" : `LIMIT ${limit}`} OFFSET ${offset}`;
      expect(await new Harness({ t }).rows(sql, options)).toEqual(
        t.rows.toSorted(byKeys(keys)).slice(offset).slice(0, limit),
      );
    }),
    { ...SEEDED, numRuns: 200 },
  );
});

test.each<[string, string, fc.Arbitrary<Value>, number]>([
  ["any text", "string", fc.string({ unit: "binary" }), 500],
  [
    "text with shared starts",
    "string",
    fc.string({ unit: fc.constantFrom("/api/", "a", "\0", "é"), maxLength: 6 }),
    500,
  ],
  ["any double", "double", fc.double().map((value) => value + 0), 500],
  ["safe integers", "bigint", fc.maxSafeInteger(), 500],
  ["whole seconds", "timestamp", fc.integer().map((seconds) => seconds * 1e6), 500],
  ["microseconds", "timestamp", fc.integer({ min: 17e14, max: 18e14 }), 500],
  ["more decimals than one run of the merge sort", "decimal(20,2)", fc.bigInt(-(10n ** 19n), 10n ** 19n), 20_000],
])("sorts %s", async (_, type, value, numRuns) => {
  const values = fc.sample(value, { ...SEEDED, numRuns });
  const harness = new Harness({ t: { schema: `x ${type}`, rows: values.map((x) => [x]) } });
  expect((await harness.rows("SELECT x FROM t ORDER BY x", { batchRows: 300 })).flat()).toEqual(values.sort(compare));
});

test("a top-k of groups is not charged for the text of all the groups", async () => {
  const groups = "SELECT concat(repeat('/path', 40), id) AS path, count(*) AS n FROM range(60000) GROUP BY 1";
  const options = { batchRows: 2000, settings: { "spark.blimp.memory": "24m" } };
  const rows = await new Harness({}).rows(`${groups} ORDER BY n DESC, path DESC LIMIT 2`, options);
  expect(rows).toEqual([9999, 9998].map((id) => ["/path".repeat(40) + id, 1]));
});
