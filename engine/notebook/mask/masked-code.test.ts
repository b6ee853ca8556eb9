import { expect, test } from "vitest";
import { newNotebook, newParagraph, type Paragraph } from "../document/document";
import { maskNotebook } from "./mask";
import { maskedInCode, withoutMaskedFilters } from "./masked-code";

const masked = (fields: Partial<Paragraph>) =>
  maskNotebook(newNotebook({ files: [{ path: "192.0.2.9-access" }], paragraphs: [newParagraph(fields)] }));

const chain = (...calls: string[]) => `const logs = logs${calls.map((call) => `\n  .${call}`).join("")};`;
const [ADDRESS, QUERY, METHOD] = ["ip_address = '192.0.2.1'", "endpoint = '/find?q=kites'", "method = 'GET'"].map(
  (sql) => `filter(${JSON.stringify(sql)})`,
);

test.each([
  ["filters from Keep", { text: chain(ADDRESS, METHOD, QUERY) }, [2]],
  ["a search", { text: chain('search("ip:192.0.2.1 status:404")') }, [1]],
  ["SQL", { text: "%sql\nSELECT * FROM logs WHERE user_id = 'xanthippe'" }, [0]],
  ["a constant", { text: 'const suspects = ["192.0.2.1"];' }, [0]],
  ["a password", { text: 'const options = { password: "hunter2" };' }, [0]],
  ["a form", { text: 'z.textbox("ip")', forms: [{ name: "ip", value: "192.0.2.1" }] }, [0]],
  ["a filter that is not personal", { text: chain(METHOD) }, []],
  ["a comment", { text: "// 192.0.2.1 was noisy\n1" }, []],
  ["prose", { text: '%md\n"192.0.2.1" was noisy' }, []],
  ["a file's name", { text: 'spark.read.accessLog("192.0.2.9-access")' }, []],
  ["dots that end a sentence", { text: 'console.log("Counting…")' }, []],
])("masked values in %s", (_, fields, filters) => {
  expect(maskedInCode(masked(fields)).map((place) => place.filters)).toEqual(filters);
});

test.each([
  [chain(ADDRESS, METHOD, QUERY), [chain(METHOD)]],
  [chain(ADDRESS, 'search("ip:192.0.2.1")'), []],
  [`${chain(ADDRESS)}\nz.show(logs);`, ["const logs = logs;\nz.show(logs);"]],
])("only the masked filters are taken out of %s", (text, left) => {
  expect(withoutMaskedFilters(masked({ text })).paragraphs.map((each) => each.text)).toEqual(left);
});
