import { expect, type Page, test } from "@playwright/test";
import { expectAccessible } from "./support/axe";
import { idle, openFiles, outputOf, paragraph, runCode } from "./support/notebook";

const log = (lines: readonly string[]) => ({ name: "access.log", content: `${lines.join("\n")}\n` });
const combined = (n: number) =>
  `192.0.2.${n} - - [01/Mar/2025:10:00:0${n} +0000] "GET /p${n} HTTP/1.1" 200 5 "-" "curl/8"`;

const button = (page: Page, name: string | RegExp) => page.getByRole("button", { name, exact: true });
const menu = (page: Page, name: string) => page.getByRole("combobox", { name });
const firstCell = (page: Page) => page.getByRole("table", { name: "Parsed columns" }).getByRole("cell").first();

async function apply(page: Page) {
  await button(page, "Apply and run").click();
  await expect(page.getByRole("dialog")).toBeHidden();
  await idle(page);
}

const slowest = (page: Page) => runCode(page, '(await logs.agg(F.max("response_time").alias("s")).first()).s');

test("a log of no known format is read by naming its fields, with the keyboard", async ({ page }) => {
  await openFiles(page, log([1, 2, 3].map((n) => `${n}50;/p${n};200;192.0.2.${n};2025-03-01 10:00:0${n}`)));
  await button(page, "Name its fields").press("Enter");
  await expect(menu(page, "Field 4: 192.0.2.1")).toHaveValue("ip_address");
  const duration = menu(page, "Field 1: 150");
  await expect(duration).toHaveValue("other");
  // The way down the menu passes every meaning that the other fields have.
  for (let step = 0; step < 11; step++) await duration.press("ArrowDown");
  await expect(duration).toHaveValue("response_time in ms");
  await expect(firstCell(page)).toHaveText("150 ms");
  await expectAccessible(page, "[role=dialog]");
  await apply(page);
  await expect(outputOf(paragraph(page, "Totals"))).toContainText("Lines read: 3 · Lines rejected: 0 ·");
  await expect(paragraph(page, "Top clients")).toContainText("192.0.2.2");
  await expect(await slowest(page)).toHaveText("0.35");
});

test("a warning leads to a duration's unit, which the files panel shows and changes", async ({ page }) => {
  await openFiles(page, log([1, 2, 3].map((n) => `${combined(n)} ${n}000`)));
  await button(page, "Check fields").click();
  await menu(page, "extra_1").selectOption("Duration (milliseconds)");
  await apply(page);
  await expect(button(page, "Check fields")).toHaveCount(0);

  await button(page, "Files").click();
  await button(page, "Check fields of access.log").click();
  await expect(menu(page, "extra_1")).toHaveValue("response_time in ms");
  await menu(page, "extra_1").selectOption("Duration (microseconds)");
  await expect(firstCell(page)).toHaveText("1 ms");
  await apply(page);
  await expect(await slowest(page)).toHaveText("0.003");
});

test("a picture is offered no repair, alone or beside a log", async ({ page }) => {
  const picture = { name: "logo.gif", content: "GIF89a\n\0\n\0\nsome words 200 /a\n" };
  await openFiles(page, picture);
  await expect(page.getByText("It is a picture.")).toBeVisible();
  await button(page, "Files").click();
  await expect(page.getByText("The paragraph that reads it failed.")).toBeVisible();
  await expect(page.getByText("Name its fields")).toHaveCount(0);

  await openFiles(page, picture, log([combined(1)]));
  await button(page, "Files").click();
  await expect(button(page, /^Check fields of/)).toHaveCount(1);
  await button(page, /rejected lines in logo.gif/).click();
  await expect(page.getByRole("dialog")).toContainText("no fields to name");
  await expect(button(page, "Apply and run")).toHaveCount(0);
});

test("an impossible choice is refused, one for several files says so, and Undo takes it back", async ({ page }) => {
  const timed = (name: string, tail: string) => ({ ...log([1, 2, 3].map((n) => `${combined(n)} ${tail}`)), name });
  await openFiles(page, timed("a.log", "66666"), timed("b.log", "0.067"));
  await button(page, "Files").click();
  await button(page, "Check fields of a.log").click();
  await menu(page, "extra_1").selectOption("Time");
  await expect(page.getByRole("dialog")).toContainText('"extra_1" gives no values: these are not times.');
  await expect(button(page, "Apply and run")).toBeDisabled();
  await menu(page, "extra_1").selectOption("Duration (microseconds)");
  await expect(page.getByRole("dialog")).toContainText("also applies to b.log (with values such as 0.067)");
  await apply(page);
  await button(page, "Undo").click();
  await idle(page);
  await expect(await slowest(page)).toHaveText("null");
});

test("start-up messages need no repair, but a format can be pasted", async ({ page }) => {
  await openFiles(page, log(["Starting the server", "Listening on 8080", combined(1)]));
  await button(page, "Files").click();
  await button(page, /rejected lines in access.log/).click();
  await expect(page.getByRole("dialog")).toContainText("look like the server's own messages");
  await button(page, "Paste a format").click();
  await expect(page.getByRole("textbox", { name: "Log format" })).toBeVisible();
});
