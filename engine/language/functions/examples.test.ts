import { expect, test } from "vitest";
import { testSession } from "../../testing/session";
import { FUNCTION_GROUPS } from "./registry";

const entries = FUNCTION_GROUPS.flatMap((group) => group.entries);
const examples = entries.flatMap(({ name, example }) => (example ? [{ name, ...example }] : []));
const { spark } = testSession();

test.each(examples)("the example of $name gives its result", async ({ sql, from, result }) => {
  const rows = await spark.sql(`SELECT CAST((${sql}) AS STRING) AS result${from ? ` FROM ${from}` : ""}`).collect();
  expect(rows[0]).toEqual({ result });
});

test("no name belongs to two functions", () => {
  const names = entries.flatMap(({ name, aliases = [] }) => [name, ...aliases]);
  expect(names.filter((name, i) => names.indexOf(name) !== i)).toEqual([]);
});
