import { readFileSync } from "node:fs";
import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { concat } from "../files/bytes";
import { openFiles, rowsIn } from "../testing/read";
import * as lineFormat from "./line-format";
import { openAccessLog } from "./open";

const CASES = `alb caddy-json cloudfront combined common docker-json-file envoy escaped-quotes haproxy-http
  iis-fields-change ingress-nginx ipv6 kubectl-prefix logformat-apache logformat-nginx nginx-json nginx-main-xff
  offsets-and-dst s3 syslog-prefix traefik-clf traefik-json trailing-timing-bare trailing-timing-labelled user-names
  utf8-bom vhost-combined`.split(/\s+/);

const fixture = (name: string) => readFileSync(new URL(`fixtures/cases/${name}`, import.meta.url));

/** What means something to some format, and what is not UTF-8. */
const PIECES = [
  ...[...' "\\\t\r\n\0[]{}:,-+./?=#09Zé', '" "', ", ", " : ", " - ", "\uFEFF", "60", "-1", "\\x22"].map((text) =>
    Buffer.from(text),
  ),
  ...[[0xff], [0xc3], [0xed, 0xa0, 0x80], [0xf4, 0x90, 0x80, 0x80]].map((bytes) => Buffer.from(bytes)),
];

/** Replaces `length` bytes with a piece, with bytes from elsewhere in the file, or with nothing. */
const edit = fc.record({
  at: fc.noBias(fc.nat()),
  length: fc.constantFrom(0, 0, 1, 1, 1, 2, 9, 60),
  insert: fc.oneof(
    { weight: 6, arbitrary: fc.noBias(fc.constantFrom(...PIECES)) },
    fc.noBias(fc.nat()),
    fc.constant(null),
  ),
});

type Edit = typeof edit extends fc.Arbitrary<infer Value> ? Value : never;

function edited(bytes: Uint8Array, { at, length, insert }: Edit): Uint8Array {
  const start = at % bytes.length;
  const piece = typeof insert === "number" ? bytes.subarray(insert % bytes.length).subarray(0, 30) : insert;
  return concat([bytes.subarray(0, start), piece ?? new Uint8Array(0), bytes.subarray(start + length)]);
}

async function outcome(bytes: Uint8Array, options: Record<string, string>, sliceBytes?: number) {
  const table = await openFiles(openAccessLog, bytes, options, { sliceBytes });
  const rows = await rowsIn(
    table,
    [...table.schema, ...table.hidden].map(({ name }) => name),
  );
  return { rows, rejected: await rowsIn(table.report("rejected")), files: await rowsIn(table.report("files")) };
}

afterEach(() => vi.restoreAllMocks());

test.each(CASES)("mutated lines of %s are all accounted for, however they are read", async (name) => {
  const original = concat([fixture(`${name}.log`), Buffer.from("\n")]);
  const { options = {} } = JSON.parse(fixture(`${name}.json`).toString());
  const copies = fc.array(fc.array(edit, { minLength: 1, maxLength: 4 }), { minLength: 40, maxLength: 40 });
  const property = fc.asyncProperty(copies, fc.integer({ min: 150, max: 5000 }), async (edits, sliceBytes) => {
    const bytes = concat([original, ...edits.map((each) => each.reduce(edited, original))]);
    const whole = await outcome(bytes, options);

    const lines = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes).replace(/\n$/, "").split("\n");
    const [{ rows, rejected, skipped }] = whole.files as { rows: number; rejected: number; skipped: number }[];
    expect([rows, rejected, rows + rejected + skipped]).toEqual([
      whole.rows.length,
      whole.rejected.length,
      lines.length,
    ]);
    const placed = [
      ...whole.rows.map((row) => [row._line, row._raw]),
      ...whole.rejected.map((row) => [row.line, row.text]),
    ];
    expect(new Set(placed.map(([line]) => line)).size).toBe(placed.length);
    const tidy = (line: string) => line.replace(/^\0*\uFEFF?|\r$/g, "");
    // A Docker line that has lost its line ending is the first part of a longer one.
    const isPart = (line) => line.startsWith('{"log":"') && !/[^\\]\\n","stream":"(?!.*","stream":")/s.test(line);
    const alone = placed.filter(([line]) => !isPart(lines[Number(line) - 1]));
    expect(alone.map(([, text]) => text)).toEqual(alone.map(([line]) => tidy(lines[Number(line) - 1])));

    expect(await outcome(bytes, options, sliceBytes)).toEqual(whole);

    const careful = vi.spyOn(lineFormat, "programOf").mockReturnValue({ mode: 0, steps: [] });
    const carefully = await outcome(bytes, options);
    expect(careful).toHaveBeenCalled();
    careful.mockRestore();
    expect(carefully).toEqual(whole);
  });
  await fc.assert(property, { seed: 4, numRuns: Number(process.env.BLIMP_MUTATIONS ?? 4), endOnFailure: true });
});
