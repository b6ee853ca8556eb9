import { ok, strictEqual } from "node:assert";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import type { Page } from "@playwright/test";
import { startBlimp } from "../e2e/support/command";
import { addParagraph, outputOf, paragraph } from "../e2e/support/notebook";
import { choose, IDLE, longestTask, openHome } from "./app";
import { inBrowser } from "./browser";
import { peakMemory } from "./browser-memory";
import { distinctLog } from "./distinct-log";
import { type BenchLog, benchLog, checkReport } from "./log";
import { printTable, seconds } from "./report";
import { blimpQuery, REPORTS } from "./workload";

const TIMES = 10;

type Panel = Readonly<{ title: string; status: string; time: string; notices: string }>;
/** Milliseconds from a press of Stop until the paragraph has stopped, and until the engine has answered another. */
type Stop = Readonly<{ stopped: number; answered: number }>;
type Trial = Readonly<{
  log: BenchLog;
  load: number;
  overview: number;
  panels: Panel[];
  longest: number;
  memory: number;
  stops: Stop[];
}>;

/** From picking the log to the last panel, while the browser also copies it into storage. */
async function overview(page: Page, log: BenchLog) {
  const start = performance.now();
  await choose(page, log.path);
  await page.locator('article[data-status="finished"], article[data-status="failed"]').first().waitFor();
  const load = (performance.now() - start) / 1000;
  await page.locator(IDLE).waitFor();
  return { load, overview: (performance.now() - start) / 1000 };
}

function panelsOf(page: Page): Promise<Panel[]> {
  return page.getByRole("article").evaluateAll((cards) =>
    cards.map((card) => ({
      title: card.ariaLabel ?? "",
      status: card.getAttribute("data-status") ?? "",
      time: card.querySelector('[title="Run details"]')?.textContent ?? "",
      notices: [...card.querySelectorAll<HTMLElement>('[data-output="warning"], [data-output="error"]')]
        .map((notice) => notice.textContent.replace(/\s+/g, " "))
        .join(" "),
    })),
  );
}

/** Every panel must be drawn or be refused for its memory, and what the generator counted must come out. */
async function check(page: Page, log: BenchLog, panels: readonly Panel[]): Promise<void> {
  await paragraph(page, "Totals")
    .getByText(`Lines read: ${log.lines.toLocaleString("en")}`)
    .waitFor({ timeout: 30_000 });
  ok(panels.length > 1, "The overview has no panels");
  for (const { title, status, notices } of panels) {
    ok(status === "finished" || notices.includes("MEMORY_LIMIT_EXCEEDED"), `${title} is ${status}. ${notices}`);
  }
  if (panels.find(({ title }) => title === "Totals")?.status === "finished") {
    strictEqual(await paragraph(page, "Totals").locator("dd").first().textContent(), log.lines.toLocaleString("en"));
  }
  for (const { name, blimp } of REPORTS.filter(({ name }) => name in log.answers)) {
    const card = await addParagraph(page, blimpQuery(blimp.replace("FROM l ", "FROM logs l ")));
    await card.getByRole("button", { name: "Run paragraph" }).click();
    await page.locator(IDLE).waitFor();
    const printed = await outputOf(card).locator('[data-output="text"]').textContent();
    checkReport(log, name, JSON.parse(printed ?? ""));
  }
}

/** Each reads, groups or sorts for as long as it is let. */
const slowWork = (log: BenchLog) => [
  `spark.read.accessLog("${basename(log.path)}").groupBy("user_agent", "referer").agg(F.count("*").alias("n"))`,
  'logs.groupBy("ip_address", "ts").agg(F.count("*").alias("n"))',
  'logs.selectExpr("content_size AS n").sort("n")',
];

/** In the page, so that the time to drive the browser is left out. */
async function stopAndAsk([slow, quick, delay]: readonly [Element | null, Element | null, number]): Promise<Stop> {
  const press = (card: Element | null, label: string) =>
    card?.querySelector<HTMLElement>(`[aria-label="${label}"]`)?.click();
  const wait = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));
  const until = async (card: Element | null, status: string) => {
    while (card?.getAttribute("data-status") !== status) await wait(2);
  };
  press(slow, "Run paragraph");
  await wait(delay);
  if (slow?.getAttribute("data-status") !== "running") throw new Error(`It ended too soon: ${slow?.textContent}`);
  const start = performance.now();
  press(slow, "Stop paragraph");
  await until(slow, "stopped");
  const stopped = performance.now() - start;
  const before = quick?.textContent?.match(/Answer \d+/)?.[0];
  press(quick, "Run paragraph");
  while ([before, undefined].includes(quick?.textContent?.match(/Answer \d+/)?.[0])) await wait(2);
  const answered = performance.now() - start;
  await until(quick, "finished");
  return { stopped, answered };
}

async function timeStops(page: Page, log: BenchLog): Promise<Stop[]> {
  const asking = await addParagraph(page, 'console.log("Answer", (await spark.range(1).count()) * Date.now());');
  const quick = await asking.elementHandle();
  // tsx names each inner function by a helper of its own, which the page lacks.
  await page.evaluate("globalThis.__name = (f) => f");
  const times: Stop[] = [];
  for (const work of slowWork(log)) {
    const query = `${work}.agg(F.last("n")).collect()`;
    const card = await addParagraph(page, `for (;;) await ${query};`);
    const slow = await card.elementHandle();
    // The editor checks new code in a worker of its own, which would be timed too.
    await page.waitForTimeout(3000);
    for (const delay of [700, 1900, 4300]) times.push(await page.evaluate(stopAndAsk, [slow, quick, delay] as const));
  }
  return times;
}

async function runTrial(page: Page, address: string, log: BenchLog): Promise<Trial> {
  await openHome(page, address);
  let [times, longest] = [{ load: 0, overview: 0 }, 0];
  const memory = await peakMemory(async () => {
    longest = await longestTask(page, async () => {
      times = await overview(page, log);
    });
  });
  const panels = await panelsOf(page);
  console.error(`${basename(log.path)}: ${seconds(times.overview)}, ${(memory / 1e9).toFixed(1)} GB`);
  for (const { title, time, notices } of panels) console.error(`  ${title}: ${time} ${notices}`);
  await check(page, log, panels);
  return { log, ...times, panels, longest, memory, stops: await timeStops(page, log) };
}

function printTrials(trials: readonly Trial[]): void {
  const [base, large] = trials;
  const row = (name: string, text: (trial: Trial) => string, target = "") => [name, ...trials.map(text), target];
  const worst = (measure: keyof Stop) => (trial: Trial) =>
    `${Math.round(Math.max(...trial.stops.map((stop) => stop[measure])))} ms`;
  const drawn = ({ panels }: Trial) => panels.filter(({ status }) => status === "finished").length;
  printTable(
    "At ten times the size, in Chromium (one run each, answers checked)",
    ["Measure", "The log", `${TIMES} times`, `${TIMES} times, all distinct`, "Target"],
    [
      row("Lines", ({ log }) => log.lines.toLocaleString("en")),
      row("Size", ({ log }) => `${(log.bytes / 1e9).toFixed(2)} GB`),
      row("From picking the log to its count of lines", ({ load }) => seconds(load)),
      row("To the end of the overview", ({ overview }) => seconds(overview)),
      row("The same, for a million lines", ({ overview, log }) => seconds((overview * 1e6) / log.lines), "level"),
      row("Paragraphs finished", (trial) => `${drawn(trial)} of ${trial.panels.length}`, "all"),
      row("Cached", ({ panels }) => (panels[0].notices.includes("not cached") ? "no" : "yes")),
      row("Longest task on the page", ({ longest }) => (longest > 0 ? `${Math.round(longest)} ms` : "under 50 ms")),
      row("From Stop to “Stopped”, worst of nine", worst("stopped"), "500 ms"),
      row("From Stop to the next query's answer, worst of nine", worst("answered")),
      row("Most memory of the tab", ({ memory }) => `${(memory / 1e9).toFixed(1)} GB`),
    ],
  );
  console.log(`\n${TIMES} times the lines took ${(large.overview / base.overview).toFixed(1)} times as long.`);
}

/** The overview of the log, of one ten times its size, and of that with every client and URL distinct. */
export async function benchScale(log: BenchLog): Promise<void> {
  const large = benchLog(log.lines * TIMES);
  const logs = [log, large, await distinctLog(large)];
  const { address, stop } = await startBlimp(["--port", "0", "--data-dir", join(tmpdir(), "blimp-bench/shares")]);
  try {
    const trials: Trial[] = [];
    for (const each of logs) trials.push(await inBrowser((page) => runTrial(page, address, each)));
    printTrials(trials);
  } finally {
    await stop();
  }
}
