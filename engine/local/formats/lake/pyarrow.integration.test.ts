import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";
import { sparkPython } from "../../../testing/spark-python";

const { spark } = testSession();

/** Runs code that leaves an Arrow table in `table`, and gives its rows. */
function rowsFrom(code: string, path: string): unknown {
  const { python, env } = sparkPython();
  const program = `import json, sys\npath = sys.argv[1]\n${code}\nprint(json.dumps(table.to_pylist()))`;
  return JSON.parse(execFileSync(python, ["-c", program, path], { env, encoding: "utf8" }));
}

const TEXTS = [
  'say "hi", twice',
  "C:\\dir\\new",
  "ends in \\",
  'both \\" at once',
  "two\nlines\r\nmore",
  '"',
  "\\\\,",
  "é",
];

// The manual gives pairs of lines: how Blimp writes, and how pyarrow then reads.
const MANUAL = readFileSync(new URL("../../../../docs/lake.md", import.meta.url), "utf8");
const RECIPES = [...MANUAL.matchAll(/^\| `(\{ header.*?\})` +\| `(ParseOptions\(.*?\))` +\|$/gm)];

test("pyarrow reads CSV with the options that the manual names", async () => {
  expect(RECIPES).toHaveLength(2);
  const rows = TEXTS.map((text, id) => ({ text, id }));
  for (const [, writeOptions, parseOptions] of RECIPES) {
    const folder = join(folderWith(), "out");
    await spark.createDataFrame(rows).write.csv(folder, new Function(`return ${writeOptions}`)());
    const part = readdirSync(folder).find((name) => name.startsWith("part-")) ?? "";
    const code = `from pyarrow.csv import ParseOptions, read_csv\ntable = read_csv(path, parse_options=${parseOptions})`;
    expect(rowsFrom(code, join(folder, part))).toEqual(rows);
  }
});

// Public test files of the Parquet and ORC projects, which live beside the checkout.
const SHARED = resolve("../shared/lake");
const NAMES = existsSync(SHARED) ? readdirSync(SHARED).filter((name) => /\.(orc|parquet)$/.test(name)) : [];

/** pyarrow reads only ORC files whose rows are structs, and this one holds the numbers from 1 to 100. */
const BARE_COLUMN = "TestOrcFile.testWithoutCompressionBlockSize.orc";

test.runIf(NAMES.length > 0).each(NAMES)("%s has the rows that pyarrow finds", async (name) => {
  const path = join(SHARED, name);
  const stored = spark.read.file(path);
  if (name === BARE_COLUMN) {
    expect(await stored.collect()).toEqual(Array.from({ length: 100 }, (_, i) => ({ value: i + 1 })));
    return;
  }
  // pyarrow writes its rows again in the plainest Parquet, so that every type can be compared exactly.
  const copy = join(folderWith(), "copy.parquet");
  const code = `import pyarrow.orc, pyarrow.parquet
whole = (pyarrow.orc if path.endswith(".orc") else pyarrow.parquet).read_table(path)
pyarrow.parquet.write_table(whole, ${JSON.stringify(copy)}, compression="none", use_dictionary=False)
table = pyarrow.table({"rows": [len(whole)]})`;
  expect(rowsFrom(code, path)).toEqual([{ rows: await stored.count() }]);
  expect(await stored.dtypes()).toEqual(await spark.read.parquet(copy).dtypes());
  expect(await stored.collect()).toEqual(await spark.read.parquet(copy).collect());
});
