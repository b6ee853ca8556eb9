import { expect, test } from "vitest";
import type { LookupFile } from "../../local/lookups/read-lookup";
import { folderWith } from "../../testing/folder";
import { AWS_LIST, testLookups } from "../../testing/lookups";
import { notebookRunner } from "../explore/testing/notebook";
import { loadParagraph } from "../overview/overview";
import { addressColumns } from "./address-columns";
import { inquire, type Subject } from "./inquiry";
import { networkText } from "./networks";
import { sortOut } from "./sort-out";
import { ATTACKED_LOG, EDGE, GOOGLEBOT, PROBER, PROBER_V6, PROBING_HOST, READER } from "./testing/attacked-log";

/** The block list of the first column of addresses that some code shows. */
async function listOf(code: string, more: Partial<Subject> = {}, log = ATTACKED_LOG, lookups?: LookupFile[]) {
  const { ran, backend } = notebookRunner(folderWith({ "access.log": log }), "UTC", lookups);
  const [{ output, query }] = (await ran(loadParagraph(["access.log"]).text, code)).shown[1];
  const inquiry = await inquire({ output, query, backend, column: addressColumns(output)[0], ...more });
  const written = (asked: boolean) => sortOut(inquiry.entries, asked).blocked.map(networkText);
  const reasonFor = (text: string) => inquiry.entries.find((entry) => entry.text === text)?.objection?.reason;
  return { ...inquiry, output, blocked: written(false), ifAsked: written(true), reasonFor };
}

const MOST_ERRORS = 'z.show(logs.filter("response_code >= 400").groupBy("ip_address").count())';

test.each([
  MOST_ERRORS,
  'z.show(logs.filter("response_code = 404").withColumn("n", F.lit(1)).cache())',
  'z.show(logs.groupBy("ip_address").count(), { chart: "bar", top: 2 })',
  'z.show(logs.filter("response_code = 404").union(logs.filter("false")).select("ip_address").distinct())',
  'z.show(logs.filter("response_code = 404").select("*").withColumnRenamed("host", "site").cache())',
  "z.show(logs.clients())",
  "%sql\nSELECT count(*) AS n, ip_address AS who FROM logs WHERE response_code = 404 GROUP BY 2",
])("only the abusers are blocked, by the whole log: %s", async (code) => {
  const list = await listOf(code);
  expect(list).toMatchObject({ blocked: [PROBER, PROBER_V6], ifAsked: [PROBER, READER, PROBER_V6] });
  expect(list).toMatchObject({ unchecked: [], isForwarded: false, rules: [{ path: "/xmlrpc.php", kind: "deny" }] });
  expect([READER, GOOGLEBOT, EDGE, PROBING_HOST].map(list.reasonFor)).toEqual([
    "Not found abusive: browser",
    expect.stringContaining("Google"),
    expect.stringContaining("Cloudflare"),
    "Not an address or a network",
  ]);
});

test("networks are judged by the clients in them", async () => {
  const { blocked } = await listOf('z.show(logs.groupBy(F.subnet("ip_address")).count())');
  expect(blocked).toEqual(["81.2.69.0/24", "2a01:4f8:c17:b8f::/64"]);
});

test("a list takes the rows that pass the table's filters, beyond those that were saved", async () => {
  const code = "z.show(spark.range(3000).selectExpr(\"concat('9.9.', id DIV 200, '.', id % 200) AS a\", \"id\"))";
  const list = await listOf(code, { where: { kind: "compare", column: 1, operator: ">=", value: 2998 } });
  expect(list.blocked).toEqual(["9.9.14.198", "9.9.14.199"]);
  expect(list.unchecked).toEqual([expect.stringContaining("no access log behind")]);
});

test("a chart's list takes only the addresses that it shows", async () => {
  expect(await listOf(MOST_ERRORS, { cells: [PROBER, null] })).toMatchObject({ ifAsked: [PROBER], rules: [] });
});

test("saved rows block nobody unasked, unless they carry verdicts, and say what was not checked", async () => {
  const bare = await listOf(MOST_ERRORS, { query: undefined });
  expect(bare).toMatchObject({ blocked: [], ifAsked: [PROBER, READER, PROBER_V6] });
  expect(bare.unchecked.join(" ")).toMatch(/saved result.*administrator.*Run the paragraph/);
  const judged = await listOf("z.show(logs.clients())", { query: undefined });
  expect(judged).toMatchObject({ blocked: [PROBER, PROBER_V6], rules: [{ path: "/xmlrpc.php", kind: "login" }] });
});

test("xmlrpc.php is limited, and not denied, where Jetpack calls it", async () => {
  const call =
    '192.0.91.1 - - [02/Jun/2025:05:00:00 +0000] "POST /xmlrpc.php?for=jetpack HTTP/1.1" 200 5 "-" "Jetpack"\n';
  expect((await listOf(MOST_ERRORS, {}, ATTACKED_LOG + call)).rules).toMatchObject([{ kind: "login" }]);
});

test("only columns of addresses are offered", async () => {
  const { output } = await listOf(
    'z.show(logs.select("endpoint", "ip_address", "user_agent", F.subnet("ip_address")))',
  );
  expect(addressColumns(output)).toEqual([1, 3]);
});

test("a list of ranges that the user has added protects its CDN", async () => {
  const code = 'z.show([{ a: "13.224.0.1" }, { a: "13.224.0.0/24" }, { a: "3.80.0.1" }])';
  const { blocked } = await listOf(code, {}, ATTACKED_LOG, await testLookups(["ip-ranges.json", AWS_LIST]));
  expect(blocked).toEqual(["3.80.0.1"]);
});

test("where clients are counted by a forwarded address, the list says so, and never takes their proxy", async () => {
  const log = ATTACKED_LOG.replace(/^(\S+)(.*)$/gm, '9.9.9.9$2 "$1"');
  const forwarded = 'logs.withColumns({ ip_address: F.col("forwarded_for"), proxy_address: F.col("ip_address") })';
  const listBy = (key: string) =>
    listOf(`z.show(${forwarded}.filter("response_code = 404").groupBy("${key}").count())`, {}, log);
  expect(await listBy("ip_address")).toMatchObject({ blocked: [PROBER, PROBER_V6], isForwarded: true });
  expect((await listBy("proxy_address")).ifAsked).toEqual([]);
});
