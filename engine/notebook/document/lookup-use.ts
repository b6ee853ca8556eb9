import { BUILT_IN_COUNTRIES, type Lookup, lookupsOn, PLACE_TOPICS, type Topic } from "../../core/plan/lookups";

const EVERY_TOPIC: readonly Topic[] = [...PLACE_TOPICS, "cdns", "crawlers"];

/** The words in code that lead to a look-up: functions, the settings that tell of them, and methods that call them. */
const WORDS: readonly (readonly [RegExp, readonly Topic[]])[] = [
  [/\b(ip_country|lookup\.countries)\b/i, ["countries"]],
  [/\b(ip_city|lookup\.cities)\b/i, ["cities"]],
  [/\b(ip_asn|ip_org|lookup\.networks)\b/i, ["networks"]],
  [/\b(cdn_name|client_ip|proxy_name)\b/i, ["cdns"]],
  [/\bbot_source\b/i, ["cdns", "crawlers"]],
  [/\bbot_operator\b/i, ["crawlers"]],
  [/\.\s*(clients|suspects|trafficKind)\s*\(/, ["countries", "cdns", "crawlers"]],
  [/\b(findings|explainWindow|compareWindow|beforeAndAfter|search)\s*\(/i, EVERY_TOPIC],
  // A name that the code works out may be any of these.
  [/\bF\s*\[|\bip_["'`$]|\blookup\.["'`$]/, EVERY_TOPIC],
];

/** The added files that this code may look addresses up in, each as its topic and its id. */
export function lookupsIn(code: string, added: readonly Lookup[]): string[] {
  if (added.length === 0) return [];
  const topics = WORDS.flatMap(([words, named]) => (words.test(code) ? named : []));
  const files = topics.flatMap((topic) => lookupsOn(added, topic).map(({ id }) => ({ topic, id })));
  return files.filter(({ id }) => id !== BUILT_IN_COUNTRIES.id).map(({ topic, id }) => `${topic} ${id}`);
}
