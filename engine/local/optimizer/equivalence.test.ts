import fc from "fast-check";
import { expect, test } from "vitest";
import type { DataFrame } from "../../kernel/api/dataframe";
import { testSession } from "../../testing/session";

const { spark, F } = testSession();

/** Every step keeps three int columns, a, b and c, so that any step can follow any other. */
const COLUMNS = ["a", "b", "c"];

const name = fc.constantFrom(...COLUMNS);
const small = fc.integer({ min: -1, max: 3 });

function expressions(column: fc.Arbitrary<string>) {
  return fc.letrec<{ value: string; condition: string }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 2 },
      { weight: 5, arbitrary: column },
      small.map((n) => `(${n})`),
      fc.tuple(tie("value"), fc.constantFrom("+", "*", "%"), tie("value")).map((parts) => `(${parts.join(" ")})`),
      fc.tuple(tie("value"), tie("value")).map(([x, y]) => `coalesce(${x}, ${y})`),
      fc.tuple(tie("condition"), tie("value")).map(([when, then]) => `CASE WHEN ${when} THEN ${then} END`),
    ),
    condition: fc.oneof(
      { maxDepth: 2 },
      {
        weight: 4,
        arbitrary: fc
          .tuple(column, fc.constantFrom("=", "<=>", "<=", "<>"), fc.oneof(column, small))
          .map((parts) => parts.join(" ")),
      },
      tie("value").map((value) => `${value} IS NOT NULL`),
      fc.constantFrom("true", "1 = 2"),
      tie("condition").map((condition) => `NOT (${condition})`),
      {
        weight: 3,
        arbitrary: fc
          .tuple(tie("condition"), fc.constantFrom("AND", "AND", "OR"), tie("condition"))
          .map((parts) => `(${parts.join(" ")})`),
      },
    ),
  }));
}

const { value, condition } = expressions(name);
const paired = expressions(fc.tuple(fc.constantFrom("l", "r"), name).map((parts) => parts.join(".")));
const three = (item: fc.Arbitrary<string>) =>
  fc.tuple(item, item, item).map((items) => items.map((text, i) => `${text} AS ${COLUMNS[i]}`));

const step = fc.oneof(
  fc.record({ kind: fc.constant("filter"), condition }),
  fc.record({ kind: fc.constant("filter"), condition }),
  fc.record({ kind: fc.constant("select"), items: three(value) }),
  fc.record({ kind: fc.constant("withColumn"), name, value }),
  fc.record({ kind: fc.constant("udf"), name, value }),
  fc.record({ kind: fc.constant("window"), name, value, condition }),
  fc.record({ kind: fc.constant("explode"), name, value }),
  fc.record({ kind: fc.constantFrom("groupBy", "rollup"), name, value }),
  fc.record({ kind: fc.constant("top"), value, count: fc.nat(6), offset: fc.nat(2), again: fc.nat(6) }),
  fc.record({ kind: fc.constantFrom("sort", "distinct"), name }),
  fc.record({ kind: fc.constantFrom("union", "intersectAll", "exceptAll"), condition }),
  {
    weight: 4,
    arbitrary: fc.record({
      kind: fc.constant("join"),
      how: fc.constantFrom("inner", "left", "right", "full"),
      on: paired.condition,
      where: paired.condition,
      items: three(paired.value),
    }),
  },
  fc.record({ kind: fc.constant("triple"), where: paired.condition, name, items: three(paired.value) }),
  fc.record({ kind: fc.constant("semi"), how: fc.constantFrom("semi", "anti"), on: paired.condition }),
  fc.record({
    kind: fc.constant("subquery"),
    form: fc.constantFrom(
      "EXISTS (SELECT 1",
      "NOT EXISTS (SELECT 1",
      "l.a IN (SELECT b",
      "l.a NOT IN (SELECT b",
      "l.a >= (SELECT count(*)",
    ),
    where: paired.condition,
    and: condition,
  }),
);

type Step = typeof step extends fc.Arbitrary<infer S> ? S : never;

const twice = F.udf((n: number | null) => (n === null ? null : (n * 2) % 7), "int");

function apply(df: DataFrame, other: DataFrame, step: Step): DataFrame {
  const [left, right] = [df.alias("l"), other.alias("r")];
  switch (step.kind) {
    case "filter":
      return df.filter(step.condition);
    case "select":
      return df.selectExpr(...step.items);
    case "withColumn":
      return df.withColumn(step.name, F.expr(step.value));
    case "udf":
      return df.withColumn(step.name, twice(F.expr(step.value)));
    case "window":
      return df
        .withColumn("c", F.expr(`int(sum(${step.value}) OVER (PARTITION BY ${step.name} ORDER BY b))`))
        .filter(step.condition);
    case "explode":
      return df.withColumn(step.name, F.expr(`explode(array(a, ${step.value}))`));
    case "groupBy":
    case "rollup":
      return df[step.kind](step.name)
        .agg(F.expr(`min(${step.value})`), F.expr("int(count(b))"))
        .toDF(...COLUMNS);
    case "top":
      // A bare number would be a column's position.
      return df
        .sort(F.expr(`${step.value} + 0`).desc(), ...COLUMNS)
        .limit(step.count)
        .offset(step.offset)
        .limit(step.again);
    case "sort":
      return df.sort(step.name);
    case "distinct":
      return df[step.kind]();
    case "union":
    case "intersectAll":
    case "exceptAll":
      return df[step.kind](other.filter(step.condition));
    case "join":
      return left
        .join(right, F.expr(step.on), step.how)
        .filter(step.where)
        .selectExpr(...step.items);
    case "triple": {
      const all = left.crossJoin(right).crossJoin(other.alias("t"));
      return all.filter(`l.${step.name} = t.a AND ${step.where} AND r.b = t.${step.name}`).selectExpr(...step.items);
    }
    case "semi":
      return left.join(right, F.expr(step.on), step.how);
    case "subquery":
      void df.createOrReplaceTempView("outside");
      void other.createOrReplaceTempView("inside");
      return spark.sql(`SELECT * FROM outside l WHERE ${step.form} FROM inside r WHERE ${step.where}) AND ${step.and}`);
  }
}

const cell = fc.option(small, { freq: 6 });
const rows = fc.array(fc.tuple(cell, cell, cell), { minLength: 2, maxLength: 7 });

async function answer(df: DataFrame, optimizer: boolean): Promise<string[]> {
  await spark.conf.set("spark.blimp.optimizer", String(optimizer));
  return (await df.collect()).map((row) => JSON.stringify(row)).sort();
}

test("a random program gives the same rows with and without the optimizer", async () => {
  const steps = fc.array(step, { minLength: 1, maxLength: 4 });
  const kept = fc.shuffledSubarray(COLUMNS, { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(rows, rows, steps, kept, async (first, second, program, columns) => {
      const [start, other] = [first, second].map((data) => spark.createDataFrame(data, "a int, b int, c int"));
      const df = program.reduce((current, next) => apply(current, other, next), start).select(...columns);
      expect(await answer(df, true)).toEqual(await answer(df, false));
    }),
    { seed: 20150517, numRuns: 400, unbiased: true },
  );
}, 60_000);
