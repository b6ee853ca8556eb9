import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "../document/document";
import { maskNotebook } from "./mask";

const codeOf = (sql: string) => `const logs = logs.filter(${JSON.stringify(sql)});`;

function masked(sql: string): string {
  const notebook = newNotebook({ paragraphs: [newParagraph({ text: codeOf(sql) })] });
  return maskNotebook(notebook).paragraphs[0].text;
}

test.each([
  "client_id IS DISTINCT FROM 'secret'",
  "ip_address IS DISTINCT FROM 'secret.example.org'",
  "user_id = 'o\\'secret'",
  "cookie = 'a=secret'",
  "`cs-uri-query` = 'secret'",
  "startswith(request_body, 'secret')",
  "referer IS DISTINCT FROM 'http://example.org/?q=secret'",
  `_raw = '192.0.2.1 - secret [01/Jun/2025:10:00:00 +0000] "GET / HTTP/1.1" 200 9'`,
  "contains(lower(_raw), 'secret')",
  "contains(lower(CAST(method AS STRING)), 'secret') OR contains(lower(CAST(user_id AS STRING)), 'secret')",
])("a value that no output shows is masked in %s", (sql) => {
  expect(masked(sql)).not.toContain("secret");
});

test.each([
  "method = 'GET' AND endpoint IS DISTINCT FROM '/cart'",
  "contains(lower(CAST(user_agent AS STRING)), 'firefox')",
  "contains(endpoint, 'kites') AND user_id = '-'",
])("%s stays as it is", (sql) => {
  expect(masked(sql)).toBe(codeOf(sql));
});
