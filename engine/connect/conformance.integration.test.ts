import { execFile } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { sampled, testCluster } from "../testing/cluster";

// The conformance check that lives beside the checkout, through `blimp run --spark`.

const CHECK = "../shared/check/sql.mjs";
const CASES = "../shared/spark/cases";

const { url } = await testCluster();

test.runIf(existsSync(CHECK))("the recorded SQL gets Spark's answers", async () => {
  const files = sampled(readdirSync(CASES)).map((name) => `${CASES}/${name}`);
  const report = await new Promise<string>((resolve) =>
    execFile(process.execPath, [CHECK, "--spark", url, ...files], (_, stdout, stderr) => resolve(stdout + stderr)),
  );
  expect(report.split("\n").filter((line) => line.startsWith("FAIL"))).toEqual([]);
  expect(report).toMatch(/^sql: [1-9]\d* passed/m);
});
