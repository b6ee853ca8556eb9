import { spawnSync } from "node:child_process";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { pathToFileURL } from "node:url";
import { expect, type Page, test } from "@playwright/test";
import { PALETTES } from "../engine/notebook/display/plot/colors";
import { PLANTED, PLANTED_ERRORS, PLANTED_LOG, REVEALING } from "../engine/notebook/mask/testing/planted";
import { unsealNotebook } from "../engine/notebook/share/seal";
import { idle, notebookFile, openFiles, outputOf, paragraph, run, runNotebook, saved } from "./support/notebook";
import { downloadShare, makeLink, openShareDialog } from "./support/share";

const PARAGRAPHS = Object.entries(REVEALING).map(([title, text]) => ({ title, text }));
const LOG = { name: "access.log", content: PLANTED_LOG };

const leaks = (text: string) => text.match(new RegExp(PLANTED, "gi")) ?? [];

async function written(name: string, content: string | Uint8Array): Promise<string> {
  await mkdir(test.info().outputDir, { recursive: true });
  await writeFile(test.info().outputPath(name), content);
  return test.info().outputPath(name);
}

/** Opens a report from the disk, and gives the list that its requests and errors are added to. */
async function openReport(page: Page, path: string): Promise<string[]> {
  const events: string[] = [];
  const address = pathToFileURL(path).href;
  page.on("request", (request) => request.url() === address || events.push(request.url()));
  page.on("console", (message) => message.type() === "error" && events.push(message.text()));
  page.on("pageerror", (error) => events.push(error.message));
  await page.goto(address);
  await expect(paragraph(page, "Clients").getByLabel(/^ip-[\da-f]{8}, count: 8$/)).toBeVisible();
  return events;
}

/** Prints from a dark browser in which no panel has had its turn to be drawn, and looks at the page as it is printed. */
async function expectPrintedAtOnce(page: Page, path: string): Promise<void> {
  const reader = await page.context().newPage();
  await reader.emulateMedia({ colorScheme: "dark" });
  await reader.addInitScript(() => {
    IntersectionObserver.prototype.observe = () => {};
    window.requestIdleCallback = () => 0;
    addEventListener("afterprint", () => Object.assign(window, { printed: document.body.innerHTML }));
  });
  await reader.goto(pathToFileURL(path).href);
  await reader.pdf();
  const printed = await reader.evaluate<string>("printed.slice(printed.lastIndexOf('<main'))");
  expect(printed).toMatch(/aria-label="ip-[\da-f]{8}, count: 8"/);
  expect(printed).toContain("<table");
  expect(printed).toContain(PALETTES.light.series[0]);
  expect(printed).not.toContain(PALETTES.dark.series[0]);
  await reader.close();
}

test("planted visitors are in no kind of masked share, and stay in the sender's copy", async ({ page, context }) => {
  await runNotebook(page, PARAGRAPHS, LOG, { name: "error.log", content: PLANTED_ERRORS });
  await saved(page);
  await page.reload();
  await idle(page);
  await openShareDialog(page);
  const preview = page.getByRole("region", { name: "Preview" });
  await expect(preview.getByLabel(/^ip-[\da-f]{8}, count: 8$/)).toBeVisible();
  await expect(preview).toContainText("best effort");
  await expect(page.getByRole("dialog")).toContainText("Only this machine can open");

  const file = await downloadShare(page, "Notebook file");
  const report = await downloadShare(page, "HTML report");
  const [address, key] = (await makeLink(page)).split("#");
  const sealed = await (await page.request.get(address.replace("/share/", "/api/shares/"))).body();
  expect(await unsealNotebook(sealed, key)).toBe(file.content);
  expect(leaks(file.content + report.content)).toEqual([]);
  expect(file.content).toContain("Chrome/120.0.0.0");
  await preview.getByLabel("As text").check();
  expect(await preview.locator("pre").textContent()).toBe(file.content.slice(0, 100_000));

  await page.getByLabel("Mask addresses").uncheck();
  await expect(page.getByRole("button", { name: "Copy link" })).toBeVisible();
  const unmasked = await downloadShare(page, "Notebook file");
  expect(unmasked.content).toContain("xanthippe");
  await page.keyboard.press("Escape");
  await expect(paragraph(page, "Clients").getByLabel("203.0.113.77, count: 8")).toBeVisible();

  // Passed on by someone who has neither the log nor the plans.
  await openFiles(page, unmasked);
  await openShareDialog(page);
  expect(leaks((await downloadShare(page, "Notebook file")).content)).toEqual([]);

  const reader = await context.newPage();
  const events = await openReport(reader, await written(report.name, report.content));
  const table = paragraph(reader, "Nested");
  await table.scrollIntoViewIfNeeded();
  const sort = table.getByRole("button", { name: /^bytes/ }).first();
  await sort.click();
  await expect(table.getByRole("row").nth(1)).toContainText("500");
  await reader.setViewportSize({ width: 390, height: 800 });
  await expect.poll(() => reader.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
  // On paper a table has all its rows, and not just those in view.
  await reader.emulateMedia({ media: "print" });
  await reader.evaluate(() => dispatchEvent(new Event("beforeprint")));
  await expect(paragraph(reader, "Everything").getByRole("row")).toHaveCount(22);
  expect(events).toEqual([]);
});

test("the data goes along only when ticked, and the recipient runs it only when they ask", async ({ page }) => {
  await runNotebook(page, [REVEALING.Load, { title: "Total", text: "await logs.count()" }], LOG);
  await openShareDialog(page);
  await page.getByLabel("Include the data").check();
  await expect(page.getByRole("dialog")).toContainText("The data is not masked");
  await page.getByLabel("Include results").uncheck();
  const file = await downloadShare(page, "Notebook file");
  expect(atob(JSON.parse(file.content).data[0].base64)).toBe(PLANTED_LOG);
  expect((await downloadShare(page, "HTML report")).content).not.toContain(btoa(PLANTED_LOG).slice(0, 100));

  await page.goto(await makeLink(page));
  await page.getByRole("button", { name: "Make a copy" }).click();
  await expect(page.locator("article[data-status=idle]")).toHaveCount(2);
  await expect(outputOf(paragraph(page, "Total"))).toHaveCount(0);
  await expect(await run(paragraph(page, "Total"))).toHaveText("21");
});

test("blimp run --html writes the same report, masked unless told otherwise", async ({ page }) => {
  const log = await written("today.log", PLANTED_LOG);
  const files = ["--file", `access.log=${log}`, "--file", `error.log=${await written("today.err", PLANTED_ERRORS)}`];
  const hostile = { title: "</script><!--<script>", text: 'z.html(`<img src="http://127.0.0.1:1/x" alt="none">`)' };
  const { content } = notebookFile([...PARAGRAPHS, hostile], { title: "</title><b>" }) as { content: string };
  const out = test.info().outputPath("report.html");
  const blimp = (...args: string[]) =>
    spawnSync(process.execPath, ["bin/blimp.js", "run", ...files, "--html", out, ...args]).status;

  expect(blimp(await written("nightly.blimp.json", content))).toBe(0);
  const report = await readFile(out, "utf8");
  expect(leaks(report)).toEqual([]);
  await expectPrintedAtOnce(page, out);
  const events = await openReport(page, out);
  await expect(page).toHaveTitle("</title><b>");
  await expect(outputOf(paragraph(page, hostile.title))).toHaveText("none");
  expect(events).toEqual([]);

  expect(blimp(await written("fails.ts", 'throw new Error("no")'))).toBe(1);
  expect(await readFile(out, "utf8")).toBe(report);
  const script = `const logs = spark.read.accessLog(args[0]);\n${REVEALING.Clients};\nz.show(logs.select("_file"));`;
  expect(blimp("--no-mask", await written("script.ts", script), log)).toBe(0);
  expect(await readFile(out, "utf8")).not.toContain(test.info().outputDir);
  await page.reload();
  await expect(page.getByLabel("203.0.113.77, count: 8")).toBeVisible();
});
