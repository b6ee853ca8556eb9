import { expect, test } from "vitest";
import { Reader } from "./pool";

test("a reader whose thread has ended fails what it was asked, and what it is asked later", async () => {
  const listeners = [];
  const reader = new Reader((listener) => {
    listeners.push(listener);
    return { post() {} };
  });
  const before = reader.unpack({ stream: 0 });
  listeners[0].onEnd("out of memory");
  for (const asked of [before, reader.unpack({ stream: 0 })]) {
    await expect(asked).rejects.toMatchObject({ code: "READER_FAILED", message: expect.stringContaining("memory") });
  }
});
