import { expect, type Locator, type Page, test } from "@playwright/test";
import { outputOf, paragraph, run, runNotebook, setCode } from "./support/notebook";
import { LOAD, shopLog } from "./support/shop-log";
import { suggestions } from "./support/typing";

/** The text above each wavy line, from where the two are drawn. */
const underlined = (card: Locator, severity = "error") =>
  card.locator(`.squiggly-${severity}`).evaluateAll((marks) =>
    marks.map((mark) => {
      const box = mark.getBoundingClientRect();
      mark.scrollIntoView({ block: "nearest" });
      const caretAt = (x: number) => document.caretRangeFromPoint(x, mark.getBoundingClientRect().top + box.height / 2);
      const [from, to] = [caretAt(box.left + 1), caretAt(box.right - 1)];
      if (to) from?.setEnd(to.startContainer, to.startOffset);
      return from?.toString();
    }),
  );

/** Types as on a slow machine: what `first` makes the editor ask of a worker is answered only once `rest` is typed. */
async function typeAhead(page: Page, first: string, rest: string): Promise<void> {
  const held = await page.evaluateHandle(() => {
    const messages: (() => void)[] = [];
    const restores = [Worker.prototype, MessagePort.prototype].map((sender) => {
      const { postMessage } = sender;
      sender.postMessage = function (this: unknown, ...args: unknown[]) {
        // React schedules its work with empty messages.
        if (args[0] === null) Reflect.apply(postMessage, this, args);
        else messages.push(() => Reflect.apply(postMessage, this, args));
      };
      return () => Object.assign(sender, { postMessage });
    });
    return { messages, restores };
  });
  await page.keyboard.type(first);
  await page.waitForFunction(({ messages }) => messages.length > 0, held);
  await page.keyboard.type(rest);
  await held.evaluate(({ messages, restores }) => {
    for (const step of [...restores, ...messages]) step();
  });
}

// Starting the editor and its compiler takes longer than any of the steps, so they share one paragraph.
test("the editor completes names and underlines mistakes", async ({ page }) => {
  await runNotebook(
    page,
    [`${LOAD}\nconst byPath = logs.groupBy(F.col("endpoint").alias("path")).count();`, ""],
    shopLog(),
  );
  const card = paragraph(page, 1);

  await test.step("views and columns complete in SQL, and a misspelt column is underlined before the run", async () => {
    await setCode(card, "%sql\nSELECT sum(content_sise) FROM ");
    await page.keyboard.type("l");
    await expect(suggestions(page)).toHaveText([/logs/]);
    await page.keyboard.press("Tab");
    await expect.poll(() => underlined(card)).toEqual(["content_sise"]);
    await page.keyboard.type(" WHERE ip_a");
    await expect(suggestions(page).first()).toContainText("ip_address");
    await expect(card).toHaveAttribute("data-status", "idle");
  });

  for (const [where, code, first, rest, suggested] of [
    ["SQL", "%sql\nSELECT * FROM logs ", "W", "HERE ip_a", "ip_address"],
    ["a condition", "logs.filter(", '"', "content_size > 0 AND ip_a", "ip_address"],
    ["an option's value", "z.show(logs, { chart: ", '"', "heatm", "heatmap"],
    ["TypeScript", "", "a", "wait byPa", "byPath"],
  ]) {
    await test.step(`typing ahead of the suggestions in ${where} gets those of the last word`, async () => {
      await setCode(card, code);
      await typeAhead(page, first, rest);
      await expect(suggestions(page).first()).toContainText(suggested);
    });
  }

  await test.step("only names that are certainly wrong are underlined in TypeScript", async () => {
    const code = [
      'const days = logs.withColumn("day", F.date_format("ts", "yyyy")).filter("respnse_code = 1 AND day > \'x\'");',
      'days.groupBy("day", "methd").agg(F.sum("content_size").alias("bytes")).sort(F.desc("bytes"), F.col("byts"));',
      'days.join(byPath, F.col("path").eq("anything")).select("count", "_raw", F.lit("text"));',
      'logs.toDF(...["a"]).select("a");',
      'spark.sql("SELECT endpont FROM logs");',
    ];
    await setCode(card, code.join("\n"));
    await expect
      .poll(async () => (await underlined(card)).sort())
      .toEqual(["byts", "endpont", "methd", "respnse_code"]);
  });

  await test.step("a forgotten await gets a hint", async () => {
    await setCode(card, 'console.log("rows: " + logs.count());');
    await expect.poll(() => underlined(card, "warning")).toEqual(["logs.count()"]);
    await page.keyboard.press("F8");
    await expect(card).toContainText("Did you forget await?");
  });

  await test.step("the editor knows the API and earlier paragraphs' variables", async () => {
    await setCode(card, 'const logs = logs.limit(7);\nbyPath.grupBy("path");');
    await expect.poll(() => underlined(card)).toEqual(["grupBy"]);
    await setCode(card, "");
    await page.keyboard.type("await byPath.cou");
    await expect(suggestions(page).first()).toContainText("count");
    await page.keyboard.press("Tab");
    await page.keyboard.type("()");
    await page.keyboard.press("Shift+Enter");
    await expect(outputOf(card)).toHaveText("3");
  });

  await test.step("column names complete inside strings, from the real schema", async () => {
    await setCode(card, "");
    await page.keyboard.type('byPath.select("');
    await expect(suggestions(page)).toHaveText([/count.*bigint/, /path.*string/]);
    await setCode(card, "await logs");
    await page.keyboard.type('.filter("response_c');
    await expect(suggestions(page).first()).toContainText("response_code");
    await page.keyboard.press("Tab");
    await page.keyboard.type(' = 404").count()');
    await expect(await run(card)).toHaveText("110");
  });
});
