import { expect, test } from "vitest";
import { formatBytes } from "../../engine/core/values/byte-size";
import { formatAgo, formatDuration, plural } from "./format";

const NOW = Date.UTC(2025, 5, 15, 12);

test.each([
  [formatBytes(0), "0 B"],
  [formatBytes(999_600), "1 MB"],
  [formatBytes(1_073_741_824), "1.07 GB"],
  [formatDuration(0.2), "<1 ms"],
  [formatDuration(999.7), "1.0 s"],
  [formatDuration(119_800), "2 min 0 s"],
  [plural(1, "row"), "1 row"],
  [plural(2500, "row"), "2,500 rows"],
  [formatAgo(NOW - 59_000, NOW), "just now"],
  [formatAgo(NOW - 3 * 3_600_000, NOW), "3 hours ago"],
])("%s is %s", (text, expected) => {
  expect(text).toBe(expected);
});
