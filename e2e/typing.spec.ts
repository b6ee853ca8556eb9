import { expect, type Locator, test } from "@playwright/test";
import { edit, outputOf, paragraph, run, runNotebook, setCode } from "./support/notebook";
import { LOAD, shopLog } from "./support/shop-log";
import { suggestions, type } from "./support/typing";

/** Leaves the editor for another paragraph's, and gives the text area that then holds this one's code. */
async function codeOf(card: Locator): Promise<Locator> {
  await edit(paragraph(card.page(), 0));
  return card.getByRole("textbox", { name: "Code", exact: true });
}

async function clear(card: Locator): Promise<void> {
  await edit(card);
  await card.page().keyboard.press("ControlOrMeta+A");
  await card.page().keyboard.press("Delete");
}

// Starting the editor and its compiler takes longer than any of the steps, so they share one paragraph.
test("typing gives what was typed, and takes a suggestion only when asked", async ({ page }) => {
  await runNotebook(
    page,
    [`${LOAD}\nlogs.groupBy("method").count().toDF("method", "hit count").createOrReplaceTempView("hits");`, ""],
    shopLog(),
  );
  const card = paragraph(page, 1);

  for (const [language, lines, result] of [
    [
      "SQL",
      [
        "%sql",
        "SELECT ip_address…, count…(*) AS n",
        "FROM log…s…",
        "WHERE response_code = 404 AND endpoint… <> '(' -- \"missing",
        "  AND method IN…",
        "  ('GET', 'POST')",
        "GROUP BY 1",
        "ORDER BY n…",
      ],
      "ip_address",
    ],
    [
      "TypeScript",
      [
        "const n = await logs…",
        '  .filter…("response_code… = 404").count…()',
        "let s = 0, t = n…",
        'for (const c of /[(]"/.source…) {',
        "  s += t…",
        "}",
        'console.log(s, "(")',
      ],
      "440 (",
    ],
    [
      "SQL in a template",
      ["z.show(spark.sql(`", "  SELECT method…, count(*) AS n", "  FROM logs…", "  GROUP BY 1 ORDER BY n…", "`))"],
      "GET",
    ],
  ] as const) {
    await test.step(`${language} typed key by key is exactly what was typed`, async () => {
      await clear(card);
      const text = `${lines.join("\n")}\n`;
      await type(page, text);
      await expect(await codeOf(card)).toHaveValue(text.replaceAll("…", ""));
      await expect(await run(card)).toContainText(result);
    });
  }

  await test.step("Tab takes the first suggestion, and Enter only one that was chosen", async () => {
    await clear(card);
    await type(page, "%sql\nSELECT `hit c…");
    await page.keyboard.press("Tab");
    await type(page, ", meth…");
    await page.keyboard.press("ArrowDown");
    await page.keyboard.press("Enter");
    await type(page, " FROM h…");
    // A choice lapses when typing goes on.
    await page.keyboard.press("ArrowDown");
    await type(page, "it…\n");
    await expect(await codeOf(card)).toHaveValue("%sql\nSELECT `hit count`, method FROM hit\n");
  });

  await test.step("an option's values are offered at its opening quote", async () => {
    await clear(card);
    await type(page, 'z.show(logs, { chart: "');
    await expect(suggestions(page).filter({ hasText: "heatmap" })).toBeVisible();
  });

  await test.step("&& between Columns is underlined, and warned of on running", async () => {
    await setCode(card, 'await logs.filter(F.col("method").eq("PUT") && F.col("response_code").eq(404)).count()');
    await expect(card.locator(".squiggly-warning")).toHaveCount(1);
    await page.keyboard.press("Shift+Enter");
    await expect(outputOf(card)).toContainText(/Line 1: && does not combine Columns.*a\.and\(b\).*110/s);
  });
});
