import fc from "fast-check";
import { expect, test } from "vitest";
import { call, column, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { planKey } from "../../core/plan/key";
import { filterLabel } from "../../notebook/explore/chips";
import { conditionText } from "../../notebook/explore/condition-text";
import { filterParagraphText, filtersIn, withFilter, withoutFilter } from "../../notebook/explore/filter-code";
import { instantText, microsAt } from "./literal-text";
import { parseExpression } from "./parse";
import { sqlText } from "./sql-text";

const meaning = (expr: Expr) => planKey({ kind: "values", rows: [[expr]] });
const LOGS = { kind: "name", name: "logs", paragraph: "", plan: { kind: "values", rows: [] } } as const;

test.each([
  "(a + 1) * -2 - (b - c) div 3",
  "NOT (a IN (1, 2) OR b BETWEEN 1.50 AND 2e3) AND c IS NOT NULL",
  "CASE WHEN a LIKE '%\\_x' THEN -(-a) ELSE try_cast(`a b`.c AS decimal(5,2)) END",
  "split(a || 'x', '/')[1] RLIKE '\\\\d'",
  "ts >= TIMESTAMP '2025-06-01 10:00' AND day <> DATE '2025-06-01'",
  "`null` <=> `case`",
])("%s is written so that it reads back the same", (sql) => {
  const expr = parseExpression(sql);
  expect(meaning(parseExpression(sqlText(expr, "UTC")))).toBe(meaning(expr));
});

test("any value, under any name, stays one literal on one line of code", () => {
  const unit = fc.oneof(
    fc.constantFrom(..."'\"`\\$%_{}();*/-\n\r\0\u2028\u202e\ud800u0"),
    fc.string({ unit: "binary", maxLength: 1 }),
  );
  const property = fc.property(fc.string({ unit, minLength: 1 }), fc.string({ unit }), (name, value) => {
    const sql = conditionText(call("<=>", column(name), literal(value)), true, "UTC");
    const text = filterParagraphText(LOGS, [], sql);
    expect(text.split("\n")).toHaveLength(2);
    const read = filtersIn(text)?.calls.map((each) => meaning(parseExpression(each.sql ?? "")));
    expect(read).toEqual([meaning(call("=", column(name), literal(value)))]);
  });
  fc.assert(property, { seed: 5, numRuns: 200 });
});

test("a time carries its offset, which also tells apart two hours that read alike", () => {
  const texts = ["00:30", "01:30"].map((at) => instantText(microsAt(Date.parse(`2025-10-26T${at}Z`)), "Europe/Berlin"));
  expect(texts).toEqual(["2025-10-26 02:30:00+02:00", "2025-10-26 02:30:00+01:00"]);
});

test("chips are read from code that was edited by hand, and edit it in place", () => {
  const text = `const logs = logs
  .filter("CAST(method AS string) IS DISTINCT FROM 'GET'") // no reads.
  .where(F.col("n").gt(2))
  .filter("(to_date(ts) >= DATE '2025-06-01' AND to_date(ts) < DATE '2025-06-03' AND n = 2) IS NOT TRUE")
  .filter("n <");`;
  const filters = filtersIn(text);
  if (!filters) throw new Error("Not read as filters");
  expect(filters.calls.map((each) => filterLabel(each, "UTC"))).toEqual([
    "method is not GET",
    'F.col("n").gt(2)',
    "without: 1 Jun to 2 Jun and n is 2",
    "n <",
  ]);
  const without = filters.calls.map((each) => filtersIn(withoutFilter(text, each))?.calls.map(({ code }) => code));
  expect(without).toEqual(filters.calls.map((_, i) => filters.calls.toSpliced(i, 1).map(({ code }) => code)));
  expect(withFilter(text, filters, "n = 1")).toBe(text.replace(/;$/, '\n  .filter("n = 1");'));
  expect(withFilter(text, filters, "n <")).toBe(text);
});

test.each([
  'const errors = logs.filter("a");',
  'const logs = logs.drop("a").filter("b");',
  "const logs = logs.filter(",
])("%s is not a filter paragraph", (text) => expect(filtersIn(text)).toBeUndefined());
