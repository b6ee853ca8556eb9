import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { bundledCommand } from "../../testing/bundled-command";
import { folderWith } from "../../testing/folder";
import { AWS_LIST, asnFile } from "../../testing/lookups";

const command = bundledCommand();

const QUERY =
  "SELECT concat_ws(' ', ip_country(ip), ip_org(ip), cdn_name('13.224.0.1')) FROM VALUES ('81.2.69.1') t(ip)";

function blimpRun(...options: string[]) {
  const cwd = folderWith({
    "asn.mmdb": asnFile({ "81.2.69.0/24": [20712, "A&A"] }),
    "ip-ranges.json": AWS_LIST,
    "twice.ts": `for (const _ of [1, 2]) console.log(...Object.values(await spark.sql("${QUERY}").first()));`,
  });
  return spawnSync(process.execPath, [command, "run", ...options, "twice.ts"], { cwd, encoding: "utf8" });
}

test("--geoip names files, and each credit goes to standard error once", () => {
  const { stdout, stderr } = blimpRun("--geoip", "asn.mmdb", "--geoip=ip-ranges.json");
  expect(stdout).toBe("GB A&A CloudFront\n".repeat(2));
  expect(stderr.trimEnd().split("\n").sort()).toEqual([
    "GeoLite2 data created by MaxMind (https://www.maxmind.com), data of 2026-09-15",
    "IP Geolocation by DB-IP (https://db-ip.com), data of 2026-06-01",
    "Ranges published by AWS, data of 2026-11-30",
    expect.stringContaining("Took 3 ranges of CloudFront"),
  ]);
});

test.each([
  ["missing.mmdb", 'There is no file "missing.mmdb"'],
  [".", "is a folder"],
  ["twice.ts", '"twice.ts" is not a MaxMind-format database'],
])("--geoip %s stops the command before anything runs", (path, message) => {
  expect(blimpRun("--geoip", path)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
});
