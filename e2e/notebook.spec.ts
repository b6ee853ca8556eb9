// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the texts of paragraphs

import { expect, type Page, test } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import {
  addParagraph,
  chooseAction,
  goHome,
  idle,
  openFiles,
  openNotebook,
  outputOf,
  paragraph,
  run,
  runCode,
  runNotebook,
  saved,
  setCode,
} from "./support/notebook";
import { LOAD, shopLog } from "./support/shop-log";

const staleMarks = (page: Page) => page.getByTestId("stale");

async function command(page: Page, words: string): Promise<void> {
  await page.keyboard.press("ControlOrMeta+K");
  await page.getByRole("combobox", { name: "Command" }).fill(words);
  await page.keyboard.press("Enter");
}

async function runStale(page: Page): Promise<void> {
  await page.getByRole("button", { name: /Run stale/ }).click();
  await idle(page);
  await expect(staleMarks(page)).toHaveCount(0);
}

test("forms rerun their paragraph, and their values are kept", async ({ page }) => {
  const code = [
    'const path = z.textbox("path", "/");',
    'const client = z.select("client", ["192.0.2.1", "192.0.2.2"], "192.0.2.1");',
    'const codes = z.checkbox("codes", ["200", "404"], ["200", "404"]);',
    'const rows = logs.filter(F.col("endpoint").eq(path)).filter(F.col("ip_address").eq(client));',
    'console.log(`${await rows.filter(F.col("response_code").isin(...codes)).count()} requests`);',
  ];
  await runNotebook(page, [LOAD, { text: code.join("\n"), hideCode: true }], shopLog());
  const output = outputOf(paragraph(page, 1));
  await expect(output).toContainText("330 requests");
  await output.getByLabel("client").selectOption("192.0.2.2");
  await expect(output).toContainText("55 requests");
  await output.getByLabel("path").fill("/gone");
  await page.keyboard.press("Enter");
  await expect(output).toContainText("110 requests");
  await saved(page);
  await page.reload();
  await expect(output.getByLabel("path")).toHaveValue("/gone");
  await output.getByLabel("404").uncheck();
  await expect(output.getByText("0 requests", { exact: true })).toBeVisible();
});

test("a form in SQL is a value, and a notebook-wide one reruns all that show it", async ({ page }) => {
  const sql = "%sql SELECT concat(count(*), ' found') AS n FROM logs WHERE endpoint = '$${path=/gone}'";
  await runNotebook(page, [LOAD, sql, "%md Looking at **$${path=/gone}**"], shopLog());
  const table = outputOf(paragraph(page, 1));
  await expect(table).toContainText("110 found");
  await table.getByRole("textbox", { name: /^path/ }).fill("/cart");
  await page.keyboard.press("Enter");
  await expect(table).toContainText("55 found");
  await expect(paragraph(page, 2).locator("strong")).toHaveText("/cart");
  await table.getByRole("textbox", { name: /^path/ }).fill("x' OR '1'='1");
  await page.keyboard.press("Enter");
  await expect(table.getByText("0 found", { exact: true })).toBeVisible();
  await table.getByRole("textbox", { name: /^path/ }).fill("/");
  await page.keyboard.press("Shift+Enter");
  await expect(table).toContainText("385 found");
  // Leaving the box starts a run, which must not turn this press into one on Stop.
  await table.getByRole("textbox", { name: /^path/ }).fill("/cart");
  await page.getByRole("button", { name: "Run all", exact: true }).click({ delay: 20 });
  await expect(table).toContainText("55 found");
  await idle(page);
  await table.getByRole("button", { name: "Reset to the default" }).last().click();
  await expect(table).toContainText("110 found");
  await expect(table.getByRole("textbox", { name: /^path/ })).toBeFocused();
});

test("a name declared again is warned of, a deleted one is gone, and Restart ends a loop", async ({ page }) => {
  const rdd = (name: string, code: number) =>
    `const code = '" ${code}';\nconst ${name} = sc.textFile("access.log").filter((line) => line.includes(code));`;
  await runNotebook(page, [rdd("missing", 404), rdd("errors", 500), "await missing.count()"], shopLog());
  await expect(paragraph(page, 1)).toContainText("code is declared again here");
  await expect(outputOf(paragraph(page, 2))).toHaveText("55");
  await paragraph(page, 1).press("Delete");
  await expect(await run(paragraph(page, 1))).toHaveText("110");
  await expect(await runCode(page, "errors")).toContainText("errors is not defined");

  const loop = await addParagraph(page, "for (;;);");
  await page.keyboard.press("Shift+Enter");
  await expect(loop).toHaveAttribute("data-status", "running");
  await page.getByRole("button", { name: "Restart" }).click();
  await expect(loop).toHaveAttribute("data-status", "stopped");
  await expect(await run(paragraph(page, 1))).toHaveText("110");
});

test("changed code makes its dependents stale, and Run stale mends just those", async ({ page }) => {
  await runNotebook(
    page,
    [LOAD, 'const bad = logs.filter("response_code = 500");', "await bad.count()", "Math.random()"],
    shopLog(),
  );
  const untouched = await outputOf(paragraph(page, 3)).innerText();
  await setCode(paragraph(page, 1), 'const bad = logs.filter("response_code >= 400");');
  await expect(staleMarks(page)).toHaveText(["Stale: code changed", "Stale: an earlier paragraph changed"]);
  await saved(page);
  await page.reload();
  await expect(staleMarks(page)).toHaveCount(2);
  await runStale(page);
  await expect(outputOf(paragraph(page, 2))).toHaveText("165");
  await expect(outputOf(paragraph(page, 3))).toHaveText(untouched);
});

test("a replaced file makes its readers stale", async ({ page }) => {
  await runNotebook(page, [LOAD, "await logs.count()", "1 + 1"], shopLog());
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), command(page, "add files")]);
  await chooser.setFiles({ name: "access.log", mimeType: "text/plain", buffer: Buffer.from(shopLog(3).content) });
  await expect(staleMarks(page)).toHaveText(["Stale: file changed", "Stale: an earlier paragraph changed"]);
  await runStale(page);
  await expect(outputOf(paragraph(page, 1))).toHaveText("60");
});

test("the time-zone switch offers the log's own offset, and moves the days", async ({ page }) => {
  await runNotebook(
    page,
    [LOAD, 'console.log((await logs.selectExpr("min(to_date(ts)) AS day").first()).day)'],
    shopLog(),
  );
  await expect(outputOf(paragraph(page, 1))).toHaveText("2025-02-28");
  await page.getByRole("button", { name: "Time zone: UTC" }).click();
  await page.getByRole("option", { name: "+02:00 The log's own offset" }).click();
  await expect(staleMarks(page).last()).toHaveText("Stale: time zone changed");
  await runStale(page);
  await expect(outputOf(paragraph(page, 1))).toHaveText("2025-03-01");
});

test("after a reload, a paragraph first runs those it needs and no others", async ({ page }) => {
  await openNotebook(
    page,
    [
      LOAD,
      "1 + 1",
      "%sql CREATE TEMP VIEW gone AS SELECT * FROM logs WHERE response_code = 404",
      'await spark.table("gone").count()',
    ],
    shopLog(),
  );
  await saved(page);
  await page.reload();
  await expect(await run(paragraph(page, 3))).toHaveText("110");
  await expect(paragraph(page, 2)).toHaveAttribute("data-status", "finished");
  await expect(paragraph(page, 1)).toHaveAttribute("data-status", "idle");
});

test("run above leaves this paragraph out, and run below takes it in", async ({ page }) => {
  await openNotebook(page, ["1", "2", "3"]);
  await chooseAction(paragraph(page, 1), "Run all above");
  await idle(page);
  await expect(page.getByTestId("outputs")).toHaveText(["1"]);
  await chooseAction(paragraph(page, 0), "Clear output");
  await chooseAction(paragraph(page, 1), "Run this and all below");
  await expect(page.getByTestId("outputs")).toHaveText(["2", "3"]);
});

test("titles, widths and what is hidden are kept, and the report shows only results", async ({ page }) => {
  await runNotebook(page, ["11", "22", "33", "const quiet = 44;"]);
  await paragraph(page, 0).getByLabel("Paragraph title").fill("First");
  await chooseAction(paragraph(page, 0), "Width", "4 of 12 (third)");
  await chooseAction(paragraph(page, 1), "Width", "8 of 12 (two thirds)");
  await paragraph(page, 1).getByRole("button", { name: "Code", exact: true }).click();
  await chooseAction(paragraph(page, 2), "Hide output");
  await saved(page);
  await page.reload();

  await expect(page.getByTestId("outputs")).toHaveText(["11", "22"]);
  await expect(page.getByTestId("editor")).toHaveCount(3);
  const [left, right] = [await paragraph(page, "First").boundingBox(), await paragraph(page, 1).boundingBox()];
  expect(left?.y).toBe(right?.y);
  expect((right?.width ?? 0) / (left?.width ?? 1)).toBeCloseTo(2, 0);

  await page.getByRole("button", { name: "Report view" }).click();
  await expect(page.getByRole("article")).toHaveText(["First11", "22"]);
});

test("the outline and the palette go to a paragraph among a hundred", async ({ page }) => {
  await openNotebook(
    page,
    Array.from({ length: 100 }, (_, n) => ({
      title: `Step ${n}`,
      text: `const v${n} = ${n > 0 ? `v${n - 1}` : 0} + 1;\nv${n}`,
    })),
  );
  await page.getByRole("button", { name: "Outline" }).click();
  await page.getByRole("navigation", { name: "Outline" }).getByRole("button", { name: "Step 60" }).click();
  await expect(paragraph(page, "Step 60")).toBeInViewport();
  await command(page, "go step 99");
  await expect(paragraph(page, "Step 99")).toBeFocused();
  await page.keyboard.press("ControlOrMeta+K");
  await expect(page.getByRole("option", { name: /^Run paragraph/ })).toContainText("Shift+Enter");
  await page.getByRole("option", { name: /^Run paragraph/ }).click();
  await idle(page);
  await expect(outputOf(paragraph(page, "Step 99"))).toHaveText("100");
});

test("no page or dialog has a serious accessibility fault, in either theme", async ({ page }) => {
  await openFiles(page, shopLog());
  await paragraph(page, "Totals").getByRole("button", { name: "Code", exact: true }).click();
  await setCode(paragraph(page, "Load"), `${LOAD} // edited`);
  await expectAccessible(page);

  // Each change of theme draws every chart again, so the dialogs open over a small notebook.
  await runNotebook(page, [LOAD, 'z.show(logs.groupBy("method").count(), { chart: "bar" })'], shopLog());
  await setCode(paragraph(page, 0), `${LOAD} // edited`);
  for (const name of ["Share", "Commands", "Time zone: UTC", /Run details/]) {
    await page.getByRole("button", { name, exact: true }).first().click();
    await expect(page.getByRole("dialog")).toBeVisible();
    await expectAccessible(page, "[role=dialog]");
    await page.keyboard.press("Escape");
  }
  await goHome(page);
  await expect(page.getByRole("link", { name: /^access\.log/ })).toBeVisible();
  await expectAccessible(page);
});

test("a chosen theme is there before the page's scripts are", async ({ page }) => {
  await goHome(page);
  await page.getByRole("button", { name: "Dark theme" }).click();
  await page.route("**/_next/**/*.js", (route) => route.abort());
  await page.reload();
  await expect(page.locator("body")).toHaveCSS("background-color", "rgb(15, 17, 22)");
});
