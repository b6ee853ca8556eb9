import fc from "fast-check";
import { expect, test } from "vitest";
import { call, column } from "../../core/plan/build";
import { STRING } from "../../core/plan/types";
import { parseSearch, termText } from "../../language/search/terms";
import { tokenize } from "../../language/sql/lexer";
import { newNotebook, newParagraph } from "../document/document";
import { conditionText } from "../explore/condition-text";
import { filtersIn } from "../explore/filter-code";
import { maskNotebook } from "./mask";

const codeOf = (sql: string) => `const logs = logs.filter(${JSON.stringify(sql)});`;

const maskedCode = (text: string) =>
  maskNotebook(newNotebook({ paragraphs: [newParagraph({ text })] })).paragraphs[0].text;

const masked = (sql: string) => maskedCode(codeOf(sql));

/** What Keep or Exclude writes. */
const conditionOn = (name: string, value: string, keeps: boolean) =>
  conditionText(call("<=>", column(name), { kind: "literal", value, type: STRING }), keeps, "UTC");

test.each([
  "client_id IS DISTINCT FROM 'secret'",
  "ip_address IS DISTINCT FROM 'secret.example.org'",
  "user_id = 'o\\'secret'",
  "cookie = 'a=secret'",
  "token = 'secret'",
  "user_id IN ('-', 'o''secret')",
  "url_param(endpoint, 'q') IS DISTINCT FROM 'o\\'secret'",
  "lower(page) = '/s?q=[\"secret\"]'",
  "endpoint LIKE '/s?q=o\\'secret%'",
  "`cs-uri-query` = 'secret'",
  "startswith(request_body, 'secret')",
  "referer IS DISTINCT FROM 'http://example.org/?q=secret'",
  `_raw = '192.0.2.1 - secret [01/Jun/2025:10:00:00 +0000] "GET / HTTP/1.1" 200 9'`,
  "contains(lower(_raw), 'secret')",
  "contains(lower(CAST(method AS STRING)), 'secret') OR contains(lower(CAST(user_id AS STRING)), 'secret')",
])("a value that no output shows is masked in %s", (sql) => {
  expect(masked(sql)).not.toContain("secret");
  expect(filtersIn(masked(sql))?.calls).toHaveLength(1);
});

test.each([
  "method = 'GET' AND endpoint IS DISTINCT FROM '/cart'",
  "contains(lower(CAST(user_agent AS STRING)), 'firefox')",
  "contains(endpoint, 'kites') AND user_id = '-'",
])("%s stays as it is", (sql) => {
  expect(masked(sql)).toBe(codeOf(sql));
});

test.each([
  ["https://www.google.com/search?q=what's+secret", "https://www.google.com/search?q=…"],
  [String.raw`/s?q=\x22secret\x22`, "/s?q=…"],
  [String.raw`/s?q={\"u\":\"secret\"}&tok=secret`, "/s?q=…&tok=…"],
  [String.raw`/q?s=\"secret\"`, "/q?s=…"],
  ["/o'clock?user[name]=secret", "/o'clock?user[name]=…"],
])("a filter on %s becomes one on %s", (value, expected) => {
  const [sql, wanted] = [value, expected].map((each) => conditionOn("endpoint", each, false));
  expect(masked(sql)).toBe(codeOf(wanted));
  expect(maskedCode(`%sql SELECT * FROM logs WHERE ${sql}`)).toBe(`%sql SELECT * FROM logs WHERE ${wanted}`);
});

test.each([
  [`F.col("endpoint").eq("/s?q=(o'secret)")`, 'F.col("endpoint").eq("/s?q=…")'],
  [`const url = "/s?q=o'secret";`, 'const url = "/s?q=…";'],
  ["spark.sql(`FROM logs WHERE referer = '/s?q=o\\\\'secret'`)", "spark.sql(`FROM logs WHERE referer = '/s?q=…'`)"],
])("%s is masked as %s", (code, expected) => {
  expect(maskedCode(code)).toBe(expected);
});

test("however odd a value is, nothing of it is left, and the code still parses", () => {
  const odd = fc.constantFrom(
    ...`'"\`\\ \n\t\u2028|<>()[]{}%*?#;=,é`,
    ...["\\x22", '\\"', "''", "${", "-- ", "//", "/*", "token:", "a@b.org"],
  );
  const noise = fc.array(odd, { maxLength: 4 }).map((parts) => parts.join(""));
  const name = fc.constantFrom("endpoint", "referer", "user_id", "cookie", "_raw");
  fc.assert(
    fc.property(name, noise, noise, noise, fc.boolean(), (name, a, b, c, keeps) => {
      const value = `/s${a}?q=${b}LEAK${c}LEAK&tok=${c}LEAK${b}`;
      const sql = `${conditionOn(name, value, keeps)} AND method = 'GET'`;
      const search = `${termText({ negated: !keeps, name, value })} status:404`;
      const code = maskedCode(`const logs = logs.filter(${JSON.stringify(sql)}).search(${JSON.stringify(search)});`);
      expect(code).not.toContain("LEAK");
      const [filter, searched] = filtersIn(code)?.calls ?? [];
      const kinds = (text: string) => tokenize(text).map(({ kind, key }) => key || kind);
      expect(kinds(filter.sql ?? "")).toEqual(kinds(sql));
      expect(parseSearch(searched.search ?? "")).toMatchObject([{ name, negated: !keeps }, { value: "404" }]);
      // In `%sql`, this would open a form.
      if (value.includes("${")) return;
      const paragraph = maskedCode(`%sql ${sql}`);
      expect(paragraph).not.toContain("LEAK");
      expect(kinds(paragraph)).toEqual(kinds(`%sql ${sql}`));
    }),
    { seed: 15, numRuns: 500 },
  );
});
