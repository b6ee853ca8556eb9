import { describe, expect, test } from "vitest";
import type { DataFrame } from "../../kernel/api/dataframe";
import { testSession, withSparkTables } from "../../testing/session";

const { spark, F, Window } = withSparkTables();

const people = spark.createDataFrame(
  [
    [1, "ann", null, 1.5],
    [2, "bob", 1, Number.NaN],
    [3, null, 1, null],
  ],
  "id int, name string, boss int, score double",
);

/** The names, and then each row. */
async function table(df: DataFrame): Promise<unknown[][]> {
  const names = await df.columns();
  const rows = await df.toDF(...names.map((_, i) => `c${i}`)).collect();
  return [names, ...rows.map((row) => Object.values(row))];
}

const [bosses, staff] = [people.filter("boss IS NULL"), people.filter("boss IS NOT NULL")];
const counts = people.groupBy("boss").count();
const ids = people.select("id");

describe("DataFrame steps", () => {
  test.each<[string, () => DataFrame, unknown[][]]>([
    [
      "df.col tells apart two frames made from one",
      () => staff.join(bosses, staff.col("boss").eq(bosses.col("id"))).select(staff.col("id"), bosses.col("name")),
      [
        ["id", "name"],
        [2, "ann"],
        [3, "ann"],
      ],
    ],
    [
      "df.col prefers the side that is that very frame",
      () =>
        people.join(counts, people.col("id").eq(counts.col("boss"))).select(people.col("boss"), counts.col("count")),
      [
        ["boss", "count"],
        [null, 2],
      ],
    ],
    [
      "a frame joined to itself on its own column",
      () => ids.join(ids, ids.col("id").eq(ids.col("id"))),
      [
        ["id", "id"],
        [1, 1],
        [2, 2],
        [3, 3],
      ],
    ],
    [
      "df.col finds the key of a USING join of two frames made from it",
      () => staff.join(counts, "boss").select(people.col("boss"), "count"),
      [
        ["boss", "count"],
        [1, 2],
        [1, 2],
      ],
    ],
    [
      "sum() takes every numeric column, and a chain of casts keeps its name",
      () => people.select("name", F.col("id").cast("string").cast("int"), "boss").groupBy().sum(),
      [
        ["sum(id)", "sum(boss)"],
        [6, 2],
      ],
    ],
    [
      "dropna takes a field of a struct",
      () =>
        people
          .select("id", F.struct("name").alias("s"))
          .na.drop({ subset: ["s.name"] })
          .select("id"),
      [["id"], [1], [2]],
    ],
    [
      "drop takes one side's column",
      () =>
        staff
          .join(bosses, staff.col("boss").eq(bosses.col("id")))
          .drop(bosses.col("id"))
          .select("id"),
      [["id"], [2], [3]],
    ],
    [
      "a frame's star",
      () => bosses.join(counts, bosses.col("id").eq(counts.col("boss"))).select(counts.col("*")),
      [
        ["boss", "count"],
        [1, 2],
      ],
    ],
    [
      "a filter and a sort reach columns that were selected away",
      () => people.select("name").filter("boss = 1").sort(people.col("id").desc()),
      [["name"], [null], ["bob"]],
    ],
    [
      "a sort adds an aggregate to the aggregation beneath",
      () => people.groupBy("boss").count().sort(F.max("id").desc()),
      [
        ["boss", "count"],
        [1, 2],
        [null, 1],
      ],
    ],
    [
      "df.col finds a grouping key",
      () => counts.sort(people.col("boss").desc()).select(people.col("boss")),
      [["boss"], [1], [null]],
    ],
    [
      "withColumn replaces in place, whatever the case",
      () => people.select("id", "name").withColumn("ID", F.col("id").plus(1)).limit(1),
      [
        ["ID", "name"],
        [2, "ann"],
      ],
    ],
    [
      "withColumn takes a window and a generator",
      () =>
        ids
          .withColumn("n", F.count("*").over(Window.partitionBy()))
          .limit(1)
          .withColumn("v", F.expr("explode(array(7, 8))")),
      [
        ["id", "n", "v"],
        [1, 3, 7],
        [1, 3, 8],
      ],
    ],
    [
      "a name may be one of Object's own",
      () => ids.withColumnRenamed("id", "constructor").withColumn("__proto__", F.col("constructor")).limit(1),
      [
        ["constructor", "__proto__"],
        [1, 1],
      ],
    ],
    [
      "dropDuplicates keeps the first row of the order",
      () => people.sort(F.desc("id")).dropDuplicates(["boss"]).select("id", "boss").sort(F.desc("id")),
      [
        ["id", "boss"],
        [3, 1],
        [1, null],
      ],
    ],
    [
      "fill passes over columns of another kind, and fills NaN",
      () => people.na.fill(0.5).select("name", "boss", "score"),
      [
        ["name", "boss", "score"],
        ["ann", 0, 1.5],
        ["bob", 1, 0.5],
        [null, 1, 0.5],
      ],
    ],
    [
      "fill by column converts the value",
      () => people.na.fill({ name: 7 }).select("name"),
      [["name"], ["ann"], ["bob"], ["7"]],
    ],
    ["dropna counts NaN as missing", () => people.na.drop({ thresh: 3 }).select("id"), [["id"], [1], [2]]],
    [
      "replace changes only columns of its kind",
      () => people.na.replace(1, 9).select("id", "name", "boss").limit(2),
      [
        ["id", "name", "boss"],
        [9, "ann", null],
        [2, "bob", 9],
      ],
    ],
    [
      "unionByName fills what a side lacks",
      () => bosses.select("id", "name").unionByName(bosses.select("score", "id"), { allowMissingColumns: true }),
      [
        ["id", "name", "score"],
        [1, "ann", null],
        [1, null, 1.5],
      ],
    ],
    [
      "unionByName matches the fields of structs",
      () =>
        spark.sql("SELECT struct(1 AS a, 2 AS b) AS s").unionByName(spark.sql("SELECT struct(4 AS b, 3 AS a) AS s")),
      [["s"], [{ a: 1, b: 2 }], [{ a: 3, b: 4 }]],
    ],
    [
      "a pivot takes its values from the data, null first",
      () => people.groupBy().pivot("boss").sum("id"),
      [
        ["null", "1"],
        [1, 5],
      ],
    ],
  ])("%s", async (_behaviour, make, expected) => {
    expect(await table(make())).toEqual(expected);
  });

  test("caching does not change what can be named", async () => {
    const { spark, F } = testSession();
    const df = spark.range(4).withColumn("odd", F.expr("id % 2"));
    const odd = df.select("odd").cache();
    expect(await table(odd.filter("id > 2"))).toEqual([["odd"], [1]]);
    expect(await table(df.groupBy("odd").count().cache().sort(F.max("id").desc()).select("odd"))).toEqual([
      ["odd"],
      [1],
      [0],
    ]);
    expect(await odd.join(odd.distinct().toDF("other")).select(odd.col("odd")).count()).toBe(8);
  });
});

test.each([
  ["SELECT id, 1 AS one FROM range(1)", [false, false]],
  ["SELECT a.id, b.id FROM range(1) a LEFT JOIN range(1) b ON a.id = b.id", [false, true]],
  ["SELECT count(*), max(id) FROM range(1)", [false, true]],
  ["SELECT id + 1, count(*) FROM range(1) GROUP BY ROLLUP (id)", [true, false]],
  ["SELECT id FROM range(1) UNION ALL SELECT NULL", [true]],
  ["SELECT (SELECT id FROM range(1)), EXISTS (SELECT 1)", [true, false]],
])("nullability of %s", async (sql, expected) => {
  const { fields } = await spark.sql(sql).schema();
  expect(fields.map(({ nullable }) => nullable)).toEqual(expected);
});

// Spark refuses these, though each has just one meaning.
test.each([
  ["(SELECT max(b.id) + a.id FROM range(3) b WHERE b.id < a.id)", [null, 1, 3]],
  [
    "(SELECT count(c.id) FROM range(3) b LEFT JOIN (SELECT * FROM range(3) x WHERE x.id > a.id) c ON b.id = c.id)",
    [2, 1, 0],
  ],
  [
    `(SELECT count(*) FROM (SELECT * FROM range(3) y WHERE y.id < a.id) b
      FULL JOIN (SELECT * FROM range(3) x WHERE x.id > a.id) c ON b.id + 2 = c.id)`,
    [2, 1, 2],
  ],
])("answers %s", async (subquery, expected) => {
  const rows = await spark.sql(`SELECT ${subquery} AS v FROM range(3) a ORDER BY id`).collect();
  expect(rows.map(({ v }) => v)).toEqual(expected);
});

describe("errors", () => {
  test.each([
    ["SELECT endpont FROM logs", "UNRESOLVED_COLUMN", "endpont", 'Try "endpoint".'],
    ["SELECT logs.method FROM logs l", "UNRESOLVED_COLUMN", "logs.method", 'Try "l.method".'],
    ["SELECT a.b FROM (SELECT 1 AS `a.b`)", "UNRESOLVED_COLUMN", "a.b", "backquotes: `a.b`"],
    ["SELECT _line FROM logs", "UNRESOLVED_COLUMN", "_line", "read from a file"],
    ["SELECT ip_address FROM logs l, hosts h", "AMBIGUOUS_REFERENCE", "ip_address", "l.ip_address or h.ip_address"],
    ["SELECT st.xx FROM edge", "FIELD_NOT_FOUND", "st.xx", 'Try "x".'],
    ["SELECT upper(endpoint) FROM logs GROUP BY method", "MISSING_AGGREGATION", "endpoint", "max(endpoint)"],
    ["SELECT 1 FROM logs WHERE count(*) > 1", "INVALID_WHERE_CONDITION", "count(*)", "HAVING"],
    ["SELECT rank() OVER () FROM logs", "WINDOW_FUNCTION_FRAME_NOT_ORDERED", "rank() OVER ()", "ORDER BY"],
    ["SELECT count(l.*) FROM logs l", "INVALID_USAGE_OF_STAR_OR_REGEX", "count(l.*)", "count(*)"],
    [
      "SELECT 1 FROM logs GROUP BY window(ts, '1 month')",
      "CANNOT_PARSE_INTERVAL",
      "window(ts, '1 month')",
      "date_trunc",
    ],
  ])("%s points at the cause", async (sql, code, text, hint) => {
    const start = sql.indexOf(text);
    await expect(spark.sql(sql).columns()).rejects.toMatchObject({
      code: expect.stringContaining(code),
      span: { start, end: start + text.length },
      hint: expect.stringContaining(hint),
    });
  });

  test.each<[string, () => DataFrame]>([
    ["AMBIGUOUS_COLUMN_REFERENCE", () => people.crossJoin(people).select(people.col("id"))],
    ["CANNOT_RESOLVE_DATAFRAME_COLUMN", () => people.select(spark.range(1).col("id"))],
    ["CANNOT_RESOLVE_DATAFRAME_COLUMN", () => people.withColumn("id", F.lit(0)).select(people.col("id"))],
    ["UNRESOLVED_COLUMN.WITH_SUGGESTION", () => people.select(people.col("nmae"))],
    ["UNRESOLVED_COLUMN_AMONG_FIELD_NAMES", () => people.dropDuplicates(["nmae"])],
    ["NUM_COLUMNS_MISMATCH", () => ids.unionByName(people)],
    ["ASSIGNMENT_ARITY_MISMATCH", () => people.toDF("one")],
    ["PIVOT_TOO_MANY_VALUES", () => spark.range(10_001).groupBy().pivot("id").count()],
  ])("%s", async (code, make) => {
    await expect(make().columns()).rejects.toMatchObject({ code });
  });
});
