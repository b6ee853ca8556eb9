import { BlockList } from "node:net";
import crawlers from "crawler-user-agents";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { constant } from "../../../core/plan/typed";
import { STRING } from "../../../core/plan/types";
import { evaluate } from "../testing/evaluate";
import { parseAddress, parseNetwork } from "./address";
import { clientKind } from "./agent";
import { botName } from "./bots";
import { CDN_RANGES, INTERNAL_RANGES, OPERATORS } from "./known-ranges";
import { probeKind } from "./probes";
import { RangeTable } from "./ranges";
import { ORDINARY, PROBES } from "./testing/targets";

const run = (name, ...args) =>
  evaluate(
    name,
    args.map((arg) => constant(arg, STRING)),
  );

const CHROME =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/131.0.0.0 Safari/537.36";
const GOOGLEBOT = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)";
const GPTBOT = "Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko; compatible; GPTBot/1.2; +https://openai.com/gptbot)";

describe("probe_kind", () => {
  test.each(Object.entries(PROBES).flatMap(([kind, targets]) => targets.map((target) => [target, kind])))(
    "%s is %s",
    (target, kind) => expect(run("probe_kind", target)).toBe(kind),
  );

  test.each(ORDINARY)("%s is ordinary", (target) => expect(run("probe_kind", target)).toBeNull());

  test("sees through the encoding of any characters, once or twice", () => {
    const plain = Object.values(PROBES)
      .flat()
      .filter((target) => target.startsWith("/") && !/[%\\]/.test(target));
    const encoded = (target, times) =>
      [...target]
        .map((char, i) => {
          const count = i === 0 || "?+".includes(char) ? 0 : times[i % times.length];
          return count === 0 ? char : `%${"25".repeat(count - 1)}${char.charCodeAt(0).toString(16)}`;
        })
        .join("");
    const rounds = fc.array(fc.nat(2), { minLength: 1, maxLength: 9 });
    const property = fc.property(fc.constantFrom(...plain), rounds, (target, times) => {
      expect(probeKind(encoded(target, times))).toBe(probeKind(target));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});

describe("bots", () => {
  test.each([
    [GOOGLEBOT, "Googlebot", "search"],
    [GOOGLEBOT.replaceAll(" ", "+"), "Googlebot", "search"],
    [`${CHROME} (compatible; Googlebot/2.1; +http://www.google.com/bot.html)`, "Googlebot", "search"],
    ["Googlebot-Image/1.0", "Googlebot-Image", "search"],
    ["Mozilla/5.0 (compatible; bingbot/2.0; +http://www.bing.com/bingbot.htm)", "bingbot", "search"],
    ["Mozilla/5.0 (compatible; YandexBot/3.0; +http://yandex.com/bots)", "YandexBot", "search"],
    [GPTBOT, "GPTBot", "ai"],
    ["Mozilla/5.0 (compatible; ClaudeBot/1.0; +claudebot@anthropic.com)", "ClaudeBot", "ai"],
    ["Mozilla/5.0 (compatible; PerplexityBot/1.0; +https://perplexity.ai/perplexitybot)", "PerplexityBot", "ai"],
    ["Mozilla/5.0 (compatible; AhrefsBot/7.0; +http://ahrefs.com/robot/)", "AhrefsBot", "seo"],
    ["Mozilla/5.0+(compatible; UptimeRobot/2.0; http://www.uptimerobot.com/)", "UptimeRobot", "monitor"],
    ["ELB-HealthChecker/2.0", "ELB-HealthChecker", "monitor"],
    ["kube-probe/1.29", "kube-probe", "monitor"],
    ["Feedly/1.0 (+http://www.feedly.com/fetcher.html; like FeedFetcher-Google)", "Feedly", "feed"],
    ["TelegramBot (like TwitterBot)", "TelegramBot", "preview"],
    ["Mozilla/5.0 zgrab/0.x", "zgrab", "scanner"],
    ["sqlmap/1.8#stable (https://sqlmap.org)", "sqlmap", "scanner"],
    ["curl/8.5.0", "curl", "library"],
    ["python-requests/2.32.3", "python-requests", "library"],
    ["WordPress/6.7.1; https://example.com", "WordPress", "library"],
    ["Apache/2.4.52 (Ubuntu) OpenSSL/3.0.2 (internal dummy connection)", "internal dummy connection", "internal"],
    ["Mozilla/5.0 (compatible; ZeppelinBot/0.1; +https://example.com/bot)", "ZeppelinBot", "other"],
    [CHROME, null, null],
    [CHROME.replace("Windows NT 10.0; Win64; x64", "Linux; Android 15; Pixel 8 Build/AP3A.240617.008"), null, null],
    [CHROME.replace("Windows NT 10.0; Win64; x64", "Linux; Android 10; CUBOT X30"), null, null],
    ["-", null, null],
    [null, null, null],
  ])("%s is %s, for %s", (agent, name, purpose) => {
    expect([run("bot_name", agent), run("bot_purpose", agent)]).toEqual([name, purpose]);
  });

  test("names every sample agent of the list that does not pass for a browser", () => {
    const agents = crawlers.flatMap(({ instances }) => instances).filter((agent) => clientKind(agent) !== "browser");
    expect(agents.length).toBeGreaterThan(1500);
    expect(agents.filter((agent) => botName(agent) === null)).toEqual([]);
  });

  test.each([
    [GOOGLEBOT, "66.249.66.1", "operator"],
    [GOOGLEBOT, "2001:4860:4801:10::1", "operator"],
    [GOOGLEBOT, "203.0.113.9", "elsewhere"],
    [GOOGLEBOT, "157.55.39.1", "elsewhere"],
    [GOOGLEBOT, "162.158.1.1", "unknown"],
    [GOOGLEBOT, "10.0.0.1", "unknown"],
    [GOOGLEBOT, "crawl.example.com", "unknown"],
    [GOOGLEBOT, null, "unknown"],
    [GPTBOT, "20.171.207.1", "operator"],
    [GPTBOT, "203.0.113.9", "unknown"],
    ["curl/8.5.0", "203.0.113.9", "unknown"],
    [CHROME, "66.249.66.1", null],
    [null, "66.249.66.1", null],
  ])("the source of %s at %s is %s", (agent, ip, source) => expect(run("bot_source", agent, ip)).toBe(source));
});

describe("ranges", () => {
  test.each([
    ["172.71.172.86", "Cloudflare"],
    ["::ffff:162.159.255.255", "Cloudflare"],
    ["162.160.0.0", null],
    ["2a06:98c7::1", "Cloudflare"],
    ["151.101.1.1:443", "Fastly"],
    ["172.16.0.1", null],
    ["junk", null],
    [null, null],
  ])("the CDN of %s is %s", (ip, name) => expect(run("cdn_name", ip)).toBe(name));

  test("every network that Blimp lists can be read", () => {
    const listed = [...CDN_RANGES, INTERNAL_RANGES, ...OPERATORS].flatMap(({ networks }) => networks);
    expect(listed.filter((text) => !parseNetwork(text))).toEqual([]);
  });

  test("the narrowest network that Node finds an address in names it", () => {
    const address = fc
      .array(fc.constantFrom(0, 1, 127, 128, 255), { minLength: 4, maxLength: 4 })
      .map((bytes) => bytes.join("."));
    const networks = fc.uniqueArray(fc.tuple(address, fc.integer({ min: 4, max: 32 })), {
      selector: ([, bits]) => bits,
    });
    const property = fc.property(networks, address, (listed, ip) => {
      const table = new RangeTable(listed.map(([base, bits]) => ({ name: `${bits}`, networks: [`${base}/${bits}`] })));
      const holding = listed.filter(([base, bits]) => {
        const list = new BlockList();
        list.addSubnet(base, bits);
        return list.check(ip);
      });
      const narrowest = holding.length > 0 ? `${Math.max(...holding.map(([, bits]) => bits))}` : null;
      expect(table.nameOf(parseAddress(ip))).toBe(narrowest);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});
