// The code of each of the overview's panels. It is meant to be read and changed, so it says no more than this log needs.
import { FORWARDED_CLIENT, type LogFacts } from "./facts";

export type Draft = Readonly<{ title: string; text: string }>;

const HOUR = 3600;
export const DAY = 24 * HOUR;

export const code = (title: string, ...lines: (string | false)[]): Draft => ({
  title,
  text: lines.filter(Boolean).join("\n"),
});

/** Hosts are the user's text: they enter code only as string literals. */
const quote = JSON.stringify;

/** Each unit of time, with the least span that it suits: fine enough to show a shape, with room for each bar. */
const UNITS = [
  ["year", 4000 * DAY],
  ["month", 1100 * DAY],
  ["week", 200 * DAY],
  // A log of seven whole days spans a little less than a week, from its first request to its last.
  ["day", 6.5 * DAY],
  ["hour", 5 * HOUR],
  ["minute", 180],
] as const;

export const timeUnit = ({ seconds }: LogFacts) => UNITS.find(([, least]) => seconds >= least)?.[0] ?? "second";

const timeKey = (unit: string) =>
  unit === "day" ? 'F.to_date("ts").alias("day")' : `F.date_trunc("${unit}", "ts").alias("${unit}")`;

const COUNT = '.agg(F.count("*").alias("requests"))';
const SHOW_BARS = (name: string) => `z.show(${name}, { chart: "bar" });`;

/** The ten groups with most requests. `source` is the code up to and including its `groupBy`. */
function topTen(title: string, name: string, key: string, ...source: (string | false)[]): Draft {
  return code(
    title,
    `const ${name} = logs`,
    ...[...source, COUNT, `.sort(F.desc("requests"), "${key}")`, ".limit(10);"].map((line) => line && `  ${line}`),
    SHOW_BARS(name),
  );
}

const camelCase = (title: string) => title.toLowerCase().replace(/ (\w)/g, (_, letter) => letter.toUpperCase());

/** `hasGaps` leaves out the requests that lack the field, whose bar would name nothing. */
export const top = (title: string, key: string, hasGaps: boolean) =>
  topTen(title, camelCase(title), key, hasGaps && `.filter("${key} <> '-'")`, `.groupBy("${key}")`);

export const methods = ({ methods, requests }: LogFacts) =>
  topTen(
    "Methods",
    "methods",
    "method",
    methods < requests ? `.groupBy(F.expr("nvl(method, 'malformed')").alias("method"))` : '.groupBy("method")',
  );

export const isProxied = ({ forwarded, requests }: LogFacts) => forwarded > requests / 2;

function clientNote(facts: LogFacts): string | false {
  if (facts.addresses === 0) return "This log has no client addresses, so visitors cannot be counted.";
  if (isProxied(facts)) {
    return "**Most requests seem to come through a proxy**, as they carry a forwarded address. Visitors and top clients count the proxy's addresses.";
  }
  return (
    facts.fromInside > 0.9 * facts.requests &&
    "Nearly all requests come from private addresses. If those are a proxy's, so are the visitors and top clients."
  );
}

export function totals(facts: LogFacts): Draft {
  // count(DISTINCT a, b) passes over a row with any null, which would lose the visitors that logged no agent.
  const [visitor, definition] =
    facts.agents > 0
      ? ['"ip_address", F.nvl("user_agent", F.lit("-"))', "a distinct pair of client address and user agent"]
      : ['"ip_address"', "a distinct client address"];
  const note = clientNote(facts);
  return code(
    "Totals",
    "const totals = logs.agg(",
    '  F.count("*").alias("requests"),',
    facts.addresses > 0 && `  F.countDistinct(${visitor}).alias("unique_visitors"),`,
    facts.bytes > 0 && '  F.sum("content_size").alias("bytes_sent"),',
    facts.codes > 0 && '  F.expr("count_if(response_code BETWEEN 400 AND 499)").alias("client_errors"),',
    facts.codes > 0 && '  F.expr("count_if(response_code >= 500)").alias("server_errors"),',
    ");",
    'z.show(totals, { chart: "stats" });',
    facts.addresses > 0 && `z.md("A unique visitor is ${definition}, bots included.");`,
    note && `z.md(${quote(note)});`,
  );
}

export function requestsPer(unit: string, facts: LogFacts): Draft {
  const name = camelCase(`per ${unit}`);
  const byStatus = facts.codes > 0 ? ', F.status_class("response_code").alias("status_class")' : "";
  return code(
    `Requests per ${unit}`,
    `const ${name} = logs`,
    `  .groupBy(${timeKey(unit)}${byStatus})`,
    `  ${COUNT};`,
    byStatus ? `z.show(${name}, { chart: "bar", stacked: true });` : SHOW_BARS(name),
  );
}

export function forwardedClients(): Draft {
  const { title, text } = topTen(
    "Top clients behind the proxy",
    "forwardedClients",
    "client",
    `.filter("forwarded_for NOT IN ('-', '')")`,
    `.groupBy(F.expr("${FORWARDED_CLIENT}").alias("client"))`,
  );
  return code(title, text, 'z.md("The first address in `forwarded_for`, which a client can forge.");');
}

/** All of them, since the rare ones are those that people look for. */
export const responseCodes = ({ codes, requests }: LogFacts) =>
  code(
    "Response codes",
    "const responseCodes = logs",
    codes < requests
      ? `  .groupBy(F.expr("nvl(string(response_code), 'none')").alias("code"))`
      : '  .groupBy(F.col("response_code").cast("string").alias("code"))',
    `  ${COUNT}`,
    '  .sort(F.desc("requests"), "code");',
    SHOW_BARS("responseCodes"),
  );

export const peopleAndBots = () =>
  topTen("People and bots", "clientKinds", "kind", '.groupBy(F.client_kind("user_agent").alias("kind"))');

export const topRoutes = () =>
  topTen(
    "Top routes",
    "topRoutes",
    "route",
    '.filter("NOT is_asset(endpoint)")',
    '.groupBy(F.route("endpoint").alias("route"))',
  );

export const amongPeople = (title: string, classify: string, key: string) =>
  topTen(
    title,
    camelCase(title),
    key,
    `.filter("client_kind(user_agent) = 'browser'")`,
    `.groupBy(F.nvl(F.${classify}("user_agent"), F.lit("Other")).alias("${key}"))`,
  );

export function referringSites({ ownSites }: LogFacts): Draft {
  const outside =
    ownSites.length > 0
      ? `F.col("site").isin(${ownSites.map((site) => quote(site)).join(", ")}).not()`
      : 'F.col("site").isNotNull()';
  return topTen(
    "Referring sites",
    "referringSites",
    "site",
    '.withColumn("site", F.referer_host("referer"))',
    `.filter(${outside})`,
    '.groupBy("site")',
  );
}

export const latency = (facts: LogFacts) =>
  code(
    "Response time",
    // biome-ignore lint/suspicious/noTemplateCurlyInString: this is the text of a paragraph
    'const percentiles = [50, 95, 99].map((p) => F.percentile("response_time", p / 100).alias(`p${p}_seconds`));',
    'z.show(logs.agg(...percentiles), { chart: "stats" });',
    ...(facts.seconds > 0
      ? [
          `const latency = logs.groupBy(${timeKey(timeUnit(facts))}).agg(...percentiles);`,
          'z.show(latency, { chart: "line" });',
        ]
      : []),
  );

export function slowRoutes({ timings, busiestRoute }: LogFacts): Draft {
  // In a large log, routes that were asked for once or twice would take every place.
  const least = timings >= 1000 && busiestRoute >= 10 ? 10 : 1;
  return code(
    "Slowest routes",
    "const slowRoutes = logs",
    '  .groupBy(F.route("endpoint").alias("route"))',
    '  .agg(F.percentile("response_time", 0.95).alias("p95_seconds"), F.count("response_time").alias("timed"))',
    `  .filter("timed >= ${least}")`,
    '  .sort(F.desc("p95_seconds"), "route")',
    "  .limit(10);",
    'z.show(slowRoutes.drop("timed"), { chart: "bar" });',
    least > 1 && `z.md("Among routes with ${least} requests or more.");`,
  );
}

export const brokenLinks = (facts: LogFacts) =>
  code(
    "Broken links",
    "const brokenLinks = logs",
    '  .filter("response_code = 404")',
    `  .groupBy(F.url_path("endpoint").alias("path")${facts.referers > 0 ? ', "referer"' : ""})`,
    `  ${COUNT}`,
    '  .sort(F.desc("requests"), "path")',
    "  .limit(10);",
    facts.referers > 0 ? "z.show(brokenLinks);" : SHOW_BARS("brokenLinks"),
  );

export const bandwidth = () =>
  code(
    "Bandwidth by path",
    "const bandwidth = logs",
    '  .groupBy(F.url_path("endpoint").alias("path"))',
    '  .agg(F.sum("content_size").alias("bytes"))',
    '  .sort(F.desc("bytes"), "path")',
    "  .limit(10);",
    SHOW_BARS("bandwidth"),
  );

export const weekHeatMap = () =>
  code(
    "Requests by hour and weekday",
    "const week = logs",
    '  .groupBy(F.hour("ts").alias("hour"), F.dayname("ts").alias("weekday"), F.weekday("ts").alias("n"))',
    `  ${COUNT}`,
    '  .sort("n", "hour")',
    '  .drop("n");',
    'z.show(week, { chart: "heatmap" });',
  );
