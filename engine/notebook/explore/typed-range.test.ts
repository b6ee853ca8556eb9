import fc from "fast-check";
import { expect, test } from "vitest";
import { presetsFor, typedRange, typedText } from "./typed-range";
import { rangeSql, zoomIn } from "./zoom";

const at = (text: string) => Date.parse(`2025-${text}Z`);
const LOG = { from: at("06-01T00:00"), to: at("06-02T11:59:31") };

test.each([
  ["2025-06-12 14:30", "2025-06-12 15:00:05", "06-12T12:30", "06-12T13:00:05"],
  ["2025-06-12", "2025-06-12", "06-11T22:00", "06-12T22:00"],
  ["2025-06-12T14:30:00Z", " 2025-06-12 17 ", "06-12T14:30", "06-12T15:00"],
  ["12:00", "2025-06-12 15:00", "06-12T10:00", "06-12T13:00"],
  ["12:00", "2025-06-13 00:00:00", "06-12T10:00", "06-12T22:00"],
  ["2025-06-12 00:30", " 9:00:05", "06-11T22:30", "06-12T07:00:05"],
  ["12:00", "24:00", "06-01T10:00", "06-01T22:00"],
  ["12:00", "", "06-01T10:00", "06-02T11:59:31"],
  ["", "", "06-01T00:00", "06-02T11:59:31"],
])("in Berlin, %j to %j", (from, to, start, end) => {
  expect(typedRange(from, to, "Europe/Berlin", LOG)).toEqual({ from: at(start), to: at(end) });
});

test.each([
  ["25:00", "2025-06-12", /From is not a time: "25:00"/],
  ["noon", "2025-06-12", /From is not a time/],
  ["2025-06-12", "2025-06-31", /To is not a time/],
  ["2025-06-12 10:00", "2025-06-12 10:00", /does not end after/],
])("%j to %j is refused", (from, to, why) => {
  expect(() => typedRange(from, to, "UTC")).toThrow(why);
});

test("a range around a change of clocks comes back from the picker's text, and from its code in any zone", () => {
  const seconds = fc.integer({ min: -7200, max: 7200 });
  const property = fc.property(seconds, fc.integer({ min: 1, max: 7200 }), (start, length) => {
    const from = at("10-26T01:00") + start * 1000;
    const range = { from, to: from + length * 1000 };
    const [fromText, toText] = [range.from, range.to].map((time) => typedText(time, "Europe/Berlin"));
    expect(typedRange(fromText, toText, "Europe/Berlin")).toEqual(range);
    const sql = rangeSql({ ...range, time: "seen at" }, "Europe/Berlin");
    expect(zoomIn(`const logs = logs.filter(${JSON.stringify(sql)});`, "Asia/Tokyo")).toEqual({
      ...range,
      time: "seen at",
    });
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

test("times without a date are on the day in view", () => {
  const shown = { from: at("06-02T03:00"), to: at("06-02T09:00") };
  expect(typedRange("04:00", "05:00", "UTC", LOG, shown)).toEqual({ from: at("06-02T04:00"), to: at("06-02T05:00") });
});

test("presets end with the log, and none is longer than it", () => {
  const presets = presetsFor(LOG);
  expect(presets.map(({ label }) => label)).toEqual(["Last 5 minutes", "Last hour", "Last 24 hours"]);
  expect(presets[1].range).toEqual({ from: at("06-02T11:00"), to: at("06-02T12:00") });
});
