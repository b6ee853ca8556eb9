import { expect, type Locator, test } from "@playwright/test";
import { idle, outputOf, paragraph, run, runNotebook, saved } from "./support/notebook";
import { cellsAt, downloadFrom, expectMarks } from "./support/outputs";

const two = (n: number) => String(n).padStart(2, "0");

/** Every minute of 1, 2 and 4 June 2025 in UTC, and of the 5th until noon. Each tenth request fails. */
const LINES = [1, 2, 4, 5].flatMap((day) =>
  Array.from({ length: day === 5 ? 720 : 1440 }, (_, i) => {
    const time = `${two(day)}/Jun/2025:${two(Math.floor(i / 60))}:${two(i % 60)}:00 +0000`;
    return `192.0.2.${i % 4} - - [${time}] "${i % 3 ? "GET" : "POST"} /p${i % 60} HTTP/1.1" ${i % 10 ? 200 : 500} 1000`;
  }),
);
const LOG = { name: "access.log", content: `${LINES.join("\n")}\n` };
const LOAD = 'const logs = spark.read.accessLog("access.log").cache(); logs.createOrReplaceTempView("logs");';
const DAILY = 'z.show(logs.groupBy(F.to_date("ts").alias("day")).count(), { chart: "bar" });';
const DAYS = ["Sun 2025-06-01", "Mon 2025-06-02", "Tue 2025-06-03", "Wed 2025-06-04", "Thu 2025-06-05"];
const DAILY_MARKS = ["1,440", "1,440", "0", "1,440", "720"].map((count, i) => `${DAYS[i]}, count: ${count}`);

const mark = (output: Locator, label: string) => output.getByLabel(label, { exact: true });

test.describe("with the browser in another zone", () => {
  test.use({ timezoneId: "America/Los_Angeles" });

  test("days follow the notebook's zone alone", async ({ page }) => {
    const tokyo = `spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
        z.show(logs.groupBy(F.date_trunc("day", "ts").alias("day")).count(), { chart: "line" });`;
    await runNotebook(page, [LOAD, DAILY, tokyo], LOG);
    const [utc, east] = [outputOf(paragraph(page, 1)), outputOf(paragraph(page, 2))];
    await expectMarks(utc, DAILY_MARKS);
    await expect(utc.locator("svg text", { hasText: "Jun" })).toHaveText(["1 Jun", "2 Jun", "3 Jun", "4 Jun", "5 Jun"]);
    await expect(utc).toContainText("Per day, UTC · Last day is partial");
    await expectMarks(
      east,
      ["900", "1,440", "540", "900", "1,260"].map((count, i) => `${DAYS[i]}, count: ${count}`),
    );
    await expect(east).toContainText("Per day, Asia/Tokyo · First and last days are partial");
  });
});

test("one click charts all the rows of a table, and the choice outlives a reload and a rerun", async ({ page }) => {
  await runNotebook(page, [`${LOAD} z.show(logs.select("method", F.col("content_size").alias("a.b[0]")));`], LOG);
  const output = outputOf(paragraph(page, 0));
  const sums = ["GET, a.b[0]: 3,360,000", "POST, a.b[0]: 1,680,000"];
  for (const name of ["Bar chart", "Line chart", "Area chart", "Pie chart"]) {
    await output.getByRole("button", { name }).click();
    await expect(output.getByRole("application")).toHaveAccessibleName(`${name} of sum of a.b[0] by method`);
    await expectMarks(
      output,
      sums.map((sum) => sum.replace("a.b", "sum of a.b")),
    );
  }
  await expect(output).toContainText("66.7%");
  await saved(page);
  await page.reload();
  await idle(page);
  await expect(output).toContainText("66.7%");
  await run(paragraph(page, 0));
  await expect(output).toContainText("66.7%");
  await output.getByRole("button", { name: "Table" }).click();
  await expect(output).toContainText("5,040 rows");
});

test("the pivot editor regroups and buckets, and a tooltip is exact", async ({ page }) => {
  await runNotebook(page, [`${LOAD} z.show(logs, { chart: "bar", keys: "method", values: "content_size" });`], LOG);
  const output = outputOf(paragraph(page, 0));
  await mark(output, "GET, sum of content_size: 3,360,000 B (3.36 MB)").hover();
  await expect(page.getByRole("tooltip")).toHaveText("GETsum of content_size 3,360,000 B (3.36 MB)share 66.7%");
  await output.getByRole("button", { name: "Chart settings" }).click();
  await output.getByLabel("Aggregate of content_size").selectOption("count");
  await expectMarks(output, ["GET, count of content_size: 3,360", "POST, count of content_size: 1,680"]);
  await output.getByLabel("Add a group").selectOption({ label: "response_code" });
  await expectMarks(output, ["GET, 200: 3,024", "GET, 500: 336", "POST, 200: 1,512", "POST, 500: 168"]);
  const left = async (label: string) => (await mark(output, label).boundingBox())?.x;
  expect(await left("GET, 500: 336")).not.toBe(await left("GET, 200: 3,024"));
  await output.getByLabel("Stacked").click();
  await expect.poll(async () => (await left("GET, 500: 336")) === (await left("GET, 200: 3,024"))).toBe(true);

  await output.getByRole("button", { name: "Remove key method" }).click();
  await expect(output.getByRole("status")).toHaveText("Choose a key to draw the chart again.");
  await expect(output.getByRole("alert")).toHaveCount(0);
  await output.getByLabel("Add a key").selectOption({ label: "ts" });
  const bucket = output.getByLabel("Bucket", { exact: true });
  await bucket.fill("soon");
  await bucket.press("Enter");
  await expect(output.getByRole("alert")).toContainText('"soon" is not a length of time');
  await bucket.fill("6 hours");
  await bucket.press("Enter");
  await expect(output).toContainText("Per 6 hours, UTC");
});

test("a drag, the keyboard and the picker zoom the notebook, and there is a way back", async ({ page }) => {
  const timeline = 'z.show(logs, { chart: "bar", keys: "ts", bucket: "auto" });';
  const stray = '192.0.2.9 - - [01/Jan/1970:00:00:00 +0000] "GET /stray HTTP/1.1" 200 1\n';
  await runNotebook(page, [LOAD, timeline, "console.log(await logs.count());"], {
    ...LOG,
    content: LOG.content + stray,
  });
  const chart = page.getByTestId("outputs").filter({ has: page.getByRole("application") });
  const expectCount = (count: number) => expect(page.getByTestId("outputs").last()).toHaveText(String(count));
  const back = page.getByRole("button", { name: "Zoom back out" });

  await chart.getByRole("button", { name: "Show the stray lines" }).click();
  await expect(page.getByRole("dialog")).toContainText("GET /stray");
  await page.keyboard.press("Escape");

  await mark(chart, "Mon 2025-06-02 02:00, rows: 60").hover();
  await page.mouse.down();
  await mark(chart, "Mon 2025-06-02 21:00, rows: 60").hover({ force: true });
  await page.mouse.up();
  await expectCount(1200);
  await expect(chart).toContainText("Per 10 minutes, UTC");

  for (const key of ["Home", "Shift+ArrowRight", "Enter"]) await chart.getByRole("application").press(key);
  await expectCount(20);
  await back.click();
  await expectCount(1200);

  await page.getByRole("button", { name: "Edit the filter 2 Jun, 02:00 to 22:00" }).click();
  for (const [name, text] of Object.entries({ From: "2025-06-04 10:00", To: "2025-06-04 10:01:30" })) {
    await page.getByLabel(name, { exact: true }).clear();
    await page.getByLabel(name, { exact: true }).pressSequentially(text);
  }
  await page.keyboard.press("Enter");
  await expectCount(2);
  await expect(chart).toContainText("Per second, UTC");

  await back.click();
  await expectCount(1200);
  await chart.getByRole("group", { name: "Zoomed range" }).getByRole("button", { name: "Exclude" }).click();
  await expectCount(LINES.length + 1 - 1200);
  await expect(back).toHaveCount(0);
});

test("the other kinds of chart have the right figures", async ({ page }) => {
  const shows = [
    'z.show(logs.agg(F.count("*").alias("requests"), F.sum("content_size").alias("bytes")), { chart: "stats" })',
    'z.show(logs.groupBy("method", "response_code").count().sort("method", "response_code"), { chart: "heatmap" })',
    'z.show(logs.select(F.expr("minute(ts) % 2").alias("x")), { chart: "histogram" })',
    'z.show([{ x: 1, y: 2.5 }, { x: 3, y: 4 }], { chart: "scatter" })',
    'z.show(logs.groupBy("endpoint").count(), { chart: "bar", top: 5 })',
  ];
  await runNotebook(page, [LOAD, ...shows], LOG);
  const [stats, heat, histogram, scatter, top] = shows.map((_, i) => outputOf(paragraph(page, i + 1)));
  await expect(stats.locator("dd")).toHaveText(["5,040", "5.04 MB"]);
  await expectMarks(heat, ["GET, 200: 3,024", "GET, 500: 336", "POST, 200: 1,512", "POST, 500: 168"]);
  await expectMarks(histogram, ["0, rows: 2,520", "1, rows: 2,520"]);
  await expectMarks(scatter, ["1, y: 2.5", "3, y: 4"]);
  await expect(top).toContainText("other (55 more)");
  await top.getByRole("button", { name: "Show more" }).click();
  await mark(top, "other, count: 2,940").click();
  await expect(page.getByRole("dialog")).toContainText("2,940 source rows");
  await page.keyboard.press("Escape");
  // The first 55 rows were saved, and the query gives the last five.
  await top.getByRole("button", { name: "Show more" }).click();
  await expect(top).toContainText("other (10 more)");
  await top.getByRole("button", { name: "Show more" }).click();
  await expect(top.locator("[role=graphics-symbol]")).toHaveCount(60);
  expect(String(await downloadFrom(top, "Download chart", "SVG"))).toContain("/p9, count: 84");
});

test("a chart downloads as SVG and PNG, z.vega's too", async ({ page }) => {
  const vega = `z.vega({ mark: "bar", encoding: { x: { field: "method" }, y: { field: "count", type: "quantitative" } } },
    logs.groupBy("method").count());`;
  await runNotebook(page, [LOAD, DAILY, vega], LOG);
  const [daily, custom] = [outputOf(paragraph(page, 1)), outputOf(paragraph(page, 2))];
  expect(String(await downloadFrom(daily, "Download chart", "SVG"))).toContain(DAILY_MARKS[4]);
  expect(String(await downloadFrom(custom, "Download chart", "SVG"))).toContain("method: POST; count: 1680");
  const png = await downloadFrom(daily, "Download chart", "PNG");
  const width = await daily.locator("svg.marks").getAttribute("width");
  expect([String(png.subarray(1, 4)), png.readUInt32BE(16)]).toEqual(["PNG", 2 * Number(width)]);
});

test("a bar, a range and a grouped row lead to exactly their lines", async ({ page }) => {
  const sql = "%sql\nSELECT method, count_if(response_code = 500) AS errors FROM logs GROUP BY 1 ORDER BY 1";
  const rollup = "%sql\nSELECT method, count(*) FROM logs GROUP BY ROLLUP (method)";
  await runNotebook(page, [LOAD, DAILY, sql, rollup], LOG);
  const [daily, table, rolled] = [1, 2, 3].map((i) => outputOf(paragraph(page, i)));
  const dialog = page.getByRole("dialog");
  async function expectRows(count: string, line: number) {
    await expect(dialog).toContainText(`${count} source rows`);
    await expect(dialog.getByRole("option").first()).toHaveText(`access.log ${line} ${LINES[line - 1]}`);
    await dialog.getByRole("button", { name: "Close", exact: true }).click();
  }

  await mark(daily, DAILY_MARKS[4]).click();
  await expectRows("720", 4321);

  await mark(daily, DAILY_MARKS[1]).hover();
  await page.keyboard.down("Shift");
  await page.mouse.down();
  await mark(daily, DAILY_MARKS[3]).hover({ force: true });
  await page.mouse.up();
  await page.keyboard.up("Shift");
  await expect(daily.getByRole("group", { name: "Selected range" })).toContainText("2025-06-02 to 2025-06-04");
  await daily.getByRole("button", { name: "Source rows" }).click();
  await expectRows("2,880", 1441);

  for (const key of ["Escape", "ArrowRight", "Enter"]) await daily.getByRole("application").press(key);
  await expectRows("1,440", 1);

  await cellsAt(table, 1).getByText("336").click();
  await table.getByRole("button", { name: "Source rows" }).click();
  await expectRows("336", 11);

  await cellsAt(rolled, 1).first().dblclick();
  await expect(dialog).toContainText("a rollup or a cube counts each source row in several groups");
});
