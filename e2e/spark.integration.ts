import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, type Locator, type Page, test } from "@playwright/test";
import { sampleLog } from "../bin/build/sample/traffic";
import { PANELS } from "../engine/notebook/overview/overview";
import { sparkServer } from "../engine/testing/spark-server";
import { answers } from "./support/answers";
import { expectAccessible } from "./support/axe";
import { type Served, startBlimp } from "./support/command";
import { chooseFiles, idle, notebookFile, outputOf, paragraph, run, runAll, type TestFile } from "./support/notebook";

const lines = sampleLog()
  .trimEnd()
  .split("\n")
  .filter((_, index) => index % 20 === 0);
const folder = mkdtempSync(join(tmpdir(), "blimp-cluster-"));
const LOG = join(folder, "access.log");
const SECRET = "not-for-the-browser";

let spark: Awaited<ReturnType<typeof sparkServer>>;
let blimp: Served;

test.beforeAll(async () => {
  writeFileSync(LOG, `${lines.join("\n")}\njunk\n`);
  spark = await sparkServer();
  blimp = await startBlimp(["--port", "0", "--data-dir", folder, "--spark", `${spark.url}/;x-key=${SECRET}`]);
});

test.afterAll(async () => {
  await blimp?.stop();
  await spark?.stop();
  rmSync(folder, { recursive: true });
});

const button = (within: Locator | Page, name: string) => within.getByRole("button", { name, exact: true });

async function open(page: Page, ...files: TestFile[]): Promise<void> {
  await page.goto(blimp.address);
  await expect(button(page, "Open on Spark")).toBeVisible();
  await chooseFiles(page, "Choose files", ...files);
  await idle(page);
}

async function runOn(page: Page, backend: "Spark" | "This browser"): Promise<void> {
  await page.getByRole("button", { name: /^Runs on/ }).click();
  await page.getByRole("menu").getByText(backend, { exact: true }).click();
  await expect(button(page, `Runs on: ${backend}`)).toBeVisible();
}

/** Spark neither judges nor places clients, so the panels that do differ there. */
const LOCAL_PANELS = PANELS.filter(({ text }) => /trafficKind|suspects|ip_country/.test(text)).map(
  ({ title }) => title,
);

const shared = (all: readonly { title: string }[]) => all.filter(({ title }) => !LOCAL_PANELS.includes(title));

test("the overview of a log on Spark is that of the same log dropped, and its bars lead to lines", async ({ page }) => {
  await open(page, LOG);
  const here = await answers(page);
  expect(here.length).toBeGreaterThan(12);

  let told = "";
  page.on("response", async (response) => {
    const text = await response.text().catch(() => "");
    told += text;
  });
  await page.goto(blimp.address);
  await page.getByLabel("Open a log on Spark").fill(LOG);
  await expectAccessible(page);
  await button(page, "Open on Spark").click();
  await expect(button(page, "Runs on: Spark")).toBeVisible();
  await expect(page.getByRole("article")).toHaveCount(here.length, { timeout: 300_000 });
  await idle(page);
  expect(shared(await answers(page))).toEqual(shared(here));
  await expect(paragraph(page, "People and bots")).toContainText("Clients are not judged on Spark");
  await expect(paragraph(page, "Security")).toContainText("no suspects are listed");

  const dialog = page.getByRole("dialog");
  await outputOf(paragraph(page, "Totals")).getByText("Lines rejected").click();
  await expect(dialog).toContainText("junk");
  await page.keyboard.press("Escape");

  const posts = lines.filter((line) => line.includes('"POST ')).length;
  await outputOf(paragraph(page, "Methods")).getByLabel("POST,").first().click();
  await expect(dialog).toContainText(`${posts.toLocaleString("en")} source rows`);
  await dialog.getByRole("option").first().click();
  await expect(dialog.getByRole("region", { name: "Selected line" })).toContainText('"POST ');
  await expect(dialog).toContainText("This line has no number");
  await button(dialog, "Keep").click();
  await expect(outputOf(paragraph(page, "Totals")).locator("dd").first()).toHaveText(posts.toLocaleString("en"));

  expect(told).toContain(spark.url);
  expect(told).not.toContain(SECRET);
});

test("a notebook moves to Spark and back, with the same answers from DataFrames, SQL and forms", async ({ page }) => {
  const paragraphs = [
    `const logs = spark.read.accessLog(z.input("path", "access.log")).cache(); logs.createOrReplaceTempView("logs");`,
    'z.show(logs.groupBy(F.to_date("ts").alias("day")).count().sort("day"), { chart: "bar" });',
    `%sql\nSELECT count(*) AS n, max(hour(ts)) AS latest FROM logs WHERE method = \${method=GET}`,
  ];
  const count = (method: string) => lines.filter((line) => line.includes(`"${method} `)).length.toLocaleString("en");
  await open(page, notebookFile(paragraphs, { timeZone: "Asia/Kolkata" }), LOG);
  await runAll(page);
  const [, ...here] = await answers(page);

  await runOn(page, "Spark");
  await expect(page.getByTestId("stale")).toHaveCount(3);
  await expect(await run(paragraph(page, 0))).toContainText("Paths are the cluster's");
  await paragraph(page, 0).getByLabel("path").fill(LOG);
  await page.keyboard.press("Enter");
  await idle(page);
  await runAll(page);
  expect((await answers(page)).slice(1)).toEqual(here);

  const sql = outputOf(paragraph(page, 2));
  await sql.getByLabel("method").fill("POST");
  await page.keyboard.press("Enter");
  await expect(sql).toContainText(count("POST"));

  await page.reload();
  await runOn(page, "This browser");
  await expect(page.getByTestId("stale")).toHaveCount(3);
});

test("a long job shows its progress and stops, and a closure is refused with the way round", async ({ page }) => {
  const endless = 'await spark.range(1e15).agg(F.max(F.hash("id"))).collect()';
  const closure = 'z.show(spark.range(1).select(F.udf((id) => id, "bigint")("id")))';
  await open(page, notebookFile([endless, "await spark.range(42).count()", closure]));
  await runOn(page, "Spark");
  const job = paragraph(page, 0);
  await button(job, "Run paragraph").click();
  await expect(job).toContainText(/of \d+ tasks/);
  await button(job, "Stop paragraph").click();
  await expect(job).toHaveAttribute("data-status", "stopped");
  // The job held both of Spark's cores, so this answers only if it has ended there too.
  await expect(await run(paragraph(page, 1))).toHaveText("42");
  await expect(await run(paragraph(page, 2))).toContainText("UNSUPPORTED_ON_SPARK");
});
