import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseNotebook, serializeNotebook } from "../document/file";
import { attachedIn } from "../share/attached";
import { maskNotebook } from "./mask";
import { maskCode, maskText } from "./patterns";
import { Pseudonyms } from "./pseudonyms";
import { REVEALING } from "./testing/planted";
import { leaks, ran } from "./testing/ran";

const KEY = new Uint8Array(32);

/** With the digits of pseudonyms left out. */
async function shown(text: string) {
  const { outputs } = maskNotebook(await ran({ text }), KEY).paragraphs[1];
  return JSON.parse(JSON.stringify(outputs[0]).replace(/(?<=(ip|net|host|user|value)-)[\da-f]{8}/g, "#"));
}

test("an error's pattern keeps the server's words, and loses any others", async () => {
  const { rows } = await shown('z.show(spark.read.errorLog("error.log").select("pattern", "message").limit(3))');
  expect(rows).toEqual([
    ["open() <text> failed (2: No such file or directory)", "value-#"],
    ["user <text>: password mismatch", "value-#"],
    ["FastCGI sent in stderr: PHP message: No … for …, … <n>", "value-#"],
  ]);
});

describe("nothing planted is left", () => {
  // Alone, so that a paragraph is not saved by what masking learnt from another.
  test.each(Object.keys(REVEALING).slice(1, -1))("in %s", async (title) => {
    const notebook = await ran({ [title]: REVEALING[title] });
    expect(leaks(notebook)).not.toEqual([]);
    expect(leaks(maskNotebook(notebook))).toEqual([]);
  });

  test("in titles, code, forms and file names, and the original is untouched", async () => {
    const notebook = { ...(await ran(REVEALING)), title: "zebulon", files: [{ path: "logs/203.0.113.77.log" }] };
    const before = structuredClone(notebook);
    const masked = maskNotebook(notebook);
    expect(leaks(masked)).toEqual([]);
    expect(notebook).toEqual(before);
    expect(serializeNotebook(masked)).toContain("Chrome/120.0.0.0");
    expect(leaks(maskNotebook(parseNotebook(serializeNotebook(masked))))).toEqual([]);
  });

  test.each([
    'spark.conf.set("spark.sql.ansi.enabled", true); z.show(logs.selectExpr("CAST(user_id AS INT)"))',
    'z.show(spark.read.accessLog("access.log", { logFormat: "%>s %b" }))',
    'z.show(spark.read.errorLog("access.log"))',
  ])("in the error of %s", async (text) => {
    const notebook = await ran({ Failure: text });
    expect(leaks(notebook)).not.toEqual([]);
    expect(leaks(maskNotebook(notebook))).toEqual([]);
  });

  test.each([
    'await logs.write.parquet("out"); z.show(spark.read.metadata("out"))',
    'await logs.write.partitionBy("user_id").parquet("out"); z.show(spark.read.parquet("out").select("_file"))',
    `spark.sql("SELECT 'http://203.0.113.77/index.html' AS site").show()`,
  ])("in what %s shows", async (text) => {
    const notebook = await ran({ text });
    expect(leaks(notebook)).not.toEqual([]);
    expect(leaks(maskNotebook(notebook))).toEqual([]);
  });

  test("in outputs that were saved without origins", async () => {
    const saved = await ran({ a: REVEALING.Everything, b: REVEALING.Clients, c: "logs.show(30, false)" });
    const text = JSON.stringify(JSON.parse(serializeNotebook(saved)), (key, value) =>
      key === "origins" || key === "tables" ? undefined : value,
    );
    expect(leaks(maskNotebook(parseNotebook(text)))).toEqual([]);
  });
});

test.each([
  ["count(DISTINCT user_id)", 4],
  ["sum(length(user_id))", 150],
  ["max(struct(content_size, user_id)).content_size", 100],
  ["max(struct(content_size, user_id))", "{100, user-#}"],
  ["min(ip_address)", "ip-#"],
  ["max(ip_address)", "host-#"],
  ["min(user_id)", "-"],
  ["max(forwarded_for)", "ip-#, ip-#"],
  ["max(subnet(ip_address))", "net-#"],
  ["max(endpoint)", "/search?q=…&card=…"],
  ["max(referer)", "https://search.example/find?words=…"],
  ["max(referer_host(referer))", "search.example"],
  ["max(split(url_path(endpoint), '/')[1])", "search"],
  ["max(split(endpoint, '[?]')[0])", "/search"],
  ["max(CAST(url_param(endpoint, 'card') AS INT))", "value-#"],
  ["max(crc32(ip_address))", "value-#"],
  ["max(CASE WHEN user_id = '-' THEN 'stranger' ELSE 'member' END)", "stranger"],
  ["max(CAST(regexp_extract(_raw, ' (\\\\d{3}) ', 1) AS INT))", 500],
  ["max(regexp_extract(_raw, '\"(\\\\w+) ', 1))", "GET"],
  ["max(_raw)", expect.stringMatching(/^host-# - - \[03.+\] "GET \/cart;jsessionid=… HTTP\/1.1" 404 100 .+Chrome/)],
])("%s is shared as %s", async (expr, expected) => {
  expect((await shown(`%sql SELECT ${expr} FROM logs`)).rows).toEqual([[expected]]);
});

test("bars that differ only in their queries stay apart, with their counts", async () => {
  expect((await shown(REVEALING.Searches)).chart.points).toEqual([
    ["/search?q=…&card=…", 8],
    ["/search?q=…&card=… (2)", 6],
    ["/cart;jsessionid=…", 4],
    ["/search?q=…", 3],
  ]);
});

test("a histogram of a personal number becomes a table", async () => {
  const output = await shown(
    `z.show(logs.selectExpr("CAST(url_param(endpoint, 'card') AS INT) n"), { chart: "histogram" })`,
  );
  expect(output).toMatchObject({ view: { chart: "table" }, columns: [{ type: "string" }] });
  expect(output.chart).toBeUndefined();
});

test("describe keeps its counts, and a lookup table its labels", async () => {
  expect((await shown('z.show(logs.describe("user_id"))')).rows[0]).toEqual(["count", "21"]);
  expect((await shown('z.show([{ code: 404, meaning: "Not found" }])')).rows).toEqual([[404, "Not found"]]);
});

test("text of unknown origin keeps a path, but not a sentence that begins with one", async () => {
  const { rows } = await shown(`const { user_id } = await logs.first();
    z.show([{ a: "/cart".repeat(2), b: "GET /".concat("help HTTP/1.1"), c: "/cart was slow for " + user_id }])`);
  expect(rows).toEqual([["/cart/cart", "GET /help HTTP/1.1", "value-#"]]);
});

test("in a column of several things, each row is masked by its own origin", async () => {
  const { rows } = await shown('z.show(logs.explainWindow("2025-03-03 11:00", "2025-03-03 12:00"))');
  expect(Object.fromEntries(rows.map((row: string[]) => row.slice(0, 2)))).toEqual({
    client: "ip-#",
    subnet: "net-#",
    route: "/search",
    code: "500",
    user: "user-#",
    "forwarded for": "-",
  });
});

test("a file that was saved with origins and data opens, and is masked by them", async () => {
  const text = readFileSync(new URL("../fixtures/origins-and-data.blimp.json", import.meta.url), "utf8");
  const [[table], [printed]] = maskNotebook(parseNotebook(text)).paragraphs.map(({ outputs }) => outputs);
  expect(table).toMatchObject({
    columns: [{ name: "a" }, { name: expect.stringMatching(/^user-/) }],
    rows: [[expect.stringMatching(/^\{200, ip-\w+\}$/), 8]],
  });
  expect(printed).toMatchObject({ text: expect.stringMatching(/count\| +21\|.+max\|user-/s) });
  expect(await attachedIn(text)[0].blob.text()).toBe("hello\n");
});

test("a visitor has one name in a chart, a table cut short and the code, and another in the next share", async () => {
  const notebook = await ran({
    a: REVEALING.Clients,
    b: `logs.filter("ip_address = '2001:DB8:feed:beef:cafe:f00d:dead:7777' OR true").groupBy("ip_address").count().sort(F.desc("count")).show(2)`,
  });
  const [, { outputs }, printed] = maskNotebook(notebook, KEY).paragraphs;
  const [first, second] = outputs[0].kind === "data" ? outputs[0].rows.map(([name]) => String(name)) : [];
  expect(printed.text).toContain(`'${second}'`);
  const rule = "+-----------+-----+";
  expect(printed.outputs[0]).toMatchObject({
    text: `${rule}\n| ip_address|count|\n${rule}\n|${first}|    8|\n|${second}|    6|\n${rule}\nonly showing top 2 rows\n`,
  });
  expect(serializeNotebook(maskNotebook(notebook))).not.toContain(first);
});

test.each([
  "Mozilla/5.0 (Windows NT 10.0; rv:1.9.2.28) Chrome/120.0.0.0 Edg/120.0.0.0",
  "curl/7.1.2.3, at 10:05:03 on 17/May/2015:10:05:03 +0000",
  "1.2.3.4.5 and 999.1.1.1 and /img/logo@2x.png",
  "Is it? Yes.",
])("%s is left alone", (text) => {
  expect(maskText(text, new Pseudonyms(KEY))).toBe(text);
});

test.each([
  `logs.filter("in_cidr(ip_address, '10.0.0.0/8') OR ip_address = '::1'")`,
  `F.regexp_extract("endpoint", "[?&]q=([^&]*)", 1); const n = a?.b ?? (c ? d : e);`,
  "%sql SELECT size::int, a&b=1 FROM logs WHERE endpoint LIKE '%?q=%' AND user_id = '-'",
  'logs.withColumnsRenamed({ user_id: "user" }).agg({ user: "count" })',
  'z.show(clients, { keys: "ip_address", groups: "user_id" })',
])("the code %s still runs", (code) => {
  expect(maskCode(code, new Pseudonyms(KEY))).toBe(code);
});

test("any address is found in text", () => {
  const around = fc.constantFrom(["", ""], ["from ", "."], ["/ip/", "/x"], ["[", "]:80"], ["a=", ","], ["n_", "_sum"]);
  const address = fc.oneof(fc.ipV4(), fc.ipV6()).filter((text) => /\d/.test(text) && !/^(::1|0\.0\.0\.0)$/.test(text));
  fc.assert(
    fc.property(address, around, (text, [before, after]) => {
      const masked = maskText(before + text + after, new Pseudonyms(KEY));
      expect(masked.replace(/ip-[\da-f]{8}/, "#")).toBe(`${before}#${after}`);
    }),
    { seed: 6, numRuns: 300 },
  );
});

test.each([
  ['{ sasl: { password: "a\\"b" } }', '{ sasl: { password: "…" } }'],
  ["const apiToken = 'abc';", "const apiToken = '…';"],
  ['{ "passphrase": `abc` }', '{ "passphrase": `…` }'],
  [
    "`-----BEGIN EC PRIVATE KEY-----\nabc\n-----END EC PRIVATE KEY-----`",
    "`-----BEGIN EC PRIVATE KEY-----…-----END EC PRIVATE KEY-----`",
  ],
  ['logs.filter(F.col("endpoint").contains("password"))', 'logs.filter(F.col("endpoint").contains("password"))'],
  ['F.col("endpoint").contains("token=").or(F.col("a"))', 'F.col("endpoint").contains("token=").or(F.col("a"))'],
])("credentials in code: %s", (code, masked) => {
  expect(maskCode(code, new Pseudonyms(KEY))).toBe(masked);
});
