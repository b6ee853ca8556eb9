import { expect, test } from "vitest";
import type { TracedValue } from "../../core/plan/origin";
import { Pseudonyms } from "./pseudonyms";
import { QuotedValues } from "./quoted";
import { ValueMasker } from "./values";

const QUOTED: TracedValue[] = [
  { text: "al", origin: "user" },
  { text: "user", origin: "user" },
  { text: "o'hara", origin: "user" },
  { text: "o\\'hara", origin: "user" },
  { text: "tab\tby", origin: "user" },
  { text: "192.0.2.1", origin: "address" },
  { text: "192.0.2.17", origin: "address" },
  { text: "/find?q=red kites", origin: "url" },
  { text: "kites", origin: "private" },
];

function masked(text: string, isCut = false): string {
  const values = new ValueMasker(new Pseudonyms(new Uint8Array(32)), "");
  return new QuotedValues(QUOTED, values).replace(text, isCut).replace(/-[\da-f]{8}/g, "-#");
}

test.each([
  ["90 requests by al, all normal", "90 requests by user-#, all normal"],
  ["user_id = 'user'", "user_id = 'user-#'"],
  ["by o'hara: user_id = 'o\\'hara'", "by user-#: user_id = 'user-#'"],
  ["by tab\tby, printed as tab\\tby", "by user-#, printed as user-#"],
  ["192.0.2.17 and 192.0.2.1.", "ip-# and ip-#."],
  ["to /find?q=red kites with q kites", "to /find?q=… with q value-#"],
])("%j is shared as %j", (text, expected) => {
  expect(masked(text)).toBe(expected);
});

test.each([
  ["user_id = 'o\\'h...", "user_id = '..."],
  ["from 192.0.2.1...", "from ..."],
  ["to /find?q=red ki", "to "],
  ["by al between 14...", "by user-# between 14..."],
])("%j, which was cut short, is shared as %j", (text, expected) => {
  expect(masked(text, true)).toBe(expected);
});
