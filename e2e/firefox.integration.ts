import { readdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import type { Page } from "puppeteer-core";
import {
  addParagraph,
  dropPaths,
  edit,
  expectText,
  idle,
  LAST_PARAGRAPH,
  newTab,
  outputOf,
  paragraph,
  press,
  runCode,
  saved,
  test,
} from "./support/firefox";
import { keepDatabaseBusy } from "./support/profile";
import { allBlocked, attempts, networkTries, STORAGE_TRIES, startListener } from "./support/sandbox";
import { shopLines } from "./support/shop-log";

/** The figure of each mark in a panel's chart, which is drawn once it is in sight. */
async function expectRequests(page: Page, title: string, expected: number[]): Promise<void> {
  await page.locator(paragraph(title)).hover();
  const marks = `${paragraph(title)} [role=graphics-symbol]`;
  const requests = () =>
    page.$$eval(marks, (all) => all.map(({ ariaLabel }) => Number(ariaLabel?.match(/requests: (\d+)/)?.[1])));
  await expect.poll(requests, { message: title }).toEqual(expected);
}

async function expectOverview(page: Page): Promise<void> {
  const totals = expectText(page, outputOf(paragraph("Totals")));
  await totals.toContain("Lines read: 550 · Lines rejected: 2 ·");
  await totals.toMatch(/Requests 550 .*Bytes sent 55(\.0)? kB Client errors 110 20.* Server errors 55 10/);
  await expectRequests(page, "Requests per day", [10, 20, 30, 40, 50, 60, 70, 80, 90, 100]);
  await expectRequests(page, "Top clients", [330, 165, 55]);
}

async function openEmpty(page: Page, blimp: string): Promise<void> {
  await page.goto(blimp);
  await press(page, "New notebook");
  await idle(page);
}

test("a gzipped log is dropped, edited, stopped, reloaded and shared", async ({ firefox, blimp, folder }) => {
  const log = join(folder, "shop.log.gz");
  await writeFile(log, gzipSync([...shopLines(), "not a request", "nor is this", ""].join("\n")));
  const page = await firefox();
  await page.goto(blimp);
  await dropPaths(page, log);
  await idle(page);
  await expectOverview(page);
  await expectText(page, outputOf(paragraph("Top clients"))).toContain("192.0.2.1");

  const count = await addParagraph(page, 'await logs.filter("response_code = 404").count()');
  await press(page, "Run paragraph", count);
  await expectText(page, outputOf(count)).toBe("110");
  await edit(page, count);
  await page.keyboard.type(" * 3");
  await press(page, "Run paragraph", count);
  await expectText(page, outputOf(count)).toBe("330");

  const loop = await addParagraph(page, "while (true) {}");
  await press(page, "Run paragraph", loop);
  await press(page, "Stop paragraph", loop);
  await page.waitForSelector(`${loop}[data-status=stopped]`);
  await expectText(page, outputOf(loop)).toContain("Stopped by restarting the kernel");
  await expectText(page, await runCode(page, 'await logs.filter("response_code = 500").count()')).toBe("55");

  await saved(page);
  await rm(log);
  await page.reload();
  await expectOverview(page);
  await expectText(page, outputOf(count)).toBe("330");
  await expectText(page, await runCode(page, 'await logs.filter("response_code = 200").count()')).toBe("385");

  await press(page, "Share");
  await press(page, "Copy link");
  const link = await page
    .locator("input[aria-label=Link]")
    .map(({ value }) => value)
    .wait();
  const guest = await firefox("guest");
  await guest.goto(link);
  await expectOverview(guest);
  await expectText(guest, outputOf(LAST_PARAGRAPH)).toBe("385");
  await expectText(guest, "main").not.toContain("192.0.2.1");
});

test("a paragraph reaches no server and no storage, and its errors are placed", async ({ firefox, blimp }) => {
  const page = await firefox();
  await openEmpty(page, blimp);
  const listener = await startListener();
  try {
    // A worker's own worker can hang a Firefox that is being driven.
    const { worker: _, ...tries } = { ...networkTries(listener.url, blimp), ...STORAGE_TRIES };
    await expectText(page, await runCode(page, attempts(tries))).toBe(allBlocked(tries));
    await expectText(page, await runCode(page, "console.log(self.origin)")).toBe("null");

    // Firefox words its messages and its stacks in its own way.
    const indexed = "const list = () => [1];\nlist()(0)";
    await expectText(page, await runCode(page, indexed)).toMatch(/write list\[0\].* Line 2 TypeError$/);
    const thrown = "await sc.range(3).map((n) => {\n\n  throw new Error(n);\n}).collect()";
    await expectText(page, await runCode(page, thrown)).toMatch(/Line 3 RDD_FUNCTION_FAILED$/);

    expect(listener.connections()).toBe(0);
    // There was something to find: the page has storage, and a tab reaches the server.
    expect(await page.evaluate(async () => (await indexedDB.databases()).length)).toBeGreaterThan(0);
    await (await newTab(page.browser())).goto(listener.url);
    expect(listener.connections()).toBeGreaterThan(0);
  } finally {
    listener.stop();
  }
});

test("what was just typed outlives a reload, a close and a quit, and is backed up", async ({
  firefox,
  blimp,
  folder,
}) => {
  let page = await firefox();
  await openEmpty(page, blimp);
  const address = page.url();
  const departures = [
    () => page.reload(),
    async () => {
      await page.close();
      page = await newTab(page.browser());
      await page.goto(address);
    },
    async () => {
      page = await firefox();
      await page.goto(address);
    },
  ];
  let typed = "";
  for (const depart of departures) {
    await edit(page, "article");
    await saved(page);
    await page.evaluate(keepDatabaseBusy);
    await page.keyboard.type("42");
    typed += "42";
    await depart();
    await expectText(page, "[data-testid=editor]").toBe(typed);
  }

  // Firefox asks its user whether to keep the notebooks, and here nobody answers.
  await page.goto(blimp);
  const notice = expectText(page, "[data-testid=storage-risk]");
  await notice.toContain("if the disk runs short of room. Last backup: never.");
  await press(page, "Ask it to keep them");
  await press(page, "Back up now");
  await notice.toContain("No notebook has changed since. If the browser asks you");
  async function backedUp() {
    const name = (await readdir(folder)).find((each) => /^blimp-backup-.*\.json$/.test(each));
    return name ? readFile(join(folder, name), "utf8") : "";
  }
  await expect.poll(backedUp).toContain('"424242"');
});
