import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { startBlimp } from "./support/command";
import { idle, outputOf, paragraph } from "./support/notebook";

const line = (status) => `192.0.2.1 - - [05/Mar/2024:10:00:00 +0000] "GET / HTTP/1.1" ${status} 10\n`;
const LOG = `${line(200)}${line(404)}not a request\n${line(200)}`;

test("installed from its tarball, blimp runs a script and opens the log that it is given", async ({ page }, info) => {
  const folder = info.outputPath("installed");
  mkdirSync(folder, { recursive: true });
  const npm = (cwd, ...args) => execFileSync("npm", args, { cwd, shell: process.platform === "win32", stdio: "pipe" });
  npm(".", "pack", "--pack-destination", folder);
  const [tarball] = readdirSync(folder);
  // Outside the checkout, so that none of its packages can be found by accident.
  const home = mkdtempSync(join(tmpdir(), "blimp-"));
  writeFileSync(join(home, "package.json"), "{}");
  npm(home, "install", "--offline", "--no-audit", join(folder, tarball));
  const script = join(home, "node_modules/blimp-notebook/bin/blimp.js");
  writeFileSync(join(home, "my access.log"), LOG);
  writeFileSync(join(home, "count.ts"), "console.log(await spark.read.accessLog(args[0]).count());");

  expect(String(npm(home, "exec", "--offline", "--", "blimp", "run", "count.ts", "my*.log"))).toBe("3\n");
  writeFileSync(join(home, "country.sql"), "SELECT ip_country('81.2.69.142')");
  expect(String(npm(home, "exec", "--offline", "--", "blimp", "run", "country.sql"))).toContain("|GB");

  const server = await startBlimp(["my access.log", "--port", "0", "--data-dir", "data"], script, home);
  try {
    await page.goto(server.address);
    await page.getByRole("button", { name: "Open it" }).click();
    await idle(page);
    await expect(outputOf(paragraph(page, "Totals"))).toContainText("Lines read: 3 · Lines rejected: 1 ·");
    await expect(outputOf(paragraph(page, "Response codes"))).toContainText("404");
    expect(readFileSync(join(home, "node_modules/blimp-notebook/LICENSE"), "utf8")).toContain("MIT License");
  } finally {
    await server.stop();
    rmSync(home, { recursive: true });
  }
});

test("only the token gets the files named on the command line, and only those", async ({ request }, info) => {
  const [named, other] = [info.outputPath("access.log"), info.outputPath("other.log")];
  for (const path of [named, other]) writeFileSync(path, LOG);
  const server = await startBlimp([named, "--port", "0", "--data-dir", info.outputPath("data")]);
  try {
    const [origin, token] = server.address.split("#token=");
    const get = (name, bearer) =>
      request.get(`${origin}api/files`, { params: { name }, headers: { Authorization: `Bearer ${bearer}` } });
    expect(await (await get("access.log", token)).text()).toBe(LOG);
    expect((await get("access.log", "guess")).status()).toBe(403);
    expect((await request.get(`${origin}api/files`)).status()).toBe(403);
    for (const name of ["other.log", other, "access.log/../other.log"])
      expect((await get(name, token)).status()).toBe(404);
  } finally {
    await server.stop();
  }
});

test("a mistake on the command line gets one clear message", ({ baseURL }) => {
  const refusal = (...args) => {
    const { status, stderr } = spawnSync(process.execPath, ["bin/blimp.js", ...args], { encoding: "utf8" });
    expect(status).toBe(1);
    return stderr;
  };
  expect(refusal("--port", new URL(baseURL).port)).toMatch(/is in use[\s\S]*keeps notebooks apart for each address/);
  expect(refusal("--port", "eighty")).toContain('not "eighty"');
  expect(refusal("--prot", "80")).toContain("Unknown option '--prot'");
  expect(refusal("missing.log")).toContain('There is no file "missing.log"');
});
