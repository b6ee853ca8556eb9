import { expect, type Page, test } from "@playwright/test";
import {
  chooseFiles,
  goHome,
  openFiles,
  openNotebook,
  outputOf,
  paragraph,
  run,
  runAll,
  runNotebook,
} from "./support/notebook";
import { downloadShare, makeLink, openShareDialog } from "./support/share";
import { LOAD, shopLog } from "./support/shop-log";

const CODES = { title: "Codes", text: 'z.show(logs.groupBy("response_code").count().sort("response_code"))' };
const TOTAL = { title: "Total", text: "await logs.count()" };

const download = (page: Page) => downloadShare(page, "Notebook file");

test("a downloaded notebook opens with its results, runs nothing, and runs on another log", async ({ page }) => {
  await runNotebook(page, [LOAD, CODES, TOTAL], shopLog());
  await openShareDialog(page);
  const { name, content } = await download(page);
  expect(name).toBe("test.blimp.json");
  expect(content).not.toMatch(/192\.0\.2|"plan"/);
  await page.getByLabel("Include results").uncheck();
  expect((await download(page)).content).not.toContain('"outputs"');

  // A damaged or newer file gets a message, and makes no notebook.
  await goHome(page);
  await chooseFiles(page, "Choose files", { name, content: content.slice(0, 200) });
  await expect(page.getByRole("main").getByRole("alert")).toContainText("This notebook is damaged");
  await chooseFiles(page, "Choose files", { name, content: content.replace('"version": 1', '"version": 99') });
  await expect(page.getByRole("main").getByRole("alert")).toContainText("saved by a newer Blimp");
  await page.reload();
  await expect(page.getByRole("link", { name: /^Test/ })).toHaveCount(1);

  await openFiles(page, { name, content });
  await expect(outputOf(paragraph(page, "Codes"))).toContainText("385");
  await expect(page.locator("article[data-status=idle]")).toHaveCount(3);
  await chooseFiles(page, "Choose a file", { ...shopLog(3), name: "next-week.log" });
  await expect(page.getByText("The notebook now reads next-week.log.")).toBeVisible();
  await expect(await run(paragraph(page, "Total"))).toHaveText("60");
});

test("a link has the results of the run that it waited for, and the server sees neither them nor the key", async ({
  page,
  browser,
}) => {
  const filters = { title: "Filters", text: `const logs = logs\n  .filter("ip_address = '192.0.2.1'");` };
  await openNotebook(page, [LOAD, filters, CODES, TOTAL], shopLog());
  // The run cannot end until the engine has its code.
  let release = () => {};
  const held = new Promise<void>((resolve) => {
    release = resolve;
  });
  await page.context().route("**/engine-worker.js", (route) => held.then(() => route.continue()));
  await page.reload();
  await page.getByRole("button", { name: "Run all", exact: true }).click();
  await openShareDialog(page);
  await expect(page.getByRole("dialog")).toContainText("still running");
  release();
  await expect(page.getByRole("dialog")).toContainText("A filter or another value in “Filters” is masked");
  const [upload, link] = await Promise.all([page.waitForRequest(/api\/shares/), makeLink(page)]);
  expect(upload.postDataBuffer()?.toString("latin1")).not.toMatch(/response_code|192\.0\.2/);

  const phone = await browser.newContext({ viewport: { width: 390, height: 800 } });
  const guest = await phone.newPage();
  const requests: string[] = [];
  guest.on("request", (request) => requests.push(request.url()));
  await guest.goto(link.split("#")[0]);
  await expect(guest.getByRole("main")).toContainText("whole link");
  await guest.goto(link);
  await expect(outputOf(paragraph(guest, "Codes"))).toContainText("330");
  await expect(guest.getByRole("main")).toContainText(/Made with Blimp on \d+ \w+ 20\d\d.*Masked/);
  expect(requests.filter((url) => /sandbox|runtime/.test(url) || url.includes(link.split("#")[1]))).toEqual([]);
  expect(await guest.evaluate(() => document.documentElement.scrollWidth)).toBe(390);

  await guest.getByRole("button", { name: "Make a copy" }).dblclick();
  await expect(guest.getByText("which this browser does not have")).toBeVisible();
  await expect(guest.locator("article[data-status=idle]")).toHaveCount(4);
  await expect(outputOf(paragraph(guest, "Total"))).toHaveText("330");
  await guest.getByRole("button", { name: "Remove the masked filter" }).click();
  await chooseFiles(guest, "Choose a file", { ...shopLog(3), name: "mine.log" });
  await expect(guest.getByText("The notebook now reads mine.log.")).toBeVisible();
  await runAll(guest);
  await expect(outputOf(paragraph(guest, "Total"))).toHaveText("60");
  await guest.getByRole("link", { name: "Blimp home" }).click();
  await expect(guest.getByRole("link", { name: /^Test/ })).toHaveCount(1);
  await phone.close();
});
