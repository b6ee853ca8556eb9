// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs
// The code of the overview's panels. It is meant to be read and changed. It is the same for every log, so whatever
// depends on the log is worked out when it runs. Rebuilding must know each text that was released: see `released.ts`.

export type Draft = Readonly<{ title: string; text: string }>;

export const code = (title: string, ...lines: string[]): Draft => ({ title, text: lines.join("\n") });

const COUNT = '.agg(F.count("*").alias("requests"))';

/** The lines that show a list of the ten largest groups. `steps` lead from `rows` to the groups. */
const topTen = (rows: string, ...steps: string[]) => [
  "z.show(",
  `  ${rows}`,
  ...steps.map((step, at) => `    ${step}${at === steps.length - 1 ? "," : ""}`),
  '  { chart: "bar", top: 10 },',
  ");",
];

export const TOTALS = code(
  "Totals",
  "const [logFiles] = await logs",
  "  .files()",
  "  .selectExpr(",
  `    "nvl(nullif(concat_ws(', ', sort_array(collect_set(format))), ''), 'none') AS format",`,
  '    "format_number(sum(rows), 0) AS read",',
  '    "format_number(sum(rejected), 0) AS rejected",',
  `    "date_format(min(first_ts), 'd MMM yyyy, HH:mm') AS first",`,
  `    "date_format(max(last_ts), 'd MMM yyyy, HH:mm') AS last",`,
  "  )",
  "  .collect();",
  "z.md(`Format: **${logFiles.format}** · Lines read: **${logFiles.read}** ·",
  "[Lines rejected: **${logFiles.rejected}**](#rejected) · A visitor is an address, with its user agent if logged; bots count`);",
  'if (logFiles.read !== "0" && (await logs.isEmpty())) {',
  '  const span = logFiles.first ? ` The whole log runs from ${logFiles.first} to ${logFiles.last}.` : "";',
  "  z.md(`**No request matches the filters.** Remove one to see more.${span}`);",
  "}",
  "z.show(",
  "  logs.selectExpr(",
  '    "count(*) AS requests",',
  `    "nullif(count(DISTINCT nullif(ip_address, '-'), nvl(user_agent, '-')), 0) AS unique_visitors",`,
  '    "sum(content_size) AS bytes_sent",',
  '    "sum(int(response_code BETWEEN 400 AND 499)) AS client_errors",',
  '    "100 * sum(int(response_code BETWEEN 400 AND 499)) / count(*) AS client_errors_percent",',
  '    "sum(int(response_code >= 500)) AS server_errors",',
  '    "100 * sum(int(response_code >= 500)) / count(*) AS server_errors_percent",',
  "  ),",
  '  { chart: "stats", trend: "ts" },',
  ");",
);

export const FINDINGS = code("Findings", "z.show(logs.findings());");

export const CLIENTS = code(
  "Top clients",
  `const clientCounts = logs.filter("ip_address <> '-'").groupBy("ip_address")${COUNT};`,
  'const topCdnAddresses = clientCounts.sort(F.desc("requests")).limit(10).filter("cdn_name(ip_address) IS NOT NULL");',
  "z.show(",
  "  (await topCdnAddresses.isEmpty())",
  "    ? clientCounts",
  `    : clientCounts.selectExpr("ip_address", "nvl(cdn_name(ip_address), '-') AS cdn", "requests"),`,
  '  { chart: "bar", top: 10 },',
  ");",
);

export const ROUTES = code(
  "Top routes and endpoints",
  'const pathsShown = z.select("Show", ["routes", "routes without assets", "endpoints"]);',
  ...topTen(
    "logs",
    '.filter(pathsShown === "routes without assets" ? "NOT is_asset(endpoint)" : "endpoint IS NOT NULL")',
    '.groupBy(pathsShown === "endpoints" ? "endpoint" : F.route("endpoint").alias("route"))',
    COUNT,
  ),
);

export const FAILING_ROUTES = code(
  "Failing routes",
  ...topTen(
    "logs",
    '.groupBy(F.route("endpoint").alias("route"))',
    ".agg(",
    '  F.expr("count_if(response_code >= 500) AS server_errors"),',
    '  F.expr("100 * count_if(response_code >= 500) / count(*) AS error_percent"),',
    ")",
    '.filter("server_errors > 0")',
  ),
);

export const RESPONSE_CODES = code(
  "Response codes",
  ...topTen("logs", '.filter("response_code IS NOT NULL")', '.groupBy("response_code")', COUNT),
);

export const METHODS = code(
  "Methods",
  "// A request without a method is malformed, unless the log records none at all.",
  'if (!(await logs.filter("method IS NOT NULL").isEmpty())) {',
  `  z.show(logs.groupBy(F.expr("nvl(method, 'malformed') AS method"))${COUNT}, { chart: "bar", top: 10 });`,
  "}",
);

export const PEOPLE_AND_BOTS = code(
  "People and bots",
  ...topTen("logs", '.filter("user_agent IS NOT NULL")', '.groupBy((await logs.trafficKind()).alias("kind"))', COUNT),
);

export const RESPONSE_TIME = code(
  "Response time",
  "z.show(",
  "  logs",
  '    .filter("response_time IS NOT NULL")',
  '    .agg(...[50, 95, 99].map((p) => F.percentile("response_time", p / 100).alias(`p${p}_seconds`))),',
  '  { chart: "stats" },',
  ");",
);

export const SLOW_ROUTES = code(
  "Slowest routes",
  'const timedRoutes = logs.filter("response_time IS NOT NULL").groupBy(F.route("endpoint").alias("route"));',
  "// In a large log, routes that were asked for once or twice would take every place.",
  "const [{ fewestTimed }] = await timedRoutes",
  "  .count()",
  '  .selectExpr("if(sum(count) >= 1000 AND max(count) >= 10, 10, 1) AS fewestTimed")',
  "  .collect();",
  ...topTen(
    "timedRoutes",
    '.agg(F.percentile("response_time", 0.95).alias("p95_seconds"), F.count("*").alias("requests"))',
    ".filter(`requests >= ${fewestTimed}`)",
  ),
  "if (fewestTimed > 1) z.md(`Among routes with ${fewestTimed} requests or more.`);",
);

export const BROKEN_LINKS = code(
  "Broken links",
  ...topTen(
    "logs",
    '.filter("response_code = 404 AND probe_kind(endpoint) IS NULL")',
    '.filter((await logs.trafficKind()).neq("abusive"))',
    `.groupBy(F.url_path("endpoint").alias("path"), F.expr("nvl(nullif(referer, ''), '-') AS referer"))`,
    COUNT,
    '.sort(F.col("referer").eq("-"), F.desc("requests"), "path", "referer")',
  ),
  'z.md("Those with a referer come first, since that page has a link to mend. Probes are left out.");',
);

export const BANDWIDTH = code(
  "Bandwidth by path",
  ...topTen(
    "logs",
    '.filter("content_size > 0")',
    '.groupBy(F.url_path("endpoint").alias("path"))',
    '.agg(F.sum("content_size").alias("bytes"))',
  ),
);

export const REFERRING_SITES = code(
  "Referring sites",
  "const ownHosts = await logs.ownHosts();",
  ...topTen(
    "logs",
    '.withColumn("site", F.referer_host("referer"))',
    '.filter(F.col("site").isNotNull().and(F.col("site").isin(...ownHosts).not()))',
    '.groupBy("site")',
    COUNT,
  ),
  "if (ownHosts.length > 0) {",
  '  const named = ownHosts.slice(0, 3).map((host) => `\\`${host}\\``).join(", ");',
  '  z.md(`Without the site itself: ${named}${ownHosts.length > 3 ? ` and ${ownHosts.length - 3} more` : ""}.`);',
  "}",
);

export const VIRTUAL_HOSTS = code(
  "Virtual hosts",
  ...topTen("logs", `.filter("host <> '-'")`, '.groupBy("host")', COUNT),
);

const amongPeople = (title: string, classify: string, key: string) =>
  code(
    title,
    ...topTen(
      "logs",
      '.filter((await logs.trafficKind()).eq("browser"))',
      `.groupBy(F.expr("nvl(${classify}(user_agent), 'Unknown') AS ${key}"))`,
      COUNT,
    ),
  );

export const BROWSERS = amongPeople("Browsers", "ua_browser", "browser");
export const SYSTEMS = amongPeople("Systems", "ua_os", "system");
