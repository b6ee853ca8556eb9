import Bowser from "bowser";
import { isbot } from "isbot";

export type ClientKind = "browser" | "crawler" | "feed" | "script" | "unknown";

/** Real agents are shorter, and the libraries' patterns are slow on very long text. */
export const LONGEST_AGENT = 512;

/** IIS writes `+` for a space, and CloudFront `%20` (or `%2520`, in older logs). */
export function readable(agent: string): string {
  const text = agent.slice(0, LONGEST_AGENT).trim();
  if (text.includes(" ")) return text;
  if (!/%(25)?20/.test(text)) return text.replaceAll("+", " ");
  return text.replace(/%(?:25)?([2-7][\da-f])/gi, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
}

/** For text that it does not know, Bowser guesses a name from whatever precedes a slash. */
export const KNOWN_BROWSERS = new Set<string>(Object.values(Bowser.BROWSER_MAP));

export const OTHER_BROWSERS = /^(Lynx|w3m|ELinks|Links|Dillo|NetSurf)\b|\b(Konqueror|Midori|Mosaic)\b/;

export const browserOf = (agent: string) => browserIn(readable(agent));

function browserIn(text: string): string | null {
  if (text === "") return null;
  const name = Bowser.getParser(text, true).getBrowserName();
  return KNOWN_BROWSERS.has(name) ? name : (OTHER_BROWSERS.exec(text)?.[0] ?? null);
}

export function systemOf(agent: string): string | null {
  const text = readable(agent);
  return (text !== "" && Bowser.getParser(text, true).getOSName()) || null;
}

const anyOf = (words: string) => words.trim().split(/\s+/).join("|");

export const FEED = new RegExp(
  anyOf(`feed(?!back) \\brss rss\\b podcast subscribers \\breaders newsify newsblur netnewswire newsbeuter newsboat newsgator netvibes inoreader
  miniflux liferea akregator bloglines theoldreader reeder simplepie superfeedr apple-pubsub overcast antennapod`),
  "i",
);

/** HTTP libraries, command-line tools and scanners. */
export const SCRIPT = new RegExp(
  `(^|[^a-z])(${anyOf(`curl libcurl pycurl wget httpie aria2 axel python aiohttp httpx urllib\\d? go-http-client go-resty
  fasthttp java okhttp apache-httpclient httpclient http_request2? libwww-perl lwp perl ruby faraday php guzzlehttp
  node node-fetch undici axios got deno bun dart reqwest restsharp postmanruntime insomnia \\w*powershell winhttp
  apachebench wrk siege k6 jmeter locust chef puppet ansible apt-http urlgrabber libdnf git aws-cli aws-sdk boto3?
  libfetch indy dalvik zgrab masscan nmap nikto sqlmap nuclei wpscan gobuster`)})([^a-z]|$)`,
  "i",
);

/** What a crawler calls itself, whichever library it is built on. */
export const CRAWLER = /bot\b|crawl|spider|slurp|scrapy/i;

/** A crawler's contact address may hold any word. */
export const CONTACT = /https?:\/\/\S+|\S+@\S+/g;

/** isbot also suspects any bare word or bare `Mozilla/5.0`, which says nothing of what sent it. */
export const BARE = /^(\w+|mozilla\/[\d.]+( \(compatible;?\))?)$/i;

export const ENGINE = /^Mozilla\/\d.*(WebKit|Gecko)/;

export function clientKind(agent: string | null): ClientKind {
  const text = readable(agent ?? "");
  if (!/[a-z]/i.test(text)) return "unknown";
  const named = text.replace(CONTACT, "");
  if (FEED.test(named)) return "feed";
  const automatic = isbot(text);
  if (automatic && CRAWLER.test(text)) return "crawler";
  const browser = browserIn(text) !== null;
  if (SCRIPT.test(named) && (automatic || !browser || !text.startsWith("Mozilla/"))) return "script";
  if (OTHER_BROWSERS.test(text)) return "browser";
  if (automatic) return BARE.test(text) ? "unknown" : "crawler";
  return browser || ENGINE.test(text) ? "browser" : "unknown";
}
