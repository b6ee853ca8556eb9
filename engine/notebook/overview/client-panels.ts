// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs
// The panels that say who the clients are. As those of `panels.ts`, they are the same for every log.

import { code } from "./panels";

export const SECURITY = code(
  "Security",
  "// Someone who has signed in goes from one admin page to the next, so those requests are left out.",
  "const answeredProbes = logs",
  '  .filter("response_code = 200 AND probe_kind(endpoint) IS NOT NULL")',
  `  .filter("probe_kind(endpoint) <> 'admin' OR probe_kind(referer) IS NULL")`,
  '  .groupBy(F.url_path("endpoint").alias("path"), F.probe_kind("endpoint").alias("probe"))',
  '  .agg(F.count("*").alias("requests"), F.max("content_size").alias("largest_bytes"))',
  "  .cache()",
  `  .sort(F.expr("probe <> 'secrets'"), F.expr("probe = 'admin'"), F.desc("requests"), "path", "probe");`,
  "if (!(await answeredProbes.isEmpty())) {",
  "  z.md(`**Probes that were answered 200.** Check what these paths give away.",
  "It may be no more than a sign-in form, or the home page.`);",
  "  z.show(answeredProbes);",
  "}",
  'if (spark.conf.get("spark.blimp.backend", "local") === "spark") {',
  '  z.md("Clients are not judged on Spark, so no suspects are listed.");',
  "} else {",
  "  const suspects = logs.suspects();",
  '  const [counts] = await suspects.selectExpr("count(*) AS all", "count_if(safe_to_block) AS safe").collect();',
  "  if (counts.all > 0) {",
  '    const [all, safe] = [counts.all, counts.safe].map((count) => Number(count).toLocaleString("en"));',
  "    z.md(`**Suspects: ${all}. Safe to block: ${safe}.** Each is judged on the whole log, whatever the filters.`);",
  '    z.show(suspects.select("ip_address", "verdict", "safe_to_block", "requests", "reasons"));',
  "  }",
  "}",
);

const BOTS = `.filter("bot_purpose(user_agent) NOT IN ('library', 'internal')")`;

export const CRAWLERS = code(
  "Crawlers",
  "const crawlerRows = logs",
  `  ${BOTS}`,
  '  .withColumn("provenance", F.bot_source("user_agent", "ip_address"))',
  '  .groupBy(F.bot_name("user_agent").alias("crawler"), F.bot_purpose("user_agent").alias("purpose"))',
  "  .agg(",
  '    F.count("*").alias("requests"),',
  '    F.sum("content_size").alias("bytes"),',
  '    F.expr("count_if(response_code >= 400) AS errors"),',
  `    F.expr("count_if(provenance = 'operator') AS from_operator"),`,
  `    F.expr("count_if(provenance = 'elsewhere') AS from_elsewhere"),`,
  `    F.expr("count_if(provenance = 'unknown') AS cannot_tell"),`,
  "  );",
  'z.show(crawlerRows.sort(F.desc("requests"), "crawler"));',
  "z.md(`Anyone can use a crawler's name. The last three columns count the requests from its operator's known ranges, from",
  "outside them, and those that cannot be told: behind a CDN or a proxy, or where its ranges are not all known.`);",
);

export const CRAWLER_PURPOSES = code(
  "Crawlers by purpose",
  "z.show(",
  "  logs",
  `    ${BOTS}`,
  '    .groupBy(F.bot_purpose("user_agent").alias("purpose"))',
  '    .agg(F.count("*").alias("requests"), F.sum("content_size").alias("bytes")),',
  '  { chart: "bar", top: 12 },',
  ");",
);
