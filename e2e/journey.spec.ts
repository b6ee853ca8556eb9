import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import {
  chooseFiles,
  dropPaths,
  edit,
  goHome,
  idle,
  openFiles,
  outputOf,
  paragraph,
  run,
  runCode,
  saved,
} from "./support/notebook";
import { test } from "./support/profile";
import { shopLines, shopLog } from "./support/shop-log";

test("a dropped log gets an overview, and survives a restart and the loss of the original", async ({
  launch,
  folder,
}) => {
  const path = join(folder, "shop.log.gz");
  await writeFile(path, gzipSync([...shopLines(), "not a request", "nor is this", ""].join("\n")));
  let page = await launch();
  await goHome(page);
  await dropPaths(page, path);
  await idle(page);

  const checkOverview = async () => {
    await expect(outputOf(paragraph(page, "Totals"))).toContainText("Lines read: 550 · Lines rejected: 2 ·");
    await expect(outputOf(paragraph(page, "Totals"))).toContainText("110");
    for (const title of ["Requests per day", "Top clients", "Top routes and endpoints", "Methods", "Response codes"]) {
      await expect(paragraph(page, title)).toHaveAttribute("data-status", "finished");
    }
    await expect(page.getByTestId("stale")).toHaveCount(0);
  };
  await checkOverview();
  await expect(paragraph(page, "Slowest routes")).toHaveCount(0);
  await expect(page.getByRole("region", { name: "Panels with nothing to show" })).toContainText("Slowest routes");
  await expect(await runCode(page, `await logs.filter("ip_address = '192.0.2.1'").count()`)).toHaveText("330");
  await saved(page);

  await rm(path);
  page = await launch();
  await goHome(page);
  await page.getByRole("link", { name: /shop\.log\.gz/ }).click();
  await checkOverview();
  await expect(outputOf(page.getByRole("article").last())).toHaveText("330");
  await expect(await runCode(page, 'await logs.filter("response_code = 404").count()')).toHaveText("110");
});

test("a dropped folder is read whole, without its hidden files", async ({ page, folder }) => {
  const logs = join(folder, "nginx");
  await mkdir(join(logs, "old"), { recursive: true });
  await writeFile(join(logs, "access.log"), shopLines(2).join("\n"));
  await writeFile(join(logs, "old", "access.log.1"), shopLines(3).join("\n"));
  await writeFile(join(logs, ".DS_Store"), "clutter");
  await goHome(page);
  await dropPaths(page, logs);
  await idle(page);
  await expect(page.getByLabel("Notebook title")).toHaveValue("nginx");
  await expect(outputOf(paragraph(page, "Totals"))).toContainText("Lines read: 90 · Lines rejected: 0 ·");
});

test("the sample log opens with every panel, and the home page loads no editor or charts", async ({ page }) => {
  await page.setViewportSize({ width: 1280, height: 800 });
  const scripts: Promise<string>[] = [];
  page.on(
    "response",
    (response) => response.request().resourceType() === "script" && scripts.push(response.text().catch(() => "")),
  );
  await goHome(page);
  await expect(page.getByRole("region", { name: "Examples" }).getByRole("button").first()).toBeVisible();
  const loaded = async (marker: string) => (await Promise.all(scripts)).some((text) => text.includes(marker));
  const [monaco, vega] = ["MonacoEnvironment", "Unrecognized signal name"];
  expect([await loaded(monaco), await loaded(vega)]).toEqual([false, false]);

  await page.getByRole("button", { name: "Try the sample log" }).click();
  // A reload while the panels are filling in goes on from where it was.
  await expect(paragraph(page, "Totals")).toHaveAttribute("data-status", "finished");
  await page.reload();
  await idle(page);
  await expect(outputOf(paragraph(page, "Totals"))).toContainText(/Lines read: \d{2,3},\d{3}/);
  await expect(page.locator("article:not([data-status=finished])")).toHaveCount(0);
  expect(await page.getByRole("article").count()).toBeGreaterThan(8);
  await expect(paragraph(page, "Findings")).toBeInViewport({ ratio: 1 });
  await expect(paragraph(page, "Timeline")).toBeInViewport({ ratio: 0.5 });
  await edit(paragraph(page, "Load"));
  await expect.poll(async () => [await loaded(monaco), await loaded(vega)]).toEqual([true, true]);
});

test("a notebook of the first release is offered the new overview, and keeps its user's paragraphs", async ({
  page,
}) => {
  const old = JSON.parse(await readFile("engine/notebook/fixtures/overview-version-1.blimp.json", "utf8"));
  old.paragraphs.push({ id: "own", title: "Mine", text: "await logs.count()" });
  const log = { name: "access.log.gz", content: gzipSync(shopLines().join("\n")) };
  await openFiles(page, { name: "old.blimp.json", content: JSON.stringify(old) }, log);
  await page.getByRole("button", { name: "Rebuild the overview" }).click();
  await idle(page);
  await expect(outputOf(paragraph(page, "Totals"))).toContainText("Lines read: 550 ·");
  await expect(paragraph(page, "Top endpoints")).toHaveCount(0);
  await expect(page.getByRole("article").last()).toHaveAccessibleName("Mine");
  await page.getByRole("button", { name: "Undo" }).click();
  await expect(paragraph(page, "Top endpoints")).toHaveCount(1);
});

test("a file that is not a log says so, shows its first line, and offers ways on", async ({ page }) => {
  await openFiles(page, { name: "letter.txt", content: "Dear <b>reader</b>,\nthis is no log.\n" });
  await expect(outputOf(paragraph(page, "Load"))).toContainText("Dear <b>reader</b>,");
  await expect(page.getByText("could not be read as a log")).toBeVisible();
  await page.getByRole("button", { name: "Show it as text" }).click();
  await expect(outputOf(paragraph(page, "Lines"))).toContainText("this is no log.");

  await openFiles(page, { name: "letter.txt", content: "Dear reader\n" });
  await chooseFiles(page, "Choose another file", shopLog());
  await expect(outputOf(paragraph(page, "Totals"))).toContainText("Lines read: 550 ·");
});

test("a reload straight after typing loses nothing", async ({ page }) => {
  await goHome(page);
  await page.getByRole("button", { name: "New notebook" }).click();
  await paragraph(page, 0).getByLabel("Code", { exact: true }).last().click();
  await page.keyboard.type("6 * 7");
  await page.reload();
  await expect(await run(paragraph(page, 0))).toHaveText("42");
});

test("a notebook that this browser does not have says where to find it", async ({ page }) => {
  await page.goto("/notebook/absent");
  await expect(page.getByRole("heading")).toHaveText("This notebook is not in this browser");
});
