import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "./testing/folder";

// The linter holds the layers, by patterns that would fail silently if a folder were renamed or added.

const MAY_IMPORT = {
  core: [],
  language: ["core"],
  local: ["core", "language"],
  connect: ["core", "language", "local"],
  notebook: ["core", "language"],
  kernel: ["core", "language", "notebook"],
  hosts: ["core", "language", "local", "connect", "notebook", "kernel"],
};
const LAYERS = Object.keys(MAY_IMPORT);

/** Lints these files under the project's own rules, and gives those that break the rule named. */
function refused(rule: string, files: Record<string, string>): string[] {
  const folder = folderWith({ ...files, "biome.json": readFileSync("biome.json") });
  const biome = [resolve("node_modules/@biomejs/biome/bin/biome"), "lint", "--vcs-enabled=false"];
  const options = ["--reporter=github", "--max-diagnostics=none"];
  const { stdout } = spawnSync(process.execPath, [...biome, ...options], { cwd: folder, encoding: "utf8" });
  const found = stdout.matchAll(new RegExp(`^::error title=lint/\\w+/${rule},file=.*?(engine/[^,]+),`, "gm"));
  return [...found].map(([, path]) => path).sort();
}

test("the engine holds only its layers and what tests share", () => {
  expect(readdirSync("engine").sort()).toEqual([...LAYERS, "layers.test.ts", "testing"].sort());
});

test.each([
  ["a value", (path) => `export { a } from "${path}";`],
  ["a type", (path) => `import type { A } from "${path}";\nexport type B = A;`],
  ["a module on demand", (path) => `export const load = () => import("${path}");`],
])("a layer imports %s only from the layers that it may", (_what, importing) => {
  const pairs = LAYERS.flatMap((from) => [...LAYERS, "testing"].filter((to) => to !== from).map((to) => [from, to]));
  const fileOf = ([from, to]) => `engine/${from}/inner/uses-${to}.ts`;
  const files = Object.fromEntries(pairs.map((pair) => [fileOf(pair), importing(`../../${pair[1]}/a`)]));
  const forbidden = pairs.filter(([from, to]) => !MAY_IMPORT[from].includes(to));
  expect(refused("noRestrictedImports", files)).toEqual(forbidden.map(fileOf).sort());
});

test("a cycle of imports is refused", () => {
  const files = {
    "engine/language/sql/a.ts": 'import { b } from "./b";\nexport const a = () => b;',
    "engine/language/sql/b.ts": 'import { a } from "./a";\nexport const b = () => a;',
  };
  expect(refused("noImportCycles", files)).toEqual(Object.keys(files));
});
