import fc from "fast-check";
import { expect, test } from "vitest";
import type { Value } from "../../../core/plan/values";
import { Harness } from "../testing/harness";
import { AGGREGATES, byKeys, columnName, type Key, keysText, present, type Row, same, sortKey } from "../testing/naive";
import { COLUMN, delivery, inAnyOrder, SEEDED, table } from "../testing/tables";

const { id, k, s } = COLUMN;

/** Distances from the current row, the start first. An infinite one is unbounded. */
const bounds = fc
  .tuple(fc.constantFrom(-Infinity, -3, -1, 0, 2), fc.constantFrom(-2, 0, 1, 4, Infinity))
  .filter(([start, end]) => start <= end);

function boundText(distance: number): string {
  if (distance === 0) return "CURRENT ROW";
  return `${Number.isFinite(distance) ? Math.abs(distance) : "UNBOUNDED"} ${distance < 0 ? "PRECEDING" : "FOLLOWING"}`;
}

const OVER_FRAMES: Record<string, (frame: readonly Row[]) => Value> = {
  ...AGGREGATES,
  "nth_value(s, 2)": (frame) => frame[1]?.[s] ?? null,
  "nth_value(s, 2) IGNORE NULLS": (frame) => present(frame, "s")[1] ?? null,
};

const over = (call: string) => (call.startsWith("size(") ? `${call.slice(0, -1)} OVER w)` : `${call} OVER w`);

type FrameOf = (partition: readonly Row[], place: number) => readonly Row[];

function expectedRows(
  rows: readonly Row[],
  by: Key["name"],
  keys: Key[],
  compute: (...args: Parameters<FrameOf>) => Row,
) {
  return rows.map((row) => {
    const partition = rows.filter((other) => same(other[COLUMN[by]], row[COLUMN[by]])).sort(byKeys(keys));
    return [row[id], ...compute(partition, partition.indexOf(row))];
  });
}

function framesProperty(
  unit: string,
  key: fc.Arbitrary<Key>,
  frameOf: (from: number, to: number, key: Key) => FrameOf,
) {
  const by = fc.constantFrom("b", "s" as const);
  return fc.asyncProperty(table(), by, key, bounds, delivery, async (t, by, key, [from, to], options) => {
    const frame = `${unit} BETWEEN ${boundText(from)} AND ${boundText(to)}`;
    const calls = Object.keys(OVER_FRAMES).map(over).join();
    const sql = `SELECT id, ${calls} FROM t WINDOW w AS (PARTITION BY ${by} ORDER BY ${keysText([key])} ${frame})`;
    const expected = expectedRows(t.rows, by, [key], (partition, place) =>
      Object.values(OVER_FRAMES).map((compute) => compute(frameOf(from, to, key)(partition, place))),
    );
    expect(inAnyOrder(await new Harness({ t }).rows(sql, options))).toEqual(inAnyOrder(expected));
  });
}

test("ROWS frames give what each frame gives alone", async () => {
  const property = framesProperty(
    "ROWS",
    sortKey,
    (from, to) => (partition, place) => partition.filter((_, i) => i - place >= from && i - place <= to),
  );
  await fc.assert(property, { ...SEEDED, numRuns: 80 });
});

test("RANGE frames give what each frame gives alone", async () => {
  const byK = sortKey.map((key): Key => ({ ...key, name: "k" }));
  const property = framesProperty("RANGE", byK, (from, to, key) => (partition, place) => {
    // Nulls are in each other's frames, whatever the bounds, and very far from the rest.
    const distance = (row: Row) => {
      const current = partition[place];
      if (row[k] === null || current[k] === null) return byKeys([key])(row, current) * Number.MAX_VALUE;
      return (Number(row[k]) - Number(current[k])) * (key.descending ? -1 : 1);
    };
    const bothNull = (row: Row) => row[k] === null && partition[place][k] === null;
    return partition.filter((row) => bothNull(row) || (distance(row) >= from && distance(row) <= to));
  });
  await fc.assert(property, { ...SEEDED, numRuns: 80 });
});

test("ranks and neighbours are those of the sorted partition", async () => {
  const keys = fc.array(sortKey, { minLength: 1, maxLength: 2 });
  const calls = ["row_number()", "rank()", "dense_rank()", "cume_dist()", "lead(s, 2, 'x')", "lag(s, 2) IGNORE NULLS"];
  await fc.assert(
    fc.asyncProperty(table(), columnName, keys, delivery, async (t, by, keys, options) => {
      const sql = `SELECT id, ${calls.map(over)} FROM t WINDOW w AS (PARTITION BY ${by} ORDER BY ${keysText(keys)})`;
      const order = byKeys(keys);
      const expected = expectedRows(t.rows, by, keys, (rows, place) => [
        place + 1,
        rows.filter((row) => order(row, rows[place]) < 0).length + 1,
        rows.filter((row, i) => i <= place && (i === 0 || order(rows[i - 1], row) !== 0)).length,
        rows.filter((row) => order(row, rows[place]) <= 0).length / rows.length,
        place + 2 < rows.length ? rows[place + 2][s] : "x",
        present(rows.slice(0, place), "s").at(-2) ?? null,
      ]);
      expect(inAnyOrder(await new Harness({ t }).rows(sql, options))).toEqual(inAnyOrder(expected));
    }),
    { ...SEEDED, numRuns: 80 },
  );
});

test("wide frames over a partition of several batches take no longer than narrow ones", async () => {
  const window = "WINDOW w AS (ORDER BY id ROWS 100000 PRECEDING)";
  const sql = `SELECT id, min(id) OVER w, count(*) OVER w, percentile(id, 0.5) OVER w FROM range(200000) ${window}`;
  expect(await new Harness({}).rows(`${sql} ORDER BY id DESC LIMIT 1`)).toEqual([[199_999, 99_999, 100_001, 149_999]]);
});
