import { expect, test } from "vitest";
import { playedLog } from "../clients/testing/cast";
import { PANELS } from "../overview/overview";
import { maskNotebook } from "./mask";
import { ran } from "./testing/ran";

test("a masked share keeps the code of the overview's panels, so that they still run", async () => {
  const notebook = await ran(Object.fromEntries(PANELS.map(({ title, text }) => [title, text])), playedLog(1).text);
  const masked = maskNotebook(notebook);
  for (const [i, { text }] of masked.paragraphs.entries()) expect.soft(text).toBe(notebook.paragraphs[i].text);
}, 100000);
