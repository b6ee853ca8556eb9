import { spawnSync } from "node:child_process";
import { writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { expect, test } from "@playwright/test";
import { idle, openFiles, outputOf, paragraph } from "./support/notebook";
import { downloadShare, makeLink, openShareDialog } from "./support/share";

const content = Array.from({ length: 40 }, (_, at) => {
  const [path, status] = at % 4 === 0 ? ["/pay", 500] : ["/", 200];
  return `${JSON.stringify({ method: "GET", path, status, request_time: 0.01 })}\n`;
}).join("");

test("a log with no time and no client has an overview that can be searched and shared", async ({ page }) => {
  await openFiles(page, { name: "app.log", content });
  const totals = outputOf(paragraph(page, "Totals")).locator("dd");
  const folded = page.getByRole("region", { name: "Panels with nothing to show" });
  await expect(totals.first()).toHaveText("40");
  await expect(paragraph(page, "Findings")).toContainText("These requests have no time");
  await expect(paragraph(page, "Failing routes")).toContainText("/pay");
  for (const name of ["Timeline", "Top clients"]) {
    await expect(folded.getByRole("button", { name, exact: true })).toBeVisible();
  }

  await page.getByRole("button", { name: "Time range" }).click();
  await expect(page.getByRole("dialog", { name: "Time range" })).toHaveText(/^No request in this log has a time/);
  await page.keyboard.press("Escape");

  const search = page.getByPlaceholder(/^Search: words/);
  await search.fill("status:5xx");
  await search.press("Enter");
  await expect(totals.first()).toHaveText("10");
  await idle(page);
  await page.getByRole("button", { name: "Lines", exact: true }).click();
  await expect(page.getByRole("dialog")).toContainText("/pay");
  await page.getByRole("dialog").getByRole("button", { name: "Close" }).click();

  await openShareDialog(page);
  const reader = await page.context().newPage();
  await reader.goto(await makeLink(page));
  await expect(paragraph(reader, "Findings")).toContainText("These requests have no time");
  await expect(paragraph(reader, "Failing routes")).toContainText("/pay");
  await expect(paragraph(reader, "Timeline")).toHaveCount(0);

  const [saved, log, report] = ["app.blimp.json", "app.log", "app.html"].map((name) => test.info().outputPath(name));
  await writeFile(saved, (await downloadShare(page, "Notebook file")).content);
  await writeFile(log, content.replaceAll('"method":"GET",', '"remote_addr":"192.0.2.1",'));
  const command = ["bin/blimp.js", "run", "--file", `app.log=${log}`, "--html", report, saved];
  expect(spawnSync(process.execPath, command).status).toBe(0);
  await reader.goto(pathToFileURL(report).href);
  await expect(paragraph(reader, "Top clients")).toBeVisible();
  await expect(paragraph(reader, "Methods")).toHaveCount(0);
});
