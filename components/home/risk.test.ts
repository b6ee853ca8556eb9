import { expect, test } from "vitest";
import { describeBackup, policyOf } from "./risk";

const MAC = "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7)";
const IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko)";
const BLINK = "AppleWebKit/537.36 (KHTML, like Gecko) Chrome/137.0.0.0";

const SAFARI = /^Safari may delete .* seven days/;
const LIKE_SAFARI = /^This browser may delete .* seven days/;
const DISK = /^This browser may delete your notebooks, without asking, if the disk/;

test.each([
  ["Safari", `${MAC} AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.5 Safari/605.1.15`, SAFARI],
  ["Safari on an iPhone", `${IPHONE} Version/18.5 Mobile/15E148 Safari/604.1`, SAFARI],
  ["Chrome on an iPhone", `${IPHONE} CriOS/137.0.7151.79 Mobile/15E148 Safari/604.1`, LIKE_SAFARI],
  ["Firefox on an iPhone", `${IPHONE} FxiOS/139.0 Mobile/15E148 Safari/605.1.15`, LIKE_SAFARI],
  ["Edge on an iPhone", `${IPHONE} EdgiOS/137.0.3296.65 Version/18.0 Mobile/15E148 Safari/604.1`, LIKE_SAFARI],
  ["Chrome", `${MAC} ${BLINK} Safari/537.36`, DISK],
  ["Edge", `${MAC} ${BLINK} Safari/537.36 Edg/137.0.0.0`, DISK],
  ["Firefox", "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0", DISK],
  ["a browser that does not say what it is", "", DISK],
])("the risk is told for %s", (_name, userAgent, risk) => {
  expect(policyOf(userAgent).risk).toMatch(risk);
});

test.each([
  [{ a: 1, b: 2 }, "No notebook has"],
  [{ a: 1, b: 1, deleted: 1 }, "1 notebook has"],
  [{}, "2 notebooks have"],
])("a backup that holds %j is described", (held, subject) => {
  const notebooks = [
    { id: "a", savedAt: 1 },
    { id: "b", savedAt: 2 },
  ];
  const backup = { version: 1, at: Date.now() - 3.5 * 86_400_000, held };
  expect(describeBackup(backup, notebooks)).toBe(`Last backup: 3 days ago. ${subject} changed since.`);
});
