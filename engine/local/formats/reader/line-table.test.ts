import { gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import type { JobEvent } from "../../../core/ports/backend";
import type { Table } from "../../../core/ports/table";
import { type Batch, type Vector, valuesOf } from "../../../core/vectors/vector";
import { nodeHost } from "../../../hosts/node/host";
import { MAX_LINE_BYTES } from "../files/limits";
import { openAccessLog } from "../log/open";
import { openFiles, readLog, requestLine, requestLines, rowsIn } from "../testing/read";
import { openText } from "../text/open";

const PACKINGS: [string, (text: string) => string | Uint8Array][] = [
  ["plain", (text) => text],
  ["gzip", (text) => gzipSync(text)],
  ["UTF-16", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
];

const quiet = { report() {} };
const listed = (values: (string | number | null)[]): Vector => ({ encoding: "values", length: values.length, values });

function countingHost() {
  const host = nodeHost();
  const read = vi.spyOn(host, "read");
  const bytesRead = () => read.mock.calls.splice(0).reduce((sum, [, start, end]) => sum + end - start, 0);
  const largestRead = () => Math.max(...read.mock.calls.map(([, start, end]) => end - start));
  return { host, bytesRead, largestRead };
}

async function batchesOf(table: Table, columns: string[]): Promise<Batch[]> {
  const batches: Batch[] = [];
  for await (const batch of table.scan({ columns, filters: [] }, quiet)) batches.push(batch);
  return batches;
}

describe.each(PACKINGS)("a %s file", (_name, pack) => {
  test("rejects a line over 1 MB, and keeps one of exactly that", async () => {
    const lineOf = (bytes: number) => requestLine(1).replace("/1", `/${"x".repeat(bytes - requestLine(1).length + 2)}`);
    const text =
      lineOf(MAX_LINE_BYTES) + lineOf(MAX_LINE_BYTES + 1) + lineOf(6 << 20) + requestLine(4) + "y".repeat(3 << 20);
    const log = await readLog(pack(text), {}, { sliceBytes: 300_000 });
    expect(log.rows.map((row) => row.content_size)).toEqual([1, 4]);
    expect(log.rejected).toMatchObject([2, 3, 5].map((line) => ({ line, reason: "The line is over 1 MB long" })));
    expect(String(log.rejected[1].text).length).toBeLessThan(2000);
  });

  test("keeps the line after megabytes of NULs", async () => {
    const log = await readLog(
      pack(requestLine(1) + "\0".repeat(5 << 20) + requestLines(2, 2)),
      {},
      { sliceBytes: 300_000 },
    );
    expect(log.files).toMatchObject([{ rows: 3, rejected: 0, skipped: 0 }]);
  });

  test("gives lines again, in any order, before a scan and after", async () => {
    const table = await openFiles(openAccessLog, { a: pack(requestLines(1, 40_000)), b: pack(requestLines(7, 2)) });
    const again = async (places: [string | null, number][]) =>
      valuesOf(
        await table.rawLines(listed(places.map(([file]) => file)), listed(places.map(([, line]) => line)), quiet),
      );
    const lines = (...numbers: (number | null)[]) => numbers.map((n) => (n === null ? n : requestLine(n).trimEnd()));
    for (const _ of ["before", "after"]) {
      expect(
        await again([
          ["a", 40_000],
          ["b", 2],
          ["a", 3],
          ["a", 3],
          ["a", 20_000],
        ]),
      ).toEqual(lines(40_000, 8, 3, 3, 20_000));
      expect(
        await again([
          ["a", 25_000],
          ["a", 40_001],
          ["c", 1],
          [null, 1],
        ]),
      ).toEqual(lines(25_000, null, null, null));
      expect(await again([["a", 1]])).toEqual(lines(1));
      await batchesOf(table, []);
    }
  });

  test("answers both reports after one scan without reading again", async () => {
    const { host, bytesRead } = countingHost();
    const table = await openFiles(openAccessLog, pack(`${requestLine(9)}\njunk\n${requestLine(3)}`), {}, { host });
    await batchesOf(table, ["method"]);
    bytesRead();
    expect(await rowsIn(table.report("rejected"), ["line", "text"])).toEqual([{ line: 3, text: "junk" }]);
    expect(await rowsIn(table.report("files"))).toMatchObject([
      {
        format: "combined",
        rows: 2,
        rejected: 1,
        skipped: 1,
        first_ts: 1709632803e6,
        last_ts: 1709632809e6,
        note: null,
      },
    ]);
    expect(bytesRead()).toBe(0);
  });

  test("stops when it is cancelled, and then has no counts to offer", async () => {
    const table = await openFiles(openAccessLog, pack(requestLines(0, 5000)), {}, { sliceBytes: 10_000 });
    const controller = new AbortController();
    const scan = async () => {
      for await (const _ of table.scan({ columns: [], filters: [] }, { ...quiet, signal: controller.signal }))
        controller.abort();
    };
    await expect(scan()).rejects.toMatchObject({ code: "CANCELLED" });
    expect(await rowsIn(table.report("files"), ["rows"])).toEqual([{ rows: 5000 }]);
  });

  test("reports progress that only grows, up to its size", async () => {
    const events: JobEvent[] = [];
    const bytes = pack(requestLines(0, 5000));
    await rowsIn(await openFiles(openAccessLog, bytes, {}, { sliceBytes: 50_000 }), [], events);
    const done = events.flatMap((event) => (event.kind === "progress" ? [event.done] : []));
    expect(done).toEqual(done.toSorted((a, b) => a - b));
    expect([done.length > 5, done.at(-1)]).toEqual([true, bytes.length]);
  });

  test("is text, line for line", async () => {
    const table = await openFiles(openText, pack("a \r\n\n #é\nlast"));
    expect(await rowsIn(table, ["value", "_line"])).toEqual(
      ["a ", "", " #é", "last"].map((value, i) => ({ value, _line: i + 1 })),
    );
  });
});

test("an overlong line is never read in one piece", async () => {
  const { host, largestRead } = countingHost();
  const log = await readLog(`${requestLine(1)}${"x".repeat(20 << 20)}\n`, {}, { host, sliceBytes: 1 << 20 });
  expect(log.rejected).toHaveLength(1);
  expect(largestRead()).toBeLessThanOrEqual(2 << 20);
});

test("a few rows, or a few raw lines after a scan, cost a small part of a plain file", async () => {
  const { host, bytesRead } = countingHost();
  const text = requestLines(1, 100_000);
  const table = await openFiles(openAccessLog, text, {}, { host, sliceBytes: 100_000 });
  for await (const _ of table.scan({ columns: ["endpoint"], filters: [] }, quiet)) break;
  expect(bytesRead()).toBeLessThan(text.length / 8);
  await batchesOf(table, []);
  bytesRead();
  await table.rawLines(listed(["access.log", "access.log"]), listed([50_000, 99_000]), quiet);
  expect(bytesRead()).toBeLessThan(text.length / 8);
});

test("the text of more rejected lines than are kept is read again", async () => {
  const junk = Array.from({ length: 100 }, (_, i) => `${i}${"j".repeat(100_000)}`);
  const log = await readLog(requestLine(1) + junk.join("\n"), {}, { sliceBytes: 1 << 20 });
  expect(log.rejected.every(({ text }, i) => text === junk[i]) && log.rejected.length).toBe(100);
});

test("columns take the least room that holds them", async () => {
  const table = await openFiles(openAccessLog, requestLines(0, 1000));
  const [{ columns }] = await batchesOf(table, [
    "method",
    "host",
    "ip_address",
    "endpoint",
    "content_size",
    "date_time",
  ]);
  expect(columns).toMatchObject([
    { encoding: "constant", value: "GET" },
    { encoding: "constant", value: null },
    { codes: expect.any(Uint8Array) },
    { codes: expect.any(Uint16Array) },
    { values: expect.any(Int16Array) },
    { dictionary: { byteLength: 0 } },
  ]);
});

test("rows stay right when a dictionary is begun afresh, and when a slice has more rows than a batch", async () => {
  const count = 1_300_000;
  const table = await openFiles(openAccessLog, Array.from({ length: count }, (_, i) => `${i} 200\n`).join(""), {
    logFormat: "$uri $status",
  });
  const batches = await batchesOf(table, ["endpoint"]);
  expect(new Set(batches.map(({ columns: [vector] }) => vector.encoding === "coded" && vector.dictionary)).size).toBe(
    2,
  );
  const endpoints = batches.flatMap(({ columns }) => valuesOf(columns[0]));
  expect(endpoints.every((endpoint, i) => endpoint === String(i)) && endpoints.length).toBe(count);
});

test("lines may end in CR alone, and text may be in an encoding that is named", async () => {
  expect((await readLog(requestLines(0, 3).replaceAll("\n", "\r"))).rows).toHaveLength(3);
  const table = await openFiles(openText, Uint8Array.of(0x63, 0xe9), { encoding: "windows-1252" });
  expect(await rowsIn(table)).toEqual([{ value: "cé" }]);
});

describe("several files", () => {
  test("unite by name, and a column that they type differently is text", async () => {
    const withTail = (tail: string) => requestLine(1).replace("\n", ` ${tail}\n`);
    const log = await readLog({ a: withTail("12"), b: withTail("HIT rt=0.5"), c: requestLine(1) });
    expect(log.rows.map((row) => [row.extra_1, row.response_time])).toEqual([
      ["12", null],
      ["HIT", 0.5],
      [null, null],
    ]);
  });

  test("may include some that are no logs, which are counted and warned of", async () => {
    const log = await readLog({ README: "Logs\n\nfor March\n", "access.log": requestLines(0, 2), empty: "" });
    expect(log.files.map(({ format, rows, rejected }) => [format, rows, rejected])).toEqual([
      [null, 0, 2],
      ["combined", 2, 0],
      [null, 0, 0],
    ]);
    expect(log.warnings).toEqual(['"README" is not an access log: its 2 lines count as rejected.']);
  });

  test.each([
    ["short", "Dear diary\n", "Its first line is: Dear diary"],
    ["long", "\nDear diary\n".repeat(30_000), "Its first line is: Dear diary"],
    ["binary", "\x01\x02\x1b[2J", "Its first line is: \uFFFD\uFFFD\uFFFD[2J"],
  ])("are refused if none is a log: %s", async (_name, text, shown) => {
    await expect(readLog({ "notes.txt": text, other: text })).rejects.toMatchObject({
      code: "NOT_AN_ACCESS_LOG",
      message: `"notes.txt" is not an access log that Blimp can read, nor is the other file. ${shown}`,
    });
  });

  test("are flagged when one repeats another", async () => {
    const text = requestLines(0, 900);
    const log = await readLog({
      "a.1": text,
      "a.1.gz": gzipSync(text),
      later: text + requestLine(1),
      b: requestLines(1, 900),
    });
    expect(log.warnings).toEqual([
      '"a.1.gz" has the same content as "a.1", so those requests are counted twice.',
      '"later" begins with the same lines as "a.1", so those requests are counted twice.',
    ]);
    expect(log.rows).toHaveLength(3601);
  });

  test("may not have over 1,000 fields between them", async () => {
    const wide = (prefix: number) =>
      JSON.stringify({
        uri: "/",
        status: 200,
        ...Object.fromEntries(Array.from({ length: 250 }, (_, i) => [`k${prefix}_${i}`, i])),
      });
    expect((await readLog(wide(0))).warnings.filter((text) => text.includes("keys"))).toEqual([
      expect.stringContaining("has 50 keys beyond its 200 commonest"),
    ]);
    await expect(readLog(Object.fromEntries([0, 1, 2, 3, 4, 5].map((i) => [i, wide(i)])))).rejects.toMatchObject({
      code: "TOO_MANY_COLUMNS",
    });
  });
});
