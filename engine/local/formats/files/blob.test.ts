import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { BlobCursor, blobFile, readBlob } from "./blob";

setFlagsFromString("--expose-gc");
const collectGarbage: () => void = runInNewContext("gc");

test("a cursor's stream is not collected while a read waits for it", async () => {
  const readers: WeakRef<object>[] = [];
  const getReader = () => {
    const reader = { read: () => new Promise(() => {}) };
    readers.push(new WeakRef(reader));
    return reader;
  };
  const blob = { size: 9, slice: () => ({ stream: () => ({ getReader }) }) } as unknown as Blob;
  void BlobCursor.open(blobFile("a.log", blob, "1"), 0, 9)?.read(0, 9);
  await setImmediate();
  collectGarbage();
  expect(readers[0].deref()).toBeDefined();
});

test("a file that gives fewer bytes than it had is not taken for a shorter one", async () => {
  const cut = { slice: () => ({ size: 9, arrayBuffer: async () => new ArrayBuffer(4) }) };
  await expect(readBlob("a.log", cut, 0, 9)).rejects.toThrow('"a.log" was changed or removed');
  expect(await readBlob("a.log", new Blob(["abc"]), 1, 9), "a read may ask for more than there is").toHaveLength(2);
});
