import { appendFileSync, readFileSync } from "node:fs";
import { mkdir, utimes, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, type Page } from "@playwright/test";
import {
  chooseFiles,
  dropPaths,
  goHome,
  idle,
  openFiles,
  outputOf,
  paragraph,
  run,
  runCode,
  runNotebook,
  saved,
} from "./support/notebook";
import { test } from "./support/profile";
import { LOAD, shopLines, shopLog } from "./support/shop-log";

const CASES = "engine/local/formats/log/fixtures/cases";
const OWNERS = { name: "IP owners.csv", content: "ip;owner\n192.0.2.1;Office\n192.0.2.2;Shop\n" };

const totals = (page: Page) => outputOf(paragraph(page, "Totals"));
const text = (lines: readonly string[]) => `${lines.join("\n")}\n`;

async function openPanel(page: Page) {
  await page.getByRole("button", { name: "Files", exact: true }).click();
  const table = page.getByRole("table", { name: "Files" });
  await expect(table).toHaveAttribute("aria-busy", "false");
  const row = (name: string) =>
    table.getByRole("row").filter({ has: page.getByRole("rowheader", { name, exact: true }) });
  return { table, names: table.getByRole("rowheader"), cells: (name: string) => row(name).getByRole("cell") };
}

test("every compression, archive and encoding gives its rows", async ({ page }) => {
  const names = ["gzip-multi-member.log.gz", "zstd.log.zst", "bzip2.log.bz2", "zip.zip", "tar-gz.tar.gz"].concat([
    "utf16-powershell.log",
    "utf8-bom.log",
    "crlf-blank-lines.log",
  ]);
  const expected = names.map((name) => {
    const { rows } = JSON.parse(readFileSync(join(CASES, name.replace(/\..*/, ".json")), "utf8"));
    return `${name} ${rows.map((row: Record<string, unknown>) => `${row.ip_address} ${row.content_size}`)}`;
  });
  const print = `for (const name of ${JSON.stringify([...names, "shop.log.xz"])}) {
    const rows = await spark.read.accessLog(name).collect();
    console.log(name, name.endsWith("xz") ? rows.length : rows.map((row) => row.ip_address + " " + row.content_size).join());
  }`;
  await runNotebook(page, [print], ...names.map((name) => join(CASES, name)), "e2e/fixtures/shop.log.xz");
  await expect(outputOf(paragraph(page, 0))).toHaveText([...expected, "shop.log.xz 550"].join("\n"));
});

test("a dropped folder's rotated logs are accounted for, and its table is kept apart", async ({ page, folder }) => {
  const logs = join(folder, "nginx");
  const lines = shopLines(3);
  await mkdir(logs);
  await writeFile(join(logs, "access.log"), text([...lines.slice(30), "", "junk"]));
  await writeFile(join(logs, "access.log.1"), text(lines.slice(10, 30)));
  await writeFile(join(logs, "access.log.1.gz"), gzipSync(text(lines.slice(10, 30))));
  await writeFile(join(logs, "access.log.2.gz"), gzipSync(text(lines.slice(0, 10))));
  await writeFile(join(logs, OWNERS.name), OWNERS.content);
  await goHome(page);
  await dropPaths(page, logs);
  await idle(page);
  await expect(totals(page)).toContainText("Lines read: 80 · Lines rejected: 1 ·");
  await expect(paragraph(page, "Totals").getByRole("definition").first()).toHaveText("80");
  await expect(page.getByText("counted twice")).toHaveCount(1);

  const { table, cells } = await openPanel(page);
  const span = "2025-03-02 22:30:00 to 2025-03-02 22:30:09";
  await expect(cells("nginx/access.log")).toHaveText([/kB$/, "common", "30", "1", "1", span, ""]);
  await expect(cells("nginx/IP owners.csv").nth(2)).toHaveText("2");
  await expect(table).toContainText(/has the same content as "nginx\/access\.log\.1.*counted twice/);
  await page.getByRole("button", { name: "Remove nginx/access.log.1.gz" }).click();
  await page.getByRole("button", { name: "Remove", exact: true }).click();
  await expect(cells("nginx/access.log.1").nth(2)).toHaveText("20");
  await expect(table).not.toContainText("access.log.1.gz");
  await page.getByRole("button", { name: "1 rejected line in nginx/access.log" }).click();
  await expect(page.getByRole("dialog").getByRole("listitem")).toHaveText(["nginx/access.log:32 junk"]);
  await page.keyboard.press("Escape");
  await expect(totals(page)).toContainText("Lines read: 60 ·");
  await idle(page);

  const joined = `const office = logs.join(ip_owners, F.expr("ip = ip_address AND owner = 'Office'"));
    console.log(await office.count(), (await logs.select("_file").first())._file);`;
  await expect(await runCode(page, joined)).toHaveText("36 nginx/access.log.2.gz");
});

test("a table dropped alone is shown, and one added later is read when asked", async ({ page }) => {
  await openFiles(page, OWNERS);
  await expect(page.getByRole("article")).toHaveCount(1);
  await expect(paragraph(page, OWNERS.name).getByRole("gridcell")).toHaveText([
    "192.0.2.1",
    "Office",
    "192.0.2.2",
    "Shop",
  ]);
  await openPanel(page);
  await chooseFiles(page, "Add files", { name: "teams.json", content: '[{"team": "Ops"}]' });
  await page.getByRole("button", { name: "Read teams.json" }).click();
  await page.keyboard.press("Escape");
  await expect(paragraph(page, "teams.json").getByRole("gridcell")).toHaveText(["Ops"]);
});

test("a pasted format mends a log that did not read, and then the lines that it still rejects", async ({ page }) => {
  const barred = [1, 2, 3].map((n) => `2025-03-01T10:00:0${n}+00:00|192.0.2.${n}|GET /p${n} HTTP/1.1|200`);
  const nginx = "log_format barred '$time_iso8601|$remote_addr|'\n  '$request|$status';";
  await openFiles(page, { name: "access.log", content: text([...barred, "404 <b>/x</b> 192.0.2.9"]) });
  await page.getByRole("button", { name: "Name its fields" }).click();
  await page.getByRole("button", { name: "Paste a format instead" }).click();
  const dialog = page.getByRole("dialog");
  const [field, apply] = [dialog.getByRole("textbox"), dialog.getByRole("button", { name: "Apply and run" })];
  await field.fill("combined");
  await expect(dialog).toContainText("It reads 0 of 4 rejected lines");
  await expect(apply).toBeDisabled();
  await field.fill(nginx);
  await expect(dialog).toContainText("It reads 3 of 4 rejected lines");
  await expect(dialog.getByRole("table", { name: "Parsed columns" }).getByRole("row").nth(2)).toContainText("/p2");
  await apply.click();
  await expect(totals(page)).toContainText("Lines read: 3 · Lines rejected: 1 ·");
  await idle(page);
  await expect(paragraph(page, "Top clients")).toHaveAttribute("data-status", "finished");
  await expect(page.getByText("could not be read as a log")).toBeHidden();

  await totals(page).getByRole("button", { name: "Lines rejected: 1" }).click();
  const rejected = dialog.getByRole("region", { name: "does not fit" });
  await expect(rejected.getByRole("listitem")).toHaveText(["access.log:4 404 <b>/x</b> 192.0.2.9"]);
  await page.getByRole("button", { name: "Paste a format instead" }).click();
  await expect(field).toHaveValue(nginx);
  const apache = 'LogFormat "%>s %U %h" short';
  await field.fill(apache);
  await expect(dialog).toContainText("It rejects 3 of 3 sample lines that read now");
  await field.fill(`${nginx}\n${apache}`);
  await apply.click();
  await expect(totals(page)).toContainText("Lines read: 4 · Lines rejected: 0 ·");
  await idle(page);
  await expect(paragraph(page, "Totals")).toHaveCount(1);
  await expect(paragraph(page, "Totals").getByRole("definition").first()).toHaveText("4");
});

test("Replace data runs the notebook on other files, and changes nothing if they cannot be read", async ({ page }) => {
  const office = 'await logs.join(spark.read.file("IP owners.csv"), F.expr("ip = ip_address")).count()';
  await runNotebook(page, [LOAD, office], shopLog(), OWNERS);
  const answer = outputOf(paragraph(page, 1));
  await expect(answer).toHaveText("495");
  const { names } = await openPanel(page);
  const damaged = gzipSync(text(shopLines())).fill(255, 200, 400);
  for (const [name, content, cause] of [
    ["access.log", "Dear reader\n", "is not an access log"],
    ["next.log.gz", damaged, "is damaged"],
    ["next.log", "", "no rows in next.log"],
  ] as const) {
    await chooseFiles(page, "Replace data", { name, content });
    await expect(page.getByRole("dialog").getByRole("alert")).toContainText(
      new RegExp(`Nothing was replaced.*${cause}`),
    );
  }
  await page.keyboard.press("Escape");
  await expect(await run(paragraph(page, 1))).toHaveText("495");

  await openPanel(page);
  const next = [2, 3].map((days) => ({ name: `week-${days}.log`, content: shopLog(days).content }));
  await chooseFiles(page, "Replace data", ...next);
  await expect(answer).toHaveText("81");
  await saved(page);
  await page.reload();
  await expect(await run(paragraph(page, 1))).toHaveText("81");
  await openPanel(page);
  await expect(names).toHaveText([OWNERS.name, "week-2.log", "week-3.log"], { ignoreCase: true });
});

test("a log that goes on growing is read as it was when it was picked", async ({ launch, folder }) => {
  const path = join(folder, "access.log");
  await writeFile(path, shopLog().content);
  // A quiet log is read where it lies, until its copy is ready.
  await utimes(path, 0, 60);
  const page = await launch();
  await goHome(page);
  // The file grows before the engine can read any of it.
  await page.context().route("**/engine-worker.js", async (route) => {
    await saved(page);
    appendFileSync(path, shopLog(1).content);
    await route.continue();
  });
  await dropPaths(page, path);
  await idle(page);
  await expect(totals(page)).toContainText("Lines read: 550 · Lines rejected: 0 ·");
  appendFileSync(path, shopLog(1).content);
  const lines = 'console.log((await logs.select("_raw").collect()).length, await sc.textFile("access.log").count())';
  await expect(await runCode(page, lines)).toHaveText("550 550");

  await openPanel(page);
  await chooseFiles(page, "Replace data", path);
  await expect(totals(page)).toContainText("Lines read: 570 ·");
});
