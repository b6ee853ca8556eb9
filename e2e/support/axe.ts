import AxeBuilder from "@axe-core/playwright";
import { expect, type Page } from "@playwright/test";

export async function switchTheme(page: Page, colorScheme: "light" | "dark"): Promise<void> {
  await page.emulateMedia({ colorScheme });
  await expect(page.locator("html")).toHaveAttribute("data-theme", colorScheme);
  await page.evaluate(() => Promise.allSettled(document.getAnimations().map(({ finished }) => finished)));
}

/** Expects no serious accessibility finding on the page as it stands, or in the part `within`, in light or in dark. */
export async function expectAccessible(page: Page, within = "html"): Promise<void> {
  for (const colorScheme of ["dark", "light"] as const) {
    await switchTheme(page, colorScheme);
    const axe = new AxeBuilder({ page }).include(within).exclude("iframe");
    // A theme changes only colours, so the other rules run once.
    if (colorScheme === "dark") axe.withRules(["color-contrast", "link-in-text-block"]);
    // Otherwise each check opens a second page, to merge the findings of frames.
    const { violations } = await axe.setLegacyMode().analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html} ${nodes[0].failureSummary}`)).toEqual([]);
  }
}
