import fc from "fast-check";
import { expect, test } from "vitest";
import { timestampFormatter, timestampParser } from "../../../core/time/pattern";
import { zoneOf } from "../../../core/time/zone";
import { valueVector } from "../../../core/vectors/build";
import { TextInterner } from "../../../core/vectors/keys/text-interners";
import { valuesOf } from "../../../core/vectors/vector";
import { folderWith } from "../../../testing/folder";
import { testSession } from "../../../testing/session";
import { parseKernel } from "./parse-kernel";

const PATTERNS = [
  "dd/MMM/yyyy:HH:mm:ss Z",
  "yyyy-MM-dd HH:mm:ss",
  "MMMM d y h:mm:ss a",
  "yyyy é HH:mm:ss",
  "y-D H ss:mm",
];

/** On Lord Howe Island the clocks move by half an hour, so a change can fall inside an hour. */
const ZONES = ["UTC", "America/New_York", "Australia/Lord_Howe"];
const CHANGES = ["2025-11-02T06:00Z", "2025-04-05T15:00Z", "2025-10-04T15:30Z"];

const anyRow = fc.record({
  seconds: fc.integer({ min: -2400, max: 2400 }),
  damage: fc.option(fc.tuple(fc.integer({ min: 8, max: 21 }), fc.constantFrom("0", "2", "6", ":", "x", "")), {
    freq: 2,
  }),
});

test("reading a column's bytes equals parsing each text", () => {
  const choices = [PATTERNS, ZONES, CHANGES].map((list) => fc.constantFrom(...list));
  const anyRows = fc.array(fc.option(anyRow, { freq: 20 }), { minLength: 30, maxLength: 30 });
  fc.assert(
    fc.property(fc.tuple(...choices), anyRows, ([pattern, zoneName, change], rows) => {
      const format = timestampFormatter(pattern, zoneOf(zoneName));
      const parse = timestampParser(pattern, zoneOf(zoneName));
      const texts = rows.map((row) => {
        if (!row) return null;
        const text = format(Date.parse(change) * 1000 + row.seconds * 1e6);
        return row.damage ? text.slice(0, row.damage[0]) + row.damage[1] + text.slice(row.damage[0] + 1) : text;
      });
      const result = parseKernel(pattern, parse)(new TextInterner().recode(valueVector(texts)));
      const expected = texts.map((text) => (text === null ? null : parse(text)));
      // A damaged year can be too far off for a number vector.
      expect(result && valuesOf(result)).toEqual(
        expected.some((micros) => typeof micros === "bigint") ? undefined : expected,
      );
    }),
    { seed: 6, numRuns: 500 },
  );
});

test.each(["dd/MMM/yyyy:HH:mm:ss Z", "dd/MMM/yyyy:mm:ss:HH Z"])(
  "reading a log's own times by %s equals parsing each text",
  async (pattern) => {
    const formats = ["+05:45", "-04:00"].map((zone) => timestampFormatter("dd/MMM/yyyy:HH:mm:ss Z", zoneOf(zone)));
    const jitters = fc.sample(fc.integer({ min: -90, max: 90 }), { seed: 7, numRuns: 3000 });
    const times = jitters.map((jitter, i) => formats[(i >> 8) % 2]((1_750_000_000 + i * 31 + jitter) * 1e6));
    const log = times.map((time) => `192.0.2.1 - - [${time}] "GET / HTTP/1.1" 200 1\n`).join("");
    const { spark, F } = testSession({ cwd: folderWith({ "access.log": log }) });
    const micros = F.unix_micros(F.to_timestamp("date_time", pattern)).alias("micros");
    const rows = await spark.read.accessLog("access.log").select(micros).collect();
    expect(rows.map((row) => row.micros)).toEqual(times.map(timestampParser(pattern, zoneOf("UTC"))));
  },
);
