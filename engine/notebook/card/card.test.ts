import { expect, test } from "vitest";
import { folderWith } from "../../testing/folder";
import { testKernel } from "../../testing/kernel";
import { asnFile, cityFile, testLookups } from "../../testing/lookups";
import { ATTACKED_LOG, EDGE, PROBER, PROBER_V6, PROBING_HOST, READER } from "../blocking/testing/attacked-log";
import { all, is } from "../display/conditions";
import { cardsOf, cardsText } from "../display/fields";
import type { Finding } from "../display/findings";
import { pickRow } from "../display/plot/describe";
import { Runner } from "../display/source";
import { rowsBehind } from "../display/trace";
import { newNotebook, newParagraph } from "../document/document";
import { parseNotebook, serializeNotebook } from "../document/file";
import { notebookRunner } from "../explore/testing/notebook";
import { maskNotebook } from "../mask/mask";
import { loadParagraph } from "../overview/overview";
import { cardEdit, cardText } from "./card-edit";
import { pickedClient, sentenceParts } from "./picked-clients";

const LOAD = loadParagraph(["access.log"]).text;
const TOP = 'z.show(logs.groupBy("ip_address").count());';

type Setting = Readonly<{ log?: string; paragraphs?: string[]; lookups?: Awaited<ReturnType<typeof testLookups>> }>;

/** Asks for a client's card in the last of some paragraphs, and runs it. */
async function cardOf(client: string, { log = ATTACKED_LOG, paragraphs = [LOAD, TOP], lookups }: Setting = {}) {
  const { ran, backend } = notebookRunner(folderWith({ "access.log": log }), "UTC", lookups);
  const notebook = await ran(...paragraphs);
  const edit = await cardEdit(notebook.click(paragraphs.length - 1, () => ({ label: "", where: all([]), client })));
  const shown = (await notebook.after(edit)).shown[edit.index];
  const [{ words, amounts }] = cardsOf(shown[0].output);
  const fields = Object.fromEntries([...words, ...amounts].map(({ name, text }) => [name, text]));
  const steps = shown.at(-1)?.output.rows.map(([visit, , step, status]) => `${visit} ${step} ${status}`);
  return { edit, shown, fields, amounts, steps, backend };
}

const geoFiles = () =>
  testLookups(
    cityFile({ "81.2.69.0/24": ["GB", "Wokingham"] }),
    asnFile({ "81.2.69.0/24": [20712, "Arnold Telecom"] }),
  );

test("a card tells who a client is and what it did, even where a filter hides it", async () => {
  const hidden = `const logs = logs.filter("ip_address <> '${PROBER}'");`;
  const { fields, steps, shown } = await cardOf(PROBER, { paragraphs: [LOAD, hidden, TOP], lookups: await geoFiles() });
  expect(fields).toMatchObject({ verdict: "guessing passwords", "safe to block": "Yes", requests: "443" });
  expect(fields).toMatchObject({
    country: "United Kingdom",
    city: "Wokingham",
    network: "Arnold Telecom",
    ASN: "20712",
  });
  expect(steps?.slice(-2)).toEqual([`1 GET /${PROBER}/.env 404`, "2 POST /login ×436 401"]);
  expect(shown.map(({ output }) => output.view.chart)).toEqual(["fields", "bar", "bar", "table"]);
  expect(cardsText(shown[0].output)).toMatch(/^81\.2\.69\.160\n {2}verdict +guessing passwords\n/);
});

test("a card whose client has gone from the log says why that may be", async () => {
  const { run } = testKernel({ cwd: folderWith({ "access.log": ATTACKED_LOG }) });
  await run(LOAD);
  const { outputs } = await run(cardText("logs", "ip_address = '192.0.2.254'"));
  expect(outputs).toEqual([{ kind: "markdown", text: expect.stringContaining("No request has this client") }]);
});

test("a card names a CDN, and says nothing of a city without a file of them", async () => {
  const { fields } = await cardOf(EDGE);
  expect(fields).toMatchObject({ verdict: "CDN", CDN: "Cloudflare", "safe to block": "No", target: "//xmlrpc.php" });
  expect(fields).not.toHaveProperty("city");
});

test("a card's figures and steps lead to their lines", async () => {
  const { shown, amounts, steps, backend } = await cardOf(READER);
  async function linesBehind({ output, query }: (typeof shown)[number], picked: ReturnType<typeof pickRow>) {
    const runner = new Runner(backend, query.settings);
    const { schema, rows } = await runner.collect((await rowsBehind(query, output.columns, picked, backend)).plan);
    expect(schema.map(({ name }) => name).filter((name) => name.startsWith("_"))).toEqual(["_file", "_line", "_raw"]);
    return rows.length;
  }
  const counts = await Promise.all(amounts.slice(0, 3).map(({ picked }) => linesBehind(shown[0], picked)));
  expect(counts).toEqual([24, 1, 2]);
  expect(steps).toEqual(["1 GET /pricing + 23 assets (2 failed) 200"]);
  const table = shown[3];
  expect(await linesBehind(table, pickRow(table.output, table.output.rows[0], 2))).toBe(24);
});

test("a card is found by any spelling of an address, and by a host's name", async () => {
  expect((await cardOf("[2A01:04F8:C17:B8F:0:0:0:2]:443")).edit.text).toContain(`ip_address = '${PROBER_V6}'`);
  expect((await cardOf(PROBING_HOST)).fields).toMatchObject({ verdict: "probing", "safe to block": "No" });
});

test("a log with no times or agents still has fields and steps", async () => {
  const load = `const client = spark.read.accessLog("access.log", { logFormat: '%h "%r" %>s %b' });`;
  const log = '9.9.9.9 "GET /b HTTP/1.1" 200 5\n'.repeat(2);
  const { fields, steps, shown } = await cardOf("9.9.9.9", { log, paragraphs: [load, "z.show(client);"] });
  expect([shown.length, fields.requests, steps]).toEqual([2, "2", ["null GET /b ×2 200"]]);
});

test("an address that was copied out of the log still finds the notebook's log, and a stranger is refused", async () => {
  const paragraphs = [LOAD, `z.show([{ peer: "${READER}" }]);`];
  expect((await cardOf(READER, { paragraphs })).fields.verdict).toBe("browser");
  await expect(cardOf("9.9.9.9")).rejects.toThrow("No request of the log has 9.9.9.9");
  await expect(cardOf(READER, { paragraphs: paragraphs.slice(1) })).rejects.toThrow("there is none");
});

test.each([
  [PROBER, /81\.2\.69|Wokingham|Arnold|20712/],
  [PROBER_V6, /2a01|b8f:/],
  [PROBING_HOST, /scan7|badhosting/],
  ["gate", /\bgate\b/],
])("nothing of %s is left in a masked card, whether or not it has run", async (client, secret) => {
  const log = ATTACKED_LOG + ATTACKED_LOG.split("\n")[0].replace(PROBER, "gate");
  const { edit, shown } = await cardOf(client, { log, lookups: await geoFiles() });
  for (const outputs of [shown.map(({ output }) => output), []]) {
    const paragraph = newParagraph({ title: edit.title, text: edit.text, outputs });
    const saved = serializeNotebook(newNotebook({ paragraphs: [paragraph] }));
    const masked = maskNotebook(parseNotebook(saved), new Uint8Array(32));
    expect(saved).toMatch(secret);
    expect(
      serializeNotebook(masked)
        .split("\n")
        .filter((line) => secret.test(line)),
    ).toEqual([]);
    expect(masked.paragraphs[0].outputs.map(({ kind }) => kind)).toEqual(outputs.map(() => "data"));
  }
});

test.each([
  ["endpoint", "2001:db8::1", true],
  ["ip_address", "crawl.example.com", true],
  ["host", "shop.example.com", false],
  ["ip_address", "ip-1a2b3c4d", false],
  ["ip_address", "-", false],
  ["subnet", "9.9.9.0/24", false],
])("in the column %s, %s is a client: %s", (name, value, isClient) => {
  const columns = [{ name, type: "string" }];
  expect(pickedClient({ label: "", where: is(0, value) }, columns)).toBe(isClient ? value : undefined);
});

test("a finding's clients are those that its sentence names", () => {
  const summary = "90 requests to /a.b from 9.9.9.9, 2001:db8::1 and a.example.com by Chrome/120.0.0.0 at 10:05.";
  const scope = { from: 0, to: 1, filter: "ip_address IN ('9.9.9.9', 'a.example.com', 'b.example.com')" };
  const parts = sentenceParts({ summary, scope } as Finding);
  expect(parts.map(({ text }) => text).join("")).toBe(summary);
  expect(parts.flatMap(({ text, isClient }) => (isClient ? text : []))).toEqual([
    "9.9.9.9",
    "2001:db8::1",
    "a.example.com",
  ]);
});

test("a card saves the first steps of a busy client, and counts them all", async () => {
  const request = (i: number) => `9.9.9.9 - - [02/Jun/2025:00:00:00 +0000] "GET /p/${i} HTTP/1.1" 200 5\n`;
  const { shown } = await cardOf("9.9.9.9", { log: Array.from({ length: 1500 }, (_, i) => request(i)).join("") });
  const steps = shown.at(-1)?.output;
  expect([steps?.rows.length, steps?.total, steps?.rows.at(-1)?.[2]]).toEqual([1000, 1500, "GET /p/999"]);
});
