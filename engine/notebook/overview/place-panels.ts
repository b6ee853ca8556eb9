// The overview's panels on where requests come from: proxies, countries and networks.

export const PROXIES = {
  title: "CDNs and proxies",
  text: `const loggedColumns = await logs.columns();
const isSwitched = loggedColumns.includes("proxy_address");
const clientHeader = (await logs.unfiltered().filter("forwarded_for <> '-'").isEmpty())
  ? (loggedColumns.find((name) => /^\\w*(cf_connecting|_client|x_real)_ip$/i.test(name)) ?? "forwarded_for")
  : "forwarded_for";
const proxyAddress = isSwitched ? "nvl(proxy_address, ip_address)" : "ip_address";
const namesClient = isSwitched ? "proxy_address IS NOT NULL" : \`CASE WHEN \${clientHeader} <> '-' THEN client_ip(ip_address, \${clientHeader}) IS DISTINCT FROM ip_address END\`;
const byProxy = logs
  .groupBy(F.expr(\`nvl(proxy_name(\${proxyAddress}, forwarded_for), 'direct') AS through\`))
  .agg(F.count("*").alias("requests"), F.expr(\`count_if(\${namesClient}) AS named\`))
  .cache();
const proxyCounts = await byProxy.sort(F.desc("requests"), "through").collect();
const allRequests = proxyCounts.reduce((sum, { requests }) => sum + requests, 0);
// A few private addresses may be colleagues, and a few forwarded lists come from visitors' own proxies.
const proxiesSeen = proxyCounts.filter(({ through, requests, named }) => {
  const sure = ["private address", "other proxy"].includes(through) ? named : requests;
  return through !== "direct" && (sure >= allRequests / 50 || requests >= allRequests / 4);
});
const proxiedShare = (key: string) =>
  \`\${Math.round((100 * proxiesSeen.reduce((sum, row) => sum + row[key], 0)) / allRequests)}%\`;
const hasForwarded = proxiesSeen.some(({ named }) => named > 0);
// Turning the switch off may leave no request in view, and it must then be there to turn on again.
const wouldHelp = allRequests === 0 && !(await logs.unfiltered().filter(namesClient).isEmpty());

if (proxiesSeen.length > 0) {
  const names = { "private address": "private addresses", "other proxy": "a proxy" };
  const through = proxiesSeen.map((row) => names[row.through] ?? row.through).join(" and ");
  const meaning = isSwitched && hasForwarded
    ? \`Clients are counted by their forwarded address, which \${proxiedShare("named")} of requests have.\`
    : "One such address stands for many people: visitors and top clients count it, Countries leaves it out, and blocking it blocks them all.";
  z.md(\`**\${proxiedShare("requests")} of requests come through \${through}.** \${meaning}\`);
}
if (isSwitched || hasForwarded || wouldHelp) {
  z.md(\`[Count clients by the forwarded address](#forwarded "\${clientHeader}")\`);
}
if (!hasForwarded && proxiesSeen[0]?.through === "other proxy") {
  z.md(\`Anyone can send a forwarded header. If that proxy is yours, trust its network where the log is read:
\\\`.withColumn("ip_address", F.client_ip("ip_address", "forwarded_for", "its address or network"))\\\`.\`);
} else if (!hasForwarded && proxiesSeen.length > 0) {
  const header = { Cloudflare: "CF-Connecting-IP", Fastly: "Fastly-Client-IP" }[proxiesSeen[0].through] ?? "X-Forwarded-For";
  z.md(\`To see the visitors, have your server log the \${header} header. For example, end nginx's \\\`log_format\\\` with
\\\`"$http_\${header.toLowerCase().replaceAll("-", "_")}"\\\`, or Apache's \\\`LogFormat\\\` with \\\`\\\\"%{\${header}}i\\\\"\\\`.\`);
}
if (proxiesSeen.length > 0) z.show(byProxy.drop("named"), { chart: "bar", top: 5 });`,
} as const;

/** Shows the visitors' requests by some keys, and says how many were left out. `known` is the key that is null for an unknown address. */
const ofVisitors = (topic: string, known: string, keys: string, options: string, ending = "") =>
  `if (spark.conf.get("spark.blimp.lookup.${topic}") === "true") {
  const places = logs
    .groupBy(F.proxy_name("ip_address", "forwarded_for").alias("proxy"), ${keys})
    .agg(F.count("*").alias("requests"))
    .cache();
  const [{ proxied, unknown }] = await places
    .selectExpr("sum(if(proxy IS NULL, 0, requests)) AS proxied", "sum(if(proxy IS NULL AND ${known} IS NULL, requests, 0)) AS unknown")
    .collect();
  // A CDN's or a proxy's address says nothing of where the visitor is.
  z.show(places.filter("proxy IS NULL AND ${known} IS NOT NULL").drop("proxy"), ${options});
  const leftOut = [
    proxied && \`\${Number(proxied).toLocaleString("en")} from CDNs, proxies and private addresses\`,
    unknown && \`\${Number(unknown).toLocaleString("en")} from unknown addresses\`,
  ].filter(Boolean);
  if (leftOut.length > 0) z.md(\`Requests left out: \${leftOut.join("; ")}.\`);${ending}
}`;

export const COUNTRIES = {
  title: "Countries",
  text: ofVisitors(
    "countries",
    "country",
    'F.ip_country("ip_address").alias("country")',
    '{ chart: "map" }',
    `
  if (spark.conf.get("spark.blimp.lookup.networks") !== "true") {
    z.md("*For networks too, add the free file GeoLite2-ASN.mmdb, or DB-IP's ASN Lite.*");
  }`,
  ),
} as const;

export const NETWORKS = {
  title: "Networks",
  text: ofVisitors(
    "networks",
    "asn",
    'F.ip_org("ip_address").alias("organisation"), F.ip_asn("ip_address").alias("asn")',
    '{ chart: "bar", top: 10 }',
  ),
} as const;
