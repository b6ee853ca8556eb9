import { appendFileSync, mkdirSync, mkdtempSync, rmSync, truncateSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { BlobFiles } from "../../hosts/browser/files";
import { nodeHost } from "../../hosts/node/host";
import { TableCatalog } from "./catalog";
import { listFiles } from "./files/list";
import { requestLine, requestLines, rowsIn } from "./testing/read";

const PATHS = `logs/access.log logs/access.log.1 logs/access.log.10.gz logs/access.log.2.gz logs/.DS_Store logs/_SUCCESS
  logs/old/web.log logs/old/web.log-20240302.gz logs/old/web.log-20240301 a[1].log part-10 part-9`.split(/\s+/);

const cwd = mkdtempSync(join(tmpdir(), "blimp-"));
for (const path of PATHS) {
  mkdirSync(dirname(join(cwd, path)), { recursive: true });
  writeFileSync(join(cwd, path), requestLine(1));
}
afterAll(() => rmSync(cwd, { recursive: true }));

const blobs = new BlobFiles();
blobs.set(PATHS.map((path) => ({ path, blob: new Blob([]), version: "1" })));

const ROTATED = "logs/access.log.10.gz logs/access.log.2.gz logs/access.log.1 logs/access.log";
const DATED = "logs/old/web.log-20240301 logs/old/web.log-20240302.gz logs/old/web.log";

describe.each([
  ["the disk", nodeHost({ cwd }).files],
  ["a notebook", blobs],
])("the files of %s", (_name, system) => {
  test.each([
    ["logs/access.log*", ROTATED],
    ["logs/", `${ROTATED} ${DATED}`],
    ["l?gs/*", `${ROTATED} ${DATED}`],
    ["**/*.log", "a[1].log logs/access.log logs/old/web.log"],
    ["logs/{access.log,old/web.log}", "logs/access.log logs/old/web.log"],
    ["a[1].log", "a[1].log"],
    ["part-*", "part-9 part-10"],
    ["part-10 logs/access.log logs/access.log.[12] logs/access.log", "part-10 logs/access.log.1 logs/access.log"],
  ])("%s", async (paths, expected) => {
    expect((await listFiles(system, paths.split(" "))).map(({ path }) => path)).toEqual(expected.split(" "));
  });

  test.each([
    ["logs/acess.log", 'Try "logs/access.log".'],
    ["lgs/access.log", 'Try "logs".'],
    ["prt-9*", 'Try "part-9".'],
    ["s3://bucket/a", "Blimp reads local files only: download the file first."],
  ])("%s is not found", async (path, hint) => {
    await expect(listFiles(system, [path])).rejects.toMatchObject({ code: "PATH_NOT_FOUND", hint });
  });
});

const catalog = new TableCatalog(nodeHost({ cwd, aliases: new Map([["week.log", "logs/access.log.1"]]) }));
const open = (path: string, format = "accesslog", options = {}) =>
  catalog.open({ kind: "read", format, paths: [path], options }, {});

test("an alias is found by name and by glob", async () => {
  for (const path of ["week.log", "week*"])
    expect(await rowsIn(await open(path), ["_file"])).toEqual([{ _file: "week.log" }]);
});

test.each([
  ["names its offsets stays open", "", true],
  ["has a time with no offset, however late, is opened afresh", requestLine(1).replace(" +0000", ""), false],
])("when the zone changes, a log that %s", async (name, more, isSame) => {
  writeFileSync(join(cwd, name), requestLines(0, 600) + more);
  const table = await open(name);
  await rowsIn(table);
  const read = { kind: "read", format: "accessLog", paths: [name], options: {} } as const;
  expect((await catalog.open(read, { "spark.sql.session.timeZone": "Asia/Tokyo" })) === table).toBe(isSame);
});

test("a growing log is read as it was when it was opened, and is opened afresh once it has changed", async () => {
  const path = join(cwd, "growing");
  writeFileSync(path, requestLines(0, 2));
  const table = await open(path);
  expect(await open(path)).toBe(table);
  appendFileSync(path, requestLine(2));
  expect([(await rowsIn(table)).length, (await rowsIn(await open(path))).length]).toEqual([2, 3]);
  truncateSync(path);
  await expect(rowsIn(table)).rejects.toMatchObject({ code: "FAILED_READ_FILE" });
});

test.each([
  ["acessLog", {}, "DATA_SOURCE_NOT_FOUND", 'Try "accessLog".'],
  ["accessLog", { log_format: "%h" }, "UNKNOWN_OPTION", 'Try "logFormat".'],
  ["accessLog", { timezone: "Mars" }, "INVALID_TIMEZONE", expect.any(String)],
  ["text", { encoding: "EBCDIC" }, "INVALID_PARAMETER_VALUE.CHARSET", expect.any(String)],
])("%s with %j is refused", async (format, options, code, hint) => {
  await expect(open("part-9", format, options)).rejects.toMatchObject({ code, hint });
});

test.each([
  [String.raw`a\b.log`, String.raw`a\b.log`],
  [String.raw`c\*.*`, "c*.log"],
  ["C:/*.log", "C:/d.log"],
])("away from Windows, %s is %s", async (path, expected) => {
  const system = new BlobFiles();
  const paths = [String.raw`a\b.log`, "a/b.log", "c*.log", "c/e.log", "cc.log", "C:/d.log", "C:/E.LOG"];
  system.set(paths.map((path) => ({ path, blob: new Blob([]), version: "1" })));
  expect(await listFiles(system, [path])).toMatchObject([{ path: expected }]);
});
