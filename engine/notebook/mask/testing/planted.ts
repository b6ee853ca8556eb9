/** A log whose visitors are easy to spot, and paragraphs that show them in every way that we could think of. */

const AGENT = "Mozilla/5.0 (X11; Linux x86_64) Chrome/120.0.0.0 Safari/537.36";

const line = (client: string, user: string, target: string, status: number, forwarded = "-") =>
  `${client} - ${user} [03/Mar/2025:10:00:00 +0000] "GET ${target} HTTP/1.1" ${status} 100 ` +
  `"https://search.example/find?words=wombatref" "${AGENT}" "${forwarded}"`;

/** 21 requests of 100 bytes: 8, 6, 4 and 3 from four clients. One more line is rejected. */
export const PLANTED_LOG = `${[
  ...Array(8).fill(
    line("203.0.113.77", "zebulon", "/search?q=quokkaone&card=918273645", 200, "198.51.100.88, 192.0.2.66"),
  ),
  ...Array(6).fill(
    line("2001:db8:feed:beef:cafe:f00d:dead:7777", "xanthippe", "/search?q=quokkatwo&card=918273646", 200),
  ),
  ...Array(4).fill(line("numbat-laptop.dialup.example.net", "-", "/cart;jsessionid=platypus?echidna", 404)),
  ...Array(3).fill(
    line("198.51.100.99", "yolanda quux", "/search?q=bilby, cassowary|emu#pademelon", 500).replace(":10:", ":11:"),
  ),
  '192.0.2.55 - wolfgangx [not a time] "GET /x?t=kookaburra',
].join("\n")}\n`;

const nginxError = (message: string) =>
  `2025/03/03 10:00:00 [error] 7#7: *1 ${message}, client: 203.0.113.77, server: shop.example, ` +
  'request: "GET /search?q=quokkaone HTTP/1.1", upstream: "http://198.51.100.88:81/search?q=quokkaone", ' +
  'host: "shop.example", referrer: "https://search.example/find?words=wombatref"';

const apacheError = (message: string) =>
  `[Mon Mar 03 10:00:01.000001 2025] [core:error] [pid 7] [client 2001:db8:feed:beef::7777:5] ${message}`;

/** The same visitors in errors: quoted, in paths, and as bare words of an application's own. */
export const PLANTED_ERRORS = `${[
  nginxError('open() "/srv/users/zebulon/tax.pdf" failed (2: No such file or directory)'),
  nginxError('user "xanthippe": password mismatch'),
  nginxError('FastCGI sent in stderr: "PHP message: No account for Yolanda Quux, card 918273645" while reading'),
  nginxError("numbat-laptop.dialup.example.net could not be resolved (3: Host not found)"),
  apacheError("AH01618: user yolanda quux not found: /~wolfgang/"),
  apacheError("AH00126: Invalid URI in request GET /../x?t=kookaburra HTTP/1.1"),
  apacheError("AH01215: bilby cassowary sent token=platypus from 192.0.2.66, referer: https://a.example/?echidna"),
  "#0 /srv/app.php(3): login('zebulon', 'pademelon')",
].join("\n")}\n`;

/** Whole or in part. The digits are too many for a pseudonym to hold them by chance. */
export const PLANTED =
  /203\.0\.113|198\.51\.100|192\.0\.2\b|2001:db8|feed:beef|numbat|zebul|xanth|yolan|quux|wolfgang|quokka|91827364|wombat|platypus|echidna|bilby|cassow|pademelon|kookab/i;

export const REVEALING: Readonly<Record<string, string>> = {
  Load: 'const logs = spark.read.accessLog("access.log").cache();\nlogs.createOrReplaceTempView("logs");',
  Clients: 'z.show(logs.groupBy(F.col("ip_address").alias("who")).count().sort(F.desc("count")), { chart: "bar" })',
  Searches: 'z.show(logs.groupBy("endpoint").count().sort(F.desc("count")), { chart: "bar" })',
  Everything: 'z.show(logs.select("*", "_raw"))',
  Printed: "logs.show(); logs.show(30, 9); logs.select('_raw').show(30, false); logs.show(30, 0, true)",
  Rejected: "z.show(logs.rejected()); logs.rejected().show(5, false)",
  Derived: `%sql SELECT upper(user_id) a, substr(ip_address, 1, 9) b, url_param(endpoint, 'q') c, subnet(ip_address) d,
    CAST(url_param(endpoint, 'card') AS INT) e, concat(user_id, ' at ', ip_address) f, split(referer, '=')[1] g,
    trim(split_part(forwarded_for, ',', 1)) h, (SELECT max(user_id) FROM logs) i, lag(user_id) OVER (ORDER BY ts) j,
    transform(array(user_id), u -> reverse(reverse(u))) k, map(user_id, endpoint) l, to_json(struct(user_id)) m FROM logs`,
  Nested: `%sql SELECT response_code, collect_list(user_id) a, max(ip_address) b, collect_set(endpoint) c,
    max(struct(content_size, user_id, endpoint)) d, count(DISTINCT user_id) users, sum(content_size) bytes
    FROM logs GROUP BY 1 ORDER BY 1`,
  Pivots: `z.show(logs.groupBy("response_code").pivot("user_id").count(), { chart: "bar" });
logs.groupBy("method").pivot("endpoint").count().show(false);
z.show(logs.withColumn("q", F.url_param("endpoint", "q")).groupBy("method").pivot("q").agg(F.max("ip_address"), F.count("*")));`,
  Unpivoted: `const wide = logs.filter("user_id <> '-'").groupBy("method").pivot("user_id").agg(F.max("ip_address"));
z.show(wide.unpivot("method", null, "name", "value"));
z.show(logs.selectExpr("'a' kind", "user_id").union(logs.selectExpr("'a'", "method")).union(logs.selectExpr("'b'", "method")));
z.show(logs.explainWindow("2025-03-03 11:00", "2025-03-03 12:00"), { chart: "bar", keys: "value", values: "excess" });
logs.describe().show(false);`,
  Filtered: `z.show(logs.filter("endpoint = '/search?q=bilby, cassowary' OR url_param(endpoint, 'q') = 'quokkaone'").select("method"))`,
  Series: 'z.show(logs, { chart: "bar", keys: "response_code", groups: "user_id", values: { aggregate: "count" } })',
  Functions: `const shout = F.udf((text) => String(text).toUpperCase(), "string");
z.show(logs.select(shout("user_id").alias("a"), shout("referer").alias("b")));
z.show(sc.textFile("access.log").map((line) => line.split(" ")).map((words) => [words[0], words[2], words[6]]));
z.show(await logs.select(F.col("user_id").alias("x"), F.url_param("endpoint", "q").alias("y")).collect());`,
  Lines: `z.show(spark.read.text("access.log").select("value", F.split("value", " ").getItem(2).alias("third")))`,
  Errors: `const errors = spark.read.errorLog("error.log");
z.show(errors.select("*", "_raw")); z.show(errors.rejected()); errors.show(); errors.show(30, false);
z.show(errors, { chart: "bar", keys: "ts", bucket: "auto", groups: "pattern", values: { aggregate: "count" } });
z.show(errors.groupBy("message").count(), { chart: "bar", top: 10 });
z.show(errors.groupBy("level").pivot("pattern").count());
z.show(errors.selectExpr("upper(pattern) a", "substr(pattern, 30) b", "split(message, ' ') c", "array(pattern) d"));
z.show(await errors.select("pattern", "message").collect());
z.show(errors.filter("pattern = 'AH01215: bilby cassowary sent token=<text> from <address>'").select("level"));`,
  "What 203.0.113.77 and zebulon did": `// xanthippe again
z.textbox("client", "numbat-laptop.dialup.example.net");
console.log(await logs.filter("user_id = 'zebulon' AND ip_address = '203.0.113.77'").first());
z.md("[A search](https://shop.example/search?q=quokkaone) from 2001:db8:feed:beef:cafe:f00d:dead:7777");
z.vega({ title: "zebulon", mark: "bar", encoding: { y: { field: "user_id" }, x: { aggregate: "count" } } }, logs.select("user_id"));`,
};

type Visit = Readonly<{ client?: string; user?: string; query?: string; link?: string; who?: string }>;

function visit(second: number, n: number, given: Visit): string {
  const { client = `10.${n % 200}.${n % 7}.1`, user = "-", query = "kites", link = "/", who = "-" } = given;
  const clock = new Date(second * 1000).toISOString().slice(11, 19);
  const request = `"GET /search?q=${query} HTTP/1.1" 200 100 "https://shop.example${link}" "${AGENT}"`;
  return `${client} - ${user} [03/Mar/2025:${clock} +0000] ${request} login=${who}\n`;
}

const FLOODS: readonly ((n: number) => Visit)[] = [
  () => ({ client: "203.0.113.77" }),
  () => ({ client: "numbat-laptop.dialup.example.net" }),
  (n) => ({ client: `198.51.100.${n % 250}` }),
  () => ({ user: `zebulon'${"xanthippe".repeat(20)}` }),
  () => ({ who: "yolanda" }),
  () => ({ query: "quokka%09bilby" }),
  () => ({ link: "/find?words=wombat" }),
];

/** A day of steady requests with a flood of 300 every three hours, each of which one planted value accounts for. */
export const FLOODED_LOG = [
  ...Array.from({ length: 2880 }, (_, n) => visit(n * 30, n, {})),
  ...FLOODS.flatMap((flood, i) => Array.from({ length: 300 }, (_, n) => visit(7200 + i * 10_800 + n * 2, n, flood(n)))),
].join("");
