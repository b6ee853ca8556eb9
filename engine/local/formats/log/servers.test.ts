import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { samplesFrom } from "../testing/log-samples";
import { FILE_WRAPPERS, LINE_WRAPPERS } from "../testing/log-wrappers";
import { readLog } from "../testing/read";
import { KEYED_FORMATS } from "./keyed/dialects";
import { KNOWN_FORMATS, LOOKALIKES } from "./known";

const CLIENTS = ["192.0.2.1", "2001:db8::11", "fe80::1"];
const SAMPLES = samplesFrom(CLIENTS[0]);

describe.each(CLIENTS)("a request from %s", (ip) => {
  test.each(samplesFrom(ip))("in $format: $line", async ({ format, line, row }) => {
    const log = await readLog(`${line}\n`);
    expect(log.rows).toMatchObject([row]);
    expect(log.files).toMatchObject([{ format, rejected: 0 }]);
  });
});

test("every format has a sample, here or among the cases", () => {
  const inCases = ["ingress-nginx", "Traefik", "ALB", "S3", "Istio", "Google Cloud", "vhost common"];
  const names = [...KNOWN_FORMATS, ...LOOKALIKES.map(([first]) => first), ...KEYED_FORMATS].map(({ name }) => name);
  expect(
    names.filter((name) => !inCases.includes(name) && !SAMPLES.some(({ format }) => format.startsWith(name))),
  ).toEqual([]);
});

test("any format under any wrappers gives the rows of the bare lines", async () => {
  const wrapping = fc.record({
    sample: fc.nat(SAMPLES.length - 1),
    clients: fc.array(fc.constantFrom(...CLIENTS), { minLength: 2, maxLength: 4 }),
    inner: fc.array(fc.constantFrom(...Object.keys(LINE_WRAPPERS)), { maxLength: 2 }),
    outer: fc.constantFrom(...Object.keys(FILE_WRAPPERS)),
    sliceBytes: fc.constantFrom(undefined, 300),
  });
  const property = fc.asyncProperty(fc.noBias(wrapping), async ({ sample, clients, inner, outer, sliceBytes }) => {
    const lines = clients.flatMap((ip) => samplesFrom(ip)[sample].line.split("\n"));
    const wrapped = lines.map((line) => inner.reduce((text, name) => LINE_WRAPPERS[name](text), line));
    const bare = await readLog(FILE_WRAPPERS.nothing(lines));
    const log = await readLog(FILE_WRAPPERS[outer](wrapped), {}, { sliceBytes });
    // A line with no time of its own takes its wrapper's.
    const hasTime = bare.rows[0].ts !== null;
    expect(log.rows.map((row) => (hasTime ? row : { ...row, ts: null, date_time: null }))).toEqual(bare.rows);
    expect(log.rejected).toEqual([]);
  });
  await fc.assert(property, { seed: 17, numRuns: Number(process.env.BLIMP_MUTATIONS ?? 600) });
});
