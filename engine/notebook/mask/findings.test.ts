import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { all } from "../display/conditions";
import { newNotebook, newParagraph, type Paragraph } from "../document/document";
import { parseNotebook, serializeNotebook } from "../document/file";
import { findingExclusionEdit, findingZoomEdit } from "../explore/finding-edit";
import { notebookRunner } from "../explore/testing/notebook";
import { loadParagraph } from "../overview/overview";
import { maskNotebook } from "./mask";
import { FLOODED_LOG, PLANTED } from "./testing/planted";

const LOAD = loadParagraph(["access.log"]).text;

/** Three of these columns have names that do not tell that they are personal. */
const FOUND = `logs.selectExpr("ts", "ip_address", "user_id", "login AS who", "url_param(endpoint, 'q') AS q", "referer AS link").findings()`;

const logFolder = () => folderWith({ "access.log": FLOODED_LOG });

/** Masks a paragraph as it is after a reload, and expects that this hides something and leaves nothing. */
function shared(given: Partial<Paragraph>): Paragraph {
  const saved = serializeNotebook(newNotebook({ paragraphs: [newParagraph(given)] }));
  const masked = maskNotebook(parseNotebook(saved));
  expect(saved).toMatch(PLANTED);
  expect(serializeNotebook(masked)).not.toMatch(PLANTED);
  return masked.paragraphs[0];
}

test("nothing planted is left in findings, or in what is made from them", async () => {
  const { run } = testKernel({ cwd: logFolder() });
  await run(LOAD);
  const { outputs, error } = await run(`const found = ${FOUND}.cache();
    found.createOrReplaceTempView("found");
    z.show(found);
    z.show(found, { chart: "bar", keys: "summary", groups: "filter", values: "requests" });
    z.vega({ mark: "bar" }, found);
    found.show(); found.show(10, false); found.show(10, 0, true);
    z.show(found.select(F.col("summary").alias("a")).union(found.select("filter")).distinct());
    for (let width = 12; width < 60; width += 3) found.select("filter", "summary").show(10, width);
    z.show(found.groupBy("kind").pivot("filter").count());
    z.show(found.selectExpr("upper(summary)", "substr(filter, 3)", "struct(kind, filter)", "concat('x', summary)"));
    z.show(spark.sql("SELECT collect_list(summary), max(filter) FROM found"));
    z.show(await found.collect());`);
  expect(error).toBeUndefined();
  expect(outputs).toHaveLength(10);
  // Each goes alone, so that it is not saved by what masking learnt from another.
  for (const output of outputs) shared({ outputs: [output] });
});

test("a share keeps all of a finding but its values, and masks the code that a click on it leaves", async () => {
  const { ran } = notebookRunner(logFolder());
  const notebook = await ran(LOAD, `z.show(${FOUND});`);
  const [{ output }] = notebook.shown[1];
  const [{ rows }] = shared({ outputs: [output] }).outputs;
  expect(rows.map(([, , , filter]) => filter.replace(/-[\da-f]{8}/, "-#")).sort()).toEqual([
    "ip_address = 'host-#'",
    "ip_address = 'ip-#'",
    "link = 'https://shop.example/find?words=…'",
    "q = 'value-#'",
    "subnet(ip_address) = 'net-#'",
    "user_id = 'user-#'",
    "who = 'user-#'",
  ]);
  for (const [i, [kind, start, end, filter, requests, , ...rest]] of output.rows.entries()) {
    const summary = expect.stringMatching(/^300 requests .+ expected/);
    expect(rows[i]).toEqual([kind, start, end, expect.any(String), requests, summary, ...rest]);
    const finding = { from: Date.parse(start), to: Date.parse(end), filter };
    const scene = notebook.click(1, () => ({ label: "", where: all([]), finding }));
    for (const editOf of [findingZoomEdit, findingExclusionEdit]) shared({ text: (await editOf(scene, finding)).text });
  }
});
