import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { requestLines } from "../engine/local/formats/testing/lines";
import { outputOf, paragraph, runNotebook } from "./support/notebook";

const fixture = (name: string) =>
  readFileSync(new URL(`../engine/local/formats/compression/fixtures/${name}`, import.meta.url));

const text = requestLines(0, 4000);
const large = requestLines(0, 60_000);
const utf16 = () => Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le");

/** Each file's sizes count up from 0, so its rows say what their sum must be. */
const FILES: [name: string, content: string | Uint8Array, rows: number][] = [
  ["large.log", large, 60_000],
  ["large.gz", gzipSync(large), 60_000],
  ["members.gz", Buffer.concat([gzipSync(large), Buffer.alloc(9), gzipSync(requestLines(60_000, 5))]), 60_005],
  ["cut.gz", gzipSync(text).subarray(0, -4), 4000],
  ["a.bz2", fixture("two-streams.bz2"), 4000],
  ["a.xz", fixture("two-streams.xz"), 4000],
  ["a.zst", fixture("two-streams.zst"), 4000],
  ["nested.zip", fixture("nested.zip"), 2008],
  ["utf16le.log", utf16(), 4000],
  ["utf16be.log", utf16().swap16(), 4000],
  ["bom.log", `\uFEFF${text}`, 4000],
  ["latin1.log", Buffer.from(text.replaceAll("curl", "café"), "latin1"), 4000],
];

const summary = (name: string) => `{
  const logs = spark.read.accessLog("${name}");
  const [{ n, size }] = await logs.selectExpr("count(ts) AS n", "sum(content_size) AS size").collect();
  console.log(\`\${n} rows of \${size} bytes, \${await logs.rejected().count()} rejected\`);
}`;

test("every compression and encoding is read in the browser", async ({ page }) => {
  const damaged = { name: "damaged.gz", content: gzipSync(text).fill(0xff, 20, 200) };
  const files = [...FILES.map(([name, content]) => ({ name, content })), damaged];
  await runNotebook(
    page,
    files.map(({ name }) => summary(name)),
    ...files,
  );
  for (const [i, [name, , rows]] of FILES.entries()) {
    const output = outputOf(paragraph(page, i));
    await expect(output, name).toContainText(`${rows} rows of ${(rows * (rows - 1)) / 2} bytes, 0 rejected`);
    if (name === "cut.gz") await expect(output).toContainText('"cut.gz" ends early');
  }
  await expect(paragraph(page, FILES.length)).toContainText('"damaged.gz" is damaged');
});
