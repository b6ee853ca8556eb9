import type { Recipe } from "./recipe";

export const HEALTH: readonly Recipe[] = [
  {
    title: "Error rate over time",
    about: "The percentage of each hour's requests that got a 5xx.",
    keywords: "500 502 503 server errors outage incident availability status",
    needs: ["ts", "response_code"],
    typescript: ({ log, name }) => `
const ${name("errorRate")} = ${log}
  .groupBy(F.date_trunc("hour", "ts").alias("hour"))
  .agg(F.expr("round(100 * count_if(response_code >= 500) / count(*), 2)").alias("error_rate_percent"))
  .sort("hour");
z.show(${name("errorRate")}, { chart: "line" });`,
    sqlChart: "line",
    sql: ({ log }) => `
SELECT date_trunc('hour', ts) AS hour,
  round(100 * count_if(response_code >= 500) / count(*), 2) AS error_rate_percent
FROM ${log}
GROUP BY 1
ORDER BY 1`,
  },
  {
    title: "Paths not found",
    about: "The twenty commonest 404s, and when each was last asked for.",
    keywords: "broken links missing errors status",
    needs: ["endpoint", "response_code"],
    shows: ["ts"],
    typescript: ({ log, name }) => `
const ${name("notFound")} = ${log}
  .filter(F.col("response_code").eq(404))
  .groupBy(F.coalesce(F.url_path("endpoint"), F.lit("(no path)")).alias("path"))
  .agg(F.count("*").alias("requests"), F.max("ts").alias("last_seen"))
  .sort(F.desc("requests"), "path")
  .limit(20);
z.show(${name("notFound")});`,
    sql: ({ log }) => `
SELECT coalesce(url_path(endpoint), '(no path)') AS path, count(*) AS requests, max(ts) AS last_seen
FROM ${log}
WHERE response_code = 404
GROUP BY 1
ORDER BY requests DESC, path
LIMIT 20`,
  },
  {
    title: "p95 by route",
    about: "The median and 95th percentile of response time, slowest route first.",
    keywords: "latency performance p50 p99 duration endpoint",
    needs: ["endpoint", "response_time"],
    typescript: ({ log, name }) => `
const ${name("routeTimes")} = ${log}
  .filter(F.col("response_time").isNotNull())
  .groupBy(F.coalesce(F.route("endpoint"), F.lit("(no path)")).alias("route"))
  .agg(
    F.count("*").alias("requests"),
    F.round(F.median("response_time"), 3).alias("median_seconds"),
    F.round(F.percentile("response_time", 0.95), 3).alias("p95_seconds"),
  )
  .sort(F.desc("p95_seconds"), "route")
  .limit(20);
z.show(${name("routeTimes")});`,
    sql: ({ log }) => `
SELECT coalesce(route(endpoint), '(no path)') AS route, count(*) AS requests,
  round(median(response_time), 3) AS median_seconds,
  round(percentile(response_time, 0.95), 3) AS p95_seconds
FROM ${log}
WHERE response_time IS NOT NULL
GROUP BY 1
ORDER BY p95_seconds DESC, route
LIMIT 20`,
  },
  {
    title: "Slowest requests",
    about: "The twenty single requests that took longest.",
    keywords: "latency performance response time duration timeout",
    needs: ["response_time"],
    shows: ["ts", "endpoint", "response_code"],
    typescript: ({ log, name }) => `
const ${name("slowest")} = ${log}
  .select("ts", "endpoint", "response_code", "response_time")
  .sort(F.desc("response_time"), "ts")
  .limit(20);
z.show(${name("slowest")});`,
    sql: ({ log }) => `
SELECT ts, endpoint, response_code, response_time
FROM ${log}
ORDER BY response_time DESC, ts
LIMIT 20`,
  },
];
