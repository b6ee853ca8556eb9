import { expect, type Locator, type Page, test } from "@playwright/test";
import { sampleLog } from "../bin/build/sample/traffic";
import { idle, openSample, outputOf, paragraph, runNotebook, saved, setCode } from "./support/notebook";
import { cellsAt, expectMarks } from "./support/outputs";

const mark = (output: Locator, label: string) => output.getByLabel(label).first();
const button = (within: Locator, name: string) => within.getByRole("button", { name, exact: true });
const chips = (page: Page) => page.getByRole("region", { name: "Filters on logs" }).getByRole("listitem");
const shown = (count: number) => count.toLocaleString("en");

async function brush(chart: Locator, from: string, to: string): Promise<Locator> {
  await mark(chart, from).hover();
  await chart.page().keyboard.down("Shift");
  await chart.page().mouse.down();
  await mark(chart, to).hover({ force: true });
  await chart.page().mouse.up();
  await chart.page().keyboard.up("Shift");
  return chart.getByRole("group", { name: "Selected range" });
}

test("on the sample, Explain finds the attack and the outage, and Exclude filters every panel", async ({ page }) => {
  const lines = sampleLog().trimEnd().split("\n");
  const count = (pattern: RegExp) => lines.filter((line) => pattern.test(line)).length;
  const attack = count(/^203\.0\.113\.6[678] /);
  await openSample(page);
  const daily = outputOf(paragraph(page, "Requests per day"));
  const requests = outputOf(paragraph(page, "Totals")).locator("dd").first();
  const dialog = page.getByRole("dialog");

  await daily.scrollIntoViewIfNeeded();
  await button(await brush(daily, "2025-06-18", "2025-06-20"), "Explain").click();
  const outage = page.getByRole("article", { name: /^What stands out: .*06-18/ });
  await expect(outage).toContainText(/Errors.*50[23]/);
  await button(outage, "Code").click();
  await expect(outage).toContainText('.explainWindow("2025-06-18 00:00:00+00:00", "2025-06-21 00:00:00+00:00")');
  await expect(cellsAt(outage, 1)).toHaveText(["code", "503", shown(count(/" 503 /)), "0", shown(count(/" 503 /))]);

  await mark(daily, "2025-06-22").click();
  await button(dialog, "Explain").click();
  const quiet = page.getByRole("article", { name: /^What stands out: Sun 2025-06-22/ });
  await expect(outputOf(quiet)).toContainText("Nothing stands out in this range.");
  await idle(page);
  await expect(quiet.getByRole("grid")).toHaveCount(0);
  await quiet.getByLabel("List single values").selectOption("always");
  await expect(quiet.getByRole("grid")).toBeVisible();

  await mark(daily, "2025-06-24").click();
  await button(dialog, "Before and after").click();
  const release = page.getByRole("article", { name: "Before and after 2025-06-24 00:00 UTC" });
  await expect(cellsAt(release, 1)).toContainText(["/search", "slower"]);

  await button(page.getByRole("main"), "Time range").click();
  await page.getByRole("button", { name: "Compare days" }).click();
  const lastDay = page.getByRole("article", { name: "Biggest movers: the last day" });
  await expect(lastDay).toContainText('compareWindow({ last: "1 day" })');
  await expect(cellsAt(lastDay, 1)).toContainText(["total", "all requests"]);

  await mark(daily, "2025-06-12").click();
  await button(dialog, "Explain").click();
  const explained = page.getByRole("article", { name: "What stands out: Thu 2025-06-12 UTC", exact: true });
  await expect(cellsAt(explained, 1)).toHaveText([
    "agent",
    "python-requests/2.32.3",
    shown(attack),
    "0",
    shown(attack),
  ]);
  await expect(cellsAt(explained, 2)).toContainText(["subnet", "203.0.113.0/24"]);
  await expect(outputOf(explained).getByText(/POST.* to \/login/)).toBeInViewport();

  await cellsAt(explained, 1).nth(1).click();
  await button(explained, "Source rows").last().click();
  await expect(dialog).toContainText(`${shown(attack)} source rows`);
  await button(dialog, "Close").click();
  await button(explained, "Exclude").last().click();
  await expect(chips(page)).toHaveText(["agent is not python-requests/2.32.3"]);
  await expect(requests).toHaveText(shown(lines.length - attack));
  await idle(page);
  await expect(mark(outputOf(paragraph(page, "Top clients")), "203.0.113.6")).toHaveCount(0);

  await mark(outputOf(paragraph(page, "Methods")), "POST,").click();
  await button(dialog, "Keep").click();
  await expect(chips(page)).toHaveCount(2);
  await expect(requests).toHaveText(shown(count(/"POST /) - attack));
  await button(paragraph(page, "Filters"), "Code").click();
  await expect(paragraph(page, "Filters")).toContainText(`= 'POST'")`);

  await chips(page).first().getByLabel("Remove").click();
  await expect(requests).toHaveText(shown(count(/"POST /)));
  await chips(page).first().getByLabel("Remove").click();
  await expect(requests).toHaveText(shown(lines.length));
  await expect(paragraph(page, "Filters")).toHaveCount(0);
});

/** A request each hour from 7 March 2025 in New York, whose clocks go forward on the 9th, and 12 more at 09:00 that day. */
function springLog() {
  const line = (at: number, request: string) => {
    const [, day, month, year, time] = new Date(at).toUTCString().split(" ");
    return `192.0.2.1 - - [${day}/${month}/${year}:${time} +0000] "${request}" 200 5\n`;
  };
  const usual = Array.from({ length: 95 }, (_, i) => line(Date.UTC(2025, 2, 7, 5 + i), i ? "GET / HTTP/1.1" : "noise"));
  const burst = line(Date.UTC(2025, 2, 9, 13), "POST /it's HTTP/1.1").repeat(12);
  return { name: "access.log", content: `${usual.join("")}${burst}not a request\n` };
}

test("in one's own SQL, Compare matches the hours on the clock, and filters are code that outlives a reload", async ({
  page,
}) => {
  const load = `spark.conf.set("spark.sql.session.timeZone", "America/New_York");
const logs = spark.read.accessLog("access.log").cache();
logs.createOrReplaceTempView("logs");`;
  const daily = `z.show(spark.sql("SELECT to_date(ts) AS day, count(*) AS n FROM logs GROUP BY 1"), { chart: "bar" });`;
  const methods = "%sql\nSELECT method, count(*) AS n FROM logs GROUP BY 1 ORDER BY n DESC";
  const paragraphs = Object.entries({ load, daily, methods, rejected: "z.show(logs.rejected());" });
  await runNotebook(
    page,
    paragraphs.map(([title, text]) => ({ title, text })),
    springLog(),
  );
  const [chart, table, rejected] = ["daily", "methods", "rejected"].map((title) => outputOf(paragraph(page, title)));
  const compare = "Compare with previous period";

  const early = await brush(chart, "2025-03-07", "2025-03-08");
  await button(early, compare).click();
  await expect(early).toContainText("The log lacks the earlier period, 2025-03-05 00:00:00 to 2025-03-07 00:00:00");
  await button(await brush(chart, "2025-03-09", "2025-03-10"), compare).click();
  const movers = page.getByRole("article", { name: /^Biggest movers/ });
  await expect(cellsAt(movers, 1)).toHaveText(["total", "all requests", "59", "48", "11"]);
  await expect(cellsAt(movers, 2)).toHaveText(["route", "/it's", "12", "0", "12"]);

  await cellsAt(table, 1).nth(1).click();
  await button(table, "Exclude").click();
  await expect(table.getByRole("gridcell")).toHaveText(["POST", "12", "null", "1"], { ignoreCase: true });
  await idle(page);
  await expect(cellsAt(rejected, 1)).toContainText(["not a request"]);

  await setCode(
    paragraph(page, "Filters"),
    `const logs = logs.filter("method = 'GET'");\nlogs.createOrReplaceTempView("logs");`,
  );
  await expect(chips(page)).toHaveText(["method is GET"]);
  await page.getByRole("button", { name: /Run stale/ }).click();
  await idle(page);
  await saved(page);
  await page.reload();
  await idle(page);
  await button(await brush(chart, "2025-03-08", "2025-03-09"), "Keep").click();
  await expect(chips(page)).toHaveText(["method is GET", "8 Mar to 9 Mar"]);
  await expectMarks(chart, ["Sat 2025-03-08, n: 24", "Sun 2025-03-09, n: 23"]);
  await mark(chart, "2025-03-09").click();
  await expect(page.getByRole("dialog")).toContainText("23 source rows");
  await button(page.getByRole("dialog"), "Close").click();

  const bar = page.getByRole("combobox", { name: "Search the log" });
  await page.keyboard.press("/");
  await page.keyboard.type("stauts:200\n");
  await expect(page.getByRole("search")).toContainText('Try "status"');
  await bar.fill("-<b>x</b> ts:09");
  await expect(page.getByRole("option")).toHaveText([/^2025-03-09/]);
  for (const key of ["ArrowDown", "Enter", "Enter"]) await bar.press(key);
  await expect(chips(page).last()).toHaveText("without “<b>x</b>”, 9 Mar");
  await expect(table.getByRole("gridcell")).toHaveText(["GET", "23"]);
  await chips(page).last().getByLabel("Edit").click();
  await expect(bar).toHaveValue("-<b>x</b> ts:2025-03-09-05:00..2025-03-09-04:00");
  await bar.fill(":13:00:00");
  await button(page.getByRole("main"), "Lines").click();
  await expect(page.getByRole("dialog").locator("mark")).toHaveText([":13:00:00", ":13:00:00"]);
});
