import { expect, test } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { chooseFiles, goHome, idle, openNotebook, outputOf, paragraph, run, saved, setCode } from "./support/notebook";
import { shopLog } from "./support/shop-log";

test("an empty notebook reads a log, and the panel puts its names at the caret", async ({ page }) => {
  await goHome(page);
  await page.getByRole("button", { name: "New notebook" }).click();
  await expect(page.getByRole("region", { name: "Start with a log" })).toBeVisible();
  await chooseFiles(page, "Choose files", shopLog());
  await expect(outputOf(paragraph(page, "Read the log"))).toContainText(/550 rows.*Lines rejected: 0/);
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

test("a log that comes after the code is read above it, in place of a file that is no log", async ({ page }) => {
  await goHome(page);
  await page.getByRole("button", { name: "New notebook" }).click();
  await setCode(paragraph(page, 0), "await logs.count()");
  await expect(await run(paragraph(page, 0))).toContainText("Add a log");
  await chooseFiles(page, "Choose files", {
    name: "pic.png",
    content: Uint8Array.of(0x89, 80, 78, 71, 13, 10, 26, 10),
  });
  await expect(page.getByRole("button", { name: "Choose another file" })).toBeVisible();
  await expect(page.getByRole("button", { name: /Name its fields|Show it as text/ })).toHaveCount(0);

  await page.getByRole("button", { name: "Files", exact: true }).click();
  await chooseFiles(page, "Add files", shopLog());
  await page.getByRole("button", { name: "Read access.log" }).click();
  await page.keyboard.press("Escape");
  await expect(outputOf(paragraph(page, "Read the log"))).toContainText("Lines rejected: 0");
  await expect(outputOf(paragraph(page, 1))).toHaveText("550");
  await expect(page.getByRole("article")).toHaveCount(2);
  await expect(page).toHaveTitle(/^access\.log/);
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
