import fc from "fast-check";
import { expect, test } from "vitest";
import type { TextDictionary } from "../../../core/vectors/text-dictionary";
import { valuesOf } from "../../../core/vectors/vector";
import { MergingMirror, SharedDictionary } from "./mirrors";
import { Scanner } from "./scanner";

function entriesOf(texts: readonly string[]) {
  let end = 0;
  const ends = Uint32Array.from(texts, (text) => (end += Buffer.byteLength(text)));
  return { afresh: false, bytes: Buffer.from(texts.join("")), ends };
}

const sendings = fc.array(fc.record({ reader: fc.nat(2), first: fc.nat(3000), count: fc.nat(1500) }), { maxLength: 8 });

test.each([
  ["has no repeats", undefined],
  ["goes on once there is no room to look for repeats", 300_000],
])("the readers' shared dictionary %s", async (_name, room) => {
  let hasRunOut = false;
  const property = fc.asyncProperty(sendings, async (batches) => {
    const shared = new SharedDictionary(await Scanner.create(), room);
    const readers = [0, 1, 2].map(() => ({ mirror: new MergingMirror(shared), texts: [null] as (string | null)[] }));
    for (const { reader, first, count } of batches) {
      const { mirror, texts } = readers[reader];
      const fresh = Array.from({ length: count }, (_, i) => `é${first + i}`.repeat((first + i) % 9));
      texts.push(...fresh);
      mirror.learn(entriesOf(fresh));
      const vector = mirror.vectorOf((texts.length > 256 ? Uint16Array : Uint8Array).from(texts.keys()));
      expect(valuesOf(vector)).toEqual(texts);
      if ((vector.dictionary as TextDictionary).isDistinct)
        expect(new Set(vector.codes).size).toBe(new Set(texts).size);
      else hasRunOut = true;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
  expect(hasRunOut).toBe(room !== undefined);
});
