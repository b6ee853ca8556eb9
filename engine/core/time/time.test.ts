import fc from "fast-check";
import { Temporal } from "temporal-polyfill";
import { expect, test } from "vitest";
import { toLong } from "../plan/values";
import { addMonths, civilOf, daysOf, weekdayOf } from "./calendar";
import { DAY_TIME_UNITS, dayTimeText, parseCalendarInterval, parseDayTime, UNIT_SIZE } from "./interval";
import { dateText, parseDate, parseTimestamp, timestampText } from "./iso";
import { timestampFormatter, timestampParser } from "./pattern";
import { zoneOf } from "./zone";

const SEEDED = { seed: 4, numRuns: 500 };
const anyDay = fc.integer({ min: -1_000_000, max: 4_000_000 });
const anyZone = fc.constantFrom("America/New_York", "Europe/Dublin", "Australia/Lord_Howe", "Pacific/Apia", "-03:30");

test("the calendar agrees with Temporal", () => {
  fc.assert(
    fc.property(anyDay, fc.integer({ min: -500, max: 500 }), (days, months) => {
      const date = Temporal.PlainDate.from("1970-01-01").add({ days });
      expect(civilOf(days)).toEqual({ year: date.year, month: date.month, day: date.day });
      expect(weekdayOf(days) + 1).toBe(date.dayOfWeek);
      const later = date.add({ months });
      expect(addMonths(days, months)).toBe(daysOf(later.year, later.month, later.day));
      expect(parseDate(dateText(days))).toBe(days);
    }),
    SEEDED,
  );
});

test("zones agree with Temporal around changes of the clocks", () => {
  const around = fc.integer({ min: -8, max: 8 }).map((steps) => steps * 900);
  fc.assert(
    fc.property(
      anyZone,
      fc.integer({ min: 0, max: 2e9 }),
      around,
      fc.constantFrom(0, -1),
      (name, from, shift, nudge) => {
        const start = Temporal.Instant.fromEpochMilliseconds(from * 1000).toZonedDateTimeISO(name);
        const moment = (start.getTimeZoneTransition("next") ?? start).add({ seconds: shift + nudge });
        const instant = moment.epochMilliseconds / 1000;
        const zone = zoneOf(name);
        expect(zone.offsetAt(instant)).toBe(moment.offsetNanoseconds / 1e9);
        // An hour on from a real local time reaches those that were skipped.
        const local = moment.toPlainDateTime().add({ hours: 1 });
        expect(zone.toInstant(zone.toLocal(instant) + 3600)).toBe(local.toZonedDateTime(name).epochMilliseconds / 1000);
      },
    ),
    SEEDED,
  );
});

/** From the year 69 to 8307: well beyond the timestamps that a number holds. */
const anyTimestamp = fc.bigInt({ min: -(6n * 10n ** 16n), max: 2n * 10n ** 17n }).map(toLong);

test("a timestamp is read back from its text", () => {
  const patterns = fc.constantFrom(
    "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXXXX",
    "d MMMM y h:m:s.SSSSSS a xxxxx",
    "yyyyDDDkkmmss.SSSSSSXXXX",
  );
  fc.assert(
    fc.property(anyTimestamp, anyZone, patterns, (micros, name, pattern) => {
      const [zone, utc] = [zoneOf(name), zoneOf("UTC")];
      expect(timestampParser(pattern, utc)(timestampFormatter(pattern, zone)(micros))).toBe(micros);
      expect(parseTimestamp(timestampText(micros, utc), utc)).toBe(micros);
    }),
    SEEDED,
  );
});

test("a parser's answer does not depend on the rows before", () => {
  const pattern = "dd/MMM/yyyy:HH:mm[:ss] X";
  const text = fc
    .tuple(
      fc.constantFrom("17/Jun/2025:14:05", "31/Jun/2025:14:05", "17/Jun/2025:14:05:09"),
      fc.constantFrom("Z", "+02", "+0230", "+02x", ""),
    )
    .map((parts) => parts.join(" "));
  const reused = timestampParser(pattern, zoneOf("UTC"));
  fc.assert(
    fc.property(text, (row) => reused(row) === timestampParser(pattern, zoneOf("UTC"))(row)),
    SEEDED,
  );
});

test("a day-time interval is read back from its text", () => {
  const units = fc.subarray([...DAY_TIME_UNITS], { minLength: 1 });
  fc.assert(
    fc.property(units, fc.integer({ min: -100_000, max: 100_000 }), (chosen, count) => {
      const [start, end] = [chosen[0], chosen[chosen.length - 1]];
      const micros = count * UNIT_SIZE[end];
      expect(parseDayTime(dayTimeText(micros, start, end), start, end)).toBe(micros);
    }),
    SEEDED,
  );
});

test.each([
  ["1 hour 30 minutes", [0, 0, 5_400_000_000]],
  ["INTERVAL 1 year -2 Weeks 0.5 seconds", [12, -14, 500_000]],
  ["1.5 hours", null],
  ["5", null],
  ["", null],
])("the interval %j is %j", (text, expected) => {
  expect(parseCalendarInterval(text)).toEqual(expected);
});

test.each(["Mars/Olympus", "+19:00", "", "constructor"])("%j is not a time zone", (name) => {
  expect(() => zoneOf(name)).toThrow("is not a time zone");
});
