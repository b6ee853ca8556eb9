import { BOOLEAN, INT, STRING } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { codedVector } from "../../../core/vectors/build";
import { ValueDictionary } from "../../../core/vectors/value-dictionary";
import { resolveCast } from "../cast/convert";
import { type Call, defineScalar, type Entry, type Param, type VectorFunction } from "../entry";
import { rememberLast } from "../kernels";
import { cdnRanges, crawlerOperators } from "./added-ranges";
import { type Address, addressText, contains, isIpv4, keepBits, parseAddress, parseNetwork } from "./address";
import { browserOf, clientKind, systemOf } from "./agent";
import { botName, botPurpose, sourceOfBots } from "./bots";
import { forwardedFunctions } from "./forwarded";
import { placeFunctions } from "./places";
import { probeKind } from "./probes";
import { isPrivate, RangeTable } from "./ranges";
import { logUnescape } from "./unescape";
import { isAsset, refererHost, route, urlParam, urlPath } from "./url";

// Blimp's own functions. Logs hold whatever strangers sent, so none of these fails on a value, even in ANSI mode.

const text = (name: string): Param => ({ name, type: STRING });

function defineText<const Name extends string>(
  name: Name,
  param: string,
  doc: string,
  [input, result]: [string, string],
  compute: (text: string) => Value,
) {
  return defineScalar({
    name,
    params: [text(param)],
    doc,
    example: { sql: `${name}('${input}')`, result },
    returns: STRING,
    nullable: true,
    row: () => compute,
  });
}

const RANGES = { cdns: cdnRanges, crawlers: crawlerOperators };

/** A function that says whose ranges hold an address. */
function defineOwner<const Name extends string>(
  name: Name,
  doc: string,
  [input, result]: [string, string],
  topic: keyof typeof RANGES,
) {
  return defineScalar({
    name,
    params: [text("address")],
    doc,
    example: { sql: `${name}('${input}')`, result },
    returns: STRING,
    nullable: true,
    needs: [topic],
    row({ settings }) {
      const owners = new RangeTable(RANGES[topic](settings));
      return (ip: string) => owners.nameOf(parseAddress(ip));
    },
  });
}

/** By the status code's first digit. */
const STATUS_CLASSES = new ValueDictionary([null, "1xx", "2xx", "3xx", "4xx", "5xx"]);
const classCode = (status: number) => (status >= 100 && status < 600 ? (status / 100) | 0 : 0);

const statusClassKernel: VectorFunction = ([input], length) => {
  if (input.encoding !== "numbers") return undefined;
  const { values, nulls } = input;
  const codes = new Uint8Array(length);
  for (let i = 0; i < length; i++) codes[i] = nulls?.[i] ? 0 : classCode(values[i]);
  return codedVector(codes, STATUS_CLASSES);
};

/** Converts the arguments from `first` on to ints, with null for junk. */
const intsFrom =
  (first: number) =>
  ({ args, settings }: Call) =>
    args.map((arg, i) => (i < first ? arg : resolveCast(arg, INT, settings, { safe: true })));

function withPrefix(address: Address | null, bits: number): string | null {
  if (!address || bits < 0 || bits > address.length * 16) return null;
  return `${addressText(keepBits(address, bits))}/${bits}`;
}

const FIREFOX = "Mozilla/5.0 (X11; Linux x86_64; rv:140.0) Gecko/20100101 Firefox/140.0";

const GPTBOT = "Mozilla/5.0 (compatible; GPTBot/1.2)";

export const logFunctions = [
  defineText(
    "url_path",
    "url",
    "The path of a request target or a URL, without the host, query or fragment. It is not decoded.",
    ["/search?q=blimp#top", "/search"],
    urlPath,
  ),
  defineScalar({
    name: "url_param",
    params: [text("url"), { ...text("name"), literal: true }],
    doc: "The decoded value of a query parameter: its first if it has several, and null if it has none.",
    example: { sql: "url_param('/search?q=hot+air&page=2', 'q')", result: "hot air" },
    returns: STRING,
    nullable: true,
    row: () => urlParam,
  }),
  defineText(
    "route",
    "url",
    "The path with `:id` for each segment that is a number, a UUID or a hash, so that requests to one handler group together.",
    ["/users/123/orders?page=2", "/users/:id/orders"],
    route,
  ),
  defineScalar({
    name: "is_asset",
    params: [text("url")],
    doc: "Whether the path's extension is that of a stylesheet, a script, an image, a font, audio or video.",
    example: { sql: "is_asset('/static/app.js?v=3')", result: "true" },
    returns: BOOLEAN,
    row: () => isAsset,
  }),
  defineScalar({
    name: "status_class",
    params: [{ name: "status", type: "any" }],
    doc: "The class of an HTTP status, from `1xx` to `5xx`, or null for any other value.",
    example: { sql: "status_class(404)", result: "4xx" },
    coerce: intsFrom(0),
    returns: STRING,
    nullable: true,
    row: () => (status: number) => STATUS_CLASSES.get(classCode(status)),
    vector: () => statusClassKernel,
  }),
  defineText(
    "referer_host",
    "referer",
    "The host of a referer, in lower case and without its port. It is null for `-` and for anything else with no host.",
    ["https://News.example.com:8443/item?id=1", "news.example.com"],
    refererHost,
  ),
  defineText(
    "log_unescape",
    "text",
    'Undoes the backslash escapes that servers write in logs, such as `\\"` and `\\x22`. Escaped bytes are read as UTF-8.',
    [String.raw`caf\\xC3\\xA9`, "café"],
    logUnescape,
  ),
  defineText(
    "ua_browser",
    "userAgent",
    "The browser that a user agent names, or null.",
    [FIREFOX, "Firefox"],
    browserOf,
  ),
  defineText(
    "ua_os",
    "userAgent",
    "The operating system that a user agent names, or null.",
    [FIREFOX, "Linux"],
    systemOf,
  ),
  defineScalar({
    name: "client_kind",
    params: [text("userAgent")],
    doc: "What a user agent claims to be: `browser`, `crawler`, `feed` (a feed reader), `script` (a tool or an HTTP library) or `unknown`, as a missing agent is.",
    example: { sql: "client_kind('curl/8.5.0')", result: "script" },
    returns: STRING,
    nulls: "own",
    nullable: false,
    row: () => clientKind,
  }),
  defineText(
    "bot_name",
    "userAgent",
    "The crawler, monitor or tool that a user agent names, or null.",
    [GPTBOT, "GPTBot"],
    botName,
  ),
  defineText(
    "bot_purpose",
    "userAgent",
    "What the bot that a user agent names is for: `search`, `ai`, `seo`, `monitor`, `feed`, `preview`, `scanner`, `library`, `ads`, `archive`, `research`, `automation`, `internal` or `other`. It is null if there is no bot.",
    [GPTBOT, "ai"],
    botPurpose,
  ),
  defineScalar({
    name: "bot_source",
    params: [text("userAgent"), text("address")],
    doc: "Where a bot came from: `operator` (its operator's known ranges), `elsewhere` (outside them, so its name is borrowed) or `unknown` (behind a CDN or a proxy, or its ranges are not all known). It is null if there is no bot.",
    example: { sql: "bot_source('Googlebot/2.1', '203.0.113.57')", result: "elsewhere" },
    returns: STRING,
    nulls: "own",
    needs: ["cdns", "crawlers"],
    row({ settings }) {
      const sourceOf = sourceOfBots(settings);
      return (agent: string | null, ip: string | null) => {
        const name = agent && botName(agent);
        return name ? sourceOf(name, ip) : null;
      };
    },
  }),
  defineText(
    "probe_kind",
    "url",
    "What weakness a request looks for, through any percent-encoding: `secrets`, `admin`, `traversal`, `injection` or `exploit` (a script with a known hole, or a back door). It is null for an ordinary request.",
    ["/app/%2eenv", "secrets"],
    probeKind,
  ),
  defineOwner(
    "cdn_name",
    "The CDN whose published ranges hold an address, or null. Lists of ranges that you add count too.",
    ["162.158.0.1", "Cloudflare"],
    "cdns",
  ),
  defineOwner(
    "bot_operator",
    "The operator of crawlers, such as Google, whose known ranges hold an address, or null.",
    ["66.249.66.1", "Google"],
    "crawlers",
  ),
  defineScalar({
    name: "in_cidr",
    params: [text("address"), { ...text("network"), literal: true }],
    doc: "Whether an IPv4 or IPv6 address is in a network. It is false for text that is not an address, and null for a network that cannot be read.",
    example: { sql: "in_cidr('10.1.2.3', '10.0.0.0/8')", result: "true" },
    returns: BOOLEAN,
    nullable: true,
    row() {
      const networkFor = rememberLast(parseNetwork);
      return (ip: string, cidr: string) => {
        const [address, network] = [parseAddress(ip), networkFor(cidr)];
        return network && address !== null && contains(network, address);
      };
    },
  }),
  defineScalar({
    name: "is_private_ip",
    params: [text("address")],
    doc: "Whether an IPv4 or IPv6 address is a private or a loopback one. It is false for text that is not an address.",
    example: { sql: "is_private_ip('192.168.1.20')", result: "true" },
    returns: BOOLEAN,
    row: () => (ip: string) => {
      const address = parseAddress(ip);
      return address !== null && isPrivate(address);
    },
  }),
  ...placeFunctions,
  defineScalar({
    name: "subnet",
    params: [
      text("address"),
      { name: "bits", type: "any", optional: true },
      { name: "ipv6Bits", type: "any", optional: true },
    ],
    doc: "The network of an address: by default its /24, or its /64 for IPv6. `bits` sets the length for both kinds, unless `ipv6Bits` is given too. It is null for text that is not an address, and for more bits than the address has.",
    example: { sql: "subnet('203.0.113.57')", result: "203.0.113.0/24" },
    coerce: intsFrom(1),
    returns: STRING,
    nullable: true,
    row: () => (ip: string, bits?: number, ipv6Bits?: number) => {
      const address = parseAddress(ip);
      return withPrefix(address, address && isIpv4(address) ? (bits ?? 24) : (ipv6Bits ?? bits ?? 64));
    },
  }),
  defineText(
    "mask_ip",
    "address",
    "An address with all but its first 24 bits set to zero, or all but 48 for IPv6. Anything else gives null, since a host name can identify a visitor too.",
    ["203.0.113.57", "203.0.113.0"],
    (ip) => {
      const address = parseAddress(ip);
      return address && addressText(keepBits(address, isIpv4(address) ? 24 : 48));
    },
  ),
  ...forwardedFunctions,
] satisfies readonly Entry[];

type Name = (typeof logFunctions)[number]["name"];

/** If one entry's name were typed as any string, a table by name would check nothing. So it then has no names. */
export type LogFunctionName = string extends Name ? never : Name;
