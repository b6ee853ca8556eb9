import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../../core/plan/settings";
import { batchOf } from "../../../core/vectors/build";
import type { Batch } from "../../../core/vectors/vector";
import { parseSchema, parseStatement } from "../../../language/sql/parse";
import { testSession } from "../../../testing/session";
import { openCsv } from "../csv/open";
import { csvWriter } from "../csv/write";
import { jsonLinesWriter } from "../json/write";
import type { FileWriter } from "../lake/format";
import { readAny } from "../testing/read-any";
import { textWriter } from "../text/write";

const WRITERS = { csv: csvWriter, json: jsonLinesWriter, text: textWriter };

type Answer = { text: string } | { error: string };

/** `fixtures/record_written.py` fills in `spark`. Where Blimp differs on purpose, `blimp` has its answer and the reason. */
type Case = {
  name: string;
  format: keyof typeof WRITERS;
  sql: string;
  options: Record<string, string>;
  spark: Answer;
  blimp?: Answer & { why: string };
};

const CASES: Case[] = readFileSync(new URL("./fixtures/written.jsonl", import.meta.url), "utf8")
  .split("\n")
  .flatMap((line) => (line === "" ? [] : JSON.parse(line)));

async function bytesOf(writer: FileWriter, batches: AsyncIterable<Batch> | Batch[]): Promise<Buffer> {
  const file = writer.start();
  const chunks: Uint8Array[] = [];
  for await (const batch of batches) chunks.push(...file.add(batch));
  return Buffer.concat([...chunks, ...file.end()]);
}

async function written({ format, sql, options }: Case): Promise<string> {
  const statement = parseStatement(sql, { view: () => undefined, viewNames: () => [] });
  if (statement.kind !== "query") throw new Error("A case must be a query.");
  const { schema, batches } = await testSession().backend.execute(
    { plan: statement.plan, settings: DEFAULT_SETTINGS },
    {},
  );
  const lowered = Object.fromEntries(Object.entries(options).map(([key, value]) => [key.toLowerCase(), value]));
  return String(await bytesOf(WRITERS[format](schema, lowered, "UTC"), batches));
}

test.each(CASES.map((each) => [each.format, each.name, each] as const))(
  "%s is written as Spark writes it: %s",
  async (_, __, each) => {
    const expected = each.blimp ?? each.spark;
    if ("error" in expected)
      await expect(written(each)).rejects.toMatchObject({ code: "UNSUPPORTED_DATA_TYPE_FOR_DATASOURCE" });
    else expect(await written(each)).toBe(expected.text);
  },
);

const SCHEMA = parseSchema("a string, b string");

test("gzip holds all batches, or the header alone", async () => {
  const writer = csvWriter(SCHEMA, { compression: "gzip", header: "true" }, "UTC");
  const batches = [batchOf(SCHEMA, [["1", "2"]]), batchOf(SCHEMA, []), batchOf(SCHEMA, [["3", null]])];
  expect(writer.extension).toBe(".csv.gz");
  expect(String(gunzipSync(await bytesOf(writer, batches)))).toBe("a,b\n1,2\n3,\n");
  expect(String(gunzipSync(await bytesOf(writer, [])))).toBe("a,b\n");
});

test("CSV reads back as it was written", async () => {
  const cell = fc.option(fc.string({ unit: fc.constantFrom(..."a#,;\"'\\ \né🎈"), minLength: 1, maxLength: 6 }));
  const dialect = fc.record({
    sep: fc.constantFrom(",", ";"),
    quote: fc.constantFrom('"', "'"),
    escape: fc.constantFrom("\\", '"'),
  });
  const property = fc.asyncProperty(fc.array(fc.tuple(cell, cell)), dialect, async (rows, options) => {
    const untrimmed = { ...options, ignoreleadingwhitespace: "false", ignoretrailingwhitespace: "false" };
    const data = await bytesOf(csvWriter(SCHEMA, untrimmed, "UTC"), [batchOf(SCHEMA, rows)]);
    expect((await readAny({ data }, { ...options, multiLine: "true" }, openCsv, { schema: SCHEMA })).rows).toEqual(
      rows,
    );
  });
  await fc.assert(property, { seed: 7, numRuns: 200 });
});
