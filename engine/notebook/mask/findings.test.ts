import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { type Notebook, newNotebook, newParagraph } from "../document/document";
import { parseNotebook, serializeNotebook } from "../document/file";
import { maskNotebook } from "./mask";
import { FLOODED_LOG, FLOODED_ROWS, PLANTED } from "./testing/planted";

const LOAD = `const logs = spark.read.accessLog("access.log")${FLOODED_ROWS}.cache();
const found = logs.findings();
found.createOrReplaceTempView("found");`;

/** The notebook as it is after a reload: only what a file holds. */
async function ran(text: string): Promise<Notebook> {
  const { run } = testKernel({ cwd: folderWith({ "access.log": FLOODED_LOG }) });
  await run(LOAD);
  const { outputs, error } = await run(text);
  expect(error).toBeUndefined();
  return parseNotebook(serializeNotebook(newNotebook({ paragraphs: [newParagraph({ text, outputs })] })));
}

test.each([
  "z.show(found)",
  'z.show(found, { chart: "bar", keys: "summary", groups: "filter", values: "requests" })',
  'z.vega({ mark: "bar" }, found)',
  "found.show(); found.show(10, false); found.show(10, 0, true)",
  'const kept = found.select("filter", "summary").cache(); for (let width = 12; width < 90; width += 3) kept.show(10, width)',
  'z.show(found.select(F.col("summary").alias("a")).union(found.select("filter")).distinct())',
  'z.show(found.groupBy("kind").pivot("filter").count())',
  "%sql SELECT upper(summary), substr(filter, 3), split(summary, ' '), struct(kind, filter), concat('x', summary) FROM found",
  "%sql SELECT collect_list(summary), max(filter) FROM found",
  "z.show(await found.collect()); z.show(found.rdd.map((row) => row.summary))",
])("nothing planted is left in %s", async (text) => {
  const notebook = await ran(text);
  const masked = maskNotebook(notebook);
  expect(serializeNotebook(notebook)).toMatch(PLANTED);
  expect(serializeNotebook(masked)).not.toMatch(PLANTED);
  expect(serializeNotebook(maskNotebook(masked))).not.toMatch(PLANTED);
});

test("only the values are masked, each by the origin of its column", async () => {
  const notebook = await ran('z.show(found.sort("start").select("filter", "summary", "kind", "requests", "evidence"))');
  const [before, after] = [notebook, maskNotebook(notebook)].map((each) => each.paragraphs[0].outputs[0].rows);
  const withoutDigits = (text: string) => text.replace(/-[\da-f]{8}/g, "-#");
  expect(after.map(([filter]) => withoutDigits(filter))).toEqual([
    "ip_address = 'ip-#'",
    "ip_address = 'host-#'",
    "subnet(ip_address) = 'net-#'",
    "user_id = 'user-#'",
    "who = 'user-#'",
    "q = 'value-#'",
    "link = 'https://shop.example/find?words=…'",
  ]);
  for (const [i, [, summary, ...rest]] of after.entries()) {
    expect(summary).toContain("300 ");
    expect(rest).toEqual(before[i].slice(2));
  }
});
