import fc from "fast-check";
import { expect, test } from "vitest";
import { Harness } from "./testing/harness";
import { delivery, inAnyOrder, SEEDED, table } from "./testing/tables";

test.each([
  "SELECT id, upper(s), length(s), s IS NULL, concat(s, k), l + 1, l % 7, -d, m * 2, size(a), NOT b FROM t",
  "SELECT id, CASE WHEN k > 1 THEN s WHEN b THEN 'b' ELSE upper(s) END, CASE k WHEN 1 THEN l ELSE 0 END FROM t",
  "SELECT id, coalesce(l, k, 9), coalesce(s, 'none'), b AND s LIKE 'a%', b OR length(s) > 1, coalesce(a, array(k)) FROM t",
  "SELECT id, cast(k AS string), cast(s AS int), cast(l AS double), cast(k AS bigint) * 4611686018427387904 FROM t",
  "SELECT id, transform(a, x -> x + k), filter(a, x -> x > 1), named_struct('x', s, 'y', k).x FROM t",
  "SELECT * FROM t WHERE s > 'a' OR d < 2",
  "SELECT s, count(*), count(l), sum(l), sum(m), avg(m), min(d), max(l), min(a), bool_or(b), bit_xor(l) FROM t GROUP BY s",
  "SELECT k, b, min(s), max(s), first(s), last(s, true), last(a), max_by(s, d), collect_list(l) FROM t GROUP BY k, b",
  "SELECT l, d, m, a, count(*) FROM t GROUP BY l, d, m, a",
  "SELECT b, count(DISTINCT s), count(DISTINCT k, l), sum(DISTINCT l) FILTER (WHERE k > 0), mode(s) FROM t GROUP BY b",
  "SELECT percentile(d, array(0.1, 0.9)), median(m), percentile_approx(k, 0.5), listagg(s, ',') FROM t",
  "SELECT s, k, count(*) FROM t GROUP BY CUBE (s, k)",
  "SELECT id, rank() OVER w, lag(s) OVER w, max(s) OVER w, sum(l) OVER w FROM t WINDOW w AS (PARTITION BY b ORDER BY d, id)",
  "SELECT x.id, y.id, y.s, y.l, y.b FROM t x FULL JOIN t y ON x.s = y.s AND x.l <=> y.l",
  "SELECT id, k IN (SELECT k FROM t y WHERE y.s = x.s AND y.id > x.id) FROM t x",
  "SELECT s FROM t EXCEPT SELECT s FROM t WHERE b UNION ALL SELECT upper(s) FROM t",
  "SELECT id, s, x FROM t LATERAL VIEW OUTER explode(a) AS x",
  "SELECT id FROM t TABLESAMPLE (40 PERCENT) REPEATABLE (3)",
  "SELECT * FROM t LIMIT 11 OFFSET 4",
  "SELECT * FROM cached_t",
  "SELECT s, count(*), max(upper(s)) FROM cached_t WHERE k > 0 GROUP BY s UNION ALL SELECT s, id, s FROM cached_t",
  "SELECT s, count(*) FROM (SELECT DISTINCT s FROM cached_t WHERE b UNION ALL SELECT s FROM t) GROUP BY s",
  "SELECT x.id, y.n, z.id FROM cached_t x JOIN (SELECT s, count(*) n FROM cached_t WHERE b GROUP BY s) y USING (s) LEFT JOIN t z ON z.s = y.s",
])("batch size and coding do not change: %s", async (sql) => {
  await fc.assert(
    fc.asyncProperty(table(), delivery, async (t, options) => {
      const expected = await new Harness({ t }).rows(sql.replaceAll("cached_", ""));
      expect(inAnyOrder(await new Harness({ t }).rows(sql, options))).toEqual(inAnyOrder(expected));
    }),
    SEEDED,
  );
});
