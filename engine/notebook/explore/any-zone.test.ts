import { expect, test } from "vitest";
import { filter } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { TIME_ZONE } from "../../core/plan/settings";
import { parseExpression } from "../../language/sql/parse";
import { sqlText } from "../../language/sql/sql-text";
import { Runner } from "../display/source";
import { backend, rowsOf, sql } from "../display/testing/sql";
import { inAnyZone, withoutZone } from "./any-zone";
import { conditionText } from "./condition-text";

const NEW_YORK = "America/New_York";

/** Every 20 minutes of March 2025, in which the clocks of New York and of Berlin go forward, and one null. */
const { plan } = sql(`SELECT *, to_date(ts) AS day
  FROM (SELECT id, if(id = 0, NULL, timestamp_seconds(1740787200 + id * 1200)) AS ts FROM range(2232))`);

const kept = async (condition: Expr, zone: string) =>
  (await rowsOf({ plan: filter(plan, condition), settings: { [TIME_ZONE]: zone } })).map(([id]) => id);

const rewritten = (condition: string) =>
  inAnyZone(parseExpression(condition), plan, new Runner(backend, { [TIME_ZONE]: NEW_YORK }));

const range = (from: string, to: string) => `ts >= TIMESTAMP '2025-${from}' AND ts < TIMESTAMP '2025-${to}'`;
const SHORT_DAY = range("03-09 00:00:00-05:00", "03-10 00:00:00-04:00");

test.each([
  ["date_trunc('hour', ts) <=> TIMESTAMP '2025-03-03 07:00'", range("03-03 07:00:00-05:00", "03-03 08:00:00-05:00")],
  ["to_date(ts) = DATE '2025-03-09'", SHORT_DAY],
  ["day = '2025-03-09'", SHORT_DAY],
  ["CAST(ts AS DATE) > '2025-03-08' AND date(ts) <= DATE '2025-03-09'", SHORT_DAY],
  ["CAST(try_to_timestamp(date_format(ts, 'dd/MMM/yyyy'), 'dd/MMM/yyyy') AS DATE) = DATE '2025-03-09'", SHORT_DAY],
  ["ts >= '2025-03-09' AND ts < DATE '2025-03-10'", SHORT_DAY],
  ["trunc(to_date(ts), 'week') = DATE '2025-03-10'", range("03-10 00:00:00-04:00", "03-17 00:00:00-04:00")],
  ["date_trunc('day', ts) >= '2025-03-20 12:00'", "ts >= TIMESTAMP '2025-03-21 00:00:00-04:00'"],
  ["id = 5", "id = 5"],
  ["NOT (to_date(ts) <=> DATE '2025-03-09')"],
  ["hour(ts) = 2"],
  ["hour(ts) = 23 AND dayname(ts) = 'Sat'"],
  ["minute(ts) = 20 AND weekday(day) IN (5, 6)"],
  ["date_format(ts, 'EEE HH') = 'Mon 07'"],
  ["date_trunc('day', ts) IN (TIMESTAMP '2025-03-02', TIMESTAMP '2025-03-31')"],
  ["to_date(ts) BETWEEN '2025-03-02' AND '2025-03-04'"],
  ["CAST(ts AS STRING) LIKE '2025-03-04 1%'"],
])("%s keeps the same rows in any zone", async (condition: string, text?: string) => {
  const written = conditionText(await rewritten(condition), true, NEW_YORK);
  if (text) expect(written).toBe(text);
  const expected = await kept(parseExpression(condition), NEW_YORK);
  expect(expected.length).toBeGreaterThan(0);
  for (const zone of [NEW_YORK, "UTC", "Europe/Berlin", "Asia/Kathmandu"]) {
    expect(await kept(parseExpression(written), zone)).toEqual(expected);
  }
});

test("a zone is named once, and a chip can leave it out", async () => {
  const condition = "(hour(ts) = 7) AND (dayname(ts) = 'Mon')";
  const written = sqlText(await rewritten(condition), NEW_YORK);
  expect(sqlText(await rewritten(written), NEW_YORK)).toBe(written);
  const { expr, zone } = withoutZone(parseExpression(written));
  expect([sqlText(expr, "UTC"), zone]).toEqual([condition, NEW_YORK]);
});
