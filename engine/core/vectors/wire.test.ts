import fc from "fast-check";
import { expect, test } from "vitest";
import { BIGINT, BOOLEAN } from "../plan/types";
import { codedVector, constantVector, valueVector, vectorOf } from "./build";
import { TextInterner } from "./keys/text-interners";
import { sliceBatch } from "./take";
import { ValueDictionary } from "./value-dictionary";
import { type Batch, rowsOf } from "./vector";
import { fromWire, toWire } from "./wire";

const row = fc.tuple(fc.option(fc.string({ unit: "binary" })), fc.option(fc.maxSafeInteger()), fc.option(fc.boolean()));

test("a batch crosses a thread boundary unchanged, and stays usable where it was", () => {
  const property = fc.property(fc.array(row, { maxLength: 30 }), fc.nat(5), (rows, start) => {
    const [texts, numbers, truths] = [0, 1, 2].map((i) => rows.map((values) => values[i]));
    const columns = [
      new TextInterner().recode(valueVector(texts)),
      codedVector(Uint8Array.from(rows.keys()), new ValueDictionary(texts)),
      vectorOf(BIGINT, numbers),
      vectorOf(BOOLEAN, truths),
      valueVector(rows),
      constantVector({ keys: [1n], values: [Uint8Array.of(7)] }, rows.length),
    ];
    const batch = sliceBatch({ length: rows.length, columns }, start);
    const { batch: wire, transfer } = toWire(batch);
    const arrived = rowsOf(fromWire(structuredClone(wire, { transfer })));
    expect(arrived).toEqual(rowsOf(batch));
    expect(arrived.map(([text]) => text)).toEqual(texts.slice(start));
  });
  fc.assert(property, { seed: 1 });
});

test("only the entries that rows use are sent", () => {
  const texts = Array.from({ length: 1000 }, (_, i) => `/page/${i}`);
  const batch: Batch = { length: 1000, columns: [new TextInterner().recode(valueVector(texts))] };
  const { transfer } = toWire(sliceBatch(batch, 10, 12));
  expect(transfer.reduce((bytes, buffer) => bytes + buffer.byteLength, 0)).toBeLessThan(40);
});

const loop: unknown[] = [];
loop.push(loop);
const one = Uint32Array.of(1);

test.each([
  ["an unknown encoding", { encoding: "other" }],
  ["too few rows", { encoding: "values", values: [] }],
  ["a value that is no value", { encoding: "values", values: [new Date(0)] }],
  ["a value that holds itself", { encoding: "constant", value: loop }],
  ["a truth out of range", { encoding: "booleans", values: Uint8Array.of(3) }],
  ["a code with no entry", { encoding: "coded", codes: one, entries: ["a"] }],
  ["text that ends past its bytes", { encoding: "text", codes: one, bytes: new Uint8Array(0), ends: one }],
])("refuses %s", (_, column) => {
  expect(() => fromWire({ length: 1, columns: [column] })).toThrow("arrived damaged");
});
