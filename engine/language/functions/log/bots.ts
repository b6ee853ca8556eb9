// Which bot a user agent names, and what it is for. The names come from the package crawler-user-agents.

import type { Settings } from "../../../core/plan/settings";
import { remember } from "../string/remember";
import { cdnRanges, crawlerOperators } from "./added-ranges";
import { parseAddress } from "./address";
import { CONTACT, clientKind, LONGEST_AGENT, readable } from "./agent";
import { CRAWLERS } from "./generated/crawlers";
import { INTERNAL_RANGES } from "./known-ranges";
import { RangeTable } from "./ranges";

/** The purpose for each of the list's tags. Of a bot's several tags, the earliest here counts. */
const PURPOSE_BY_TAG = {
  "ai-crawler": "ai",
  "search-engine": "search",
  "feed-reader": "feed",
  "social-preview": "preview",
  monitoring: "monitor",
  scanner: "scanner",
  seo: "seo",
  advertising: "ads",
  archiver: "archive",
  academic: "research",
  "browser-automation": "automation",
  "http-library": "library",
};

/** What the list lacks, names by a web address, or files where a site's owner would not look for it. */
const ADDED: Readonly<Record<string, readonly string[]>> = {
  ai: ["Amazonbot", "Applebot-Extended", "Diffbot", "omgili", "PanguBot", "Timpibot", "YouBot"],
  search: ["Googlebot", "Bingbot", "Yandex[A-Z][A-Za-z]+", "Exabot"],
  feed: ["Feedfetcher", "UniversalFeedParser", "Liferea", "NetNewsWire"],
  preview: ["Pinterest(?:bot)?\\/"],
  monitor: `ELB-HealthChecker kube-probe GoogleHC Amazon-Route53-Health-Check-Service Consul.Health.Check Envoy\\/HC
    Edge.Health.Probe Load.Balancer.Agent Azure.Traffic.Manager ^AlwaysOn [hH]ealth-?[cC]heck(?:er)? ^Prometheus
    ^Monit\\/ nagios-plugins`.split(/\s+/),
  scanner: ["[nN]uclei", "gobuster", "feroxbuster", "Fuzz Faster U Fool", "Wfuzz"],
  library: `^Java(?:-http-client)?\\/ ^node$ ^undici GuzzleHttp ^PHP\\/ ^Ruby Faraday PostmanRuntime libcurl PycURL
    python-httpx python-urllib3 ApacheBench ^Dart\\/ reqwest fasthttp PowerShell WordPress\\/
    APT-HTTP ^pip\\/ ^npm\\/ ^git\\/ ^Apache-Maven ^Gradle\\/ ^Stripe\\/ ^GitHub-Hookshot`.split(/\s+/),
  other: ["Let's Encrypt"],
  internal: ["internal dummy connection"],
};

function listedFor(tag: string): string[] {
  const tags = Object.keys(PURPOSE_BY_TAG);
  const tagged = CRAWLERS.filter((crawler) => tags.find((each) => crawler.tags.includes(each)) === tag);
  return tagged.map(({ pattern }) => pattern);
}

export type BotPatterns = Readonly<{
  /** Finds the first listed name in an agent. An agent such as `TelegramBot (like TwitterBot)` gives its own first. */
  listed: RegExp;
  /** Each matches the whole of what `listed` finds for the bots of one purpose. The first that matches counts. */
  purposes: readonly Readonly<{ purpose: string; pattern: RegExp }>[];
}>;

let patterns: BotPatterns | undefined;

/** They are large, and most queries never need them. */
export function botPatterns(): BotPatterns {
  if (patterns) return patterns;
  const listed = Object.entries(PURPOSE_BY_TAG).map(([tag, purpose]) => [purpose, listedFor(tag)] as const);
  const groups = [...Object.entries(ADDED), ...listed];
  const longestFirst = groups.flatMap(([, sources]) => sources).sort((a, b) => b.length - a.length);
  patterns = {
    listed: new RegExp(longestFirst.join("|")),
    purposes: groups.map(([purpose, sources]) => ({ purpose, pattern: new RegExp(`^(?:${sources.join("|")})$`) })),
  };
  return patterns;
}

/** A bot that is not listed usually says so in its name. */
export const UNLISTED = /(?<![\w.-])[\w.-]{0,40}(?:bot|crawler|spider)\b/i;

/** The name within what was found, without the punctuation that a pattern needs around it. */
export const NAME = /\w(?:[^(),;]*\w)?/;

/** Some listed words also occur in people's browsers, such as the name of a phone or of an app. */
function findBot(agent: string): string {
  if (clientKind(agent) === "browser") return "";
  const text = readable(agent);
  return (botPatterns().listed.exec(text) ?? UNLISTED.exec(text.replace(CONTACT, "")))?.[0] ?? "";
}

const MOST_AGENTS = 20_000;

/** The list is slow to search, and every panel asks about the same agents. */
const rememberedBot = remember(findBot, MOST_AGENTS);

/** What an agent has of a bot's name, or nothing. */
const botText = (agent: string) => rememberedBot(agent.slice(0, LONGEST_AGENT));

export const botName = (agent: string) => NAME.exec(botText(agent))?.[0] ?? null;

export function botPurpose(agent: string): string | null {
  const text = botText(agent);
  if (text === "") return null;
  return botPatterns().purposes.find(({ pattern }) => pattern.test(text))?.purpose ?? "other";
}

/** Gives the function that says whether a named bot came from where its operator's crawlers do. */
export function sourceOfBots(
  settings: Settings,
): (name: string, ip: string | null) => "operator" | "elsewhere" | "unknown" {
  const known = crawlerOperators(settings);
  const operators = new RangeTable(known);
  const proxies = new RangeTable([...cdnRanges(settings), INTERNAL_RANGES]);
  return (name, ip) => {
    const operator = known.find(({ crawlers }) => crawlers.test(name));
    const address = operator && ip !== null ? parseAddress(ip) : null;
    if (!operator || !address || proxies.nameOf(address)) return "unknown";
    if (operators.nameOf(address) === operator.name) return "operator";
    return operator.confined?.test(name) ? "elsewhere" : "unknown";
  };
}
