import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { BlobCursor, blobFile } from "./blob";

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
