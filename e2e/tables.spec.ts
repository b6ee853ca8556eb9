import { expect, type Locator, test } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { openNotebook, outputOf, paragraph, runNotebook } from "./support/notebook";
import { cellsAt, downloadFrom, rowAt } from "./support/outputs";
import { LOAD, shopLines } from "./support/shop-log";

const ITEMS = "SELECT id AS n, concat('item-', id % 7) AS name, CAST(NULL AS STRING) AS nothing FROM range(5000)";

async function sortDown(table: Locator, name: string): Promise<void> {
  await table.getByRole("button", { name, exact: true }).click({ clickCount: 2 });
  await expect(table.getByRole("columnheader", { name, exact: true })).toHaveAttribute("aria-sort", "descending");
}

test("scrolling, sorting, searching, filtering, summaries, charts and downloads cover all rows", async ({ page }) => {
  await runNotebook(page, ["%sql\nSELECT id + 1 AS n FROM range(3000000)", `%sql\n${ITEMS}`]);
  const [millions, table] = [0, 1].map((i) => outputOf(paragraph(page, i)));
  await expect(millions).toContainText("3,000,000 rows");
  await millions.getByRole("grid").hover();
  await page.mouse.wheel(0, 28 * 1500);
  await expect(cellsAt(millions, 1501)).toHaveText(["1,501"]);
  await millions.getByRole("grid").press("Control+End");
  await expect(cellsAt(millions, 3_000_000)).toHaveText(["3,000,000"]);
  await expect(rowAt(millions, 3_000_000)).toBeInViewport();
  const hiddenPixels = await cellsAt(millions, 3_000_000).evaluate((cell) => cell.scrollWidth - cell.clientWidth);
  expect(hiddenPixels, "the column has grown to fit its longer figures").toBe(0);
  expect(await millions.getByRole("row").count()).toBeLessThan(20);

  await sortDown(table, "n");
  await expect(cellsAt(table, 1)).toHaveText(["4,999", "item-1"]);
  await table.getByRole("button", { name: "Search" }).click();
  await table.getByRole("searchbox").fill("ITEM-3");
  await expect(table).toContainText("714 of 5,000 rows");

  await table.getByRole("button", { name: "Summary and filter of n", exact: true }).click();
  const panel = page.getByRole("dialog", { name: "n", exact: true });
  await expect(panel.locator("dd")).toHaveText(["714", "714", "0", "2,498.5"]);
  await panel.getByRole("textbox").fill("< 1200");
  await page.keyboard.press("Enter");
  await expect(panel.locator("dd")).toHaveText(["171", "171", "0", "598"]);
  await page.keyboard.press("Escape");
  await expect(cellsAt(table, 1)).toHaveText(["1,193", "item-3"]);

  await table.getByRole("button", { name: "Pie chart" }).click();
  await expect(table).toContainText("Filtered to 171 of 5,000 rows");
  expect(String(await downloadFrom(table, "Download chart", "SVG"))).toContain("n &lt; 1200, any column has ITEM-3");
  await table.getByRole("button", { name: "Table", exact: true }).click();
  await expect(cellsAt(table, 1)).toHaveText(["1,193", "item-3"]);

  await table.getByRole("searchbox").clear();
  await expect(table).toContainText("1,200 of 5,000 rows");
  const rows = JSON.parse(String(await downloadFrom(table, "Copy or download", "1,200 rows as JSON")));
  expect([rows.length, rows[0]]).toEqual([1200, { n: 1199, name: "item-2", nothing: null }]);
  await table.getByRole("button", { name: "Remove the filter on n" }).click();
  await expect(cellsAt(table, 1)).toHaveText(["4,999", "item-1"]);
  const lines = String(await downloadFrom(table, "Copy or download", "5,000 rows as CSV"))
    .trim()
    .split("\r\n");
  expect([lines.length, lines[0], lines[5000]]).toEqual([5001, "n,name,nothing", "0,item-0,"]);
});

test("with no query a table works from its saved rows, and says so", async ({ page }) => {
  const columns = [
    { name: "n", type: "bigint" },
    { name: "name", type: "string" },
  ];
  const rows = Array.from({ length: 1000 }, (_, n) => [n, `item-${n % 7}`]);
  const output = {
    kind: "data",
    version: 1,
    timeZone: "UTC",
    view: { chart: "table" },
    ordered: false,
    total: 5000,
    columns,
    rows,
  };
  await openNotebook(page, [{ text: `%sql\n${ITEMS}`, outputs: [output] }]);
  const table = outputOf(paragraph(page, 0));
  await expect(table).toContainText("Only the first 1,000 of 5,000 rows were saved");
  await sortDown(table, "n");
  await expect(cellsAt(table, 1)).toHaveText(["999", "item-5"]);
  await cellsAt(table, 1).last().click();
  await table.getByRole("button", { name: "Show only this value" }).click();
  await expect(table).toContainText("143 in the first 1,000 of 5,000 rows");
});

test("columns fold and resize, a long value is whole on demand, and rows are copied and saved", async ({
  page,
  context,
}) => {
  const long = "%sql\nSELECT id AS n, concat(repeat('long ', 900), 'end') AS text, NULL AS nothing FROM range(2)";
  await runNotebook(page, [long, "%sql\nSELECT '=1+1' AS agent, -1200 AS n"]);
  const [table, formula] = [0, 1].map((i) => outputOf(paragraph(page, i)));
  await expect(table.getByRole("columnheader")).toHaveText(["n", "text"]);
  await table.getByRole("button", { name: "Show 1 empty column" }).click();
  await expect(table.getByRole("columnheader")).toHaveText(["n", "text", "nothing"]);
  expect((await table.getByRole("grid").boundingBox())?.height).toBe(30 + 2 * 28);

  const header = table.getByRole("columnheader", { name: "n", exact: true });
  const { x, y, width } = (await header.boundingBox()) ?? { x: 0, y: 0, width: 0 };
  await page.mouse.move(x + width - 3, y + 15);
  await page.mouse.down();
  await page.mouse.move(x + width + 97, y + 15);
  await page.mouse.up();
  await expect(header).toHaveCSS("width", `${width + 100}px`);

  await cellsAt(table, 2).nth(1).click();
  await expect(table.getByRole("region", { name: "Selected value" }).locator("pre")).toHaveText(
    `${"long ".repeat(900)}end`,
  );

  await context.grantPermissions(["clipboard-read", "clipboard-write"]);
  expect(String(await downloadFrom(formula, "Copy or download", "as CSV"))).toBe("agent,n\r\n'=1+1,-1200\r\n");
  await formula.getByRole("button", { name: "Copy or download" }).click();
  await page.getByRole("menuitem", { name: "Copy as Markdown" }).click();
  await expect(formula).toContainText("Copied 1 row");
  expect(await page.evaluate(() => navigator.clipboard.readText())).toBe(
    "| agent | n |\n| --- | ---: |\n| =1+1 | -1,200 |\n",
  );
});

test("a key that is pressed the moment the lines take the focus is not lost", async ({ page }) => {
  const lines = shopLines(30);
  const codes = "%sql\nSELECT response_code, count(*) AS n FROM logs GROUP BY 1 ORDER BY 1 DESC";
  await runNotebook(page, [LOAD, codes], { name: "access.log", content: `${lines.join("\n")}\n` });
  const table = outputOf(page.getByRole("article").last());
  await cellsAt(table, 1).last().click();
  await page.evaluate(() => {
    document.addEventListener("focusin", ({ target }) => {
      if (!(target instanceof Element) || target.role !== "listbox") return;
      queueMicrotask(() => target.dispatchEvent(new KeyboardEvent("keydown", { key: "End", bubbles: true })));
    });
  });
  await table.getByRole("button", { name: "Source rows" }).click();
  const selected = page.getByRole("dialog").getByRole("option", { selected: true });
  await expect(selected).toHaveText(`access.log 4650 ${lines[4649]}`);
});

test("a line leads to its fields, its neighbours and a filter, and what a click opens is seen", async ({ page }) => {
  const lines = shopLines(30);
  // The last of the 465 failures is followed by a line that is not a request.
  const log = { name: "access.log", content: `${lines.join("\n")}\n<b>junk</b>\u202e\n` };
  const codes = "%sql\nSELECT response_code, count(*) AS n FROM logs GROUP BY 1 ORDER BY 1 DESC";
  await page.setViewportSize({ width: 1280, height: 600 });
  await runNotebook(page, [LOAD, codes], log);
  const table = outputOf(page.getByRole("article").last());
  await cellsAt(table, 1)
    .last()
    .evaluate((cell) => cell.scrollIntoView({ block: "end" }));
  await cellsAt(table, 1).last().click();
  await expect(table.getByRole("region", { name: "Selected value" })).toBeInViewport({ ratio: 1 });
  await table.getByRole("button", { name: "Source rows" }).click();

  const dialog = page.getByRole("dialog");
  const selected = dialog.getByRole("option", { selected: true });
  await expect(dialog).toContainText("465 source rows");
  await expect(dialog.getByRole("listbox")).toBeFocused();
  await page.keyboard.press("End");
  await expect(selected).toHaveText(`access.log 4650 ${lines[4649]}`);
  await dialog.getByRole("button", { name: "Wrap" }).click();
  await expect(selected).toBeInViewport({ ratio: 0.9 });

  await dialog.getByRole("button", { name: "Show the lines around it" }).click();
  await expect(dialog.getByRole("option").last()).toHaveText("access.log 4651 rejected <b>junk</b>\\u{202e}");
  await expectAccessible(page);
  await dialog.getByRole("button", { name: "Earlier lines" }).click();
  await expect(dialog).toContainText("Lines 4,550 to 4,651 of access.log");
  await page.keyboard.press("Escape");
  await expect(selected).toContainText("4650");
  await expect(selected).toBeInViewport();

  await dialog.getByRole("searchbox").fill("02/mar");
  await expect(dialog.getByRole("listbox").locator("mark")).toHaveText(["02/Mar", "02/Mar"]);
  await dialog.getByRole("button", { name: "Table" }).click();
  await expect(dialog).toContainText("2 of 465 rows");
  await dialog.getByRole("button", { name: "Back to the lines" }).click();
  await page.keyboard.press("ArrowDown");
  await dialog.getByRole("button", { name: "Exclude this method" }).click();
  await expect(cellsAt(table, 1)).toHaveText(["404", "930"]);
});
