import fc from "fast-check";
import { expect, test } from "vitest";
import { TextDictionary } from "./text-dictionary";

const text = fc.oneof(fc.string(), fc.string({ minLength: 70, maxLength: 900 }), fc.constantFrom("", "\uFEFFé"));

test("decoding many entries at once gives what decoding each gives", () => {
  const steps = fc.array(fc.constantFrom(1, 1, 1, 0, -1, 5), { maxLength: 30 });
  const property = fc.property(fc.array(text, { maxLength: 8 }), steps, (texts, moves) => {
    const dictionary = new TextDictionary();
    for (const bytes of texts.map((each) => Buffer.from(each))) dictionary.append(bytes, Uint32Array.of(bytes.length));
    let code = 0;
    const codes = Uint8Array.from(moves, (move) => (code = (code + move + dictionary.size) % dictionary.size));
    expect(dictionary.getAll(codes)).toEqual(Array.from(codes, (each) => [null, ...texts][each]));
  });
  fc.assert(property, { seed: 9, numRuns: 500 });
});
