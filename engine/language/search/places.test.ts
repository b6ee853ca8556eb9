import { expect, test } from "vitest";
import { filterLabel } from "../../notebook/explore/chips";
import { asnFile, cityFile, testLookups } from "../../testing/lookups";
import { testSession } from "../../testing/session";

const lookups = await testLookups(
  cityFile({ "81.2.69.0/24": ["DE", "Bad Ems"], "162.158.0.0/24": ["DE", "Bad Ems"] }),
  asnFile({ "81.2.69.0/24": [64500, "Kite Hosting"] }),
);
const rows = testSession({ lookups }).spark.createDataFrame(
  [
    [1, "81.2.69.1", "Mozilla/5.0 (compatible; GPTBot/1.2)", "/"],
    [2, "162.158.0.1", "-", "/.env"],
    [3, "host.example.com", null, null],
  ],
  "id int, ip_address string, user_agent string, endpoint string",
);

test.each([
  ["country:de", [1], "country is Germany"],
  ["-Country:DE", [2, 3], "country is not Germany"],
  ['city:"bad ems"', [1], "city is bad ems"],
  ["asn:64500", [1], "ASN is 64500"],
  ["asn:as64500", [1], "ASN is as64500"],
  ["org:kite*", [1], "organisation matches kite*"],
  ["cdn:*", [2], "CDN is not missing"],
  ["bot:gptbot", [1], "bot is gptbot"],
  ["purpose:ai", [1], "purpose is ai"],
  ["probe:secrets", [2], "probe is secrets"],
])("%s", async (search, ids, chip) => {
  expect((await rows.search(search).collect()).map(({ id }) => id)).toEqual(ids);
  expect(filterLabel({ code: "", start: 0, end: 0, search }, "UTC")).toBe(chip);
});

test.each([
  ["country:Germany", "takes a code of two letters"],
  ["country:uk", "takes a code of two letters"],
  ["asn:Kite", "takes the number of a network"],
])("%s is refused", (search, message) => expect(rows.search(search).count()).rejects.toThrow(message));
