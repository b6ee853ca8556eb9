import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { inBrowser } from "./browser";
import { serveHarness } from "./harness";
import type { Timed } from "./workload";

/** Code that ends by giving `rows`, for the files of these paths. */
export type Paragraph = (paths: readonly string[]) => string;

const timed = (code: string) => `
  await spark.range(1).count();
  const start = performance.now();
  ${code}
  console.log(JSON.stringify({ seconds: (performance.now() - start) / 1000, rows }));`;

/** Times a paragraph under `blimp run`. The start of the process is left out. */
export function timeUnderNode(paragraph: Paragraph, paths: readonly string[]): Timed {
  const folder = mkdtempSync(join(tmpdir(), "blimp-bench-"));
  try {
    const script = join(folder, "trial.ts");
    writeFileSync(script, timed(paragraph(paths)));
    return JSON.parse(execFileSync(process.execPath, ["bin/blimp.js", "run", script], { encoding: "utf8" }));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Times a paragraph in the sandboxed kernel of a new browser. */
export async function timeInChromium(paragraph: Paragraph, paths: readonly string[]): Promise<Timed> {
  const harness = await serveHarness("bench/page/paragraph.ts");
  try {
    return await inBrowser(async (page) => {
      await page.goto(harness.url);
      await page.locator("input").evaluate((input) => input.toggleAttribute("multiple", true));
      await page.setInputFiles("input", paths);
      const text = timed(paragraph(paths.map((path) => basename(path))));
      return JSON.parse(await page.evaluate((code) => runParagraph(code), text));
    });
  } finally {
    harness.close();
  }
}

const TIMERS = { "`blimp run`": timeUnderNode, Chromium: timeInChromium };

export const PLACES = Object.keys(TIMERS) as (keyof typeof TIMERS)[];

/** Loads logs into the cached `table`, and times the rows of a query on that apart from the load. */
export async function afterLoad(place: keyof typeof TIMERS, paths: readonly string[], query: string) {
  const paragraph: Paragraph = (named) => `
    const table = spark.read.accessLog(${JSON.stringify(named)}).cache();
    await table.count();
    const load = (performance.now() - start) / 1000;
    const rows = [[load], ...(await ${query}.collect()).map(Object.values)];`;
  const { seconds, rows } = await TIMERS[place](paragraph, paths);
  const load = Number(rows[0][0]);
  return { load, seconds: seconds - load, rows: rows.slice(1) };
}
