import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "@playwright/test";
import { dropPaths, goHome, idle, outputOf, paragraph } from "./support/notebook";
import { test } from "./support/profile";

const HOURS = Array.from({ length: 10 }, (_, at) => at + 10);

const request = (hour: number) => `192.0.2.1 - - [05/Mar/2025:${hour}:00:00 +0200] "GET / HTTP/1.1" 200 10\n`;
const error = (hour: number, message: string) =>
  `2025/03/05 ${hour}:00:00 [error] 7#7: *1 ${message}, client: 192.0.2.1, server: _, request: "GET / HTTP/1.1"\n`;
const missing = (hour: number) => error(hour, `open() "/srv/${hour}.png" failed (2: No such file or directory)`);

test("a dropped folder's error logs get a panel, which zooms with the rest of the notebook", async ({
  page,
  folder,
}) => {
  const logs = join(folder, "nginx");
  await mkdir(logs);
  await writeFile(join(logs, "access.log"), HOURS.map(request).join(""));
  await writeFile(join(logs, "error.log"), HOURS.slice(1).map(missing).join(""));
  await writeFile(join(logs, "error.log.2.gz"), gzipSync(`${error(10, "no live upstreams")}#0 {main}\n`));
  await goHome(page);
  await dropPaths(page, logs);
  await idle(page);
  await expect(outputOf(paragraph(page, "Totals"))).toContainText("Lines read: 10 · Lines rejected: 0");

  await paragraph(page, "Load the error log").getByText("Other lines: 1").click();
  await expect(page.getByRole("dialog").getByRole("listitem")).toHaveText(["nginx/error.log.2.gz:2 #0 {main}"]);
  await page.keyboard.press("Escape");

  const panel = paragraph(page, "Error patterns");
  await expect(panel).toContainText("read in +02:00");
  await expect(panel).toContainText("no live upstreams");
  await panel.scrollIntoViewIfNeeded();
  await panel.getByText("11:00", { exact: true }).hover();
  const [from, to] = await Promise.all(
    ["11:00", "14:00"].map((tick) => panel.getByText(tick, { exact: true }).boundingBox()),
  );
  if (!from || !to) throw new Error("The chart has no axis.");
  await page.mouse.move(from.x, from.y - 60);
  await page.mouse.down();
  await page.mouse.move(to.x, to.y - 60, { steps: 5 });
  await page.mouse.up();
  await expect(page.getByRole("region", { name: "Filters on logs" })).toBeVisible();
  await idle(page);
  await expect(panel).not.toContainText("no live upstreams");
  await expect(panel).toContainText("No such file or directory");
  await expect(paragraph(page, "Totals").getByRole("definition").first()).not.toHaveText("10");
});
