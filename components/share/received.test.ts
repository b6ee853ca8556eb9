import { expect, test } from "vitest";
import { newNotebook } from "@/engine/notebook/document/document";
import { serializeNotebook } from "@/engine/notebook/document/file";
import { attach } from "@/engine/notebook/share/attached";
import { received } from "./received";

const notebook = newNotebook({ files: [{ path: "a.log.gz" }] });

test("a received notebook is marked as someone else's, and the mark is not passed on", () => {
  const { notebook: copy, data } = received(serializeNotebook(notebook));
  expect([copy.foreign, data]).toEqual([true, []]);
  expect(serializeNotebook(copy)).toBe(serializeNotebook(notebook));
});

test("data arrives byte for byte, and damaged data is refused", async () => {
  const bytes = Uint8Array.from({ length: 60_001 }, (_, i) => i * 7);
  const text = serializeNotebook(notebook, { data: [await attach({ path: "a.log.gz", blob: new Blob([bytes]) })] });
  const [{ path, blob }] = received(text).data;
  expect([path, Buffer.from(await blob.arrayBuffer()).equals(bytes)]).toEqual(["a.log.gz", true]);
  expect(() => received(text.replace('"base64": "', '"base64": "!'))).toThrow("damaged");
});
