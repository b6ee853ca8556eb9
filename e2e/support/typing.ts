import { expect, type Page } from "@playwright/test";

export const suggestions = (page: Page) => page.locator(".suggest-widget.visible .monaco-list-row");

const MILLISECONDS_A_KEY = 35;

/** Types key by key. At each `…` the typist pauses until suggestions show, which is when a key could be taken amiss. */
export async function type(page: Page, text: string): Promise<void> {
  for (const [index, stretch] of text.split("…").entries()) {
    if (index > 0) await expect(suggestions(page).first()).toBeVisible();
    await page.keyboard.type(stretch, { delay: MILLISECONDS_A_KEY });
  }
}
