import fc from "fast-check";
import { expect, test } from "vitest";
import { timestampText } from "./iso";
import { parsePeriod } from "./period";
import { zoneOf } from "./zone";

const NEW_YORK = zoneOf("America/New_York");
const UTC = zoneOf("UTC");

test.each([
  ["2015", "2015-01-01 05:00:00", "2016-01-01 05:00:00"],
  ["2015-12", "2015-12-01 05:00:00", "2016-01-01 05:00:00"],
  [" 2015-5-18 ", "2015-05-18 04:00:00", "2015-05-19 04:00:00"],
  ["2015-05-18 23", "2015-05-19 03:00:00", "2015-05-19 04:00:00"],
  ["2015-05-18T10:05", "2015-05-18 14:05:00", "2015-05-18 14:06:00"],
  ["2015-05-18 10:05:03", "2015-05-18 14:05:03", "2015-05-18 14:05:04"],
  ["2015-05-18 10:05:03.25", "2015-05-18 14:05:03.25", "2015-05-18 14:05:03.26"],
  ["2015-05-18T10:05Z", "2015-05-18 10:05:00", "2015-05-18 10:06:00"],
  ["2015-05-18 10 +05:30", "2015-05-18 04:30:00", "2015-05-18 05:30:00"],
  ["2025-03-09", "2025-03-09 05:00:00", "2025-03-10 04:00:00"],
  ["2025-03-09 02", "2025-03-09 07:00:00", "2025-03-09 07:00:00"],
  ["2025-11-02 01", "2025-11-02 05:00:00", "2025-11-02 07:00:00"],
  ["2025-11-02 01:59", "2025-11-02 05:59:00", "2025-11-02 06:00:00"],
])("%s in New York lasts from %s to %s in UTC", (text, from, to) => {
  const period = parsePeriod(text, NEW_YORK);
  expect(period && [timestampText(period.from, UTC), timestampText(period.to, UTC)]).toEqual([from, to]);
});

test.each(["", "May", "10:05", "2015-13", "2015-02-30", "2015-05 10", "2015-05-18 24", "2015-05-18 10:05 Mars"])(
  '"%s" is no period',
  (text) => expect(parsePeriod(text, UTC)).toBeNull(),
);

test("a time lies in the period of each of its beginnings", () => {
  const zone = zoneOf("+05:30");
  fc.assert(
    fc.property(fc.integer({ min: 0, max: 4e15 }), fc.constantFrom(4, 7, 10, 13, 16, 19, 26), (micros, length) => {
      const period = parsePeriod(timestampText(micros, zone).slice(0, length), zone);
      expect(period && period.from <= micros && micros < period.to).toBe(true);
    }),
    { seed: 4, numRuns: 300 },
  );
});
