import { describe, expect, test } from "vitest";
import { ANSI, type Settings } from "../../core/plan/settings";
import { testSession } from "../../testing/session";
import { explainText } from "../analyzer/describe";
import { analyzeAlone, planOf } from "../analyzer/testing/plans";
import { optimize } from "./optimize";

async function printed(sql: string, settings: Settings = {}): Promise<string[]> {
  return explainText(optimize(await analyzeAlone(planOf(sql), settings), settings)).split("\n");
}

type Case = [behaviour: string, sql: string, plan: string[]];

const CASES: Record<string, Case[]> = {
  pruning: [
    ["reads only what is used", "SELECT a FROM (SELECT a, upper(s) AS u FROM t)", ["Scan t [a]"]],
    ["reads no column to count rows", "SELECT count(*) AS n FROM t", ["Aggregate count(1) AS n", "+- Scan t []"]],
    [
      "drops an unused aggregate and window",
      "SELECT a FROM (SELECT a, sum(b), rank() OVER (ORDER BY a) FROM t GROUP BY a)",
      ["Aggregate by a", "+- Scan t [a]"],
    ],
    [
      "leaves a cache whole",
      "SELECT a FROM cached WHERE b > 1",
      ["Project a", "+- Filter (b > 1)", "   +- Cache [a, b]", "      +- Scan cached [a, b, s, _file, _line]"],
    ],
  ],
  filters: [
    [
      "sink through renames to the scan",
      "SELECT * FROM (SELECT a AS x FROM t ORDER BY b) WHERE x > 1",
      [
        "Project x",
        "+- Sort b",
        "   +- Project b, a AS x",
        "      +- Filter (a > 1)",
        "         +- Scan t [a, b] filters: (a > 1)",
      ],
    ],
    [
      "sink into each side of a union",
      "SELECT * FROM (SELECT a FROM t UNION ALL SELECT b FROM u) WHERE a > 1",
      [
        "Union",
        ":- Project a",
        ":  +- Filter (a > 1)",
        ":     +- Scan t [a] filters: (a > 1)",
        "+- Project b AS a",
        "   +- Filter (b > 1)",
        "      +- Scan u [b] filters: (b > 1)",
      ],
    ],
    [
      "sink past an aggregate on its keys only",
      "SELECT a, count(*) AS n FROM t GROUP BY a HAVING n > 1 AND a > 2",
      [
        "Project a, count(1) AS n",
        "+- Filter (count(1) > 1)",
        "   +- Aggregate count(1) by a",
        "      +- Filter (a > 2)",
        "         +- Scan t [a] filters: (a > 2)",
      ],
    ],
    [
      "sink past a window on its partition keys only",
      "SELECT * FROM (SELECT a, b, count(*) OVER (PARTITION BY a) AS n FROM t) WHERE a > 1 AND b > 2",
      [
        "Project a, b, count(1) AS n",
        "+- Filter (b > 2)",
        "   +- Window count(1) ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING partition by a",
        "      +- Filter (a > 1)",
        "         +- Scan t [a, b] filters: (a > 1)",
      ],
    ],
    [
      "stay above a limit",
      "SELECT * FROM (SELECT a FROM t LIMIT 5) WHERE a > 1",
      ["Filter (a > 1)", "+- Limit 5", "   +- Scan t [a]"],
    ],
    [
      "stay above a volatile call",
      "SELECT * FROM (SELECT a, rand(1) AS r FROM t) WHERE a > 1",
      ["Filter (a > 1)", "+- Project a, rand(1) AS r", "   +- Scan t [a]"],
    ],
    [
      "stay above the padded side of an outer join",
      "SELECT t.a FROM t LEFT JOIN u ON t.a = u.a AND u.s = 'x' WHERE t.b = 1 AND u.b IS NULL",
      [
        "Project a",
        "+- Filter isnull(b)",
        "   +- HashJoin left on a = a",
        "      :- Project a",
        "      :  +- Filter (b = 1)",
        "      :     +- Scan t [a, b] filters: (b = 1)",
        "      +- Project a, b",
        "         +- Filter (s = 'x')",
        "            +- Scan u [a, b, s] filters: (s = 'x')",
      ],
    ],
  ],
  joins: [
    [
      "hash, whatever the order of FROM",
      "SELECT t.a FROM t, u, v WHERE t.a = v.a AND u.b = v.b",
      [
        "HashJoin inner on b = b",
        ":- HashJoin inner on a = a",
        ":  :- Scan t [a]",
        ":  +- Scan v [a, b]",
        "+- Scan u [b]",
      ],
    ],
    [
      "answer EXISTS with a semi join",
      "SELECT a FROM t WHERE EXISTS (SELECT 1 FROM u WHERE u.a = t.a AND u.b > t.b)",
      ["HashJoin semi on a = a where (b > b)", ":- Project a, a, b", ":  +- Scan t [a, b]", "+- Scan u [a, b]"],
    ],
    [
      "answer a correlated count with one pass over each table",
      "SELECT (SELECT count(*) FROM u WHERE u.a = t.a) AS n FROM t",
      [
        "Project coalesce(count(1), 0) AS n",
        "+- HashJoin left on a <=> a",
        "   :- Project a",
        "   :  +- Scan t [a]",
        "   +- Aggregate count(1) by a",
        "      +- Project a",
        "         +- Filter isnotnull(a)",
        "            +- Scan u [a] filters: isnotnull(a)",
      ],
    ],
  ],
  "constants and projects": [
    [
      "fold",
      "SELECT a + (1 + 2) AS x, CASE WHEN 1 > 2 THEN a ELSE b END AS y FROM t WHERE 1 = 1",
      ["Project (a + 3) AS x, b AS y", "+- Scan t [a, b]"],
    ],
    [
      "leave an error to the run",
      "SELECT CASE WHEN a > 0 THEN element_at(array(1), 0) END AS x FROM t",
      ["Project CASE WHEN (a > 0) THEN element_at([1], 0) ELSE NULL END AS x", "+- Scan t [a]"],
    ],
    ["build no struct for one field", "SELECT struct(a, b).b AS x FROM t", ["Project b AS x", "+- Scan t [b]"]],
    ["read nothing for a false filter", "SELECT a FROM t WHERE a > 0 AND 1 = 2", ["LocalTable [a] 0 rows"]],
    ["merge", "SELECT x + 1 AS y FROM (SELECT a * 2 AS x FROM t)", ["Project ((a * 2) + 1) AS y", "+- Scan t [a]"]],
    [
      "do not compute a value twice",
      "SELECT x + x AS y FROM (SELECT a * 2 AS x FROM t)",
      ["Project (x + x) AS y", "+- Project (a * 2) AS x", "   +- Scan t [a]"],
    ],
    [
      "do not make a UDF conditional",
      "SELECT if(a > 0, x, '') AS y FROM (SELECT a, f(s) AS x FROM t)",
      ["Project CASE WHEN (a > 0) THEN x ELSE '' END AS y", "+- Project a, f(s) AS x", "   +- Scan t [a, s]"],
    ],
  ],
  "sorts and limits": [
    [
      "become a top-k",
      "SELECT a FROM t ORDER BY b DESC LIMIT 10 OFFSET 5",
      ["Project a", "+- Limit 10 offset 5", "   +- TopK 15 by b DESC", "      +- Scan t [a, b]"],
    ],
    [
      "merge",
      "SELECT * FROM (SELECT a FROM t LIMIT 20 OFFSET 1) LIMIT 50 OFFSET 2",
      ["Limit 18 offset 3", "+- Scan t [a]"],
    ],
    [
      "vanish under a count",
      "SELECT count(*) AS n FROM (SELECT * FROM t ORDER BY b)",
      ["Aggregate count(1) AS n", "+- Scan t []"],
    ],
    [
      "stay under an aggregate that sees order",
      "SELECT first(a) AS x FROM (SELECT * FROM t ORDER BY b)",
      ["Aggregate first(a) AS x", "+- Sort b", "   +- Scan t [a, b]"],
    ],
  ],
};

describe.each(Object.entries(CASES))("%s", (_group, cases) => {
  test.each(cases)("%s", async (_behaviour, sql, plan) => {
    expect(await printed(sql)).toEqual(plan);
  });
});

test("spark.blimp.optimizer=false leaves the plan alone", async () => {
  expect(await printed("SELECT *, 1 + 1 AS two FROM t WHERE true", { "spark.blimp.optimizer": "false" })).toEqual([
    "Project a, b, s, two",
    "+- Project a, b, s, (1 + 1) AS two",
    "   +- Filter true",
    "      +- Scan t [a, b, s]",
  ]);
});

describe("when it runs", () => {
  test.each([
    "SELECT * FROM (SELECT * FROM range(3) WHERE nullif(id, 0) > 0) WHERE 6 / id > 2",
    "SELECT a.id FROM range(3) a JOIN range(1, 3) b ON a.id = b.id WHERE 6 / a.id > 2",
    "SELECT id FROM range(1, 3) WHERE CASE WHEN id > 5 THEN 1 / 0 ELSE 1 END = 1",
  ])("no error appears that the plain plan lacks: %s", async (sql) => {
    const { spark } = testSession();
    await spark.conf.set(ANSI, "true");
    expect(await spark.sql(sql).collect()).toEqual([{ id: 1 }, { id: 2 }]);
  });

  test("a UDF is called once for each row that reaches it", async () => {
    const { spark, F } = testSession();
    const seen: number[] = [];
    const note = F.udf((id: number) => seen.push(id) && id, "int");
    const df = spark.range(6).filter("id % 2 = 0").withColumn("x", note("id")).filter("x > 0");
    expect(await df.selectExpr("x + x AS twice", "x").collect()).toEqual([
      { twice: 4, x: 2 },
      { twice: 8, x: 4 },
    ]);
    expect(seen).toEqual([0, 2, 4]);
  });

  test.each([
    "note(id) BETWEEN 0 AND 9 AS v",
    "nullif(note(id), 1) AS v",
    "window(timestamp_seconds(note(id)), '2 seconds', '1 second') AS v",
  ])("%s calls its UDF once for each row", async (expr) => {
    const { spark } = testSession();
    const seen: number[] = [];
    spark.udf.register("note", (id: number) => seen.push(id) && id, "int");
    await spark.range(3).selectExpr(expr).collect();
    expect(seen).toEqual([0, 1, 2]);
  });

  test("a random value is the same wherever it is read", async () => {
    const { spark, F } = testSession();
    const df = spark.range(200).withColumn("r", F.rand()).filter("r < 0.5");
    expect(await df.selectExpr("max(r) < 0.5 AS low", "max(r - r) AS gap").collect()).toEqual([{ low: true, gap: 0 }]);
  });

  test("chains of hundreds of steps neither overflow the stack nor blow up", async () => {
    const { spark, F } = testSession();
    let [deep, wide, long] = [spark.range(2), spark.range(2), spark.range(2)];
    for (let i = 0; i < 480; i++) {
      deep = deep.withColumn("id", F.expr(i % 2 ? "id + 1" : "greatest(id, id)")).filter("id >= 0");
      wide = wide.withColumn(`c${i}`, F.col(i > 0 ? `c${i - 1}` : "id").plus(1));
      long = long.union(spark.range(i, i + 1));
    }
    expect(await deep.collect()).toEqual([{ id: 240 }, { id: 241 }]);
    expect(await wide.first()).toMatchObject({ c0: 1, c479: 480 });
    expect(await long.filter("id > 0").count()).toBe(480);
  }, 60_000);
});
