import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { typeName } from "../../../core/plan/types";
import { castText } from "../../../core/values/text";
import { parseSchema } from "../../../language/sql/parse";
import { openCsv } from "../csv/open";
import type { OpenTable } from "../format";
import { openJson } from "../json/open";
import { openFiles, rowsIn } from "../testing/read";

type Answer = { columns: string[][]; rows: (string | null)[][] } | { error: string };

/** `fixtures/record.py` fills in `spark`. Where Blimp differs on purpose, `blimp` has its answer and the reason. */
type Case = {
  name: string;
  text: string;
  encoding?: "latin-1" | "utf-16";
  options?: Record<string, string>;
  schema?: string;
  spark: Answer;
  blimp?: Answer & { why: string };
};

function casesOf(format: string): Case[] {
  const text = readFileSync(new URL(`./fixtures/${format}.jsonl`, import.meta.url), "utf8");
  return text.split("\n").flatMap((line) => (line === "" ? [] : JSON.parse(line)));
}

async function answerOf(open: OpenTable, { text, encoding, options, schema }: Case, sliceBytes?: number) {
  const bytes =
    encoding === "utf-16" ? Buffer.from(`\ufeff${text}`, "utf16le") : Buffer.from(text, encoding && "latin1");
  const table = await openFiles(open, bytes, options, { schema: schema ? parseSchema(schema) : undefined, sliceBytes });
  const rows = (await rowsIn(table)).map((row) =>
    table.schema.map(({ name, type }) => (row[name] === null ? null : castText(type, "UTC", false)(row[name]))),
  );
  return { columns: table.schema.map(({ name, type }) => [name, typeName(type)]), rows };
}

describe.each([
  ["csv", openCsv],
  ["json", openJson],
])("%s is read as Spark reads it", (format, open) => {
  test.each(casesOf(format).map((each) => [each.name, each] as const))("%s", async (_, each) => {
    const expected = each.blimp ?? each.spark;
    for (const sliceBytes of [undefined, 1]) {
      const answer = answerOf(open, each, sliceBytes);
      if ("error" in expected) await expect(answer).rejects.toHaveProperty("hint", expect.any(String));
      else expect(await answer).toEqual({ columns: expected.columns, rows: expected.rows });
    }
  });
});
