import { readFileSync } from "node:fs";
import { crc32, gzipSync } from "node:zlib";
import { packTar } from "modern-tar";
import { describe, expect, test } from "vitest";
import { nodeHost } from "../../../hosts/node/host";
import { concat } from "../files/bytes";
import { readLog, requestLines } from "../testing/read";
import { gunzip } from "./gzip";

// Python's bz2, lzma, tarfile and zipfile, and the zstd command, made the fixtures from `requestLines`.
const fixture = (name: string) => readFileSync(new URL(`fixtures/${name}`, import.meta.url));
const sizes = (log: { rows: Record<string, unknown>[] }) => log.rows.map((row) => row.content_size);
const upTo = (count: number) => Array.from({ length: count }, (_, i) => i);
const twoMembers = concat([gzipSync(requestLines(0, 2000)), gzipSync(requestLines(2000, 2000))]);

describe.each([
  ["gzip", twoMembers],
  ["bzip2", fixture("two-streams.bz2")],
  ["xz", fixture("two-streams.xz")],
  ["zstd", fixture("two-streams.zst")],
])("%s", (_name, bytes) => {
  test("reads every stream, whatever the file is called", async () => {
    const log = await readLog({ "access.txt": bytes });
    expect(sizes(log)).toEqual(upTo(4000));
    expect(log.warnings).toEqual([]);
  });

  test("gives the rows before a cut, and a warning", async () => {
    const log = await readLog({ "cut.z": bytes.subarray(0, Math.floor(bytes.length * 0.8)) });
    expect(log.rows.length).toBeGreaterThanOrEqual(2000);
    expect(sizes(log)).toEqual(upTo(log.rows.length));
    expect(log.warnings).toEqual(['"cut.z" ends early: the lines before the cut were read.']);
  });

  test("names a damaged file", async () => {
    const damaged = Uint8Array.from(bytes).fill(0xff, 20, 200);
    await expect(readLog({ "bad.z": damaged })).rejects.toMatchObject({
      code: "CORRUPT_ARCHIVE",
      message: expect.stringContaining('"bad.z"'),
    });
  });

  test("can be read twice at once", async () => {
    const [a, b] = await Promise.all([readLog({ a: bytes, b: bytes }), readLog(bytes)]);
    expect([a.rows.length, b.rows.length]).toEqual([8000, 4000]);
  });
});

describe.each([
  ["Node's decoder", nodeHost().gunzip],
  ["the portable decoder", undefined],
])("gzip, with %s", (_name, own) => {
  const read = (bytes: Uint8Array) => readLog({ "a.gz": bytes }, {}, { host: { ...nodeHost(), gunzip: own } });

  test("reads members with zeros between and after them", async () => {
    const zeros = new Uint8Array(700);
    const log = await read(concat([gzipSync(requestLines(0, 5)), zeros, gzipSync(requestLines(5, 5)), zeros]));
    expect([sizes(log), log.warnings]).toEqual([upTo(10), []]);
  });

  test("checks the checksum", async () => {
    const bytes = gzipSync(requestLines(0, 9000));
    bytes[bytes.length - 6] ^= 1;
    await expect(read(bytes)).rejects.toMatchObject({ code: "CORRUPT_ARCHIVE" });
  });

  test("says so when text was appended to the file", async () => {
    const log = await read(concat([twoMembers, Buffer.from(requestLines(0, 1))]));
    expect(sizes(log)).toEqual(upTo(4000));
    expect(log.warnings).toEqual([expect.stringContaining("has other bytes after")]);
  });
});

test("a gzip member may end just where a chunk does", async () => {
  async function* members() {
    yield* [gzipSync("one "), gzipSync("two")];
  }
  const output: Uint8Array[] = [];
  for await (const chunk of gunzip(members(), () => expect.unreachable())) output.push(chunk);
  expect(Buffer.concat(output).toString()).toBe("one two");
});

describe("archives", () => {
  const tarOf = (files: Record<string, string>) =>
    packTar(Object.entries(files).map(([name, body]) => ({ header: { name, size: body.length }, body })));

  test("are read member by member, through every layer", async () => {
    const log = await readLog({ "all.zip": fixture("nested.zip") });
    expect(sizes(log)).toEqual(upTo(2008));
    expect(log.files.map(({ file, rows }) => [file, rows])).toEqual([
      ["all.zip/old.tar.xz/logs/a.log", 3],
      [`all.zip/old.tar.xz/logs/${"long".repeat(30)}.log.xz`, 2],
      ["all.zip/old.tar.xz/logs/a.log (2)", 1],
      ["all.zip/inner.zip/c.log", 2],
      ["all.zip/empty.log", 0],
      ["all.zip/d.log", 2000],
    ]);
  });

  test("members larger than their heads do not run into each other", async () => {
    const tar = await tarOf({ a: requestLines(0, 30_000).trimEnd(), b: requestLines(30_000, 30_000) });
    expect(sizes(await readLog({ "a.tgz": gzipSync(tar) }))).toEqual(upTo(60_000));
  });

  test.each([
    ["tar", (tar: Uint8Array) => tar],
    ["tar.gz", (tar: Uint8Array) => gzipSync(tar)],
  ])("a %s that is cut short gives the rows before the cut", async (_name, pack) => {
    const bytes = pack(await tarOf({ a: requestLines(0, 100), b: requestLines(100, 9000) }));
    const log = await readLog({ t: bytes.subarray(0, (bytes.length >> 10) << 9) });
    expect(log.rows.length).toBeGreaterThan(3000);
    expect(sizes(log)).toEqual(upTo(log.rows.length));
    expect(log.warnings).toEqual([expect.stringContaining('"t/b" ends early')]);
  });

  test.each([
    ["has lost its end", (zip: Uint8Array) => zip.subarray(0, -300)],
    ["is damaged within", (zip: Uint8Array) => Uint8Array.from(zip).fill(7, -3000, -2990)],
  ])("a zip that %s is named", async (_name, damage) => {
    await expect(readLog({ "all.zip": damage(fixture("nested.zip")) })).rejects.toMatchObject({
      code: "CORRUPT_ARCHIVE",
      message: expect.stringContaining('"all.zip'),
    });
  });

  test("too many layers are refused", async () => {
    const wrapped = (layers: number): Uint8Array => gzipSync(layers === 1 ? requestLines(0, 1) : wrapped(layers - 1));
    expect((await readLog(wrapped(6))).rows).toHaveLength(1);
    await expect(readLog(wrapped(7))).rejects.toMatchObject({ code: "ARCHIVE_LIMIT_EXCEEDED" });
  });

  test("a file that unpacks without end is refused", async () => {
    await expect(readLog({ "zeros.zst": fixture("zeros.zst") })).rejects.toMatchObject({
      code: "ARCHIVE_LIMIT_EXCEEDED",
      message: expect.stringContaining('"zeros.zst" unpacks to over'),
    });
  });
});

test("valid packing that Blimp does not read is named, and not called damaged", async () => {
  const zip = Buffer.from(fixture("nested.zip"));
  const entry = zip.readUInt32LE(zip.length - 6);
  // The first file in the zip's directory is given the method bzip2.
  zip.writeUInt16LE(12, entry + 10);
  const xz = Buffer.from(fixture("two-streams.xz"));
  // The header's flags name the kind of check, and have a checksum of their own.
  xz[7] = 0x0a;
  xz.writeUInt32LE(crc32(xz.subarray(6, 8)), 8);
  // As `zstd --long=31` packs "a" from a pipe.
  const zstd = Buffer.from("28b52ffd00a809000061", "hex");
  const cases = { "method bzip2": zip, "SHA-256": xz, "window of 2 GB": zstd };
  for (const [feature, bytes] of Object.entries(cases)) {
    await expect(readLog({ packed: bytes })).rejects.toMatchObject({
      message: expect.stringMatching(`^Cannot read "packed.*${feature}`),
      hint: expect.stringContaining("Unpack it first"),
    });
  }
});
