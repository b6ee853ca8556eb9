import { expect, test } from "vitest";
import { call, column, literal } from "../../core/plan/build";
import { findAll, mapParts } from "../../core/plan/expr-walk";
import { planKey } from "../../core/plan/key";
import { nodesOf, ownExprs } from "../../core/plan/walk";
import { recordedPlans } from "../../testing/recorded-plans";
import { NoSyntax } from "./literal-text";
import { parseExpression } from "./parse";
import { exactSql } from "./sql-text";

/** An alias is written only inside a struct, and RESPECT NULLS is the default. */
function bare(expr) {
  if (expr.kind === "alias") return bare(expr.input);
  return mapParts(expr.ignoreNulls === false ? { ...expr, ignoreNulls: undefined } : expr, bare);
}

/** `DATE 'today'` and its like are written out as what they stand for. */
const hasNamedDate = (expr) => findAll([expr], "cast").some(({ literal, type }) => literal && type.kind === "date");

const meaning = (expr) => planKey({ kind: "values", rows: [[bare(expr)]] });

test("the expressions of Spark's recorded queries are written so that they read back the same", () => {
  const written = recordedPlans()
    .flatMap(nodesOf)
    .flatMap(ownExprs)
    .filter((expr) => !hasNamedDate(expr))
    .flatMap((expr) => {
      try {
        return [{ expr, text: exactSql(expr) }];
      } catch (error) {
        if (error instanceof NoSyntax) return [];
        throw error;
      }
    });
  expect(written.length).toBeGreaterThan(5000);
  expect(
    written.filter(({ expr, text }) => meaning(parseExpression(text)) !== meaning(expr)).map(({ text }) => text),
  ).toEqual([]);
});

test("a name or a text cannot end its quotes", () => {
  expect(exactSql(call("f`) --", column("a`b"), literal("'\\")))).toBe("`f``) --`(`a``b`, '\\'\\\\')");
});
