import { expect, test } from "vitest";
import { keepAliveInterval } from "./keep-alive";

test.each([
  ["Spark's defaults", ["60m", "5m"], 20_000],
  ["seconds", ["6s", "5m"], 2000],
  ["the shorter of the two", ["1h", "900ms"], 300],
  ["a number with no unit", ["3000"], 1000],
  ["capitals and spaces", [" 3S "], 1000],
  ["a session that never expires", ["-1", undefined], 20_000],
  ["a unit that is not known", ["3weeks"], 20_000],
  ["a timeout too short to keep up with", ["1ms"], 100],
])("the time between signs of life, for %s", (_case, timeouts, interval) => {
  expect(keepAliveInterval(timeouts)).toBe(interval);
});
