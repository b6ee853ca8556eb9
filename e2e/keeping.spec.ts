import { readFile } from "node:fs/promises";
import { expect, type Locator, type Page } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import {
  chooseFiles,
  edit,
  goHome,
  idle,
  notebookFile,
  openFiles,
  openNotebook,
  outputOf,
  paragraph,
  run,
  runNotebook,
  saved,
} from "./support/notebook";
import { keepDatabaseBusy, test } from "./support/profile";
import { shopLog } from "./support/shop-log";

const COUNT = 'await spark.read.accessLog("access.log").count()';

const button = (within: Page | Locator, name: string) => within.getByRole("button", { name, exact: true });
const titleOf = (page: Page, index = 0) => paragraph(page, index).getByLabel("Paragraph title");
const alert = (page: Page, text: string) => page.getByRole("alert").filter({ hasText: text });

async function downloaded(page: Page, name: string): Promise<string> {
  const [download] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return readFile(await download.path(), "utf8");
}

async function anotherTab(page: Page): Promise<Page> {
  const other = await page.context().newPage();
  await other.goto(page.url());
  await idle(other);
  return other;
}

/** Keeps these events from Blimp, in each page that the tab loads from now on. */
const withhold = (page: Page, ...events: string[]) =>
  page.addInitScript((names) => {
    for (const name of names) addEventListener(name, (event) => event.stopImmediatePropagation(), true);
  }, events);

const LAST_EVENTS = ["beforeunload", "pagehide", "visibilitychange"];

/** Opens the notebook in a new tab, types into its first title, and closes the tab before any save can end. */
async function typeAndClose(beside: Page, address: string, keys: string, withheld = LAST_EVENTS): Promise<void> {
  const tab = await beside.context().newPage();
  await withhold(tab, ...withheld);
  await tab.goto(address);
  await idle(tab);
  await saved(tab);
  await titleOf(tab).press("End");
  await tab.evaluate(keepDatabaseBusy);
  await tab.keyboard.type(keys);
  await tab.close();
}

async function chooseAction(home: Page, title: string, action: string): Promise<void> {
  await button(home, `Actions for ${title}`).click();
  await home.getByRole("menuitem", { name: action }).click();
}

async function chooseRevision(page: Page, name: string): Promise<Locator> {
  await page.getByRole("list", { name: "Revisions" }).getByRole("button", { name }).click();
  return page.getByRole("region", { name: "Chosen revision" });
}

test("a tab that is killed in mid-sentence loses less than its last second", async ({ launch }) => {
  const page = await launch();
  await openNotebook(page, ["%md\n"]);
  const address = page.url();
  await edit(paragraph(page, 0));
  // The page's clock moves only with the keys, ten to the second, so a slow machine changes nothing.
  await page.clock.install({ time: 0 });
  await page.clock.pauseAt(60_000);
  // Monaco times its keys, and that clock keeps no timings.
  await page.evaluate(() => Object.assign(performance, { getEntriesByName: () => [{ duration: 0 }] }));
  const typed = "the quick brown fox jumps over";
  for (const key of typed) {
    await page.keyboard.type(key);
    await page.clock.runFor(100);
    // This waits for the writes that have begun, and begins none.
    await page.evaluate(async () => {
      const settled = <T>(request: IDBRequest<T>) =>
        new Promise<T>((resolve) => request.addEventListener("success", () => resolve(request.result)));
      const db = await settled(indexedDB.open("blimp-notebooks"));
      await settled(db.transaction("notebooks").objectStore("notebooks").count());
      db.close();
    });
  }
  const devtools = await page.context().newCDPSession(page);
  await Promise.all([page.waitForEvent("crash"), void devtools.send("Page.crash").catch(() => {})]);

  const after = await launch();
  await after.goto(address);
  await expect(outputOf(paragraph(after, 0))).toContainText(typed.slice(0, -10));
});

test("what was just typed outlives its tab and its browser, though no save could be made", async ({ launch }) => {
  let page = await launch();
  await openNotebook(page, ["%md\n"]);
  const address = page.url();
  let typed = "";
  async function type(word: string) {
    await edit(paragraph(page, 0));
    await saved(page);
    await page.evaluate(keepDatabaseBusy);
    await page.keyboard.type(word);
    typed += word;
  }
  async function reopenIn(tab: Page) {
    page = tab;
    await page.goto(address);
    await expect(outputOf(paragraph(page, 0))).toHaveText(typed);
  }

  await type("closed");
  const next = await page.context().newPage();
  await page.close();
  await reopenIn(next);
  await type("-quit");
  await reopenIn(await launch());
  await button(page, "Revisions").click();
  await expect(page.getByRole("list", { name: "Revisions" })).not.toContainText("another tab");
});

for (const [how, withheld] of [
  ["as usual", []],
  ["without a last event", LAST_EVENTS],
] as const) {
  test(`a tab that stays in view follows the last keys of one that closes ${how}`, async ({ launch }) => {
    const page = await launch();
    await withhold(page, "visibilitychange");
    await openNotebook(page, ["1"]);
    await saved(page);
    await typeAndClose(page, page.url(), "theirs", [...withheld]);
    await expect(titleOf(page)).toHaveValue("theirs");
    await titleOf(page).fill("theirs and mine");
    await saved(page);
    await page.reload();
    await expect(titleOf(page)).toHaveValue("theirs and mine");
    await button(page, "Revisions").click();
    await expect(page.getByRole("list", { name: "Revisions" })).toContainText("Automatic");
    await expect(page.getByRole("list", { name: "Revisions" })).not.toContainText("another tab");
  });
}

test("a tab that wrote before it heard of a closed tab's last keys says at once where they are", async ({ launch }) => {
  const page = await launch();
  await withhold(page, "storage");
  await openNotebook(page, ["1"]);
  await saved(page);
  await typeAndClose(page, page.url(), "theirs");
  await titleOf(page).fill("mine");
  await saved(page);
  await page.evaluate(() => document.dispatchEvent(new Event("visibilitychange")));
  await button(page, "Show them").click();
  await expect(await chooseRevision(page, "Edited in another tab")).toContainText("theirs");
});

test("a notebook that is trashed before its last keys are taken in stays there, with them", async ({ launch }) => {
  const home = await launch();
  await withhold(home, "storage", "visibilitychange");
  await openNotebook(home, ["1"]);
  await saved(home);
  const address = home.url();
  await goHome(home);
  await typeAndClose(home, address, "last keys");
  await chooseAction(home, "Test", "Move to the trash");
  await expect(button(home, "Trash (1)")).toBeVisible();
  await home.goto(address);
  await expect(titleOf(home)).toHaveValue("last keys");
  await expect(home.getByText("This notebook is in the trash.")).toBeVisible();
});

test("two tabs follow each other, and when both write neither's work is lost", async ({ page: first }) => {
  // As over plain http.
  await first.context().addInitScript(() => {
    for (const name of ["locks", "storage"]) Reflect.deleteProperty(Navigator.prototype, name);
  });
  await openNotebook(first, ["1", "await new Promise(() => {})"]);
  const second = await anotherTab(first);
  await edit(paragraph(second, 0));
  await edit(paragraph(first, 0));
  await first.keyboard.type("23");
  await expect(paragraph(second, 0).getByTestId("editor")).toContainText("123");
  await titleOf(second).fill("Shared");
  await expect(titleOf(first)).toHaveValue("Shared");

  // A tab that is running something does not follow.
  await button(paragraph(second, 1), "Run paragraph").click();
  await expect(paragraph(second, 1)).toHaveAttribute("data-status", "running");
  await saved(second);
  await titleOf(second).fill("Running");
  await expect(titleOf(first)).toHaveValue("Running");
  await titleOf(first).fill("From the first");
  await saved(first);
  await titleOf(second).fill("From the second");
  await expect(alert(second, "also changed in another tab")).toBeVisible();
  await expect(second.getByTestId("save-state")).toHaveText("Conflict");

  await first.reload();
  await expect(titleOf(first)).toHaveValue("From the first");
  await button(first, "Show them").click();
  await expect(await chooseRevision(first, "Edited in another tab")).toContainText("From the second");
  await first.keyboard.press("Escape");

  await button(second, "Keep this version").click();
  await saved(second);
  await expect(titleOf(first)).toHaveValue("From the second");
  await button(alert(first, "This tab's version lost a conflict"), "See what differs").click();
  await expect(await chooseRevision(first, "Set aside after a conflict")).toContainText("From the first");
  await first.keyboard.press("Escape");
  await button(first, "Restore my version").click();
  await expect(titleOf(first)).toHaveValue("From the first");
  await saved(first);
  await goHome(first);
  await expect(first.getByTestId("space")).toContainText("Files take 0 B");
});

test("a tab says that its notebook was deleted elsewhere, and saves it again with its files", async ({ launch }) => {
  const page = await launch();
  const copy = 'spark.read.text("access.log").write.text("copy")';
  await runNotebook(page, [copy, `(${COUNT}) + (await spark.read.text("copy").count())`], shopLog());
  const counted = await outputOf(paragraph(page, 1)).innerText();
  await saved(page);
  const home = await page.context().newPage();
  await goHome(home);
  await chooseAction(home, "Test", "Move to the trash");
  await expect(page.getByText("This notebook is in the trash.")).toBeVisible();
  await button(home, "Trash (1)").click();
  await button(home, "Delete Test for good").click();
  await button(home, "Delete for good").click();
  await expect(home.getByRole("heading", { name: "Your notebooks" })).toBeFocused();
  await expect(page.getByTestId("save-state")).toHaveText("Deleted");
  await expectAccessible(page);

  await button(alert(page, "deleted in another tab"), "Save it again").click();
  await saved(page);
  await page.reload();
  await expect(await run(paragraph(page, 1))).toHaveText(counted);
});

test("with storage full a log still opens and runs, the notebook downloads, and saving resumes", async ({
  launch,
  baseURL,
}) => {
  const before = await launch();
  await openFiles(before, notebookFile(["1"], { title: "Old" }));
  // Chromium remembers for a while how much room it had, but not across a restart.
  const page = await launch();
  const devtools = await page.context().newCDPSession(page);
  const origin = String(baseURL);
  await devtools.send("Storage.overrideQuotaForOrigin", { origin, quotaSize: 1 });
  await goHome(page);
  await chooseFiles(page, "Choose files", notebookFile([COUNT]), shopLog());
  await expect(alert(page, "storage is full")).toBeVisible();
  await expect(page.getByTestId("save-state")).toHaveText("Not saved");
  await expect(await run(paragraph(page, 0))).toContainText("550");
  await titleOf(page).fill("Typed while full");
  await expectAccessible(page);
  const [counted] = JSON.parse(await downloaded(page, "Download the notebook")).paragraphs;
  expect(counted).toMatchObject({ title: "Typed while full", outputs: [{ text: "550\n" }] });

  await page.getByRole("link", { name: "Blimp home" }).click();
  await chooseAction(page, "Old", "Move to the trash");
  await button(page, "Delete it instead").click();
  await button(page, "Delete for good").click();
  await expect(page.getByText("1 notebook deleted for good.")).toBeVisible();
  await button(alert(page, "only in this tab"), "Open it").click();
  await expect(page.getByTestId("save-state")).toHaveText("Not saved");

  await devtools.send("Storage.overrideQuotaForOrigin", { origin });
  await saved(page);
  await page.reload();
  await expect(titleOf(page)).toHaveValue("Typed while full");
});

test("notebooks are renamed, copied, found, thrown away, backed up and restored", async ({ launch }) => {
  const page = await launch();
  const titles = page.getByRole("region", { name: /Your notebooks|Trash/ }).locator("li strong");
  const choose = (title: string, action: string) => chooseAction(page, title, action);
  await openFiles(page, notebookFile([COUNT], { title: "Shop" }), shopLog());
  await saved(page);
  await openFiles(page, notebookFile(["%md\nSlow pages"], { title: "Blog" }));
  await goHome(page);

  await choose("Shop", "Rename");
  await page.getByLabel("New title").fill("Store");
  await page.keyboard.press("Enter");
  await choose("Store", "Duplicate");
  await expect(titles).toHaveText(["Store (copy)", "Store", "Blog"]);
  await page.getByRole("searchbox").fill("pages SLOW");
  await expect(titles).toHaveText(["Blog"]);
  await page.getByRole("searchbox").clear();
  await expect(page.getByTestId("space")).toContainText(/take [\d.]+ [kM]B in this browser/);
  const backup = await downloaded(page, "Back up all");

  await choose("Blog", "Move to the trash");
  await expect(titles).toHaveText(["Store (copy)", "Store"]);
  await expect(button(page, "Actions for Store")).toBeFocused();
  await button(page, "Undo").press("Enter");
  await expect(button(page, "Actions for Blog")).toBeFocused();
  await choose("Blog", "Move to the trash");
  await expect(titles).toHaveText(["Store (copy)", "Store"]);
  await choose("Store", "Move to the trash");
  await expect(titles).toHaveText(["Store (copy)"]);
  await expectAccessible(page);
  await button(page, "Trash (2)").click();
  await button(page, "Restore Blog").click();
  await expect(titles).toHaveText(["Store"]);
  await expect(button(page, "Restore Store")).toBeFocused();
  await button(page, "Empty the trash").click();
  await button(page, "Delete for good").click();
  await expect(titles).toHaveText(["Store (copy)", "Blog"]);
  await expect(page.getByRole("heading", { name: "Your notebooks" })).toBeFocused();

  await chooseFiles(page, "Restore a backup", { name: "cut.json", content: backup.slice(0, -20) });
  await expect(alert(page, "This backup is damaged")).toBeVisible();
  await choose("Blog", "Rename");
  await page.getByLabel("New title").fill("Newer blog");
  await page.keyboard.press("Enter");
  await expect(titles).toHaveText(["Newer blog", "Store (copy)"]);
  await chooseFiles(page, "Restore a backup", { name: "backup.json", content: backup });
  await expect(page.getByText("1 notebook restored. 1 notebook newer here")).toBeVisible();
  await expect(titles).toHaveText(["Newer blog", "Store (copy)", "Store"]);

  await page.getByRole("link", { name: "Store (copy)" }).click();
  await expect(await run(paragraph(page, 0))).toContainText("550");
  await page.getByRole("link", { name: "Blimp home" }).click();
  await page.getByRole("link", { name: "Store access.log" }).click();
  await expect(page.getByText("which this browser does not have")).toBeVisible();
});

test("a revision is viewed and restored with its results, and what it replaces is kept", async ({ page }) => {
  await runNotebook(page, ["6 * 7"]);
  await button(page, "Revisions").click();
  await page.getByLabel("Name for the current version").fill("The answer");
  await page.keyboard.press("Enter");
  await expect(await chooseRevision(page, "The answer")).toContainText("42");
  await page.keyboard.press("Escape");
  await edit(paragraph(page, 0));
  await page.keyboard.type("0");
  await expect(await run(paragraph(page, 0))).toHaveText("420");

  await button(page, "Revisions").click();
  await expect(await chooseRevision(page, "Automatic")).toContainText("6 * 7");
  const chosen = await chooseRevision(page, "The answer");
  await expect(chosen).toContainText("42");
  await expect(page.getByRole("button", { name: "The answer" })).toContainText("Then: Edited “6 * 70”.");
  await expect(chosen.locator("del, ins")).toHaveText(["− 6 * 7", "+ 6 * 70"]);
  await expectAccessible(page);
  await button(chosen, "Restore").click();
  await expect(page.getByRole("dialog")).toHaveCount(0);
  await page.reload();
  await expect(outputOf(paragraph(page, 0))).toHaveText("42");
  await expect(page.getByTestId("stale")).toHaveCount(0);
  await button(page, "Revisions").click();
  await expect(await chooseRevision(page, "Before restoring")).toContainText("420");
});
