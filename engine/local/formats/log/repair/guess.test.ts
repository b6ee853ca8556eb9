import fc from "fast-check";
import { expect, test } from "vitest";
import type { FieldMeaning } from "../../../../core/plan/log-fields";
import { type Row, readLog } from "../../testing/read";
import { guessLayout } from "./guess";
import { logFormatOf } from "./layout";

function guessed(lines: readonly string[]) {
  const guess = guessLayout(lines);
  if (!guess) throw new Error("The lines were not cut.");
  return guess;
}

const read = (lines: readonly string[], logFormat: string) => readLog(`${lines.join("\n")}\n`, { logFormat });

const AGENT = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko)";

test.each([
  [
    "a number without a unit",
    ["2025-06-01 12:00:00 192.0.2.1 GET /a 200 0.250"],
    "$time_iso8601 $remote_addr $request_method $request_uri $status $extra_1",
  ],
  [
    "a unit after its number",
    ["GET /users?page=2 200 512 - 4.250 ms"],
    "$request_method $request_uri $status $body_bytes_sent $extra_1 $request_time_ms ms",
  ],
  [
    "a time that could pass for a wrapper",
    ['2025-06-01T12:00:00Z 192.0.2.1 "GET /a HTTP/1.1" 200'],
    '$time_iso8601 $remote_addr "$request" $status',
  ],
  [
    "a first field that could pass for a wrapper",
    ["a1 | 192.0.2.1 | GET /a HTTP/1.1 | 200"],
    "$extra_1 | $remote_addr | $request | $status",
  ],
  [
    "a real wrapper",
    ["Jun  1 12:00:00 web1.example.com app[7]: 192.0.2.1 [01/Jun/2025:12:00:00 +0000] /a 200"],
    "$remote_addr [$time_local] $request_uri $status",
  ],
  ["empty fields", ["\t192.0.2.1\t\t/a\t200\t", "x\t192.0.2.1\ty\t/a\t200\t5"], undefined],
  ["dollars and percents", ["$uri %h 100% /a%20b 200"], "$extra_1 $extra_2 $extra_3 $request_uri $status"],
  ["labels", ['/a, 200, took=12ms who="a b"'], '$request_uri, $status, took=$request_time_ms who="$extra_1"'],
  ["a label that changes", ["/a page=2 200", "/a q=x 200", "/a - 200"], "$request_uri $extra_1 $status"],
  ["an agent without quotes", [`/a 200 ${AGENT}`, "/a 200 curl/8.5.0"], "$request_uri $status $http_user_agent"],
  [
    "a code that could pass for an agent",
    ["TCP_MISS/200 GET /a text/html"],
    "$extra_1 $request_method $request_uri $extra_2",
  ],
  [
    "a forwarded list",
    ["192.0.2.1, 192.0.2.2 [::1]:443 /a", "192.0.2.1 [::1]:443 /a"],
    "$http_x_forwarded_for $remote_addr $request_uri",
  ],
  [
    "a second time",
    ["/a 2025-06-01 12:00:00 2025-06-01 12:00:01 200"],
    "$request_uri $time_iso8601 $extra_1 $extra_2 $status",
  ],
  [
    "padding",
    ["1712664311.250    134 192.0.2.10 /a", "1712664311.250 123456 192.0.2.10 /a"],
    "$time_iso8601  $extra_1 $remote_addr $request_uri",
  ],
])("lines with %s are read by the format guessed from them", async (_, lines, template) => {
  const guess = guessed(lines);
  const format = logFormatOf(guess, guess.meanings);
  if (template) expect(format).toBe(`log_format custom '${template}';`);
  expect((await read(lines, format)).rows).toHaveLength(lines.length);
});

test("the commonest shape is the one that is cut", () => {
  expect(guessed(["starting up now", "/a|200", "/b|404"]).lines).toEqual(["/a|200", "/b|404"]);
});

test("a field that is quoted only where it needs it is read both ways", async () => {
  const lines = ["/a,curl/8.5.0,200", "/a,curl/8.5.0,200", `/b,"${AGENT}",404`];
  const guess = guessed(lines);
  const { rows } = await read(lines, logFormatOf(guess, guess.meanings));
  expect(rows.map((row) => row.user_agent)).toEqual(["curl/8.5.0", "curl/8.5.0", AGENT]);
});

test.each([[[]], [["junk"]], [['{"a": 1, "b": 2']]])("%j has no fields", (lines) => {
  expect(guessLayout(lines)).toBeUndefined();
});

/** Each value as it is logged, with the cells that it must give. */
type Kind = Readonly<{ meaning: FieldMeaning; values: readonly (readonly [text: string, cells: Row])[] }>;

const plain = (meaning: FieldMeaning, ...texts: string[]): Kind => ({
  meaning,
  values: texts.map((text) => [text, { [meaning]: /^\d+$/.test(text) ? Number(text) : text }]),
});
const time = (text: string): Kind => ({ meaning: "ts", values: [[text, { ts: "2025-06-01T12:00:00.000Z" }]] });
const other = (...texts: string[]): Kind => ({ meaning: "other", values: texts.map((text) => [text, {}]) });

const TIMES = ["2025-06-01T12:00:00Z", "2025-06-01 12:00:00", "01/Jun/2025:14:00:00 +0200", "1748779200000"].map(time);
const REQUEST: Kind = {
  meaning: "request",
  values: [
    ["GET /a?b=$c HTTP/1.1", { method: "GET", endpoint: "/a?b=$c" }],
    ["POST /%20 HTTP/2.0", { method: "POST", endpoint: "/%20" }],
  ],
};
const OPTIONAL: readonly Kind[] = [
  plain("ip_address", "192.0.2.1", "2001:db8::1"),
  plain("content_size", "0", "512", "20480"),
  plain("host", "example.com", "shop.example.com"),
  plain("referer", "https://example.com/?q=1", "-"),
  plain("user_agent", AGENT, "curl/8.5.0"),
  plain("user_id", "ann", "-"),
  { meaning: "response_time in ms", values: [["250", { response_time: 0.25 }]] },
  other("HIT", "MISS", "$5", "100%"),
  other("a1", "-"),
];

const layouts = fc
  .tuple(fc.constantFrom(...TIMES), fc.subarray([...OPTIONAL]))
  .map(([ts, more]) => [ts, REQUEST, plain("response_code", "200", "404"), ...more])
  .chain((kinds) =>
    fc.record({
      kinds: fc.shuffledSubarray(kinds, { minLength: kinds.length }),
      marks: fc.array(fc.constantFrom("", "", '""', "[]"), { minLength: kinds.length, maxLength: kinds.length }),
      separator: fc.constantFrom(" ", "\t", "|", " | ", ",", ";"),
      wrapper: fc.constantFrom("", "Jun  1 12:00:00 web1 app[7]: "),
      picks: fc.array(fc.nat(1000), { minLength: 2, maxLength: 6 }),
    }),
  );

test("lines of any layout are read back by the format made from the right choices", async () => {
  await fc.assert(
    fc.asyncProperty(layouts, async ({ kinds, marks, separator, wrapper, picks }) => {
      const records = picks.map((pick) => kinds.map(({ values }, at) => values[(pick >> at) % values.length]));
      const written = (text: string, at: number) => {
        const { meaning, values } = kinds[at];
        const needsQuotes = meaning !== "ts" && values.some(([value]) => value.includes(separator));
        const [open = "", close = ""] = needsQuotes ? '""' : marks[at];
        return open + text + close;
      };
      const lines = records.map((record) => wrapper + record.map(([text], at) => written(text, at)).join(separator));
      const guess = guessed(lines);
      expect(guess.columns.map(({ values }) => values[0])).toEqual(records[0].map(([text]) => text));
      const meanings = kinds.map(({ meaning }) => meaning);
      const { rows } = await read(lines, logFormatOf(guess, meanings));
      expect(rows).toMatchObject(records.map((record) => Object.assign({}, ...record.map(([, cells]) => cells))));
    }),
    { seed: 17, numRuns: 150 },
  );
});
