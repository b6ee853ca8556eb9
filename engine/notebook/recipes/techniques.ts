import type { Recipe } from "./recipe";

export const TECHNIQUES: readonly Recipe[] = [
  {
    title: "A lookup join",
    about: "Gives each status its meaning from a small table. Put your own table in its place.",
    keywords: "left join enrich csv names codes",
    needs: ["response_code"],
    typescript: ({ log, name }) => `
// For a table in a file, write spark.read.file("meanings.csv").
const ${name("meanings")} = spark.createDataFrame(
  [[200, "OK"], [301, "Moved"], [304, "Not modified"], [404, "Not found"], [500, "Server error"]],
  "response_code int, meaning string",
);
const ${name("withMeanings")} = ${log}
  .groupBy("response_code")
  .agg(F.count("*").alias("requests"))
  .join(${name("meanings")}, "response_code", "left")
  .sort("response_code");
z.show(${name("withMeanings")});`,
    sql: ({ log, name }) => `
-- For a table in a file, join file.\`meanings.csv\`.
WITH ${name("meanings")} (response_code, meaning) AS (
  VALUES (200, 'OK'), (301, 'Moved'), (304, 'Not modified'), (404, 'Not found'), (500, 'Server error')
)
SELECT response_code, count(*) AS requests, meaning
FROM ${log} LEFT JOIN ${name("meanings")} USING (response_code)
GROUP BY response_code, meaning
ORDER BY response_code`,
  },
  {
    title: "A regex on the raw line",
    about: "Counts what a pattern finds in each line as it was logged: here, the HTTP version.",
    keywords: "regular expression regexp_extract grep parse text field",
    needs: ["_raw"],
    typescript: ({ log, name }) => `
// _raw is a hidden column. A line that does not match gives empty text.
const ${name("versions")} = ${log}
  .select(F.regexp_extract("_raw", /HTTP\\/([0-9.]+)/, 1).alias("found"))
  .groupBy(F.expr("coalesce(nullif(found, ''), '(no match)')").alias("http_version"))
  .agg(F.count("*").alias("requests"))
  .sort(F.desc("requests"), "http_version");
z.show(${name("versions")});`,
    sql: ({ log }) => `
-- _raw is a hidden column. A line that does not match gives empty text.
SELECT coalesce(nullif(regexp_extract(_raw, 'HTTP/([0-9.]+)', 1), ''), '(no match)') AS http_version,
  count(*) AS requests
FROM ${log}
GROUP BY 1
ORDER BY requests DESC, http_version`,
  },
  {
    title: "A form that filters",
    about: "A menu and a text box choose the requests to count.",
    keywords: "input parameter select textbox dropdown search interactive",
    needs: ["endpoint", "response_code"],
    typescript: ({ log, name }) => `
const ${name("pathPart")} = z.textbox("path", "/");
const ${name("statusClass")} = z.select("status", ["2xx", "3xx", "4xx", "5xx"], "2xx");
const ${name("chosen")} = ${log}
  .filter(F.col("endpoint").contains(${name("pathPart")}))
  .filter(F.status_class("response_code").eq(${name("statusClass")}))
  .groupBy("endpoint")
  .agg(F.count("*").alias("requests"))
  .sort(F.desc("requests"), "endpoint");
z.show(${name("chosen")});`,
    sql: ({ log }) => `
SELECT endpoint, count(*) AS requests
FROM ${log}
WHERE contains(endpoint, '\${path=/}') AND status_class(response_code) = '\${status=2xx,2xx|3xx|4xx|5xx}'
GROUP BY 1
ORDER BY requests DESC, endpoint`,
  },
  {
    title: "Count with an RDD",
    about: "Requests by method, with map and reduceByKey, as in Spark's word count.",
    keywords: "mapreduce pairs functions javascript",
    needs: ["method"],
    typescript: ({ log, name }) => `
const ${name("methodCounts")} = await ${log}
  .select("method")
  .rdd.map((row) => [row.method ?? "(no method)", 1] as const)
  .reduceByKey((a, b) => a + b)
  .sortBy(([, requests]) => -requests)
  .collect();
z.show(${name("methodCounts")}.map(([method, requests]) => ({ method, requests })));`,
  },
  {
    title: "Write to Parquet",
    about: "Saves the log with a folder for each day, and reads it back. It waits for you to run it.",
    keywords: "export save lake partition files",
    needs: ["ts"],
    writes: true,
    typescript: ({ log, folder }) => `
${log}
  .withColumn("day", F.to_date("ts"))
  .write.mode("overwrite")
  .partitionBy("day")
  .parquet("${folder("logs-by-day")}");
z.show(spark.read.parquet("${folder("logs-by-day")}").groupBy("day").count().sort("day"));`,
  },
];
