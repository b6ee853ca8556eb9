import { expect, test } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { chooseFiles, goHome, idle, openNotebook, outputOf, paragraph, saved } from "./support/notebook";
import { shopLog } from "./support/shop-log";

test("an empty notebook reads a log, and the panel puts its names at the caret", async ({ page }) => {
  await goHome(page);
  await page.getByRole("button", { name: "New notebook" }).click();
  await expect(page.getByRole("region", { name: "Start with a log" })).toBeVisible();
  await chooseFiles(page, "Choose files", shopLog());
  await expect(outputOf(paragraph(page, "Read the log"))).toContainText("Requests read: 550.");
  await expect(page.getByRole("region", { name: "Start with a log" })).toBeHidden();

  const frames = page.getByRole("region", { name: "DataFrames" });
  const column = (name: string) => frames.getByRole("button", { name: new RegExp(`^${name} `) });
  await expect(column("response_code")).toHaveText("response_codeint200 · 404 · 500");
  await expectAccessible(page);
  await expect(paragraph(page, 1).getByTestId("editor")).toHaveAttribute("data-editor", "live");
  await page.keyboard.type("%sql SELECT ");
  await page.keyboard.press("ControlOrMeta+K");
  await page.keyboard.type("find a function");
  await page.keyboard.press("Enter");
  await expect(page.getByLabel("Search functions")).toBeFocused();
  await page.keyboard.type("max");
  await page.keyboard.press("Enter");
  await page.getByRole("tab", { name: "Data" }).click();
  await column("response_code").click();
  await page.keyboard.press("End");
  await page.keyboard.type(" FROM");
  await frames.getByRole("button", { name: "logs", exact: true }).click();
  await page.keyboard.press("Shift+Enter");
  await expect(outputOf(paragraph(page, "SELECT max(response_code) FROM logs"))).toContainText("500");

  await idle(page);
  await saved(page);
  await page.reload();
  await expect(column("ts")).toContainText("2025-02-28 22:30:00");
  await paragraph(page, "Read the log").press("Delete");
  await expect(frames.getByRole("button")).toHaveCount(0);
});

test("a recipe is found by keyboard, fits the notebook, and says what the log lacks", async ({ page }) => {
  await openNotebook(page, ['const hits = spark.read.accessLog("access.log");'], shopLog());
  await page.keyboard.press("ControlOrMeta+B");
  await expect(page.getByRole("tab", { name: "Data" })).toBeFocused();
  await page.keyboard.press("ArrowRight");
  await expect(page.getByRole("tab", { name: "Recipes" })).toBeFocused();
  await page.keyboard.press("ArrowDown");
  await page.keyboard.type("p95");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("tabpanel").getByRole("alert")).toContainText("No request in hits has a response time");
  await page.getByLabel("Search recipes").fill("404");
  await page.keyboard.press("Enter");
  const recipe = paragraph(page, "Paths not found");
  await expect(recipe).toBeFocused();
  await expect(recipe).toContainText("const notFound = hits");
  await expect(outputOf(recipe)).toContainText("/gone110");
});
