import { describe, expect, test } from "vitest";
import { call, literal } from "../../core/plan/build";
import { parseExpression } from "../../language/sql/parse";
import { type Notebook, newNotebook, newParagraph } from "../document/document";
import { serializeNotebook } from "../document/file";
import { conditionText } from "../explore/condition-text";
import { maskNotebook } from "./mask";
import { PSEUDONYM } from "./pseudonyms";
import { PLANTED_LOG } from "./testing/planted";
import { leaks, ran } from "./testing/ran";

function rowsOf({ paragraphs }: Notebook, index: number) {
  const [output] = paragraphs[index].outputs;
  if (output.kind !== "data") throw new Error(`Paragraph ${index} shows no table.`);
  return output.rows;
}

const maskedCode = (text: string) =>
  maskNotebook(newNotebook({ paragraphs: [newParagraph({ text })] })).paragraphs[0].text;

describe.each([
  ["quote(user_id)", "'zebulon'"],
  ["to_csv(struct(user_id, method))", "zebulon,GET"],
  ["to_json(named_struct('u', user_id))", '{"u":"zebulon"}'],
  ["concat(user_id, ' at ', method)", "zebulon at GET"],
  ["format_string('<%s>', user_id)", "<zebulon>"],
  ["base64(user_id)", "emVidWxvbg=="],
  ["reverse(user_id)", "nolubez"],
  ["upper(user_id)", "ZEBULON"],
  ["CAST(try_to_binary(user_id, 'utf-8') AS STRING)", "zebulon"],
  ["try_validate_utf8(user_id)", "zebulon"],
  ["replace(ip_address, '.', '_')", "203_0_113_77"],
  ["base64(url_param(endpoint, 'q'))", "cXVva2thb25l"],
])("a value of %s", (expr, value) => {
  const [word] = value.match(/\w{7,}/) as string[];
  const filterOn = (operand: string, keeps: boolean) =>
    JSON.stringify(conditionText(call("<=>", parseExpression(operand), literal(value)), keeps, "UTC"));
  const kept = JSON.parse(filterOn(expr, true));

  test("has one pseudonym in tables, headings and code", async () => {
    const notebook = await ran({
      table: `%sql SELECT ${expr} q, count(*) c FROM logs GROUP BY 1 ORDER BY c DESC`,
      count: `%sql SELECT count_if(${kept}) FROM logs WHERE ${kept}`,
      top: `%sql SELECT approx_top_k(${expr}, 1) FROM logs`,
    });
    expect(rowsOf(notebook, 1)[0]).toEqual([value, 8]);
    const masked = maskNotebook(notebook);
    const [[name]] = rowsOf(masked, 1);
    expect(name).toMatch(PSEUDONYM);
    expect(masked.paragraphs[2].text).toContain(`= '${name}'`);
    expect(serializeNotebook(masked)).not.toContain(word);
  });

  test.each([true, false])("is masked in a filter that has no output, if it keeps: %s", (keeps) => {
    const aliased = `const logs = all.selectExpr(${JSON.stringify(`${expr} AS q`)})`;
    expect(maskedCode(`const logs = logs.filter(${filterOn(expr, keeps)});`)).not.toContain(word);
    expect(maskedCode(`${aliased}.filter(${filterOn("q", keeps)});`)).not.toContain(word);
  });
});

test.each([
  `%sql SELECT * FROM logs WHERE 'secret!' = concat(user_id, '!') OR user_id || '!' IN ('a secret', 'b secret')`,
  "%sql SELECT * FROM logs WHERE quote(user_id) LIKE '%secret%' OR quote(user_id) = quote('secret')",
  "%sql SELECT * FROM logs WHERE (method, user_id) = ('GET', 'secret') OR split(_raw, ' ')[2] = 'secret'",
  "%sql SELECT CASE quote(user_id) WHEN '\\'secret\\'' THEN 1 END FROM logs LIMIT $" + "{most=10}",
  "%sql SELECT * FROM logs WHERE base64(endpoint) = 'secret' OR split(endpoint, '=')[1] = 'secret'",
  `%sql SELECT * FROM logs WHERE quote(user_id) = "'secret'" AND does not parse (`,
  `logs.filter(F.concat_ws(":", "user_id", "method").isin("secret:GET", "secret:PUT"))`,
  `logs.withColumn("w", F.concat("user_id", F.lit("!"))).filter(F.col("w").eq(F.lit("secret!")))`,
  `logs.select(F.expr("reverse(user_id)").alias("w")).filter("w = 'secret'")`,
])("code that never ran loses the value in %s", (code) => {
  expect(maskedCode(code)).not.toContain("secret");
});

test.each([
  "split(endpoint, '/')[1] = 'blog' AND url_path(endpoint) = '/cart'",
  "CASE WHEN user_id = '-' THEN 'stranger' ELSE 'member' END = 'member'",
  "hash(user_id) % 10 = 3 AND length(user_id) = 7 AND to_csv(struct(method, protocol)) = 'PUT,HTTP/1.1'",
  "subnet(ip_address) <> '10.0.0.0/8' AND ip_address LIKE '10.%' AND split(_raw, ' ')[8] = '404'",
])("%s stays as it is", async (condition) => {
  const text = `%sql SELECT count(*) FROM logs WHERE ${condition}`;
  expect(maskNotebook(await ran({ text })).paragraphs[1].text).toBe(text);
});

test.each([
  "%sql FROM (SELECT lag(endpoint) OVER (PARTITION BY user_id ORDER BY ts) prev FROM logs) SELECT * WHERE prev = '/cart'",
  `logs.withColumn("prev", F.lag("endpoint").over(Window.partitionBy("user_id").orderBy("ts"))).filter("prev = '/cart'")`,
])("a visitor's steps keep their paths in %s", (code) => {
  expect(maskedCode(code)).toBe(code);
});

test("bytes and hashes are masked, and the code still runs", async () => {
  const [[hash]] = rowsOf(await ran({ text: "%sql SELECT crc32('zebulon')" }), 1);
  const notebook = await ran({
    text: `%sql SELECT count_if(to_binary(user_id, 'utf-8') = X'7A6562756C6F6E'), count_if(crc32(user_id) = ${hash}),
      count_if(to_binary(user_id, 'utf-8') = to_binary('zebulon', 'utf-8')) FROM logs`,
  });
  expect(rowsOf(notebook, 1)).toEqual([[8, 8, 8]]);
  const masked = maskNotebook(notebook);
  expect(serializeNotebook(masked)).not.toMatch(new RegExp(`7A6562756C6F6E|${hash}|zebulon`, "i"));
  expect(rowsOf(await ran({ text: masked.paragraphs[1].text }), 1)).toEqual([[0, 0, 0]]);
});

test.each([
  `const who = "zebulon,GET"; z.show(logs.filter(F.expr("to_csv(struct(user_id, method))").eq(who)).select("method"))`,
  `%sql SELECT quote(user_id) FROM logs WHERE quote(user_id) IN (SELECT * FROM VALUES ("'zebulon'"))`,
  `%sql FROM (SELECT quote(user_id) q FROM logs) PIVOT (count(*) FOR q IN ("'zebulon'")) SELECT *`,
])("a value that only the output explains is masked in %s", async (text) => {
  expect(leaks(maskNotebook(await ran({ text })))).toEqual([]);
});

test("a UDF's label stays, though a filter looks for it", async () => {
  const text = `const kind = F.udf((user) => (user === "-" ? "stranger" : "member"), "string");
z.show(logs.select(kind("user_id").alias("kind")).filter("kind = 'member'").groupBy("kind").count())`;
  const masked = maskNotebook(await ran({ text }));
  expect(masked.paragraphs[1].text).toBe(text);
  expect(rowsOf(masked, 1)).toEqual([["member", 17]]);
});

test("tallies keep their pairs and counts, and their items have the names that they have elsewhere", async () => {
  const masked = maskNotebook(
    await ran({
      users: "%sql SELECT user_id, ip_address, count(*) c FROM logs GROUP BY 1, 2 ORDER BY c DESC",
      top: `%sql SELECT approx_top_k(user_id, 3), approx_top_k(ip_address, 1), approx_top_k(user_id)[0].count,
        histogram_numeric(crc32(user_id), 2) FILTER (WHERE response_code = 200) FROM logs`,
    }),
  );
  const [[first, address], [second]] = rowsOf(masked, 1);
  const bins = expect.stringMatching(/^\[\{value-\w+, [68]\.0\}, \{value-\w+, [68]\.0\}\]$/);
  expect(rowsOf(masked, 2)).toEqual([[`[{${first}, 8}, {${second}, 6}, {-, 4}]`, `[{${address}, 8}]`, 8, bins]]);
  expect(leaks(masked)).toEqual([]);
});

test.each([
  ["user_id", "zebulon", "a, zebulon}, {b"],
  ["user_id", "zebulon", "zebulon, 5"],
  ["endpoint", "quokkaone", "a, 1}, {quokkaone"],
])("a tally of %s is hidden whole if %s becomes %s", async (column, value, odd) => {
  const log = PLANTED_LOG.replaceAll(value, odd);
  const notebook = await ran({ text: `%sql SELECT approx_top_k(${column}, 2) FROM logs` }, log);
  expect(rowsOf(notebook, 1)[0][0]).toContain(odd);
  expect(rowsOf(maskNotebook(notebook), 1)).toEqual([[expect.stringMatching(/^value-\w+$/)]]);
});

test.each([
  ['logs.filter("ip_asn(ip_address) = 71")', `logs.filter("ip_asn(ip_address) = '#'")`],
  [
    'logs.filter("NOT (ip_asn(x) <=> 3320) AND status = 404")',
    `logs.filter("NOT (ip_asn(x) <=> '#') AND status = 404")`,
  ],
  ["%sql SELECT 1 FROM t WHERE asn IN (174, 7922) LIMIT 174", "%sql SELECT 1 FROM t WHERE asn IN ('#', '#') LIMIT 174"],
  [
    'F.ip_asn(F.col("x")).isin([71, 174]); F.col("asn").eq(71)',
    'F.ip_asn(F.col("x")).isin(["#", "#"]); F.col("asn").eq("#")',
  ],
  [
    `logs.filter("ip_city(x) = 'Ulm'"); F.ip_org("x").eq("Kites")`,
    `logs.filter("ip_city(x) = '#'"); F.ip_org("x").eq("#")`,
  ],
  [`logs.filter("ip_country(ip_address) = 'GB' OR cdn_name(ip_address) = 'Fastly'")`, undefined],
  ['F.ip_country("ip_address").eq("GB"); F.ip_asn("ip_address").gt(0)', undefined],
])("a network or a city in code is masked, and a country or a CDN stays: %s", (code, expected = code) => {
  expect(maskedCode(code).replace(new RegExp(PSEUDONYM, "g"), "#")).toBe(expected);
});
