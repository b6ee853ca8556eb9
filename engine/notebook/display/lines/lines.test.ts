import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, test } from "vitest";
import type { Plan } from "../../../core/plan/plan";
import { all } from "../conditions";
import { LiveRows } from "../table";
import { backend, rowsOf, show, sql } from "../testing/sql";
import { rowsBehind } from "../trace";
import { linesAround } from "./around";
import { lineColumnsOf, lineOf } from "./line";
import { type Piece, piecesOf, visibleText } from "./pieces";

const AGENT = "kite ".repeat(100);
const request = (n: number) =>
  `192.0.2.${n % 5} - - [01/Jun/2025:10:00:00 +0000] "GET /${n} HTTP/1.1" ${n % 2 ? 200 : 404} 9 "-" "${AGENT}"`;
/** Line 10 is rejected, and line 12 is blank. */
const LINES = Array.from({ length: 5000 }, (_, i) => ({ 10: "junk", 12: "" })[i + 1] ?? request(i + 1));

const folder = await mkdtemp(join(tmpdir(), "blimp-lines-"));
const [FIRST, SECOND, OWNERS] = ["a.log", "b.log", "owners.csv"].map((name) => join(folder, name));
await writeFile(FIRST, `${LINES.join("\n")}\n`);
await writeFile(SECOND, `${request(1)}\n${request(2)}\njunk at the end\n`);
await writeFile(OWNERS, "ip_address,team\n192.0.2.1,red\n");
afterAll(() => rm(folder, { recursive: true }));

const fresh: Plan = { kind: "read", format: "accessLog", paths: [FIRST, SECOND], options: {} };
const owners: Plan = { kind: "read", format: "csv", paths: [OWNERS], options: { header: "true" } };
const query = (text: string) => sql(text, "UTC", { fresh, logs: { kind: "cache", input: fresh }, owners });
const sourceOf = (text: string) => rowsBehind(query(text), [], { where: all([]) }, backend);

describe("the lines around one", () => {
  test.each([
    "SELECT method FROM logs WHERE response_code = 404",
    "SELECT * FROM fresh WHERE response_code = 404 ORDER BY endpoint LIMIT 3",
    "SELECT * FROM owners JOIN logs USING (ip_address)",
  ])("take no notice of the filters, and include the rejected: %s", async (text) => {
    const { lines, hasLater } = await linesAround(query(text), { file: FIRST, from: 8, to: 13 }, backend);
    expect(lines.map(({ number, text, status, reason }) => [number, text, status, reason !== undefined])).toEqual([
      [8, LINES[7], 404, false],
      [9, LINES[8], 200, false],
      [10, "junk", undefined, true],
      [11, LINES[10], 200, false],
      [13, LINES[12], 200, false],
    ]);
    expect(hasLater).toBe(true);
  });

  test.each([
    [FIRST, 4999, 5000, [4999, 5000], false],
    [FIRST, 4998, 4999, [4998, 4999], true],
    [SECOND, 1, 2, [1, 2], true],
    [SECOND, 1, 50, [1, 2, 3], false],
  ])("stay in their file, and tell whether it goes on (%#)", async (file, from, to, numbers, goesOn) => {
    const { lines, hasLater } = await linesAround(query("SELECT * FROM logs"), { file, from, to }, backend);
    expect([lines.map(({ number }) => number), hasLater]).toEqual([numbers, goesOn]);
  });
});

test("later pages of lines are read from the file, and are not held in memory", async () => {
  const source = await sourceOf("SELECT endpoint, response_code FROM logs");
  const output = await show(source);
  const places = lineColumnsOf(output.columns);
  const before = backend.cachedBytes;
  const rows = new LiveRows(output, { where: { kind: "contains", column: 2, text: '" 200 ' } }, source, backend);
  const [cells] = await rows.page(2);
  expect(places && lineOf(cells, places)).toMatchObject({ file: FIRST, number: 4001, text: LINES[4000], status: 200 });
  expect(cells.slice(3)).toEqual(["/4001", 200]);
  expect(backend.cachedBytes - before).toBeLessThan((2500 * AGENT.length) / 2);
  rows.close();
  await expect.poll(() => backend.cachedBytes).toBe(before);
});

test.each([
  "SELECT endpoint, upper(_raw) AS _raw FROM logs",
  "SELECT endpoint, team FROM logs LEFT JOIN owners USING (ip_address)",
  "SELECT endpoint FROM logs UNION ALL SELECT endpoint FROM fresh",
  "SELECT _raw, _line FROM fresh ORDER BY endpoint",
])("a later page has the query's own lines: %s", async (text) => {
  const source = await sourceOf(text);
  const [cells] = await new LiveRows(await show(source), {}, source, backend).page(1);
  expect(cells).toEqual((await rowsOf(source))[1000]);
});

test("rows that come from no file have no lines", async () => {
  expect(lineColumnsOf((await show(await sourceOf("SELECT * FROM range(3)"))).columns)).toBeUndefined();
});

describe("a line's pieces", () => {
  const marked = (pieces: Piece[], look: keyof Piece) =>
    pieces.map((piece) => (piece[look] ? `«${piece.text}»` : piece.text)).join("");

  test.each([
    ["GET /XmlRpc.php?xmlrpc", ["xmlrpc"], "GET /«XmlRpc».php?«xmlrpc»"],
    ["abcd", ["abc", "bcd"], "«abcd»"],
    ["a.b axb (c) a-b", ["a.b", "(c)", "a-b", ""], "«a.b» axb «(c)» «a-b»"],
    ["İ🎈 É", ["é"], "İ🎈 «É»"],
  ])("mark in %s the words %j", (text, words, expected) => {
    expect(marked(piecesOf(text, words), "isMatch")).toBe(expected);
  });

  test.each([
    '"GET /404 HTTP/1.1" «404» 404',
    '"GET /a\\" 404 b HTTP/1.1" «404» 7',
    '{"bytes":404,"status":«404»}',
    "10.0.0.404\t/404\t«404»\t0",
  ])("find the status in %s", (expected) => {
    expect(marked(piecesOf(expected.replace(/[«»]/g, ""), [], 404), "isStatus")).toBe(expected);
  });

  test("spell out what cannot be seen", () => {
    expect(marked(piecesOf("<b>\x1b[2J\u202egnp\u200b\t\n", []), "isEscape")).toBe(
      "<b>«\\x1b»[2J«\\u{202e}»gnp«\\u{200b}»\t«\\x0a»",
    );
  });

  test("hold the whole line, whatever is marked", () => {
    const text = fc.string({ unit: fc.constantFrom("a", "A", "[", "\\", " ", "200", "🎈", "\u202e", "\0") });
    fc.assert(
      fc.property(text, fc.array(text, { maxLength: 3 }), (line, words) => {
        const texts = piecesOf(line, words, 200).map((piece) => piece.text);
        expect(texts.join("")).toBe(visibleText(line));
      }),
      { seed: 7, numRuns: 300 },
    );
  });
});
