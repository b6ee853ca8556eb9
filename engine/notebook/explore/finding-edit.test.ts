import { expect, test } from "vitest";
import { collectRows } from "../../core/ports/backend";
import { folderWith } from "../../testing/folder";
import { all } from "../display/conditions";
import type { FindingScope } from "../display/findings";
import { rowsBehind } from "../display/trace";
import { loadParagraph } from "../overview/overview";
import { filtersIn } from "./filter-code";
import { findingExclusionEdit, findingZoomEdit } from "./finding-edit";
import { notebookRunner } from "./testing/notebook";

// In each of three minutes there is a POST, a GET, and a request with no method.
const lines = [0, 1, 2].flatMap((minute) =>
  ["POST /login HTTP/1.1", "GET / HTTP/1.1", "-"].map(
    (request) => `192.0.2.1 - - [03/Mar/2025:00:0${minute}:00 +0000] "${request}" 200 10\n`,
  ),
);

const SECOND_MINUTE = { from: Date.UTC(2025, 2, 3, 0, 1), to: Date.UTC(2025, 2, 3, 0, 2) };
const RANGE = "ts >= TIMESTAMP '2025-03-03 00:01:00+00:00' AND ts < TIMESTAMP '2025-03-03 00:02:00+00:00'";
const POSTS = { ...SECOND_MINUTE, filter: "method = 'POST'" };

const pick = (finding: FindingScope) => () => ({ label: "", where: all([]), finding });

function notebookOf(rows = "logs") {
  const { ran } = notebookRunner(folderWith({ "a.log": lines.join("") }));
  return ran(loadParagraph(["a.log"]).text, `z.show(${rows}.findings());`, 'z.show(logs.select("_line"));');
}

const chipsOf = ({ text }: { text: string }) => filtersIn(text).calls.map(({ sql }) => sql);

test("a finding's lines are those of its stretch that pass its filter", async () => {
  const { query, columns, picked, backend } = (await notebookOf()).click(1, pick(POSTS));
  const { schema, rows } = await collectRows(backend, await rowsBehind(query, columns, picked, backend));
  expect(rows.map((row) => row[schema.findIndex(({ name }) => name === "_line")])).toEqual([4]);
});

test.each([
  ["zoom", findingZoomEdit, POSTS, [RANGE, "method = 'POST'"], [4]],
  ["zoom to all traffic", findingZoomEdit, { ...POSTS, filter: "true" }, [RANGE], [4, 5, 6]],
  ["exclusion", findingExclusionEdit, POSTS, [`(${RANGE} AND method = 'POST') IS NOT TRUE`], [1, 2, 3, 5, 6, 7, 8, 9]],
  [
    "exclusion of all traffic",
    findingExclusionEdit,
    { ...POSTS, filter: "true" },
    [`(${RANGE}) IS NOT TRUE`],
    [1, 2, 3, 7, 8, 9],
  ],
])("the %s leaves its filters once, however often it is asked for", async (_, editOf, scope, chips, left) => {
  const before = await notebookOf();
  const first = before.click(1, pick(scope));
  const edit = await editOf(first, scope);
  const after = await before.after(edit);
  expect([chipsOf(edit), after.rows(-1).flat()]).toEqual([chips, left]);

  const again = after.click(2, pick(scope));
  const unchanged = { id: again.notebook.paragraphs[1].id, text: edit.text };
  expect(await editOf(again, scope)).toEqual(unchanged);
  // The list from before the first click stays on the screen until its paragraph has run again.
  expect(await editOf({ ...again, query: first.query }, scope)).toEqual(unchanged);
});

test("a filter on a column that the paragraph made is put in terms of the log's own", async () => {
  const scope = { ...SECOND_MINUTE, filter: "verb = 'post'" };
  const { click } = await notebookOf('logs.withColumn("verb", F.lower("method"))');
  expect(chipsOf(await findingZoomEdit(click(1, pick(scope)), scope))).toEqual([RANGE, "lower(method) = 'post'"]);
});

test("quotes in a value stay in the value, and a comment is not copied", async () => {
  const scope = { ...SECOND_MINUTE, filter: String.raw`endpoint = '/it\'s"); // x' -- why` };
  const before = await notebookOf();
  const edit = await findingExclusionEdit(before.click(1, pick(scope)), scope);
  expect(chipsOf(edit)).toEqual([expect.stringMatching(/s"\); \/\/ x'\) IS NOT TRUE$/)]);
  expect((await before.after(edit)).rows(-1)).toHaveLength(9);
});

test.each([
  ["is not SQL", "logs", "true) OR (true", /"\)"/],
  ["was cut", "logs", undefined, /too long/],
  ["has no named log to go on", 'spark.read.accessLog("a.log")', "true", /nowhere to put a filter/],
])("a filter that %s is refused", async (_, rows, filter, message) => {
  const scope = { ...SECOND_MINUTE, filter };
  const scene = (await notebookOf(rows)).click(1, pick(scope));
  await expect(findingExclusionEdit(scene, scope)).rejects.toThrow(message);
});
