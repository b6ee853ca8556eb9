import { expect, test } from "vitest";
import { rangeLabel } from "../display/plot/time-labels";
import { instantWords, rangeWords } from "./time-words";

const NEW_YORK = "America/New_York";
const at = (text: string) => Date.parse(`2025-${text}Z`);

test.each([
  [NEW_YORK, "11-02T05:30", "11-02T06:34", "01:30 -04:00 to 01:34 -05:00"],
  [NEW_YORK, "11-02T06:10", "11-02T06:20", "01:10 -05:00 to 01:20 -05:00"],
  [NEW_YORK, "11-02T04:30", "11-02T05:30", "00:30 -04:00 to 01:30 -04:00"],
  [NEW_YORK, "11-02T07:00", "11-02T08:00", "02:00 to 03:00"],
  [NEW_YORK, "03-09T06:30", "03-09T07:30", "01:30 -05:00 to 03:30 -04:00"],
  ["Australia/Lord_Howe", "04-05T15:05", "04-05T15:10", "01:35 +10:30 to 01:40 +10:30"],
])("in %s, %s to %s UTC reads %s in a chip and under a chart", (zone, from, to, clocks) => {
  expect(rangeWords(at(from), at(to), zone).split(", ")[1]).toBe(clocks);
  expect(rangeLabel(at(from), at(to), { unit: "minute", count: 1 }, zone).slice(11)).toBe(clocks);
});

test("a repeated time has its offset, and whole days need none", () => {
  expect(instantWords(at("11-02T06:30"), NEW_YORK)).toBe("2 Nov, 01:30 -05:00");
  expect(rangeWords(at("11-02T04:00"), at("11-03T05:00"), NEW_YORK)).toBe("2 Nov");
});
