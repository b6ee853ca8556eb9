import { readFile } from "node:fs/promises";
import { expect, type Locator, type Page, test } from "@playwright/test";
import { ATTACKED_LOG, GOOGLEBOT, PROBER, PROBER_V6, READER } from "../engine/notebook/blocking/testing/attacked-log";
import { expectAccessible } from "./support/axe";
import { idle, openSample, outputOf, paragraph, runNotebook } from "./support/notebook";
import { downloadShare, openShareDialog } from "./support/share";

const button = (within: Locator | Page, name: string) => within.getByRole("button", { name, exact: true });

const openLog = (page: Page) =>
  runNotebook(
    page,
    [
      'const logs = spark.read.accessLog("access.log").cache();',
      { title: "Errors", text: 'z.show(logs.filter("response_code >= 400").groupBy("ip_address").count());' },
      { title: "Top", text: 'z.show(logs.groupBy("ip_address").count(), { chart: "bar", top: 2 });' },
    ],
    { name: "access.log", content: ATTACKED_LOG },
  );

test("a table and a top list give block lists that spare the innocent", async ({ page }) => {
  await openLog(page);
  const dialog = page.getByRole("dialog", { name: "Block list" });
  const list = dialog.getByRole("region", { name: "Blocked" });
  await button(paragraph(page, "Errors"), "Copy or download").click();
  await page.getByRole("menuitem", { name: "Copy as block list" }).press("Enter");
  await expect(list.locator("pre")).toHaveText(`deny ${PROBER};\ndeny ${PROBER_V6};`);
  await dialog.getByText("Google's addresses").click();
  await expect(dialog.getByText(GOOGLEBOT)).toBeVisible();
  await expect(dialog.getByRole("region", { name: "Path rules" })).toContainText('location = "/xmlrpc.php"');
  await expectAccessible(page, "[role=dialog]");

  await dialog.getByRole("checkbox").check();
  await button(dialog, "Plain addresses").click();
  const [file] = await Promise.all([page.waitForEvent("download"), button(list, "Download").click()]);
  expect(await readFile(await file.path(), "utf8")).toBe(`${PROBER}\n${READER}\n${PROBER_V6}\n`);
  await page.keyboard.press("Escape");
  await expect(button(paragraph(page, "Errors"), "Copy or download")).toBeFocused();

  await button(paragraph(page, "Top"), "Download chart").click();
  await expect(page.getByRole("menuitem", { name: "Copy as block list: all 7" })).toBeVisible();
  await page.getByRole("menuitem", { name: "Copy as block list: the 2 shown" }).click();
  await expect(list.locator("pre")).toHaveText(`deny ${PROBER};`);
  await button(list, "Copy").click();
  await expect(button(list, "Copied")).toBeVisible();
});

test("a cell, a bar and a line open one card, which leads on and is masked", async ({ page }) => {
  await openLog(page);
  const card = paragraph(page, `Client ${PROBER}`);
  const dialog = page.getByRole("dialog");
  await paragraph(page, "Errors").getByText(PROBER, { exact: true }).click();
  await button(page, "Client card").click();
  await expect(card).toBeFocused();
  await expect(button(card, "Copy as block list")).toBeInViewport();
  await expect(outputOf(card)).toContainText("United Kingdom");
  await expect(outputOf(card)).toContainText("POST /login ×436");
  await expectAccessible(page);

  await button(card, "Copy as block list").click();
  await expect(dialog.locator("pre")).toHaveText(`deny ${PROBER};`);
  await page.keyboard.press("Escape");

  await card.getByRole("button", { name: /^requests: 443/ }).click();
  await dialog.getByText("GET /.git/config").click();
  await button(dialog, "Client card for this ip_address").click();
  await expect(card).toBeFocused();
  await idle(page);

  const top = paragraph(page, "Top").getByRole("application");
  await top.press("Home");
  await top.press("Enter");
  await button(dialog, "Client card").click();
  await expect(card).toBeFocused();
  await expect(page.getByRole("article")).toHaveCount(4);

  await openShareDialog(page);
  const { content } = await downloadShare(page, "Notebook file");
  expect(content).toContain("POST /login ×436");
  expect(content).not.toContain(PROBER);
});

test("the overview's panels give block lists, and a finding opens the card of a client that it names", async ({
  page,
}) => {
  await openSample(page);
  const list = page.getByRole("region", { name: "Blocked" }).locator("pre");
  for (const panel of ["Security", "Top clients"]) {
    await paragraph(page, panel)
      .getByRole("button", { name: /^(Copy or download|Download chart)$/ })
      .last()
      .click();
    await page
      .getByRole("menuitem", { name: /block list/ })
      .last()
      .click();
    await expect(list).toContainText("deny 203.0.113.67;");
    await page.keyboard.press("Escape");
  }
  const findings = outputOf(paragraph(page, "Findings"));
  await button(findings, "203.0.113.67").click();
  await expect(outputOf(paragraph(page, "Client 203.0.113.67"))).toContainText("guessing passwords");
});
