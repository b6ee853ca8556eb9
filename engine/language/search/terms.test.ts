import fc from "fast-check";
import { expect, test } from "vitest";
import { draftTerms, parseSearch, termText } from "./terms";

const meaning = (text: string) =>
  parseSearch(text).map(({ negated, name, comparison, value }) => ({ negated, name, comparison, value }));

test.each(["https://a.b/c?d=e:f", "fe80::1", "dead:beef::", "example.com:8080/x", "localhost:3000", "-", "--", 'a"b'])(
  "%s is a word",
  (text) => expect(meaning(text)).toEqual([{ negated: false, value: text }]),
);

test.each([
  ["-size:>=5", { negated: true, name: "size", comparison: ">=", value: "5" }],
  ["ip:::1", { negated: false, name: "ip", value: "::1" }],
  ['a:">5"', { negated: false, name: "a", value: ">5" }],
  ['a:""', { negated: false, name: "a", value: "" }],
  ["`my ``col`:x", { negated: false, name: "my `col", value: "x" }],
  ['"status:404"', { negated: false, value: "status:404" }],
  ["--x", { negated: true, value: "-x" }],
])("%s is one term", (text, term) => expect(meaning(text)).toEqual([term]));

test.each([
  ['ok "never closed', "character 4 opens a quote"],
  ["agent:“curl", "opens a quote"],
  ["status: 404", '"status" has no value'],
  ["size:>", '"size" has no value'],
  ['""', "phrase is empty"],
])("%s is refused", (text, message) => expect(() => parseSearch(text)).toThrow(message));

const text = fc.string({ unit: fc.constantFrom(...'ab1 -:"“`<=*\\.\n'), minLength: 1, maxLength: 12 });

test("terms that are written out parse back", () => {
  const name = fc.oneof(text, fc.constantFrom("ip", "ab", "http"));
  const term = fc.oneof(
    fc.record({ negated: fc.boolean(), value: text }),
    fc.record({ negated: fc.boolean(), name, comparison: fc.constantFrom(undefined, "<" as const), value: text }),
  );
  fc.assert(
    fc.property(fc.array(term, { maxLength: 3 }), (terms) => {
      expect(meaning(terms.map(termText).join(" "))).toEqual(terms);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test("every character but the blanks between terms belongs to a term", () => {
  fc.assert(
    fc.property(text, (typed) => {
      const covered = draftTerms(typed).map(({ start, end }) => typed.slice(start, end));
      expect(covered.join("").replace(/\s/g, "")).toBe(typed.replace(/\s/g, ""));
    }),
    { seed: 2, numRuns: 1000 },
  );
});
