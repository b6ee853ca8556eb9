import { resolve } from "node:path";
import { expect, type Page, test } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { dropPaths, goHome, idle, openFiles, openNotebook, outputOf, paragraph, run, runAll } from "./support/notebook";
import { cellsAt, expectMarks } from "./support/outputs";

test("a dropped Zeppelin note shows its results, runs its SQL, and keeps what needs rewriting", async ({ page }) => {
  await goHome(page);
  await dropPaths(page, resolve("engine/notebook/zeppelin/fixtures/note.json"));
  await idle(page);
  const [scala, sql] = [paragraph(page, "Load"), paragraph(page, "By method")];
  await expect(page.getByRole("heading", { name: "Shop traffic" }).last()).toBeVisible();
  await expect(scala.getByText("Needs rewriting in TypeScript")).toBeVisible();
  await expect(scala).toContainText("val hits");
  await expectMarks(sql, ["GET, hits: 495", "POST, hits: 55"]);
  await expect(sql.getByLabel("least")).toHaveValue("2");
  await expectAccessible(page);

  await runAll(page);
  await expectMarks(sql, ["GET, hits: 2"]);
  await expect(await run(scala)).toHaveText("res1: Long = 550");
  await expect(page.getByRole("status", { name: "Messages" })).toContainText("“Load” needs rewriting in TypeScript");
});

test("“Read it” puts a table above the SQL that needs it, which then runs after a reload", async ({ page }) => {
  const texts = ['sc.textFile("bank.csv").toDF().registerTempTable("bank")', "%sql SELECT max(age) FROM bank"];
  const note = { name: "Bank", paragraphs: texts.map((text) => ({ text })) };
  const bank = { name: "bank.csv", content: "age,job\n31,cook\n58,pilot\n" };
  await openFiles(page, { name: "note.zpln", content: JSON.stringify(note) }, bank);
  await page.getByRole("button", { name: "Files", exact: true }).click();
  await page.getByRole("button", { name: "Read bank.csv" }).click();
  await page.keyboard.press("Escape");
  await expect(paragraph(page, 1)).toHaveAccessibleName("bank.csv");
  await idle(page);
  await page.reload();
  await expect(await run(paragraph(page, 2))).toContainText("58");
});

// The content policy is a second guard, and would hide a hole in the first.
test.use({ bypassCSP: true });

const BEACON = "/beacon.png";
const MARKUP = `<img src=${BEACON} onerror=window.ran=1>`;
const HTML = `<b>bold</b>${MARKUP}<script>window.ran=1</script><script src=${BEACON}></script>
  <style>@import "${BEACON}"</style><iframe src=${BEACON}></iframe><svg onload="window.ran=1"></svg>
  <meta http-equiv=refresh content="0;url=${BEACON}"><a href="javascript:0">link</a>`;
const MARKDOWN = `%md\nProse ![logo](${BEACON}) [link](javascript:0) ${HTML}`;

/** Gives a check that nothing has run, been fetched, or been left in the page that could do either. */
function watch(page: Page): () => Promise<void> {
  const requests: string[] = [];
  page.context().on("request", (request) => requests.push(request.url()));
  return async () => {
    const active = "script, style, iframe, meta, a[href], img:not([src^='data:']), [onerror], [onload]";
    await expect(page.getByTestId("outputs").locator(active)).toHaveCount(0);
    await expect(page.locator("article:not([data-status=idle])")).toHaveCount(0);
    expect(await page.evaluate(() => "ran" in window)).toBe(false);
    expect(requests.filter((url) => url.includes("beacon"))).toEqual([]);
  };
}

test("a Zeppelin note full of scripts runs nothing and makes no request", async ({ page }) => {
  const expectInert = watch(page);
  const table = { type: "TABLE", data: `${MARKUP}\tn\n%html ${MARKUP}\t1\n` };
  const others = [
    ...["HTML", "ANGULAR", "SVG", "TEXT"].map((type) => ({ type, data: HTML })),
    { type: "IMG", data: `">${MARKUP}` },
  ];
  const paragraphs = [
    { text: MARKDOWN },
    { text: "%spark\nconsole.log('ran')", title: MARKUP, results: { msg: others } },
    { text: "%sql SELECT 1", results: { msg: [table] }, settings: { forms: { [MARKUP]: { defaultValue: MARKUP } } } },
    { text: "%sql SELECT 1", results: { msg: [table] }, config: { results: [{ graph: { mode: "multiBarChart" } }] } },
  ];
  await openFiles(page, { name: "note.zpln", content: JSON.stringify({ name: MARKUP, paragraphs }) });
  await expect(outputOf(paragraph(page, 0))).toContainText("Prose");
  await expect(outputOf(paragraph(page, 1)).locator("b")).toHaveText(["bold", "bold"]);
  await expect(cellsAt(paragraph(page, 2), 1)).toHaveText([`%html ${MARKUP}`, "1"]);
  await paragraph(page, 3).locator("[role=graphics-symbol]").hover();
  await expect(page.getByRole("tooltip")).toContainText(MARKUP);
  await expectInert();
});

test("nor does a .blimp.json file", async ({ page }) => {
  const expectInert = watch(page);
  const vega = (spec: object) => {
    return { kind: "vega", version: 1, timeZone: "UTC", columns: [{ name: "n", type: "int" }], rows: [[1]], spec };
  };
  const loading = vega({
    usermeta: { embedOptions: { renderer: "svg", config: BEACON } },
    layer: [
      { data: { url: BEACON }, mark: "point" },
      { mark: { type: "image", url: BEACON, width: 9, height: 9 } },
      { mark: { type: "rect", href: BEACON, fill: `url(${BEACON})` } },
    ],
  });
  const calculate = "datum.constructor.constructor('window.ran=1')()";
  const prose = [
    { kind: "html", html: HTML },
    { kind: "markdown", text: MARKDOWN },
  ];
  await openNotebook(page, [
    MARKDOWN,
    { text: "console.log('ran')", outputs: prose },
    { text: "1", outputs: [loading] },
    { text: "2", outputs: [vega({ mark: "point", transform: [{ calculate, as: "x" }] })] },
  ]);
  for (const index of [0, 1]) await expect(outputOf(paragraph(page, index))).toContainText("Prose");
  await expect(outputOf(paragraph(page, 1)).locator("b")).toHaveText("bold");
  await expect(paragraph(page, 2).locator("canvas")).toBeVisible();
  await expect(paragraph(page, 3).getByRole("alert")).toBeVisible();
  await expectInert();
});
