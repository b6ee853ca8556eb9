import { expect, test } from "vitest";
import { newNotebook, newParagraph, type Paragraph } from "../document/document";
import { filterLabel } from "../explore/chips";
import { filtersIn } from "../explore/filter-code";
import { maskNotebook } from "./mask";

const masked = (fields: Partial<Paragraph>) =>
  maskNotebook(newNotebook({ paragraphs: [newParagraph(fields)] })).paragraphs[0];

const withoutDigests = (text: string) => text.replace(/-[\da-f]{8}\b/g, "-#");

test.each([
  ['kites -"red \\ kites"', "value-# -value-#"],
  [
    "203.0.113.9 -ip:162.158.0.0/15 ip:2001:db8::1 forwarded_for:203.0.*",
    "ip-# -ip:net-# ip:ip-# forwarded_for:host-#*",
  ],
  ["user_id:ann user_id:1234 usr:anna", "user_id:user-# user_id:user-# usr:value-#"],
  [
    "endpoint:/find?q=kites endpoint:*kites* endpoint:/*kites",
    "endpoint:/find?q=… endpoint:*value-#* endpoint:value-#",
  ],
  ["-referer:*kites* user_id:ann* endpoint:/find?q=kites*", "-referer:*value-#* user_id:user-#* endpoint:/find?q=…*"],
  ["path:/find?q=o'kites _file:*kites*", "path:/find?q=… _file:*value-#*"],
  ["city:kites asn:162 asn:AS203 org:*kites*", "city:value-# asn:value-# asn:value-# org:*value-#*"],
  [
    "country:DE cdn:Fastly bot:GPTBot purpose:search probe:secrets",
    "country:DE cdn:Fastly bot:GPTBot purpose:search probe:secrets",
  ],
  ['agent:curl* "never closed', "agent:curl* value-#"],
])("the search %s is masked as %s", (search, expected) => {
  const { text } = masked({ text: `const logs = logs\n  .search(${JSON.stringify(search)});` });
  const [call] = filtersIn(text)?.calls ?? [];
  expect(withoutDigests(call.search ?? "")).toBe(expected);
  expect(withoutDigests(filterLabel(call, "UTC"))).not.toMatch(/kites|ann|203|162|db8|never/);
});

test("a search that names nobody stays as it is, and so still works", () => {
  const text = "logs.search('status:5xx path:/api/* content_size:>100 ts:>=2025-01-29T12:00+01:00 -referer:*')";
  expect(masked({ text }).text).toBe(text);
});

test("a template keeps its holes", () => {
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is a paragraph's code
  const hole = '${z.input("code", 404)}';
  const { text } = masked({ text: `logs.search(\`kites status:${hole}\`)` });
  expect(withoutDigests(text)).toBe(`logs.search(\`value-# status:${hole}\`)`);
});

test("what was searched for is masked in titles and errors too", () => {
  const error = { code: "SEARCH_NEEDS_RAW_LINES", message: 'search() looks for "kites" here.' } as const;
  const paragraph = masked({
    title: "Who wants Kites?",
    text: 'counts.search("kites")',
    outputs: [{ kind: "error", error }],
  });
  expect(JSON.stringify(paragraph)).not.toMatch(/kites/i);
  expect(withoutDigests(paragraph.title)).toBe("Who wants value-#?");
});
