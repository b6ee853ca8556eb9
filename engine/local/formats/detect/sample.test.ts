import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MOST_COLUMNS } from "../../../language/functions/csv/options";
import { type Content, requestLines } from "../testing/read";
import { readAny } from "../testing/read-any";

const places = (width: number) => Array.from({ length: width }, (_, place) => place);

function tableOf(width: number, separator = ",", ending = "\n"): string {
  const rows = [places(width).map((place) => `c${place}`), places(width), places(width).map((place) => place + 1)];
  return rows.map((cells) => cells.join(separator) + ending).join("");
}

const WIDEST = tableOf(MOST_COLUMNS);

test.each<[string, string, Content]>([
  ["plain", "a.csv", WIDEST],
  ["compressed", "a.csv.gz", gzipSync(WIDEST)],
  ["with tabs, and no name that helps", "data", tableOf(MOST_COLUMNS, "\t")],
  ["with CR alone", "a.csv", tableOf(MOST_COLUMNS, ",", "\r")],
  ["in UTF-16", "a.csv", Buffer.from(`\ufeff${WIDEST}`, "utf16le")],
  ["under a title", "a.csv", `Report\nMarch\n\n${WIDEST}`],
])("every permitted column is seen: %s", async (_how, name, content) => {
  const { table, rows } = await readAny({ [name]: content });
  expect([table.schema.length, table.schema.at(-1)?.name]).toEqual([MOST_COLUMNS, `c${MOST_COLUMNS - 1}`]);
  expect(rows.map((row) => row.at(-1))).toEqual([`${MOST_COLUMNS - 1}`, `${MOST_COLUMNS}`]);
});

test("one column more is an error", async () => {
  await expect(readAny({ "a.csv": tableOf(MOST_COLUMNS + 1) })).rejects.toMatchObject({ code: "TOO_MANY_COLUMNS" });
});

test("cells of any length, with any line breaks, are read wherever the sample ends", async () => {
  const notes = fc.tuple(fc.constantFrom("some words ", "a line\n", "x,y;z\n"), fc.constantFrom(1, 300, 9000, 30_000));
  const survives = async (all: [string, number][], hasHeader: boolean) => {
    const rows = all.map(([text, times], i) => [`${i}`, `${text.repeat(times)}end`, "7"]);
    const lines = rows.map(([id, note, n]) => `${id},"${note}",${n}\n`);
    const read = await readAny({ "a.csv": (hasHeader ? "id,note,n\n" : "") + lines.join("") });
    return JSON.stringify(read.rows) === JSON.stringify(rows);
  };
  const tables = fc.array(notes, { minLength: 1, maxLength: 4 });
  await fc.assert(fc.asyncProperty(tables, fc.boolean(), survives), { seed: 2, numRuns: 15 });
});

test("many cells of several lines do not hide the table", async () => {
  const { columns, rows } = await readAny({ "a.csv": `id,note\n${`1,"${"a\n".repeat(700)}b"\n`.repeat(60)}` });
  expect([columns, rows.length]).toEqual(["id int, note string", 60]);
});

test.each([
  ["backslashes", "plain", String.raw`"say \"hi\", \"bye\""`, ["plain", 'say "hi", "bye"']],
  ["doubled quotes, despite a stray backslash", '"say ""hi"""', String.raw`a\"b`, ['say "hi"', String.raw`a\"b`]],
])("quotes beyond the sample may show that a file has %s", async (_escape, first, last, texts) => {
  const { rows } = await readAny({ "a.csv": `n,text\n1,${first}\n${"2,plain\n".repeat(10_000)}3,${last}\n` });
  expect([rows[0][1], rows.at(-1)?.[1]]).toEqual(texts);
});

test("skipLines may reach beyond the usual sample", async () => {
  const { rows } = await readAny({ "a.csv": `${"a remark\n".repeat(20_000)}a;b\n1;2\n` }, { skipLines: "20000" });
  expect(rows).toEqual([["1", "2"]]);
});

test("a long first line of JSON is one of many lines, so a broken one loses no other", async () => {
  const lines = [JSON.stringify({ n: 1, text: "x".repeat(100_000) }), '{"n": 2, "text": [', '{"n": 3}', '{"n": 4}'];
  const { rows, rejected } = await readAny({ "a.gz": gzipSync(lines.join("\n")) });
  expect([rows.map(([n]) => n), rejected.length]).toEqual([["1", "3", "4"], 1]);
});

test("an access log may begin with a long line", async () => {
  const { columns, rows } = await readAny({ data: `${"?".repeat(100_000)}\n${requestLines(0, 5)}` });
  expect([columns.includes("response_code"), rows.length]).toEqual([true, 5]);
});
