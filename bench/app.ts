import { strictEqual } from "node:assert";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { startBlimp } from "../e2e/support/command";
import { inBrowser } from "./browser";
import type { BenchLog } from "./log";
import { atLeast, median, printTable, ratio, seconds } from "./report";

export const IDLE = '[data-testid="paragraphs"][aria-busy="false"]';

declare global {
  var longTasks: number[];
}

export async function openHome(page: Page, address: string): Promise<void> {
  await page.addInitScript(() => {
    globalThis.longTasks = [];
    new PerformanceObserver((list) => longTasks.push(...list.getEntries().map((task) => task.duration))).observe({
      type: "longtask",
    });
  });
  await page.goto(address);
}

/** The longest task on the page's thread during some work. The browser reports only those over 50 ms. */
export async function longestTask(page: Page, work: () => Promise<unknown>): Promise<number> {
  await page.evaluate(() => longTasks.splice(0));
  await work();
  await page.waitForTimeout(300);
  return page.evaluate(() => Math.max(0, ...longTasks));
}

type Files = Parameters<Page["setInputFiles"]>[1];

export async function choose(page: Page, files: Files): Promise<void> {
  const button = page.getByRole("button", { name: "Choose files" });
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), button.click()]);
  await chooser.setFiles(files);
}

/** From picking the log to the last panel, while the browser also copies it into storage. */
async function overviewTrial(page: Page, address: string, log: BenchLog) {
  await openHome(page, address);
  const times = { load: 0, panels: 0 };
  const longest = await longestTask(page, async () => {
    const start = performance.now();
    await choose(page, log.path);
    await page.locator('article[aria-label="Load"][data-status="finished"]').waitFor();
    times.load = (performance.now() - start) / 1000;
    await page.locator(IDLE).waitFor();
    times.panels = (performance.now() - start) / 1000 - times.load;
  });
  const total = await page.getByRole("article", { name: "Totals" }).locator("dd").first().textContent();
  strictEqual(total, log.lines.toLocaleString("en"));
  return { ...times, longest };
}

function longNotebook(): Files {
  const paragraphs = Array.from({ length: 100 }, (_, i) => ({
    id: `p${i}`,
    text: [
      `const rows${i} = spark.range(${20 + i}).selectExpr("concat('key ', id % 8) AS key", "id AS n");`,
      `z.show(rows${i}, { chart: "${["table", "bar", "pie", "table"][i % 4]}" });`,
    ],
  }));
  const notebook = { format: "blimp-notebook", version: 1, title: "Long", paragraphs };
  return { name: "long.blimp.json", mimeType: "application/json", buffer: Buffer.from(JSON.stringify(notebook)) };
}

async function notebookTrial(page: Page, address: string) {
  await openHome(page, address);
  await choose(page, longNotebook());
  await page.getByRole("button", { name: "Run all", exact: true }).click();
  await page.locator(IDLE).waitFor();
  await page.waitForTimeout(2000);
  await page.mouse.move(8, 400);
  const scrolling = await longestTask(page, async () => {
    while (await page.evaluate(() => scrollY + innerHeight < document.documentElement.scrollHeight - 2)) {
      await page.mouse.wheel(0, 300);
      await page.waitForTimeout(30);
    }
  });
  const card = page.getByRole("article").last();
  await card.press("Enter");
  await card.locator('[data-editor="live"]').waitFor();
  await page.waitForTimeout(3000);
  const typing = await longestTask(page, () =>
    page.keyboard.type('\nconst busiest = rows50.groupBy("key").count().limit(3);', { delay: 80 }),
  );
  return { scrolling, typing };
}

/** Gives the size of the home page's scripts, and throws if Monaco or Vega is among them. */
async function homeTrial(page: Page, address: string): Promise<number> {
  const scripts: Promise<string>[] = [];
  page.on("response", (response) => {
    if (response.request().resourceType() === "script") scripts.push(response.text());
  });
  await page.goto(address, { waitUntil: "networkidle" });
  const text = (await Promise.all(scripts)).join("");
  for (const mark of ["MonacoEnvironment", "vega.github.io"]) {
    if (text.includes(mark)) throw new Error(`The home page loads ${mark}`);
  }
  return text.length;
}

/** The built app, used as a person would use it. */
export async function benchApp(log: BenchLog, runs: number): Promise<void> {
  const { address, stop } = await startBlimp(["--port", "0", "--data-dir", join(tmpdir(), "blimp-bench/shares")]);
  async function repeat<T>(trial: (page: Page) => Promise<T>): Promise<(measure: (result: T) => number) => number> {
    const results: T[] = [];
    for (let run = 0; run < runs; run++) results.push(await inBrowser(trial));
    return (measure) => median(results.map(measure));
  }
  try {
    const overview = await repeat((page) => overviewTrial(page, address, log));
    const notebook = await repeat((page) => notebookTrial(page, address));
    const homeBytes = await inBrowser((page) => homeTrial(page, address));
    const task = (milliseconds: number) => (milliseconds > 0 ? `${Math.round(milliseconds)} ms` : "under 50 ms");
    const [load, panels] = [overview((trial) => trial.load), overview((trial) => trial.panels)];
    printTable(
      "In the app",
      ["Measure", "Result"],
      [
        ["From picking the log to its count of lines", seconds(load)],
        ["The rest of the overview", seconds(panels)],
        ["The first ÷ the second", `${ratio(load / panels)} (target ${atLeast(load / panels, 1)})`],
        ["Longest task on the page meanwhile", task(overview((trial) => trial.longest))],
        ["100 paragraphs: longest task while scrolling", task(notebook((trial) => trial.scrolling))],
        ["100 paragraphs: longest task while typing", task(notebook((trial) => trial.typing))],
        ["The home page's scripts, without Monaco or Vega", `${Math.round(homeBytes / 1000)} kB`],
      ],
    );
  } finally {
    await stop();
  }
}
