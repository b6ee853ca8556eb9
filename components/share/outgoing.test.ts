import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { serializeNotebook } from "@/engine/notebook/document/file";
import { maskedForSharing } from "@/engine/notebook/share/masked";
import { filesOf, sessionWith } from "../files/testing/session";
import { runAll } from "../notebook/actions";
import { fileTextOf } from "./outgoing";
import { received } from "./received";
import { snapshotOf } from "./snapshot";

const LINE = '192.0.2.1 - - [05/Mar/2024:10:00:00 +0000] "GET / HTTP/1.1" 200 10\n';
const paragraphsOf = (...texts: string[]) => texts.map((text) => newParagraph({ text }));

describe("the stamp", () => {
  const made = "2025-03-01T10:00:00.000Z";
  const notebook = newNotebook();

  test.each([
    ["link", true, { made, masked: true }],
    ["link", false, { made, masked: false }],
    ["file", true, { made, masked: true }],
    ["file", false, undefined],
  ] as const)("of a %s, masked: %s, is read and not passed on", async (way, masked, stamp) => {
    const share = received(await fileTextOf({ notebook, masked, made, data: [] }, way));
    expect(share.stamp).toEqual(stamp);
    expect(serializeNotebook(share.notebook)).toBe(serializeNotebook(notebook));
  });

  test("may be absent or damaged", () => {
    expect(received(readFileSync("engine/notebook/fixtures/version-1.blimp.json", "utf8")).stamp).toBeUndefined();
    expect(received(serializeNotebook(notebook, { shared: { made: "soon", masked: true } })).stamp).toBeUndefined();
  });
});

test("a paragraph whose run is still to come says so, and one that shows nothing does not", async () => {
  const session = sessionWith(newNotebook({ paragraphs: paragraphsOf("const n = 1", "n + 1", "n + 2", "%md\nNote") }));
  const marks = () => snapshotOf(session.state).paragraphs.map(({ stale, outputs }) => [stale, outputs[0]?.kind]);
  const [quiet, unrun, done] = [
    [false, undefined],
    [true, "warning"],
    [false, "text"],
  ];
  expect(marks()).toEqual([quiet, quiet, quiet, quiet]);
  const running = runAll(session);
  expect(marks()).toEqual([unrun, unrun, unrun, quiet]);
  session.runner.stop();
  await running;
  await session.runner.run([session.state.notebook.paragraphs[1].id]);
  expect(marks()).toEqual([quiet, done, unrun, quiet]);
  await runAll(session);
  expect(marks()).toEqual([quiet, done, done, quiet]);
});

test("a masked share names files without their folders, and runs on them", async () => {
  const paths = ["home/annabel/customers/web1/access.log", "home/annabel/customers/web2/access.log"];
  const paragraphs = paragraphsOf(
    `const logs = spark.read.accessLog(${JSON.stringify(paths)});`,
    'const files = logs.groupBy("_file").count().sort("_file"); z.show(files, { chart: "bar" }); files.show();',
    'console.log((await files.first())._file); logs.select("_file", "ip_address").show(false); z.show(logs.rejected());',
    `await logs.filter("_file = '${paths[1]}'").count()`,
    `await spark.read.parquet("${paths[0]}").count()`,
  );
  const content = `${LINE}junk\n`;
  const session = sessionWith(
    newNotebook({ title: "home", paragraphs }),
    filesOf({ [paths[0]]: content, [paths[1]]: content }),
  );
  await runAll(session);
  const shared = maskedForSharing(snapshotOf(session.state));
  expect(serializeNotebook(shared)).not.toMatch(/home|annabel|web\d|192\.0\.2/);
  expect(shared.files).toEqual([{ path: "access.log" }, { path: "2-access.log" }]);

  const copy = sessionWith(shared, filesOf({ "access.log": LINE, "2-access.log": LINE + LINE }));
  await copy.runner.run([paragraphs[3].id]);
  expect(copy.state.notebook.paragraphs[3].outputs).toMatchObject([{ text: "2\n" }]);
});

test.each([
  ['ssc.tailStream("/var/log/shop/access.log")', [], 'ssc.tailStream("access.log")'],
  ['spark.read.accessLog("june/*.log")', ["june/a.log"], 'spark.read.accessLog("june/*.log")'],
  ['spark.read.accessLog("*/a.log")', ["june/a.log"], 'spark.read.accessLog("*/a.log")'],
  [
    'spark.read.accessLog(["x/a", "a"]).filter("endpoint = \'/y/x/a\'")',
    ["x/a", "a"],
    'spark.read.accessLog(["2-a", "a"]).filter("endpoint = \'/y/x/a\'")',
  ],
])("a folder goes from %s only if the code runs without it", (text, paths, expected) => {
  const notebook = newNotebook({ files: paths.map((path) => ({ path })), paragraphs: paragraphsOf(text) });
  expect(maskedForSharing(notebook).paragraphs[0].text).toBe(expected);
});
