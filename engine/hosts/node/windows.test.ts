import { win32 } from "node:path";
import { expect, test, vi } from "vitest";
import { TableCatalog } from "../../local/formats/catalog";
import { listFiles } from "../../local/formats/files/list";
import { mayWrite } from "../../local/formats/write/destination";
import { DiskFiles } from "./files";
import { expandAliases, expandGlob } from "./globs";
import { nodeHost } from "./host";

const CWD = String.raw`C:\work`;
const FILES = String.raw`C:\top.log C:\work\here.log C:\logs\access.log C:\logs\access.log.1 C:\logs\access.log.10
  C:\logs\access.log.2 C:\logs\W3SVC1\U_EX250301.LOG C:\logs\W3SVC2\u_ex250301.log C:\[old]\a.log D:\table\day=1\part-0.txt
  \\nas\web\a.log \\nas\web\2025\b.log`.split(/\s+/);

vi.mock("node:path", async (original) => {
  const { win32 } = await original<typeof import("node:path")>();
  return { ...win32, default: win32 };
});

// A disk that, like Windows', takes names in any case. Every file is empty.
vi.mock("node:fs/promises", () => {
  const absent = () => Object.assign(new Error("absent"), { code: "ENOENT" });
  const isFile = (path: string) => FILES.some((file) => file.toLowerCase() === path.toLowerCase());
  function below(folder: string): string[] {
    const prefix = win32.join(folder, "\\").toLowerCase();
    const inside = FILES.filter((file) => file.toLowerCase().startsWith(prefix));
    if (inside.length === 0) throw absent();
    return inside.map((file) => file.slice(prefix.length));
  }
  const kindOf = (isFolder: boolean) => ({
    isFile: () => !isFolder,
    isDirectory: () => isFolder,
    isFIFO: () => false,
    isSymbolicLink: () => false,
  });
  return {
    stat: async (path: string) => ({ size: 0, ...kindOf(!isFile(path) && below(path).length > 0) }),
    readdir: async (folder: string) =>
      below(folder).map((rest) => ({ name: rest.split("\\")[0], ...kindOf(rest.includes("\\")) })),
    realpath: async (path: string) => path,
    open: async () => ({ close: async () => {} }),
  };
});

const disk = new DiskFiles(CWD, new Map());
const found = async (system: DiskFiles, paths: string) =>
  (await listFiles(system, paths.split(" "))).map(({ path }) => path).join(" ");

const ROTATED = "C:/logs/access.log.10 C:/logs/access.log.2 C:/logs/access.log.1 C:/logs/access.log";
const SITES = "C:/logs/W3SVC1/U_EX250301.LOG C:/logs/W3SVC2/u_ex250301.log";

test.each([
  [String.raw`C:\logs\*.log`, "C:/logs/access.log"],
  [String.raw`C:\logs\access.log*`, ROTATED],
  [String.raw`C:\*.log`, "C:/top.log"],
  [String.raw`C:/logs\W3SVC?/*.log`, SITES],
  [String.raw`C:\logs\**\*.log`, `C:/logs/access.log ${SITES}`],
  [String.raw`C:\logs\{access.log,W3SVC2\*}`, "C:/logs/access.log C:/logs/W3SVC2/u_ex250301.log"],
  ["C:\\logs\\", `${SITES} ${ROTATED}`],
  [String.raw`C:\[old]\*.log`, "C:/[old]/a.log"],
  [String.raw`..\logs\*.log`, "../logs/access.log"],
  [String.raw`.\*.log`, "./here.log"],
  [String.raw`\logs\*.log`, "/logs/access.log"],
  [String.raw`\\nas\web\*.log`, "//nas/web/a.log"],
  [String.raw`\\nas\web\**\*.log`, "//nas/web/a.log //nas/web/2025/b.log"],
  [String.raw`\\?\C:\logs\*.log`, "C:/logs/access.log"],
  [String.raw`\\?\UNC\nas\web\*.log`, "//nas/web/a.log"],
  [String.raw`c:\LOGS\access.log C:\logs\*.1 C:/logs/access.log`, "C:/logs/access.log.1 C:/logs/access.log"],
])("%s is found", async (paths, expected) => {
  expect(await found(disk, paths)).toBe(expected);
});

test.each([
  [String.raw`C:\logs\acess.log`, 'Try "C:/logs/access.log".'],
  [String.raw`C:\lgs\*.log`, 'Try "C:/logs".'],
  [String.raw`\\nas\web\*.parquet`, '"//nas/web/" holds: 2025, a.log.'],
  [String.raw`Z:\logs\*.log`, '"Z:/" is empty or cannot be reached.'],
  [String.raw`\\nas\gone\a.log`, '"//nas/gone/" is empty or cannot be reached.'],
  ["C:logs*.log", String.raw`In code, write a path with / or with \\, as in "C:/logs/*.log".`],
])("%s is not found", async (path, hint) => {
  await expect(listFiles(disk, [path])).rejects.toMatchObject({ message: expect.stringContaining(path), hint });
});

test("folders are partitions", async () => {
  const read = { kind: "read", format: "text", paths: [String.raw`D:\table`], options: {} } as const;
  const { schema } = await new TableCatalog(nodeHost({ cwd: CWD })).open(read, {});
  expect(schema.map(({ name }) => name)).toEqual(["value", "day"]);
});

test("a folder is not overwritten by a query that reads it", async () => {
  const path = String.raw`D:\table`;
  const write = mayWrite(disk, { path, format: "text", mode: "overwrite", options: {}, partitionBy: [] }, [
    { kind: "read", format: "text", paths: [path], options: {} },
  ]);
  await expect(write).rejects.toMatchObject({ code: "UNSUPPORTED_OVERWRITE.PATH" });
});

test("the command expands the globs that the shell left", async () => {
  expect(await expandGlob(String.raw`..\logs\*\*.log`, CWD)).toEqual(SITES.replaceAll("/", "\\").split(" "));
});

test.each([
  ["here.log", String.raw`C:\logs\*.log`, "here.log"],
  ["here.log", String.raw`C:\logs\access.log.?`, "here.log/access.log.2 here.log/access.log.1"],
  ["a", String.raw`C:\logs\*\*.log`, "a/W3SVC1/U_EX250301.LOG a/W3SVC2/u_ex250301.log"],
  [String.raw`old\a`, String.raw`\\nas\web`, "old/a/2025/b.log old/a/a.log"],
])("--file %s=%s", async (name, target, expected) => {
  const aliased = new DiskFiles(CWD, await expandAliases(new Map([[name, target]]), CWD));
  expect([await found(aliased, name), await found(aliased, `${name}*`)]).toEqual([expected, expected]);
});
