import fc from "fast-check";
import { expect, test } from "vitest";
import { type Json, parseJson } from "./parse";
import { jsonText } from "./write";

test("keeps big integers, the order of keys and repeated keys", () => {
  const text = '{"2":12345678901234567890123,"1":[9007199254740993],"__proto__":null,"2":true}';
  expect(jsonText(parseJson(text) as Json)).toBe(text);
});

test("reads what JSON.stringify writes", () => {
  const property = fc.property(fc.jsonValue({ stringUnit: "binary" }), fc.nat(2), (value, indent) => {
    const json = parseJson(JSON.stringify(value, null, indent)) as Json;
    expect(JSON.stringify(JSON.parse(jsonText(json)))).toBe(JSON.stringify(value));
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("refuses what JSON.parse refuses", () => {
  const piece = fc.constantFrom(...'{}[],:" \\.-e01\n', '"a"', "null", "true", "\\u00e9");
  const isJson = (text: string) => {
    try {
      return JSON.parse(text) !== undefined;
    } catch {
      return false;
    }
  };
  const property = fc.property(fc.string({ unit: piece, maxLength: 7 }), (text) => {
    expect(parseJson(text) !== undefined).toBe(isJson(text));
  });
  fc.assert(property, { seed: 1, numRuns: 10_000 });
});

test("refuses nesting that would overflow the stack", () => {
  expect(parseJson("[".repeat(100_000) + "]".repeat(100_000))).toBeUndefined();
});
