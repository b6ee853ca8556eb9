import { expect, type Locator, test } from "@playwright/test";
import { switchTheme } from "./support/axe";
import { faintControls } from "./support/contrast";
import { edit, paragraph, runNotebook } from "./support/notebook";

const ROWS = `spark.sql("SELECT concat('/a/long/path/', id % 3) AS endpoint, id * 123456789 AS requests FROM range(40)")`;

const CROWDED = [
  { title: "A title of some length", text: `z.show(${ROWS})` },
  { text: `z.show(${ROWS}, { chart: "bar" })`, hideCode: true },
  { text: `z.show(${ROWS}.selectExpr("sum(requests) AS requests"), { chart: "stats" })`, hideCode: true },
  {
    text: `z.textbox("path"); z.select("method", ["OPTIONS"]); z.checkbox("kinds", ["unclassified_crawlers"]);
      ${ROWS}.write.mode("overwrite").csv("out/a_long_folder_name")`,
    forms: [{ name: "path", value: "/entered" }],
    hideCode: true,
  },
  { text: "%sql\nSELECT no_such_column FROM range(1)" },
  { text: "%pyspark\nprint(1)", hideOutput: true },
  { text: "%md\n# Unbreakable_heading\n`some.code()`" },
];

/** What is drawn outside a card, or is a control that cannot be scrolled to. */
function spilled(card: Locator): Promise<string[]> {
  return card.evaluate((root) => {
    const edges = root.getBoundingClientRect();
    function isHeld(element: Element): boolean {
      const holds = element.matches("button, input, select") ? /auto|scroll/ : /auto|scroll|hidden|clip/;
      for (let above = element.parentElement; above && above !== root; above = above.parentElement) {
        if (holds.test(getComputedStyle(above).overflowX)) return true;
      }
      return false;
    }
    const outside = [...root.querySelectorAll("*")].filter((element) => {
      const { left, right, width } = element.getBoundingClientRect();
      const overflow = getComputedStyle(element).overflowX === "visible" ? element.scrollWidth : 0;
      const reach = Math.max(right, left + overflow);
      return width > 1 && (left < edges.left - 1 || reach > edges.right + 1) && !isHeld(element);
    });
    return outside.map((element) => element.outerHTML.slice(0, 120));
  });
}

test("nothing spills from a narrow paragraph, even beside a side panel", async ({ page }) => {
  await runNotebook(
    page,
    [1, 2].flatMap((width) => CROWDED.map((each) => ({ ...each, width }))),
  );
  for (const first of [0, CROWDED.length]) {
    const table = paragraph(page, first);
    await table.getByRole("gridcell").first().click();
    await table.getByRole("button", { name: "Search" }).click();
    await edit(paragraph(page, first));
    await page.keyboard.type(";1");
    await expect(paragraph(page, first).getByTestId("stale")).toBeVisible();
    await paragraph(page, first + 1)
      .getByRole("button", { name: "Chart settings" })
      .click();
  }
  // A panel takes as much from the paragraphs as a narrower window does.
  for (const width of [1280, 980]) {
    await page.setViewportSize({ width, height: 900 });
    for (const card of await page.getByRole("article").all()) await expect.poll(() => spilled(card)).toEqual([]);
  }
});

test("toolbars are plain to see at rest in both themes, and on a phone the tools are in a menu", async ({ page }) => {
  await runNotebook(page, CROWDED.slice(0, 3));
  await page.getByRole("button", { name: "Time zone: UTC" }).click();
  await page.keyboard.type("Buenos_Aires");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("button", { name: "Run stale (3)" })).toBeVisible();
  await page.mouse.move(0, 0);
  const bar = page.getByRole("banner");
  for (const theme of ["dark", "light"] as const) {
    await switchTheme(page, theme);
    expect(await faintControls(bar)).toEqual([]);
    // A column's own menu comes with the pointer or the focus.
    expect(await faintControls(page.getByRole("article"), "th *")).toEqual([]);
  }

  for (const width of [1101, 601, 360]) {
    await page.setViewportSize({ width, height: 800 });
    await expect.poll(() => spilled(bar)).toEqual([]);
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
  for (const [item, dialog] of [
    ["Files", "Files"],
    ["Time zone: America/", /zone/],
  ] as const) {
    await page.getByRole("button", { name: "Notebook menu" }).click();
    await page.getByRole("menuitem", { name: item }).click();
    await expect(page.getByRole("dialog", { name: dialog })).toBeInViewport({ ratio: 1 });
    await page.keyboard.press("Escape");
  }
});
