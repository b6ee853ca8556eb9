import { expect, test } from "vitest";
import { presentName, spellingsOf } from "./zone-spellings";

test.each([
  ["Asia/Kolkata", "Asia/Calcutta"],
  ["Europe/Kyiv", "Europe/Kiev"],
  ["Asia/Ho_Chi_Minh", "Asia/Saigon"],
  ["Asia/Kathmandu", "Asia/Katmandu"],
  ["Asia/Yangon", "Asia/Rangoon"],
])("%s is listed once, and is found as %s too", (present, former) => {
  const listed = Intl.supportedValuesOf("timeZone").map(presentName);
  expect(listed.filter((zone) => spellingsOf(zone).includes(former))).toEqual([present]);
});
