import { BlockList, isIP } from "node:net";
import fc from "fast-check";
import { expect, test } from "vitest";
import { CDN_RANGES, OPERATORS } from "../../language/functions/log/known-ranges";
import { listSnippet } from "./list-text";
import { networkText } from "./networks";
import { entriesOf, type Judgement, sortOut } from "./sort-out";
import { hostileText } from "./testing/hostile";

function sorted(texts: readonly string[], judgements?: Judgement[], includesOrdinary = true) {
  const entries = entriesOf(texts, { cdns: CDN_RANGES, crawlers: OPERATORS, judgements });
  const { blocked, leftOut } = sortOut(entries, includesOrdinary);
  return { blocked, written: blocked.map(networkText), reasons: leftOut.map(({ reason }) => reason) };
}

test.each([
  ["203.0.113.9:443", "203.0.113.9"],
  [" 203.0.113.9 ", "203.0.113.9"],
  ["::ffff:203.0.113.9", "203.0.113.9"],
  ["::FFFF:cb00:7109", "203.0.113.9"],
  ["[2001:DB8:0:0:0:0:0:01]:443", "2001:db8::1"],
  ["2001:db8::1%eth0", "2001:db8::1"],
  ["203.0.113.9/24", "203.0.113.0/24"],
  ["203.0.113.9/32", "203.0.113.9"],
  ["::ffff:203.0.113.0/120", "203.0.113.0/24"],
])("%j is written as %s", (text, written) => {
  expect(sorted([text]).written).toEqual([written]);
});

test.each([
  ...[
    ...["1.2.3.4; include /etc/passwd", "1.2.3.4\n", "1.2.3.4\n5.6.7.8", "1.2.3.4, 5.6.7.8", "all", "", "-"],
    ...[
      "010.1.1.1",
      "1.1.1.010",
      "::ffff:010.1.1.1",
      "1.2.3.0/024",
      "1.2.3.4:80/24",
      "1.2.3",
      "1.2.3.256",
      "1.2.3.4/33",
    ],
    ...["crawl.example.com", "ip-1a2b3c4d", "１.2.3.4", "0x01020304"],
  ].map((text) => [text, "Not an address"]),
  ...["0.0.0.0/0", "::/0", "44.0.0.0/8", "2001::/16"].map((text) => [text, "too wide"]),
  ["10.1.2.3", "private"],
  ["::ffff:192.168.0.1", "private"],
  ["fd00::1", "private"],
  ["127.0.0.2", "loopback"],
  ["::1", "loopback"],
  ["169.254.1.1", "link-local"],
  ["fe80::1%eth0", "link-local"],
  ["100.127.0.1", "carrier-grade NAT"],
  ["0.0.0.0", "unspecified"],
  ["::", "unspecified"],
  ["239.1.1.1", "multicast"],
  ["ff02::1", "multicast"],
  ["255.255.255.255", "reserved"],
  ["64:ff9b::102:304", "reserved"],
  ["162.158.1.1", "Cloudflare"],
  ["2606:4700::1", "Cloudflare"],
  ["131.0.0.0/16", "Cloudflare"],
  ["151.101.3.0/24", "Fastly"],
  ["66.249.66.1", "Google"],
  ["66.249.0.0/16", "Google"],
])("%j is never written: %s", (text, reason) => {
  expect(sorted([text])).toMatchObject({ written: [], reasons: [expect.stringContaining(reason)] });
});

test("a list is in order, and holds nothing twice", () => {
  const texts = ["2001:db8::1", "9.9.9.9", "11.0.0.1", "9.9.9.0/25", "9.9.9.0/24", "::ffff:11.0.0.1", "2001:db8::/64"];
  expect(sorted(texts).written).toEqual(["9.9.9.0/24", "11.0.0.1", "2001:db8::/64"]);
});

const judged = (client: string, verdict: string, abuse: string | null = null): Judgement => ({
  ...{ client, verdict, abuse, target: null },
  isSafe: abuse === verdict,
});
const prober = (client: string) => judged(client, "probing", "probing");

test.each([
  ["an abuser", "9.9.9.9", [prober("::ffff:9.9.9.9")], "always"],
  ["a reader", "9.9.9.9", [judged("9.9.9.9", "browser")], "if asked"],
  ["a crawler by its own word", "9.9.9.9", [judged("9.9.9.9", "crawler")], "if asked"],
  ["a stranger to the log", "9.9.9.9", [prober("9.9.9.8")], "if asked"],
  ["a crawler that was spared", "9.9.9.9", [judged("9.9.9.9", "crawler", "flooding")], "never"],
  ...["CDN", "shared address", "server itself", "health check", "administrator"].map(
    (verdict) => [verdict, "9.9.9.9", [judged("9.9.9.9", verdict)], "never"] as const,
  ),
  ["a network of abusers", "9.9.9.0/24", [prober("9.9.9.1"), judged("9.9.8.1", "administrator")], "always"],
  ["a network with a reader", "9.9.9.0/24", [prober("9.9.9.1"), judged("9.9.9.2", "browser")], "if asked"],
  ["a network with the server", "9.9.9.0/24", [judged("9.9.9.1", "feed"), judged("9.9.9.2", "server itself")], "never"],
  ["a private address that is called safe", "10.0.0.1", [prober("10.0.0.1")], "never"],
] as const)("%s", (_who, text, judgements, when) => {
  const isBlocked = (asked: boolean) => sorted([text], [...judgements], asked).written.includes(text);
  expect([isBlocked(false), isBlocked(true)]).toEqual([when === "always", when !== "never"]);
});

test("whatever the text, a list holds only what Node reads as public addresses, and none inside another", () => {
  const family = (address: string) => (isIP(address) === 4 ? "ipv4" : "ipv6");
  const spared = [
    "10.0.0.1",
    "127.0.0.1",
    "100.64.0.1",
    "162.158.0.1",
    "66.249.66.1",
    "::1",
    "fe80::1",
    "2606:4700::1",
  ];
  const address = fc.oneof(
    fc.ipV4(),
    fc.ipV4Extended(),
    fc.ipV6(),
    fc.constantFrom(...spared, "9.9.9.9", "2001:db8::1"),
  );
  const network = fc.tuple(address, fc.nat(130)).map((parts) => parts.join("/"));
  let written = 0;
  fc.assert(
    fc.property(fc.array(fc.oneof(address, network, hostileText(address, network)), { maxLength: 12 }), (texts) => {
      const lines = listSnippet("nginx", sorted(texts).blocked)?.text.trimEnd().split("\n") ?? [];
      const list = new BlockList();
      for (const line of lines) {
        const [, base = "", bits] = /^deny ([\da-f.:]+)(?:\/(\d+))?;$/.exec(line) ?? [];
        expect(isIP(base), line).not.toBe(0);
        expect(list.check(base, family(base))).toBe(false);
        list.addSubnet(base, Number(bits ?? (isIP(base) === 4 ? 32 : 128)), family(base));
        written++;
      }
      expect(spared.filter((each) => list.check(each, family(each)))).toEqual([]);
    }),
    { seed: 1, numRuns: 400 },
  );
  expect(written).toBeGreaterThan(100);
});
