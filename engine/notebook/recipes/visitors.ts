import type { Recipe } from "./recipe";

export const VISITORS: readonly Recipe[] = [
  {
    title: "Visits per day",
    about: "A visit is one address's requests, until it is silent for over 30 minutes.",
    keywords: "sessions sessionize unique visitors users lag",
    needs: ["ts", "ip_address"],
    typescript: ({ log, name }) => `
const ${name("visits")} = ${log}
  .sessionize({ by: "ip_address", gap: "30 minutes" })
  .groupBy("session_id", "ip_address")
  .agg(F.min("ts").alias("began"))
  .groupBy(F.to_date("began").alias("day"))
  .agg(F.count("*").alias("visits"), F.countDistinct("ip_address").alias("visitors"))
  .sort("day");
z.show(${name("visits")}, { chart: "line" });`,
    sqlChart: "line",
    sql: ({ log }) => `
SELECT to_date(ts) AS day, count(*) AS visits, count(DISTINCT ip_address) AS visitors
FROM (SELECT ip_address, ts, lag(ts) OVER (PARTITION BY ip_address ORDER BY ts) AS previous FROM ${log})
WHERE previous IS NULL OR ts > previous + INTERVAL 30 MINUTES
GROUP BY 1
ORDER BY 1`,
  },
  {
    title: "Busiest clients",
    about: "The ten addresses with most requests, with their errors and bytes.",
    keywords: "top ip addresses abuse scraper attack",
    needs: ["ip_address"],
    shows: ["response_code", "content_size"],
    typescript: ({ log, name }) => `
const ${name("busiestClients")} = ${log}
  .groupBy("ip_address")
  .agg(
    F.count("*").alias("requests"),
    F.count_if(F.col("response_code").geq(400)).alias("errors"),
    F.sum("content_size").alias("bytes"),
  )
  .sort(F.desc("requests"), "ip_address")
  .limit(10);
z.show(${name("busiestClients")});`,
    sql: ({ log }) => `
SELECT ip_address, count(*) AS requests, count_if(response_code >= 400) AS errors, sum(content_size) AS bytes
FROM ${log}
GROUP BY 1
ORDER BY requests DESC, ip_address
LIMIT 10`,
  },
  {
    title: "Lines of one client",
    about: "All that one address asked for, in order. It is the busiest until you enter another.",
    keywords: "ip trace follow investigate requests form",
    needs: ["ip_address"],
    shows: ["ts", "method", "endpoint", "response_code"],
    typescript: ({ log, name }) => `
const ${name("address")} = z.textbox("address", "").trim();
const [${name("busiest")}] = await ${log}.agg(F.mode("ip_address").alias("ip")).collect<{ ip: string }>();
const ${name("clientLines")} = ${log}
  .filter(F.col("ip_address").eq(${name("address")} || ${name("busiest")}.ip))
  .select("ts", "ip_address", "method", "endpoint", "response_code")
  .sort("ts");
z.show(${name("clientLines")});`,
    sql: ({ log }) => `
SELECT ts, ip_address, method, endpoint, response_code
FROM ${log}
WHERE ip_address = nvl(nullif(trim('\${address=}'), ''), (SELECT mode(ip_address) FROM ${log}))
ORDER BY ts`,
  },
  {
    title: "Referring sites",
    about: "The ten sites whose links brought most page requests. Your own may be one.",
    keywords: "referrers referers sources backlinks",
    needs: ["referer"],
    shows: ["endpoint"],
    typescript: ({ log, name }) => `
const ${name("referrers")} = ${log}
  .withColumn("site", F.referer_host("referer"))
  .filter("site IS NOT NULL AND NOT is_asset(endpoint)")
  .groupBy("site")
  .agg(F.count("*").alias("requests"))
  .sort(F.desc("requests"), "site")
  .limit(10);
z.show(${name("referrers")}, { chart: "bar" });`,
    sqlChart: "bar",
    sql: ({ log }) => `
SELECT referer_host(referer) AS site, count(*) AS requests
FROM ${log}
WHERE referer_host(referer) IS NOT NULL AND NOT is_asset(endpoint)
GROUP BY 1
ORDER BY requests DESC, site
LIMIT 10`,
  },
  {
    title: "Busiest bots",
    about: "The user agents that say they are crawlers, feed readers or scripts.",
    keywords: "robots spiders googlebot curl automated",
    needs: ["user_agent"],
    typescript: ({ log, name }) => `
const ${name("bots")} = ${log}
  .withColumn("kind", F.client_kind("user_agent"))
  .filter(F.col("kind").isin("crawler", "feed", "script"))
  .groupBy("kind", "user_agent")
  .agg(F.count("*").alias("requests"))
  .sort(F.desc("requests"), "user_agent")
  .limit(20);
z.show(${name("bots")});`,
    sql: ({ log }) => `
SELECT client_kind(user_agent) AS kind, user_agent, count(*) AS requests
FROM ${log}
WHERE client_kind(user_agent) IN ('crawler', 'feed', 'script')
GROUP BY 1, 2
ORDER BY requests DESC, user_agent
LIMIT 20`,
  },
];
