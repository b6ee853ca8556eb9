import fc from "fast-check";
import { expect, test } from "vitest";
import { valuesOf } from "../../../core/vectors/vector";
import { TextCoder } from "./text-coder";

test("batches of text come back as they were given, with one code for each value", () => {
  const text = fc.oneof(fc.constantFrom(null, "", "/", "é".repeat(3000)), fc.string({ unit: "grapheme" }));
  fc.assert(
    fc.property(fc.array(fc.array(text, { maxLength: 60, size: "max" }), { minLength: 1 }), (batches) => {
      const coder = new TextCoder();
      const vectors = batches.map((batch) => {
        for (const value of batch) coder.push(value);
        return coder.take();
      });
      expect(vectors.map(valuesOf)).toEqual(batches);
      expect(vectors[0].dictionary.size).toBe(new Set([null, ...batches.flat()]).size);
    }),
    { seed: 1 },
  );
});
