import type { Recipe } from "./recipe";

export const TRAFFIC: readonly Recipe[] = [
  {
    title: "Requests per day",
    about: "A bar for each day, in the notebook's time zone.",
    keywords: "daily traffic hits count date",
    needs: ["ts"],
    typescript: ({ log, name }) => `
const ${name("perDay")} = ${log}
  .groupBy(F.to_date("ts").alias("day"))
  .agg(F.count("*").alias("requests"))
  .sort("day");
z.show(${name("perDay")}, { chart: "bar" });`,
    sqlChart: "bar",
    sql: ({ log }) => `
SELECT to_date(ts) AS day, count(*) AS requests
FROM ${log}
GROUP BY 1
ORDER BY 1`,
  },
  {
    title: "Requests per hour",
    about: "A line through every hour, to see spikes and gaps.",
    keywords: "hourly traffic hits count time series",
    needs: ["ts"],
    typescript: ({ log, name }) => `
const ${name("perHour")} = ${log}
  .groupBy(F.date_trunc("hour", "ts").alias("hour"))
  .agg(F.count("*").alias("requests"))
  .sort("hour");
z.show(${name("perHour")}, { chart: "line" });`,
    sqlChart: "line",
    sql: ({ log }) => `
SELECT date_trunc('hour', ts) AS hour, count(*) AS requests
FROM ${log}
GROUP BY 1
ORDER BY 1`,
  },
  {
    title: "Busiest minutes",
    about: "The ten peaks, with their requests per second.",
    keywords: "spike load rate rps capacity",
    needs: ["ts"],
    typescript: ({ log, name }) => `
const ${name("peaks")} = ${log}
  .groupBy(F.date_trunc("minute", "ts").alias("minute"))
  .agg(F.count("*").alias("requests"))
  .withColumn("per_second", F.round(F.col("requests").divide(60), 2))
  .sort(F.desc("requests"), "minute")
  .limit(10);
z.show(${name("peaks")});`,
    sql: ({ log }) => `
SELECT date_trunc('minute', ts) AS minute, count(*) AS requests, round(count(*) / 60, 2) AS per_second
FROM ${log}
GROUP BY 1
ORDER BY requests DESC, minute
LIMIT 10`,
  },
  {
    title: "Week on week",
    about: "Each day against the same weekday a week before.",
    keywords: "compare growth change trend weekly over window",
    needs: ["ts"],
    typescript: ({ log, name }) => `
const ${name("weekBefore")} = Window.orderBy(F.unix_date("day")).rangeBetween(-7, -7);
const ${name("weekOnWeek")} = ${log}
  .groupBy(F.to_date("ts").alias("day"))
  .agg(F.count("*").alias("requests"))
  .withColumn("week_before", F.sum("requests").over(${name("weekBefore")}))
  .withColumn("change_percent", F.expr("round(100 * (requests - week_before) / week_before, 1)"))
  .withColumn("note", F.when(F.col("week_before").isNull(), "No requests a week earlier"))
  .sort(F.desc("day"));
z.show(${name("weekOnWeek")});`,
    sql: ({ log, name }) => `
WITH ${name("days")} AS (SELECT to_date(ts) AS day, count(*) AS requests FROM ${log} GROUP BY 1)
SELECT d.day, d.requests, earlier.requests AS week_before,
  round(100 * (d.requests - earlier.requests) / earlier.requests, 1) AS change_percent,
  CASE WHEN earlier.day IS NULL THEN 'No requests a week earlier' END AS note
FROM ${name("days")} d
LEFT JOIN ${name("days")} earlier ON earlier.day = date_sub(d.day, 7)
ORDER BY d.day DESC`,
  },
  {
    title: "Top N with share",
    about: "The ten most requested paths, and their percentage of all requests.",
    keywords: "top 10 popular pages endpoints urls window",
    needs: ["endpoint"],
    typescript: ({ log, name }) => `
const ${name("topPaths")} = ${log}
  .groupBy(F.coalesce(F.url_path("endpoint"), F.lit("(no path)")).alias("path"))
  .agg(F.count("*").alias("requests"))
  .withColumn("share_percent", F.expr("round(100 * requests / sum(requests) OVER (), 1)"))
  .sort(F.desc("requests"), "path")
  .limit(10);
z.show(${name("topPaths")});`,
    sql: ({ log }) => `
SELECT coalesce(url_path(endpoint), '(no path)') AS path, count(*) AS requests,
  round(100 * count(*) / sum(count(*)) OVER (), 1) AS share_percent
FROM ${log}
GROUP BY 1
ORDER BY requests DESC, path
LIMIT 10`,
  },
  {
    title: "Bytes by path",
    about: "The ten paths that use most bandwidth.",
    keywords: "size largest downloads transfer egress",
    needs: ["endpoint", "content_size"],
    typescript: ({ log, name }) => `
const ${name("bytesByPath")} = ${log}
  .groupBy(F.coalesce(F.url_path("endpoint"), F.lit("(no path)")).alias("path"))
  .agg(F.sum("content_size").alias("bytes"))
  .sort(F.desc("bytes"), "path")
  .limit(10);
z.show(${name("bytesByPath")}, { chart: "bar" });`,
    sqlChart: "bar",
    sql: ({ log }) => `
SELECT coalesce(url_path(endpoint), '(no path)') AS path, sum(content_size) AS bytes
FROM ${log}
GROUP BY 1
ORDER BY bytes DESC, path
LIMIT 10`,
  },
];
