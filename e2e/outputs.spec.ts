import { readFile } from "node:fs/promises";
import AxeBuilder from "@axe-core/playwright";
import { expect, test } from "@playwright/test";
import { openNotebook, outputOf, paragraph, runNotebook } from "./support/notebook";
import { cellsAt, expectMarks } from "./support/outputs";

/** The app's own address, which its content policy allows: only the outputs' own care keeps it from being asked for. */
const BEACON = "/beacon.png";
const MARKUP = `<img src=${BEACON} onerror=document.title='ran'>`;

test("markup in a log line or an output stays text, and causes no request", async ({ page }) => {
  const requests: string[] = [];
  page.context().on("request", (request) => requests.push(request.url()));
  const line = `192.0.2.1 - - [01/Jun/2025:00:00:00 +0000] "GET / HTTP/1.1" 200 1 "-" "${MARKUP}"\n`;
  const html = `<b style="color: red; background: url(${BEACON}); position: fixed">bold</b>${MARKUP}
    <style>body { background: url(${BEACON}) }</style><script>document.title = "ran"</script>
    <link rel=stylesheet href=${BEACON}><iframe src=${BEACON}></iframe><video poster=${BEACON}></video>
    <svg><image href=${BEACON} /></svg><table background=${BEACON}><td>cell</table><a href="javascript:0">link</a>`;
  const spec = {
    usermeta: { embedOptions: { renderer: "svg", config: BEACON } },
    params: [{ name: "p", bind: { input: "image", src: BEACON } }],
    layer: [
      { data: { url: BEACON }, mark: "point" },
      { mark: { type: "image", url: BEACON, width: 9, height: 9 } },
      { mark: { type: "rect", fill: `url(${BEACON})`, stroke: "red", tooltip: { expr: `{image: '${BEACON}'}` } } },
    ],
  };
  const paragraphs = [
    'const agents = spark.read.accessLog("access.log").groupBy("user_agent").count(); z.show(agents);',
    'z.show(agents, { chart: "bar" });',
    "console.log((await agents.collect())[0].user_agent);",
    `throw new Error(${JSON.stringify(MARKUP)});`,
  ];
  const rich = [
    `%md\n![logo](${BEACON}) [link](javascript:0) ${MARKUP}`,
    `z.html(${JSON.stringify(html)});`,
    `z.vega(${JSON.stringify(spec)}, agents);`,
  ];
  await runNotebook(page, [...paragraphs.slice(0, 3), ...rich, paragraphs[3]], { name: "access.log", content: line });
  const [table, chart, text, markdown, sanitised, vega, error] = Array.from({ length: 7 }, (_, i) =>
    outputOf(paragraph(page, i)),
  );

  await expect(cellsAt(table, 1)).toHaveText([MARKUP, "1"]);
  await chart.getByLabel(`${MARKUP}, count: 1`).hover();
  await expect(page.getByRole("tooltip")).toContainText(MARKUP);
  for (const output of [text, markdown, error]) await expect(output).toContainText(MARKUP);
  await expect(sanitised.getByText("bold")).toHaveCSS("color", "rgb(255, 0, 0)");
  await expect(sanitised.getByText("bold")).toHaveCSS("position", "static");
  await expect(sanitised).toContainText("cell");
  await vega.locator("canvas").hover();
  await expect(page.getByRole("tooltip")).toHaveText(`image ${BEACON}`);

  await expect(
    page.getByTestId("outputs").locator("img, script, style, iframe, video, link, input, a[href]"),
  ).toHaveCount(0);
  await expect(page).not.toHaveTitle("ran");
  expect(requests.filter((url) => url.includes("beacon"))).toEqual([]);
});

test("an error in SQL underlines its cause and links to its line", async ({ page }) => {
  await runNotebook(page, ["%sql\nSELECT\n  idd\nFROM range(3)"]);
  const error = outputOf(paragraph(page, 0)).getByRole("alert");
  await expect(error.locator("mark")).toHaveText("idd");
  await expect(error).toContainText('Try "id".');
  await expect(error).toContainText("UNRESOLVED_COLUMN");
  await error.getByRole("button", { name: "Line 3" }).click();
  await expect(paragraph(page, 0).getByTestId("editor")).toHaveAttribute("data-editor", "live");
});

for (const colorScheme of ["light", "dark"] as const) {
  test(`saved outputs of version 1 are drawn with no query, and are accessible in ${colorScheme}`, async ({ page }) => {
    await page.emulateMedia({ colorScheme });
    const outputs: unknown[] = JSON.parse(await readFile("engine/notebook/display/fixtures/outputs-v1.json", "utf8"));
    await openNotebook(
      page,
      outputs.map((output) => ({ text: "z.show(rows)", outputs: [output] })),
    );
    const [table, chart, vega] = outputs.map((_, i) => outputOf(paragraph(page, i)));
    await expect(cellsAt(table, 1)).toHaveText([
      "9007199254740993",
      "1,200.50",
      "NaN",
      "2025-06-01 00:00:00.000001",
      "Mozilla…",
    ]);
    await expectMarks(chart, ["Sun 2025-06-01, GET: 900 B", "Tue 2025-06-03, other: 40 B"]);
    await expect(chart).toContainText("Last day is partial · 3 rows have no value");
    await expect(vega.locator("canvas")).toBeVisible();

    await chart.getByRole("button", { name: "Chart settings" }).click();
    await chart.getByRole("button", { name: "Table" }).click();
    await expect(chart.getByRole("alert")).toContainText("This view needs all the rows");
    await cellsAt(table, 1).last().click();
    await table.getByRole("button", { name: "Summary and filter of price" }).click();
    await expect(page.getByRole("list", { name: "Top values" })).toContainText("-0.25");
    const { violations } = await new AxeBuilder({ page }).include("[data-output]").include("[role=dialog]").analyze();
    const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
    expect(serious.map(({ id, nodes }) => `${id}: ${nodes[0].html}`)).toEqual([]);
  });
}

test("a value passes between paragraphs, and is printed as a table and as HTML", async ({ page }) => {
  const printing = `const n = z.get<number>("n") * Number(z.noteSelect("times", ["2", "3"]));
console.log("%table name\\tn\\nkites\\t" + n + "\\n\\n%html <b>" + n + " in all</b>");`;
  await runNotebook(page, ['z.put("n", 700);', printing]);
  const output = outputOf(paragraph(page, 1));
  await expect(cellsAt(output, 1)).toHaveText(["kites", "1,400"]);
  await output.getByLabel("times").selectOption("3");
  await expect(output.locator("b")).toHaveText("2100 in all");
});
