import fc from "fast-check";
import { expect, test } from "vitest";
import { codedVector, valueVector } from "../build";
import { sequence } from "../take";
import { valuesOf } from "../vector";
import { BorrowingInterner, TextInterner } from "./text-interners";

const texts = fc.array(fc.constantFrom(null, ..."abcdefghij"), { minLength: 1, maxLength: 6 });
const batch = fc.record({
  texts,
  fate: fc.constantFrom("given", "given", "given", "given", "lost", "uncoded", "last"),
});

test("borrowing a dictionary gives the ids that hashing its text gives", () => {
  const property = fc.property(fc.array(batch, { maxLength: 8 }), (batches) => {
    const [reader, borrowing, hashing] = [new TextInterner(), new BorrowingInterner(), new TextInterner()];
    for (const { texts, fate } of batches) {
      const plain = valueVector(texts);
      const coded = codedVector(reader.ids(plain).slice(), reader.dictionary);
      if (fate === "lost") continue;
      expect(borrowing.ids(fate === "uncoded" ? plain : coded)).toEqual(hashing.ids(plain));
      expect([borrowing.size, borrowing.hasNull]).toEqual([hashing.size, hashing.hasNull]);
      const all = sequence(hashing.size);
      expect(valuesOf(borrowing.values(all))).toEqual(valuesOf(hashing.values(all)));
      if (fate === "last") for (const interner of [borrowing, hashing]) interner.freeze();
    }
  });
  fc.assert(property, { seed: 8, numRuns: 500 });
});
