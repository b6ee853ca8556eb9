import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { serializeNotebook } from "@/engine/notebook/document/file";
import { countsByForwarded, forwardedEdit } from "@/engine/notebook/explore/forwarded-switch";
import { maskNotebook } from "@/engine/notebook/mask/mask";
import { loadParagraph } from "@/engine/notebook/overview/overview";
import { COUNTRIES, NETWORKS, PROXIES } from "@/engine/notebook/overview/place-panels";
import { withOverview } from "@/engine/notebook/overview/rebuild";
import type { Session } from "../notebook/session";
import { testSession } from "../panel/testing/session";
import { turnForwarded } from "./filter-actions";
import { submitSearch } from "./search-actions";

const line = (peer: string, header: string, path = "/") =>
  `${peer} - - [03/Mar/2025:00:00:00 +0000] "GET ${path} HTTP/1.1" 200 1 "-" "-" "${header}"\n`;

const LOG =
  line("162.158.0.1", "1.1.1.1, 203.0.113.9") +
  line("162.158.0.2", "203.0.113.9", "/b") +
  line("198.51.100.7", "1.1.1.1");
const LOAD = loadParagraph(["a.log"]).text;

const notebookOf = (text: string) => newNotebook({ paragraphs: [newParagraph({ text })] });

const turn = (session: Session) => turnForwarded(session, "forwarded_for");

async function shown(session: Session) {
  await session.runner.run([]);
  await session.runner.run([]);
  const outputs = session.state.notebook.paragraphs.flatMap((paragraph) => paragraph.outputs);
  return outputs.map((output) => (output.kind === "data" ? output.rows.map((row) => row.join(" ")) : output));
}

async function opened(...texts: string[]) {
  const session = testSession([LOAD, ...texts], { "a.log": LOG });
  await session.runner.run(session.state.notebook.paragraphs.map(({ id }) => id));
  return session;
}

test("the switch changes the variable and its view, in any order with a search, and turns off again", async () => {
  const session = await opened('z.show(logs.select("_line", "ip_address"));', "%sql\nSELECT ip_address FROM logs");
  await submitSearch(session, "-path:/b");
  turn(session);
  expect(await shown(session)).toEqual([
    ["1 203.0.113.9", "3 198.51.100.7"],
    ["203.0.113.9", "198.51.100.7"],
  ]);
  await submitSearch(session, "proxy_address:162.158.0.0/15 1.1.1.1");
  expect(await shown(session)).toEqual([["1 203.0.113.9"], ["203.0.113.9"]]);
  turn(session);
  expect(await shown(session)).toEqual([["1 162.158.0.1"], ["162.158.0.1"]]);
  expect(session.state.notebook.paragraphs[0].text).toBe(LOAD);
});

test("a search for a CDN keeps the same requests with the switch on or off", async () => {
  const session = await opened('z.show(logs.select("_line"));');
  await submitSearch(session, "cdn:cloudflare");
  expect(await shown(session)).toEqual([["1", "2"]]);
  turn(session);
  expect(await shown(session)).toEqual([["1", "2"]]);
});

test("the peer is kept, clients() follows, a share hides both addresses, and Rebuild leaves the switch on", async () => {
  const session = await opened(
    'z.show(logs.select(...(await logs.columns()).filter((name) => name.endsWith("address"))));',
    'z.show(logs.clients().select("ip_address", "requests").sort("requests"));',
  );
  turn(session);
  expect(await shown(session)).toEqual([
    ["203.0.113.9 162.158.0.1", "203.0.113.9 162.158.0.2", "198.51.100.7 "],
    ["198.51.100.7 1", "203.0.113.9 2"],
  ]);
  const masked = maskNotebook(session.state.notebook);
  expect(serializeNotebook(masked)).not.toMatch(/203\.0|162\.158|198\.51/);
  expect(masked.paragraphs[1].outputs[0].rows[0].join(" ")).toMatch(/^ip-\w+ ip-\w+$/);
  expect([masked, withOverview(session.state.notebook)].map(countsByForwarded)).toEqual([true, true]);
});

test("a share leaves the code of the panels of places as it is", () => {
  const panels = [PROXIES, COUNTRIES, NETWORKS];
  const { paragraphs } = maskNotebook(newNotebook({ paragraphs: panels.map((panel) => newParagraph(panel)) }));
  expect(paragraphs.map(({ text }) => text)).toEqual(panels.map(({ text }) => text));
});

test.each([
  'const hits = spark.read.accessLog("a.log");',
  'const hits = spark.read\n  .accessLog("a.log")\n  .cache()\n  .withColumns({ day: F.to_date("ts") });',
])("%s is as it was after two turns, even with networks added to the step", (text) => {
  const on = forwardedEdit(notebookOf(text), "forwarded_for").text;
  const edited = notebookOf(on.replaceAll('"forwarded_for"', '"forwarded_for", "192.0.2.0/24"'));
  expect([notebookOf(text), edited].map(countsByForwarded)).toEqual([false, true]);
  expect(forwardedEdit(edited, "forwarded_for").text).toBe(text);
});
