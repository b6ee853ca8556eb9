import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "../document/document";
import { parseNotebook, serializeNotebook } from "../document/file";
import { sealNotebook, unsealNotebook } from "./seal";

const notebook = newNotebook({ title: "A secret title", paragraphs: [newParagraph({ id: "a", text: "1 + 1" })] });
const text = serializeNotebook(notebook);

test("a share of version 1 opens", async () => {
  const { key, base64 } = JSON.parse(
    readFileSync(new URL("../fixtures/version-1.share.json", import.meta.url), "utf8"),
  );
  expect(parseNotebook(await unsealNotebook(Buffer.from(base64, "base64"), key))).toEqual(notebook);
});

test("each seal has its own key, which alone opens it", async () => {
  const [one, other] = [await sealNotebook(text), await sealNotebook(text)];
  expect(await unsealNotebook(one.sealed, one.key)).toBe(text);
  for (const key of [other.key, one.key.slice(0, -1), ""]) {
    await expect(unsealNotebook(one.sealed, key)).rejects.toMatchObject({ code: "SHARE_KEY_WRONG" });
  }
});

test("a change to any byte is noticed", async () => {
  const { sealed, key } = await sealNotebook(text);
  for (const [index, byte] of sealed.entries()) {
    await expect(unsealNotebook(sealed.with(index, byte ^ 1), key)).rejects.toMatchObject({ code: "SHARE_KEY_WRONG" });
  }
});

test("a newer share says so", async () => {
  const { sealed, key } = await sealNotebook(text);
  await expect(unsealNotebook(sealed.with(4, 2), key)).rejects.toMatchObject({ code: "NOTEBOOK_TOO_NEW" });
});
