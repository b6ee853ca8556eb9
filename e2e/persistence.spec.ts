import { readFile } from "node:fs/promises";
import { devices, expect, type Page } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { goHome, idle, openNotebook, paragraph, saved } from "./support/notebook";
import { test } from "./support/profile";

const notice = (page: Page) => page.getByTestId("storage-risk");
const backUp = (page: Page) => notice(page).getByRole("button", { name: "Back up now" });
const ask = (page: Page) => notice(page).getByRole("button", { name: "Ask it to keep them" });

async function homeWithNotebook(page: Page): Promise<void> {
  await openNotebook(page, ["6 * 7"]);
  await saved(page);
  await goHome(page);
}

/** The browser agrees only once it is asked. Any sooner, the page might notice by itself and remove the button. */
async function askAndGrant(page: Page): Promise<void> {
  const devtools = await page.context().newCDPSession(page);
  const { origin } = new URL(page.url());
  await page.exposeFunction("grant", () =>
    devtools.send("Browser.grantPermissions", { origin, permissions: ["durableStorage"] }),
  );
  await page.evaluate(() => {
    const persist = navigator.storage.persist.bind(navigator.storage);
    navigator.storage.persist = () => Reflect.get(window, "grant")().then(persist);
  });
  await ask(page).click();
}

test("the home page says what may be lost and when the last backup was, until storage is persistent", async ({
  launch,
}) => {
  let page = await launch();
  await goHome(page);
  await expect(page.getByText("None yet at")).toBeVisible();
  await expect(notice(page)).toHaveCount(0);
  await homeWithNotebook(page);
  await expect(notice(page)).toContainText("without asking, if the disk runs short of room.Last backup: never.");
  await expectAccessible(page);

  // A backup that fails is no backup.
  await page.evaluate(() => {
    URL.createObjectURL = () => {
      throw new Error("no room");
    };
  });
  await backUp(page).click();
  await expect(page.getByRole("main").getByRole("alert")).toContainText("no room");
  await page.reload();
  await expect(notice(page)).toContainText("Last backup: never.");

  const [download] = await Promise.all([page.waitForEvent("download"), backUp(page).click()]);
  const { notebooks } = JSON.parse(await readFile(await download.path(), "utf8"));
  expect(notebooks).toMatchObject([{ notebook: { paragraphs: [{ text: ["6 * 7"] }] } }]);
  await expect(notice(page)).toContainText(/Last backup: (just now|.* ago)\. No notebook has changed since\./);

  page = await launch();
  await page.clock.setSystemTime(Date.now() + 3.5 * 86_400_000);
  await goHome(page);
  async function visit(change?: () => Promise<void>) {
    await page.getByRole("link", { name: /^Test/ }).click();
    await idle(page);
    await change?.();
    await page.getByRole("link", { name: "Blimp home" }).click();
  }
  await visit();
  await expect(notice(page)).toContainText("Last backup: 3 days ago. No notebook has changed since.");
  await visit(() => paragraph(page, 0).getByLabel("Paragraph title").fill("The answer"));
  await expect(notice(page)).toContainText("Last backup: 3 days ago. 1 notebook has changed since.");

  await ask(page).click();
  await expect(notice(page)).toContainText("The browser declined to keep them. Bookmarking");
  await askAndGrant(page);
  await expect(notice(page)).toHaveCount(0);
  await expect(page.getByRole("heading", { name: "Your notebooks" })).toBeFocused();
  await page.reload();
  await expect(page.getByTestId("space")).toContainText("It keeps them until you clear this site's data.");
  await expect(notice(page)).toHaveCount(0);
  await expectAccessible(page);
});

test("a second home tab hears of a backup, and of the browser's promise", async ({ launch }) => {
  const page = await launch();
  await homeWithNotebook(page);
  const other = await page.context().newPage();
  await goHome(other);
  await expect(notice(other)).toContainText("Last backup: never.");
  await backUp(page).click();
  await expect(notice(other)).toContainText("No notebook has changed since.");

  await askAndGrant(page);
  await expect(notice(other)).toHaveCount(0);
});

test.describe("on an iPhone", () => {
  const { userAgent, viewport } = devices["iPhone 15"];
  test.use({ userAgent, viewport });

  test("the notice tells of seven days, and over plain http offers only the backup", async ({ page }) => {
    await page.addInitScript(() => {
      Reflect.deleteProperty(Navigator.prototype, "storage");
      Object.defineProperty(window, "isSecureContext", { value: false });
    });
    await homeWithNotebook(page);
    await expect(notice(page)).toContainText("Safari may delete your notebooks after seven days without a visit");
    await expect(notice(page)).toContainText("Over plain http it cannot be asked to keep them.");
    await expect(notice(page).getByRole("button")).toHaveText(["Back up now"]);
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(viewport.width);
    await expectAccessible(page);
  });
});
