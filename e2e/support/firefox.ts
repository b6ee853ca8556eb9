// Playwright cannot drive the Firefox that people install, so Puppeteer does, inside Playwright's test runner.
//
// While a driver is attached, and only then, Firefox 153 hangs about one time in fifty that a worker starts a worker.
// So tests must start none: keep logs small enough for the engine to read them in its own thread.

import { join } from "node:path";
import { expect } from "@playwright/test";
import puppeteer, { type Browser, type Page } from "puppeteer-core";
import { startBlimp } from "./command";
import { test as base } from "./profile";

/** A guard against hangs only. */
const PATIENCE_MS = 150_000;

type Fixtures = {
  /** The address of a server of the test's own. */
  blimp: string;
  /** Starts Firefox on the named profile, closing any earlier one, and gives its tab. Downloads go to `folder`. */
  firefox(profile?: string, preferences?: Record<string, unknown>): Promise<Page>;
};

export const test = base.extend<Fixtures>({
  async blimp({ folder }, use) {
    const { address, stop } = await startBlimp(["--port", "0", "--data-dir", join(folder, "shares")]);
    await use(address);
    await stop();
  },
  async firefox({ folder, viewport }, use) {
    let browser: Browser | undefined;
    await use(async (profile = "profile", preferences = {}) => {
      await browser?.close();
      browser = await puppeteer.launch({
        browser: "firefox",
        executablePath: process.env.FIREFOX ?? "/usr/bin/firefox-esr",
        userDataDir: join(folder, profile),
        defaultViewport: viewport,
        timeout: PATIENCE_MS,
        extraPrefsFirefox: {
          "browser.download.dir": folder,
          "browser.download.folderList": 2,
          // That panel would take the focus from the page.
          "browser.download.alwaysOpenPanel": false,
          // For `addParagraph`, which copies without a click.
          "dom.events.testing.asyncClipboard": true,
          // Firefox would otherwise call its makers' servers. The tests' own have addresses, and need no names.
          "network.dns.disabled": true,
          "network.proxy.type": 0,
          ...preferences,
        },
      });
      return newTab(browser);
    });
    await browser?.close();
  },
});

export async function newTab(browser: Browser): Promise<Page> {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  return page;
}

/** The selector of a paragraph, by its title. */
export const paragraph = (title: string) => `article[aria-label="${title}"]`;

export const LAST_PARAGRAPH = "article:last-of-type";

export const outputOf = (card: string) => `${card} [data-testid=outputs]`;

/** The text of each element that matches, as it is laid out, with its white space made single spaces. */
const textsOf = (page: Page, selector: string): Promise<string[]> =>
  // biome-ignore lint/performance/useDomNodeTextContent: textContent would run the figures of two cells together
  page.$$eval(selector, (all) => all.map((each) => (each as HTMLElement).innerText.replace(/\s+/g, " ").trim()));

/** For matchers that are tried until they hold, as Playwright's own are. */
export const expectText = (page: Page, selector: string) =>
  expect.poll(async () => (await textsOf(page, selector)).join("\n"), { message: selector });

/**
 * Presses the button that has this label or this text, once it is enabled. It uses the keyboard: Puppeteer does not
 * check what its click lands on, and a chart that is drawn late moves the buttons below it.
 */
export async function press(page: Page, name: string, within = "body"): Promise<void> {
  const path = `.//button[@aria-label="${name}" or normalize-space()="${name}"][not(@disabled)]`;
  const button = await page.locator(`${within} ::-p-xpath(${path})`).waitHandle();
  await button.press("Enter");
}

export async function idle(page: Page): Promise<void> {
  await page.waitForSelector("[data-testid=paragraphs][aria-busy=false]");
}

export const saved = (page: Page) => expectText(page, "[data-testid=save-state]").toBe("Saved");

/** Drops files from disk on the home page. No driver can drag in Firefox, so the files come by way of an input. */
export async function dropPaths(page: Page, ...paths: string[]): Promise<void> {
  await page.waitForSelector("[aria-label='Open a log'] button:enabled");
  const input = await page.evaluateHandle(() =>
    Object.assign(document.createElement("input"), { type: "file", multiple: true }),
  );
  await input.uploadFile(...paths);
  await input.evaluate(({ files }) => {
    const dataTransfer = new DataTransfer();
    for (const file of files ?? []) dataTransfer.items.add(file);
    for (const type of ["dragenter", "dragover", "drop"]) {
      document.body.dispatchEvent(new DragEvent(type, { dataTransfer, bubbles: true, cancelable: true }));
    }
  });
}

async function withControl(page: Page, key: "a" | "v" | "End"): Promise<void> {
  await page.keyboard.down("Control");
  await page.keyboard.press(key);
  await page.keyboard.up("Control");
}

/** Puts the caret at the end of a paragraph's code, in Monaco. */
export async function edit(page: Page, card: string): Promise<void> {
  await page.locator(card).wait();
  await page.focus(card);
  await page.keyboard.press("Enter");
  await page.waitForSelector(`${card} [data-editor=live] :focus`);
  await withControl(page, "End");
}

/** Adds a paragraph at the end, and gives its selector. The code is pasted, which closes no brackets. */
export async function addParagraph(page: Page, text: string): Promise<string> {
  await press(page, "Add TypeScript");
  await page.waitForSelector(`${LAST_PARAGRAPH} [data-editor=live] :focus`);
  const card = await page.$eval(LAST_PARAGRAPH, ({ id }) => `[id="${id}"]`);
  await page.evaluate((copied) => navigator.clipboard.writeText(copied), text);
  await withControl(page, "v");
  await expectText(page, `${card} [data-testid=editor]`).toContain(text.trim().split(/\s/)[0]);
  return card;
}

/** Adds a paragraph at the end and runs it, and gives the selector of its output. */
export async function runCode(page: Page, text: string): Promise<string> {
  const card = await addParagraph(page, text);
  await press(page, "Run paragraph", card);
  await page.waitForSelector(`${card}:is([data-status=finished], [data-status=failed])`);
  return outputOf(card);
}
