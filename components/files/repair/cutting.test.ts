import { expect, test } from "vitest";
import type { FieldMeaning } from "@/engine/core/plan/log-fields";
import type { Read } from "@/engine/core/plan/plan";
import { NO_FORMAT } from "@/engine/local/formats/log/reasons";
import { cutLine } from "@/engine/local/formats/log/repair/cut";
import { readLog } from "@/engine/local/formats/testing/read";
import { newNotebook } from "@/engine/notebook/document/document";
import { sampleOf } from "@/engine/notebook/files/sample";
import { repairedOptions } from "@/engine/notebook/files/trial";
import { askingOf } from "../reads";
import { filesOf, sessionWith } from "../testing/session";
import { meaningsAfter } from "./choices";
import { areMessages, cuttingOf, withHeaderApart } from "./cutting";
import { objectionsTo } from "./objections";

type Contents = Parameters<typeof filesOf>[0];
type Opening = Readonly<{ options?: Read["options"]; file?: string; reason?: string; isDoubted?: boolean }>;

async function open(contents: Contents, { options = {}, file, reason, isDoubted = false }: Opening = {}) {
  const files = Object.keys(contents);
  const read: Read = { kind: "read", format: "accessLog", paths: files, options };
  const session = sessionWith(newNotebook(), filesOf(contents));
  const sample = await sampleOf({ read, files, file, reason }, askingOf(session));
  return { read, sample, cutting: sample && cuttingOf(read, sample, isDoubted) };
}

/** Gives meanings to the fields that hold these texts, applies them, and reads the log. */
async function repaired(text: string, picks: Record<string, FieldMeaning>, opening?: Opening) {
  const { read, cutting } = await open({ "a.log": text }, opening);
  if (!cutting) throw new Error("The lines were not cut.");
  const { fields } = cutting;
  const choices = Object.entries(picks).map(([value, meaning]) => ({
    at: fields.findIndex((field) => field.text === value),
    meaning,
  }));
  const guesses = fields.map(({ meaning }) => meaning);
  const repair = cutting.repairFor(meaningsAfter(guesses, choices));
  const options = repairedOptions(read, repair);
  return { repair, options, ...(await readLog(text, options)) };
}

const COMBINED = '192.0.2.1 - ann [01/Mar/2025:10:00:00 +0000] "GET / HTTP/1.1" 200 5 "-" "curl/8"';
const BARRED = "250|/a|404|192.0.2.9|2025-03-01T10:00:00Z";
const W3C =
  "#Version: 1.0\n#Fields: date time c-ip cs-uri-stem sc-status x-wait\n2025-03-01 10:00:00 192.0.2.1 /a 200 250";
const RECORD = { status: 200, method: "GET", path: "/a", remote_addr: "192.0.2.1", wait: 250 };
const MILLISECONDS = { 250: "response_time in ms" } as const;

test.each([
  ["a number after a known format", `${COMBINED} 250`, "fields"],
  ["W3C", W3C, "fields"],
  ["JSON with no request", '{"wo": "/a", "wie": 200, "__proto__": 250}', "fields"],
  ["a JSON array", JSON.stringify([RECORD, RECORD], null, 2), "fields"],
  ["a JSON array with no request", JSON.stringify([{ wo: "/a", wie: 200, n: 250 }], null, 2), "fields"],
  ["an export", `@timestamp,@message\n2025-03-01 10:00:00.000,"${COMBINED.replaceAll('"', '""')} 250"`, "fields"],
  ["a table with no request", "wo,wie,n\n/a,200,250\n/a,200,250", "fields"],
  ["logfmt with no request", "wo=/a wie=200 n=250", "fields"],
  ["no known format", BARRED, "logformat"],
])("a duration in %s is named, and is still named when the repair is opened again", async (name, log, option) => {
  const text = `${log}\n`;
  const picks = name.endsWith("no request")
    ? ({ ...MILLISECONDS, "/a": "endpoint", 200: "response_code" } as const)
    : MILLISECONDS;
  const { rows, options } = await repaired(text, picks);
  expect(rows[0].response_time).toBe(0.25);
  expect(Object.keys(options)).toEqual([option]);
  const { cutting } = await open({ "a.log": text }, { options });
  expect(cutting?.fields.find((field) => field.text === "250")?.meaning).toBe("response_time in ms");
  expect((await repaired(text, {}, { options })).options).toEqual(options);
});

test("the option holds only what was changed, and goes when that is changed back", async () => {
  const text = `${COMBINED} 250\n`;
  const { repair, options } = await repaired(text, MILLISECONDS);
  expect(repair).toEqual({ fields: { extra_1: "response_time in ms" } });
  expect((await repaired(text, { 250: "other" }, { options })).options).toEqual({});
});

test("keys that mean nothing to the reader are guessed from their values, but a bare number is not", async () => {
  const { repair } = await repaired('{"wann": "2025-03-01T10:00:00Z", "wo": "/a", "wie": 200, "n": 250}\n', {});
  expect(repair).toEqual({ fields: { wann: "ts", wo: "endpoint", wie: "response_code" } });
});

test("a meaning moves from one field to another", async () => {
  const { rows } = await repaired(`${COMBINED} 198.51.100.7\n`, { "198.51.100.7": "ip_address" });
  expect(rows[0].ip_address).toBe("198.51.100.7");
  expect(Object.values(rows[0])).toContain("192.0.2.1");
});

test("a doubted unit is written down although it is not changed", async () => {
  const { repair } = await repaired(`${COMBINED} rt=0.25\n`, {}, { isDoubted: true });
  expect(repair).toEqual({ fields: { rt: "response_time in s" } });
});

test.each([
  ["detected", {}],
  ["named", { fields: '{"extra_1":"response_time in us"}' }],
  ["pasted", { logformat: '%h %l %u %t \\"%r\\" %>s %b \\"%{Referer}i\\" \\"%{User-Agent}i\\" %D' }],
  ["a directive", { logformat: 'LogFormat "%h %l %u %t \\"%r\\" %>s %b \\"%{Referer}i\\" \\"%{User-Agent}i\\" %D" a' }],
])("mending rejected lines keeps the rows of a format that is %s", async (_, options) => {
  const text = `${COMBINED} 18234\n${BARRED}\n`;
  const before = await readLog(text, options);
  const { rows } = await repaired(text, MILLISECONDS, { options, reason: String(before.rejected[0].reason) });
  const { extra_1: _number, ...standard } = before.rows[0];
  expect(rows).toMatchObject([standard, { endpoint: "/a", response_time: 0.25 }]);
});

test.each([{ logformat: "$status;$uri" }, { logformat: "log_format x '" }])(
  "%j, with which nothing reads, is replaced",
  async (options) => {
    const text = `${COMBINED}\n`;
    expect((await repaired(text, {}, { options })).rows).toEqual((await readLog(text)).rows);
  },
);

const GIF = Uint8Array.from(Buffer.from("GIF89a\n\0\n\0\x80\0\0\nsome words 200 /a\n", "latin1"));
const SVG = '<?xml version="1.0"?>\n<svg width="200">\n</svg>\n';

test.each([GIF, SVG, "%PDF-1.4\n1 0 obj\n"])("a picture gives no sample, alone or beside a log", async (picture) => {
  const reason = NO_FORMAT;
  expect((await open({ picture })).sample).toBeUndefined();
  expect((await open({ picture, z: `${COMBINED}\n` }, { reason })).sample).toBeUndefined();
  expect((await open({ picture, z: `${COMBINED}\n` }, { reason, file: "picture" })).sample).toBeUndefined();
  expect((await open({ picture, z: `${COMBINED}\n${BARRED}\n` }, { reason })).sample?.rejected).toEqual([BARRED]);
  expect((await open({ picture, z: `${BARRED}\n` })).sample?.rejected).toEqual([BARRED]);
});

const MESSAGES = ["Performing system checks...", "Quit the server with CONTROL-C.", "Not Found: /missing"];

test("start-up messages need no repair, unless there is a request among them", async () => {
  const text = `${MESSAGES.join("\n")}\n${COMBINED}\n`;
  const { sample, cutting } = await open({ "a.log": text }, { reason: NO_FORMAT });
  expect([sample && areMessages(sample), cutting]).toEqual([true, undefined]);
  const mixed = await open({ "a.log": `${text}${BARRED}\n` }, { reason: NO_FORMAT });
  expect(mixed.cutting?.line).toBe(BARRED);
});

test.each(["Performing system checks...", "Hello, world"])("%j is no table's header", (first) => {
  expect(cutLine([first, "Listening on 47346", "Listening on 47347"], {})).toBeUndefined();
});

test.each([
  ["an unread table's header is no rejected line", ["wo,wie,n"], ["/a,200,250", "/b,404,25"]],
  ["a table without a header keeps its first line", [], ["/a,200,250", "/b,404,25"]],
])("%s", async (_, heading, rejected) => {
  const { sample } = await open({ "a.csv": `${[...heading, ...rejected].join("\n")}\n` });
  expect(sample && withHeaderApart(sample)).toEqual({ heading, rejected, read: [] });
});

const withCustomers = (...names: unknown[]) => names.map((kunde) => JSON.stringify({ ...RECORD, kunde })).join("\n");

test.each([
  [withCustomers("ann", "bob"), "kunde", "response_time in ms", "numbers"],
  [withCustomers("ann", "bob"), "kunde", "ts", "times"],
  [withCustomers(1.5), "kunde", "content_size", "whole numbers"],
  [withCustomers(66666), "kunde", "response_code", "numbers of up to three digits"],
  [`${BARRED}|HIT`, "Field 6", "response_time in s", "numbers"],
  [withCustomers("ann", 12), "kunde", "response_time in ms", undefined],
  [withCustomers("-"), "kunde", "response_time in ms", undefined],
  [withCustomers("2025-03-01 10:00:00,250"), "kunde", "ts", undefined],
  [withCustomers("ann"), "kunde", "user_id", undefined],
] as const)("in %j, %s as %s lacks %s", async (log, name, meaning, kind) => {
  const fields = (await open({ "a.log": `${log}\n` })).cutting?.fields ?? [];
  const at = fields.findIndex((field) => field.name === name);
  const guesses = fields.map((field) => field.meaning);
  const said = `"${name}" gives no values: these are not ${kind}. Choose another meaning for it.`;
  expect(at).not.toBe(-1);
  expect(objectionsTo(fields, meaningsAfter(guesses, [{ at, meaning }]))).toEqual(kind ? [said] : []);
});
