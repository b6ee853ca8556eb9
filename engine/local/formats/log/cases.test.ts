import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { type Row, readLog } from "../testing/read";

type Case = { input: string; options?: Record<string, string>; rows: Row[]; rejected: number; error?: boolean };

const folder = new URL("fixtures/cases/", import.meta.url);
const cases = readdirSync(folder)
  .filter((name) => name.endsWith(".json"))
  .map((name): Case => JSON.parse(readFileSync(new URL(name, folder), "utf8")));

const near = (row: Row) =>
  typeof row.response_time === "number" ? { ...row, response_time: expect.closeTo(row.response_time, 9) } : row;

describe.each([undefined, 100])("in slices of %s bytes", (sliceBytes) => {
  test.each(cases)("$input", async ({ input, options, rows, rejected, error }) => {
    const reading = readLog({ [input]: readFileSync(new URL(input, folder)) }, options, { sliceBytes });
    if (error) {
      await expect(reading).rejects.toMatchObject({
        code: "NOT_AN_ACCESS_LOG",
        message: expect.stringContaining(input),
      });
      return;
    }
    const log = await reading;
    expect(log.rows).toMatchObject(rows.map(near));
    expect(log.rejected).toHaveLength(rejected);
  });
});
