import { gunzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { chooseFiles, edit, goHome, idle, outputOf, paragraph, run, saved, setCode } from "./support/notebook";
import { expectMarks } from "./support/outputs";
import { shopLog } from "./support/shop-log";
import { type } from "./support/typing";

const figure = (count: number) => count.toLocaleString("en-US");

test("the classic tutorial runs from the home page, with the figures that the log's lines give", async ({
  page,
  request,
}) => {
  const sample = await (await request.get("/sample/access.log.gz")).body();
  const lines = gunzipSync(sample).toString().trimEnd().split("\n");
  const count = (pattern: RegExp) => lines.filter((line) => pattern.test(line)).length;

  await goHome(page);
  await page.getByRole("button", { name: /The classic Spark log tutorial/ }).click();
  await idle(page);
  await expect(page.locator("article[data-status=failed]")).toHaveCount(0);

  const parse = paragraph(page, "Parse each line into a row");
  await expect(outputOf(parse)).toContainText(`${lines.length} requests`);
  await expect(outputOf(paragraph(page, "The inferred schema"))).toContainText("ip_address: string");
  const bar = (title: string, label: string) => expect(paragraph(page, title).getByLabel(label).first()).toBeAttached();
  await bar("Requests per day", `2025-06-12, requests: ${figure(count(/\[12\/Jun\/2025/))}`);
  await bar("Top endpoints", `/, requests: ${figure(count(/\] "\w+ \/ HTTP/))}`);
  await expect(paragraph(page, "Response codes").getByRole("row", { name: /\b404\b/ })).toContainText(
    figure(count(/HTTP\/[\d.]+" 404 /)),
  );

  await setCode(
    parse,
    'const parse = (line: string) => {\n  if (line.includes("12/Jun")) throw new Error("unlucky day");\n  return Row({ line });\n};\nawait sc.textFile("access.log.gz").map(parse).toDF().count()',
  );
  const failure = await run(parse);
  await expect(failure).toContainText("unlucky day");
  await expect(failure).toContainText("access.log.gz");
  await expect(failure).toContainText(
    new RegExp(`\\b${figure(lines.findIndex((line) => line.includes("12/Jun")) + 1).replace(",", ",?")}\\b`),
  );
});

const TYPED = [
  [
    'let ndf = sc.textFile("access.log")',
    String.raw`  .map((line) => /^(\S+) .*\[(.*)\].*" (\d+)/.exec(line)!)`,
    "  .map((m) => Row({ host: m[1], time: m[2], code: Number(m[3]) }))",
    "  .toDF…()",
  ],
  ['ndf = ndf.withColumn…("day", F.substring("time", 1, 6))'],
  ["ndf = ndf…", '  .filter("code = 404")'],
  ['z.show(ndf.groupBy("day…").count().sort("day").limit(2), { chart: "bar" })'],
];

test("the tutorial, typed into an empty notebook with reassignments, gives its daily report alone after a reload", async ({
  page,
}) => {
  await goHome(page);
  await page.getByRole("button", { name: "New notebook" }).click();
  await chooseFiles(page, "Choose files", shopLog());
  await expect(outputOf(paragraph(page, "Read the log"))).toContainText("550");
  for (const [index, lines] of TYPED.entries()) {
    const card = paragraph(page, index + 1);
    if (index > 0) await page.getByRole("button", { name: "Add TypeScript" }).click();
    await expect(card.getByTestId("editor")).toHaveAttribute("data-editor", "live");
    await type(page, lines.join("\n"));
    await expect(card.getByText("Not run")).toBeVisible();
    await page.keyboard.press("Shift+Enter");
    await expect(card).toHaveAttribute("data-status", "finished");
  }
  const [filter, report] = [paragraph(page, 3), paragraph(page, 4)];
  await expectMarks(report, ["01/Mar, count: 2", "02/Mar, count: 4"]);

  await edit(filter);
  for (const key of ["ArrowLeft", "ArrowLeft", "Backspace", "Backspace", "Backspace"]) await page.keyboard.press(key);
  await type(page, "500");
  await expect(report.getByTestId("stale")).toBeVisible();
  await saved(page);
  await page.reload();
  await idle(page);
  await expectMarks(await run(report), ["01/Mar, count: 1", "02/Mar, count: 2"]);
  await expect(page.getByTestId("stale")).toHaveCount(0);
});
