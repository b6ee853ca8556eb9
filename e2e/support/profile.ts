import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type BrowserContext, test as base, type Page } from "@playwright/test";

type Fixtures = {
  /** An empty folder, removed afterwards. */
  folder: string;
  /**
   * Starts a browser on a profile on disk, closing any earlier one, and gives its page. Each call in a test opens the
   * same profile. Playwright's usual context keeps only a reference to a stored file, so it cannot test storage.
   */
  launch(): Promise<Page>;
};

export const test = base.extend<Fixtures>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  async folder({}, use) {
    const folder = await mkdtemp(join(tmpdir(), "blimp-e2e-"));
    await use(folder);
    await rm(folder, { recursive: true, force: true, maxRetries: 5 });
  },
  async launch({ playwright, launchOptions, baseURL, viewport, folder }, use) {
    let context: BrowserContext | undefined;
    await use(async () => {
      await context?.close();
      context = await playwright.chromium.launchPersistentContext(join(folder, "profile"), {
        ...launchOptions,
        baseURL,
        viewport,
      });
      return context.pages()[0];
    });
    await context?.close();
  },
});

/** Runs in a page. For as long as that lives, every save of a notebook waits its turn, as on a slow disk. */
export const keepDatabaseBusy = () =>
  new Promise<void>((resolve) => {
    const opening = indexedDB.open("blimp-notebooks");
    opening.onsuccess = () => {
      const store = opening.result.transaction(["notebooks", "partings"], "readwrite").objectStore("notebooks");
      function askAgain() {
        store.count().onsuccess = askAgain;
        resolve();
      }
      store.count().onsuccess = askAgain;
    };
  });
