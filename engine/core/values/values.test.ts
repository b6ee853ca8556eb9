import fc from "fast-check";
import { expect, test } from "vitest";
import { arrayOf, BINARY, DOUBLE, field, mapOf, STRING, structOf } from "../plan/types";
import { toLong } from "../plan/values";
import { comparator, compareStrings, keyer } from "./compare";
import { decimalText, parseDecimal, toNumber } from "./decimal";
import { addLong, divideLong, MAX_LONG, MIN_LONG, multiplyLong, remainderLong, subtractLong } from "./long";
import { displayText, doubleText, floatText } from "./text";

const SEEDED = { seed: 5, numRuns: 1000 };

test("longs compute as BigInt does, and are numbers whenever they can be", () => {
  const near = (middle: bigint) => fc.bigInt({ min: middle - 3n, max: middle + 3n });
  const long = fc.oneof(
    fc.bigInt({ min: MIN_LONG, max: MAX_LONG }),
    ...[0n, 94_906_266n, 2n ** 53n, -(2n ** 53n)].map(near),
  );
  fc.assert(
    fc.property(long, long, (a, b) => {
      const [x, y] = [toLong(a), toLong(b)];
      expect([addLong(x, y), subtractLong(x, y), multiplyLong(x, y)]).toEqual([a + b, a - b, a * b].map(toLong));
      if (b !== 0n) expect([divideLong(x, y), remainderLong(x, y)]).toEqual([a / b, a % b].map(toLong));
    }),
    SEEDED,
  );
});

test("strings are in the order of their UTF-8 bytes", () => {
  const text = fc.string({ unit: fc.constantFrom("a", "é", "\ud7ff", "\ue000", "～", "🎈", "😀"), maxLength: 3 });
  fc.assert(
    fc.property(
      text,
      text,
      (a, b) => Math.sign(compareStrings(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b)),
    ),
    SEEDED,
  );
});

test("nested values share a key exactly when they compare equal", () => {
  const type = structOf([field("texts", arrayOf(STRING)), field("size", DOUBLE)]);
  const texts = fc.array(fc.constantFrom(null, "", "~", ",", "0:,0:"), { maxLength: 2 });
  const value = fc.tuple(texts, fc.constantFrom(null, 0, -0, Number.NaN));
  const [key, compare] = [keyer(type), comparator(type)];
  fc.assert(
    fc.property(value, value, (a, b) => (key(a) === key(b)) === (compare(a, b) === 0)),
    { ...SEEDED, numRuns: 5000 },
  );
});

test("the text of a number is read back as that number", () => {
  fc.assert(
    fc.property(fc.double(), fc.float(), (double, float) => {
      expect(Number(doubleText(double))).toBe(double);
      expect(Math.fround(Number(floatText(float)))).toBe(float);
    }),
    SEEDED,
  );
});

test("a decimal's text is read back, and names its nearest double", () => {
  fc.assert(
    fc.property(fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n }), fc.nat(38), (unscaled, scale) => {
      const text = decimalText(unscaled, scale);
      expect(parseDecimal(text)).toEqual({ unscaled, scale });
      expect(toNumber(unscaled, scale)).toBe(Number(text));
    }),
    SEEDED,
  );
});

test("show prints nested nulls and bytes", () => {
  const print = displayText(mapOf(STRING, arrayOf(BINARY)), "UTC");
  expect(print({ keys: ["a"], values: [[Uint8Array.of(1, 255), null]] })).toBe("{a -> [[01 FF], NULL]}");
});
