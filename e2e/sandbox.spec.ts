import { expect, test } from "@playwright/test";
import { outputOf, paragraph, runNotebook, saved } from "./support/notebook";
import { allBlocked, attempts, networkTries, STORAGE_TRIES, startListener } from "./support/sandbox";

test("a paragraph can reach neither another server nor the app's own", async ({ page, baseURL }) => {
  const listener = await startListener();
  const tries = networkTries(listener.url, baseURL);
  try {
    await runNotebook(page, [attempts(tries)]);
    await expect(outputOf(paragraph(page, 0))).toHaveText(allBlocked(tries));
    expect(listener.connections()).toBe(0);
    // The server does count: a tab of its own reaches it.
    await (await page.context().newPage()).goto(listener.url);
    expect(listener.connections()).toBeGreaterThan(0);
  } finally {
    listener.stop();
  }
});

test("a paragraph can reach none of the app's storage", async ({ page }) => {
  await runNotebook(page, [attempts(STORAGE_TRIES), "console.log(self.origin)"]);
  await expect(outputOf(paragraph(page, 0))).toHaveText(allBlocked(STORAGE_TRIES));
  await expect(outputOf(paragraph(page, 1))).toHaveText("null");
  await saved(page);
  expect(await page.evaluate(async () => (await indexedDB.databases()).length)).toBeGreaterThan(0);
});

test("the page drops what a paragraph forges on the kernel's ports", async ({ page }) => {
  const forge = `
    const send = MessagePort.prototype.postMessage;
    MessagePort.prototype.postMessage = function (message, transfer) {
      if (message?.event) send.call(this, { run: message.run, event: { kind: "output", index: 1, output: { kind: "text", text: {} } } });
      if (message?.method) send.call(this, { type: "call", id: -1, method: "constructor", args: "return 1" });
      send.call(this, message, transfer);
    };
    console.log("rows:", await spark.range(7).count());`;
  await runNotebook(page, [forge]);
  await expect(outputOf(paragraph(page, 0))).toHaveText("rows: 7");
});
