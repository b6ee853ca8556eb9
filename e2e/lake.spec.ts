import { readFile } from "node:fs/promises";
import { expect, type Page } from "@playwright/test";
import { BlobReader, TextWriter, ZipReader } from "@zip.js/zip.js";
import { parquetReadObjects } from "hyparquet";
import { chooseAction, idle, outputOf, paragraph, run, runNotebook, saved } from "./support/notebook";
import { test } from "./support/profile";

const WRITE = `
  const rows = spark.sql("SELECT CAST(id AS int) AS id, if(id < 70, 'GET', 'POST') AS method FROM range(100)");
  const writer = () => rows.write.mode("overwrite");
  writer().partitionBy("method").option("parquet.block.row.count.limit", 10).parquet("out/parquet");
  writer().orc("out/orc", { compression: "zstd" });
  rows.limit(2).write.mode("overwrite").csv("out/csv");`;
const FAIL = `spark.sql("SELECT if(id < 9, 1, raise_error('late')) FROM range(10)").write.mode("overwrite").orc("out/orc")`;
const READ = `
  const some = await spark.read.parquet("out/parquet").filter("method = 'GET' AND id < 15").count();
  console.log(\`\${some} of \${await spark.read.orc("out/orc").filter("id >= 0").count()}\`);`;

async function downloaded(page: Page, button: string | RegExp): Promise<Blob> {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.getByRole("button", { name: button }).click(),
  ]);
  return new Blob([await readFile(await download.path())]);
}

test("written files outlast the browser, and can be inspected, downloaded and deleted", async ({ launch }) => {
  let page = await launch();
  await runNotebook(page, [WRITE, READ.replace(" of ", " rows of "), FAIL, READ]);
  await expect(outputOf(paragraph(page, 1))).toHaveText("15 rows of 100");
  await run(paragraph(page, 0));
  await expect(await run(paragraph(page, 2))).toContainText("late");
  await saved(page);

  const url = page.url();
  page = await launch();
  await page.goto(url);
  await idle(page);
  await expect(await run(paragraph(page, 3))).toHaveText("15 of 100");
  await chooseAction(paragraph(page, 3), "Run details");
  await expect(page.getByRole("dialog")).toContainText("Skipped 1 of 2 partitions and 5 of 7 row groups");
  await page.keyboard.press("Escape");

  await page.getByRole("button", { name: "Files", exact: true }).click();
  const written = page.getByRole("region", { name: "Written files" });
  await expect(written.getByRole("heading")).toContainText("7 files");
  for (const name of [/^parquet$/, /^method=POST$/, /^part-00000.*parquet$/])
    await written.getByRole("button", { name }).click();
  await expect(written).toContainText("Parquet · snappy · 30 rows in 3 row groups");
  await expect(written.getByRole("row").last().getByRole("cell")).toHaveText([
    "int",
    / B$/,
    / B$/,
    "PLAIN, RLE",
    "0",
    "70",
    "99",
  ]);

  const part = await downloaded(page, /^Download .*POST\/part/);
  expect(await parquetReadObjects({ file: await part.arrayBuffer() })).toEqual(
    Array.from({ length: 30 }, (_, i) => ({ id: 70 + i })),
  );
  const entries = await new ZipReader(new BlobReader(await downloaded(page, "Download out/csv as a zip"))).getEntries();
  expect(entries.map(({ filename }) => filename)).toEqual([
    "csv/_SUCCESS",
    expect.stringMatching(/^csv\/part-00000.*csv$/),
  ]);
  expect(entries[1].directory || (await entries[1].getData(new TextWriter()))).toBe("0,GET\n1,GET\n");

  await written.getByRole("button", { name: "Delete out/orc", exact: true }).click();
  await written.getByRole("button", { name: "Delete", exact: true }).click();
  await expect(written.getByRole("heading")).toContainText("5 files");
  await page.keyboard.press("Escape");
  await expect(await run(paragraph(page, 3))).toContainText('Path does not exist: "out/orc"');

  const writes = outputOf(paragraph(page, 0));
  await expect(writes.getByRole("listitem")).toHaveText([
    /^Wrote 100 rows to out\/parquet as Parquet \(2 part files, [\d.]+ kB\)\.$/,
    /^Wrote 100 rows to out\/orc \(no longer in Files\) as ORC/,
    "Wrote 2 rows to out/csv as CSV (1 part file, 12 B).",
  ]);
  await writes.getByRole("button", { name: "out/csv" }).press("Enter");
  await expect(written.getByRole("button", { name: "csv", exact: true })).toBeFocused();
  await expect(written.getByRole("button", { name: /^part-00000.*csv$/ })).toBeVisible();
});

test("other writers' codecs and types are read in the browser", async ({ page }) => {
  const names = ["polars.parquet", "pyarrow.parquet", "spark-lz4.parquet", "spark-lzo.orc"];
  const code = `
    const first = async (path, column) => (await spark.read.file(path).selectExpr(\`string(\${column}) v\`).first()).v;
    console.log(await first("polars.parquet", "span_ms"), await first("pyarrow.parquet", "id"));
    console.log(await first("spark-lz4.parquet", "text"), await first("spark-lzo.orc", "text"));`;
  await runNotebook(page, [code], ...names.map((name) => `engine/local/formats/lake/fixtures/${name}`));
  await expect(outputOf(paragraph(page, 0))).toHaveText(
    /INTERVAL '1 00:00:01.5' DAY TO SECOND 00112233-4455-6677-8899-aabbccddeeff\s*00 00/,
  );
});
