import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, test } from "@playwright/test";
import { answers } from "./support/answers";
import { startBlimp } from "./support/command";
import { chooseFiles, idle } from "./support/notebook";

const FOLDER = resolve("../shared/logs/real");

test.skip(!existsSync(FOLDER), "The real logs are other people's files, which lie beside the checkout.");

test("for every pair of real logs, an overview that is given the other through Replace data is the other's own", async ({
  page,
}) => {
  const logs = readdirSync(FOLDER).filter((name) => name.endsWith(".gz"));
  expect(logs.length).toBeGreaterThan(1);
  const data = mkdtempSync(join(tmpdir(), "blimp-real-"));
  const blimp = await startBlimp(["--port", "0", "--data-dir", data]);
  try {
    const own = new Map();
    for (const log of logs.toReversed()) {
      await page.goto(blimp.address);
      await expect(page.getByRole("button", { name: "Choose files" })).toBeEnabled();
      await chooseFiles(page, "Choose files", join(FOLDER, log));
      await idle(page);
      own.set(log, await answers(page));
    }
    // After each step the notebook is the one that its log would have made, so one walk can take every pair both ways.
    const walk = logs.flatMap((from, at) => [from, ...logs.slice(at + 1).flatMap((to) => [to, from])]);
    for (const [step, log] of walk.slice(1).entries()) {
      await page.getByRole("button", { name: "Files", exact: true }).click();
      await chooseFiles(page, "Replace data", join(FOLDER, log));
      await expect(page.getByLabel("Notebook title")).toHaveValue(log);
      await expect(page.getByRole("dialog")).toHaveCount(0);
      await idle(page);
      expect(await answers(page), `${walk[step]}, then ${log}`).toEqual(own.get(log));
    }
  } finally {
    await blimp.stop();
    rmSync(data, { recursive: true });
  }
});
