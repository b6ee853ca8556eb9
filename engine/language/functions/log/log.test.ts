import { BlockList, SocketAddress } from "node:net";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ANSI } from "../../../core/plan/settings";
import { constant } from "../../../core/plan/typed";
import { INT, STRING } from "../../../core/plan/types";
import { FUNCTION_GROUPS } from "../registry";
import { evaluate } from "../testing/evaluate";
import { ERROR_PAGE, EXTENSION, HEX, NUMBER, TOKEN, UUID as UUID_SHAPE } from "./url";

const run = (name: string, ...args: (string | number | null)[]) =>
  evaluate(
    name,
    args.map((arg) => constant(arg, typeof arg === "number" ? INT : STRING)),
    { [ANSI]: "true" },
  );

// Those that need a file are tested through the engine, which opens it.
const logFunctions = FUNCTION_GROUPS.flatMap(({ title, entries }) => (title === "Logs" ? entries : [])).filter(
  ({ name }) => !name.startsWith("ip_"),
);

const UUID = "3f2504e0-4f89-41d3-9a0c-0305e82c3301";

test.each<[string, (string | number | null)[], unknown]>([
  ["url_path", ["/a/b?x=/c#d"], "/a/b"],
  ["url_path", ["https://example.com:8443/a%20b?x"], "/a%20b"],
  ["url_path", ["http://example.com?x=1"], "/"],
  ["url_path", ["//admin/login"], "//admin/login"],
  ["url_path", ["/go?to=http://example.com/x"], "/go"],
  ["url_path", ["*"], "*"],
  ["url_param", ["/s?xq=1&q=a%20b+c&q=2", "q"], "a b c"],
  ["url_param", ["/s?q=100%", "q"], "100%"],
  ["url_param", ["/s?q=%41é🎈%", "q"], "Aé🎈%"],
  ["url_param", ["/s?flag&q=1", "flag"], ""],
  ["url_param", ["/s?a.b[]=1", "a.b[]"], "1"],
  ["url_param", ["/s#x?q=1", "q"], null],
  ["url_param", ["/s?q=1", "constructor"], null],
  ["route", ["/users/123/orders/456?x=1"], "/users/:id/orders/:id"],
  ["route", [`http://example.com/jobs/${UUID.toUpperCase()}/`], "/jobs/:id/"],
  ["route", ["/commit/9fceb02d0ae598e95dc970b74767f19372d61af8"], "/commit/:id"],
  ["route", ["/orders/01ARZ3NDEKTSV4RRFFQ69G5FAV.json"], "/orders/:id.json"],
  ["route", ["/cart;jsessionid=1A530637289A"], "/cart"],
  ["route", ["/style2.css"], "/style2.css"],
  ["route", ["/404.html"], "/404.html"],
  ["route", ["/api/v2/defaced/1.2.3/ten-tips-for-2025"], "/api/v2/defaced/1.2.3/ten-tips-for-2025"],
  ["is_asset", ["/img/Logo.PNG?v=2"], true],
  ["is_asset", ["/download?file=a.png"], false],
  ["is_asset", ["/three.js/docs"], false],
  ["is_asset", ["http://example.mov"], false],
  ["status_class", [599], "5xx"],
  ["status_class", ["301"], "3xx"],
  ["status_class", ["-"], null],
  ["status_class", [0], null],
  ["referer_host", ["https://user:p@ss@WWW.Example.com.:443/a@b"], "www.example.com"],
  ["referer_host", ["http://[2001:DB8::1]:8080/"], "[2001:db8::1]"],
  ["referer_host", ["android-app://com.example.mail/"], "com.example.mail"],
  ["referer_host", ["example.com/page"], "example.com"],
  ["referer_host", ["-"], null],
  ["referer_host", ["/local/page.html"], null],
  ["log_unescape", [String.raw`say \"hi\" \x22x\x22\t`], 'say "hi" "x"\t'],
  ["log_unescape", [String.raw`\\x41 \xZZ \q`], String.raw`\x41 \xZZ \q`],
  ["log_unescape", [String.raw`\xe2\x82\xac\xff`], "€\uFFFD"],
  ["log_unescape", [String.raw`\ud83c\udf88\ud83c`], "🎈\uFFFD"],
  ["in_cidr", ["192.0.2.127", "192.0.2.5/25"], true],
  ["in_cidr", ["192.0.2.128:443", "192.0.2.0/25"], false],
  ["in_cidr", ["::ffff:192.0.2.1", "192.0.2.0/24"], true],
  ["in_cidr", ["192.0.2.1", "::ffff:192.0.2.0/120"], true],
  ["in_cidr", ["[2001:db8::1]:443", "2001:DB8::/32"], true],
  ["in_cidr", ["2001:db8::1", "0.0.0.0/0"], false],
  ["in_cidr", ["host.example.com", "0.0.0.0/0"], false],
  ["in_cidr", ["192.0.2.1", "192.0.2.0/33"], null],
  ["is_private_ip", ["172.31.255.255"], true],
  ["is_private_ip", ["172.32.0.0"], false],
  ["is_private_ip", ["::ffff:10.0.0.1"], true],
  ["is_private_ip", ["[fd12::1]:443"], true],
  ["is_private_ip", ["::1"], true],
  ["is_private_ip", ["2001:db8::1"], false],
  ["is_private_ip", ["localhost"], false],
  ["subnet", ["198.51.100.77", 20], "198.51.96.0/20"],
  ["subnet", ["2001:db8:0:1:2:3:4:5"], "2001:db8:0:1::/64"],
  ["subnet", ["2001:db8:aa:1::5", 16, 48], "2001:db8:aa::/48"],
  ["subnet", ["fe80::1%eth0", 10], "fe80::/10"],
  ["subnet", ["192.0.2.256"], null],
  ["subnet", ["1::2::3"], null],
  ["mask_ip", ["2001:db8:85a3:8d3:1319:8a2e:370:7348"], "2001:db8:85a3::"],
  ["mask_ip", ["::ffff:c000:2ff"], "192.0.2.0"],
  ["mask_ip", ["dialup-7.example.net"], null],
])("%s of %j is %j", (name, args, expected) => {
  expect(run(name, ...args)).toEqual(expected);
});

const CHROME =
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/126.0.0.0 Safari/537.36";
const IPHONE =
  "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5 like Mac OS X) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/17.5 Mobile/15E148 Safari/604.1";

describe.each([
  ["as sent", (agent: string) => agent],
  ["as IIS logs them", (agent: string) => agent.replaceAll(" ", "+")],
  ["as CloudFront logs them", (agent: string) => agent.replaceAll(" ", "%20")],
])("user agents %s", (_form, logged) => {
  test.each([
    [CHROME, "Chrome", "Windows"],
    [IPHONE, "Safari", "iOS"],
    ["SomeTool/1.0 (internal)", null, null],
    ["", null, null],
  ])("%s is %s on %s", (agent, browser, system) => {
    expect([run("ua_browser", logged(agent)), run("ua_os", logged(agent))]).toEqual([browser, system]);
  });

  test.each([
    [CHROME, "browser"],
    [IPHONE, "browser"],
    ["Lynx/2.9.0 libwww-FM/2.14", "browser"],
    [`${CHROME} (compatible; Googlebot/2.1; +http://www.google.com/bot.html)`, "crawler"],
    ["LinkedInBot/1.0 (compatible; Mozilla/5.0; Apache-HttpClient +http://www.linkedin.com)", "crawler"],
    ["Tiny Tiny RSS/1.11 (http://tt-rss.org/)", "feed"],
    ["Feedbin - 3 subscribers", "feed"],
    ["python-requests/2.32.3", "script"],
    ["Go-http-client/2.0", "script"],
    ["Mozilla/5.0 zgrab/0.x", "script"],
    ["-", "unknown"],
  ])("%s is a %s", (agent, kind) => {
    expect(run("client_kind", logged(agent))).toBe(kind);
  });
});

test("no log function fails on junk", () => {
  const piece = fc.constantFrom(
    ..."/?#%&=:[]@.\\+ x0f".split(""),
    "://",
    "::",
    "%zz",
    "\\x",
    "\ud800",
    "Mozilla/5.0 (",
  );
  const junk = fc.oneof(fc.string({ unit: piece, maxLength: 30 }), fc.string({ unit: "binary" }), fc.constant(null));
  fc.assert(
    fc.property(fc.constantFrom(...logFunctions), fc.tuple(junk, junk, junk), ({ name, params }, args) => {
      // A constant argument is the user's own option, and a mistake in it is an error.
      const fromLog = params.filter((param) => !param.constant);
      expect(run(name, ...args.slice(0, fromLog.length))).not.toBeUndefined();
    }),
    { seed: 1, numRuns: 3000 },
  );
});

test("networks agree with Node's", () => {
  const group = fc.constantFrom("0", "0", "1", "db8", "8000", "ffff");
  const address = fc.array(group, { minLength: 7, maxLength: 7 }).map((groups) => `2001:${groups.join(":")}`);
  fc.assert(
    fc.property(address, address, fc.integer({ min: 0, max: 128 }), (ip, base, bits) => {
      const list = new BlockList();
      list.addSubnet(base, bits, "ipv6");
      const short = new SocketAddress({ address: ip, family: "ipv6" }).address;
      expect(run("in_cidr", short, `${base}/${bits}`)).toBe(list.check(ip, "ipv6"));
      expect(run("subnet", ip, 128)).toBe(`${short}/128`);
    }),
    { seed: 2, numRuns: 1000 },
  );
});

test("route gives what a look at every segment gives", () => {
  const isToken = (text: string) => TOKEN.test(text) && (text.match(/\d[a-z]/gi)?.length ?? 0) >= 3;
  const plainly = (segment: string) => {
    const stem = segment.replace(EXTENSION, "");
    const isId = [NUMBER, UUID_SHAPE, HEX].some((shape) => shape.test(stem)) || isToken(stem);
    return isId ? `:id${segment.slice(stem.length)}` : segment;
  };
  const pieces = fc.constantFrom("/", "/", "/", "404", "7", "Fade", "bed", "x1y2z3", "k".repeat(14), ".js", "-", UUID);
  const property = fc.property(fc.string({ unit: pieces, maxLength: 8 }), (path) => {
    expect(run("route", path)).toBe(ERROR_PAGE.test(path) ? path : path.split("/").map(plainly).join("/"));
  });
  fc.assert(property, { seed: 5, numRuns: 2000 });
});
