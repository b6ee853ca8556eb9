import { aggregate, column, descending, filter, limit, project, sort } from "../../core/plan/build";
import { errorData } from "../../core/plan/errors";
import type { Plan, Read } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import { type Backend, collectRows } from "../../core/ports/backend";
import { parseExpression } from "../../language/sql/parse";

/** What a log holds, which decides the panels that its overview gets. */
export type LogFacts = Counts &
  Readonly<{
    /** The host names of the site itself, as far as its referers tell. */
    ownSites: readonly string[];
    hasOutsideReferers: boolean;
    /** The requests of those among the busiest few addresses that are private. */
    fromInside: number;
    /** The timed requests of the route that has most. */
    busiestRoute: number;
  }>;

/** A feature counts as 1 or 0. */
type Counts = Readonly<Record<keyof typeof MEASURES | keyof typeof FEATURES, number>>;

const isLogged = (name: string) => `${name} NOT IN ('-', '')`;
const logged = (name: string) => `count_if(${isLogged(name)})`;

export const FORWARDED_CLIENT = "trim(split_part(forwarded_for, ',', 1))";

const MEASURES = {
  requests: "count(*)",
  seconds: "unix_seconds(max(ts)) - unix_seconds(min(ts))",
  addresses: logged("ip_address"),
  methods: "count(method)",
  endpoints: "count(endpoint)",
  codes: "count(response_code)",
  bytes: "sum(content_size)",
  timings: "count(response_time)",
  hosts: logged("host"),
  forwarded: logged("forwarded_for"),
};

/** Of these it matters only whether any request has them, and the first few rows mostly tell. */
const FEATURES = {
  pages: "NOT is_asset(endpoint)",
  notFound: "response_code = 404",
  agents: isLogged("user_agent"),
  knownKinds: "client_kind(user_agent) <> 'unknown'",
  browsers: "client_kind(user_agent) = 'browser'",
  referers: isLogged("referer"),
};

const MOST_SITES = 50;
const MOST_PROXIES = 5;
const PRIVATE_RANGES = ["10.0.0.0/8", "172.16.0.0/12", "192.168.0.0/16", "127.0.0.0/8", "fc00::/7", "::1/128"];

const expressions = (...texts: string[]) => texts.map((text) => parseExpression(text));
const where = (input: Plan, condition: string) => filter(input, parseExpression(condition));

/** The groups with most requests. Each row is the key, its count, and then `more`. */
function busiest(input: Plan, key: string, count: number, ...more: string[]): Plan {
  const groups = aggregate(input, expressions(`${key} AS key`), expressions("count(*) AS requests", ...more));
  return limit(sort(where(groups, "key IS NOT NULL"), [descending(column("requests"))]), count);
}

/** A grouping that does not fit only decides a note or a panel, and must not cost the whole overview. */
function noneIfTooLarge(error: unknown): never[] {
  if (errorData(error).code === "MEMORY_LIMIT_EXCEEDED") return [];
  throw error;
}

export async function logFacts(read: Read, backend: Backend, settings: Settings): Promise<LogFacts> {
  // The same plan as the overview's first paragraph makes, so it is answered from that cache.
  const logs: Plan = { kind: "cache", input: read };
  const rowsOf = async (plan: Plan) => (await collectRows(backend, { plan, settings })).rows;
  const figures = async (plan: Plan, ...measures: string[]) =>
    (await rowsOf(aggregate(plan, [], expressions(...measures))))[0].map(Number);

  const values = await figures(logs, ...Object.values(MEASURES));
  for (const condition of Object.values(FEATURES))
    values.push(...(await figures(limit(where(logs, condition), 1), "count(*)")));
  const names = Object.keys({ ...MEASURES, ...FEATURES });
  const counts = Object.fromEntries(names.map((name, i) => [name, values[i]])) as Counts;

  // A server that restores the client's address logs the same one twice, and its figures are right as they are.
  const relayed = `count_if(forwarded_for NOT IN ('-', '') AND NOT (${FORWARDED_CLIENT} <=> ip_address))`;
  const [forwarded] = counts.forwarded > 0 ? await figures(logs, relayed) : [0];

  const isPrivate = PRIVATE_RANGES.map((range) => `in_cidr(key, '${range}')`).join(" OR ");
  const inside = where(busiest(logs, "ip_address", MOST_PROXIES), isPrivate);
  const [fromInside = 0] = await figures(inside, "sum(requests)").catch(noneIfTooLarge);

  const routes = busiest(where(logs, "response_time IS NOT NULL"), "route(endpoint)", 1);
  const [busiestRoute = 0] = counts.timings > 0 ? await figures(routes, "max(requests)").catch(noneIfTooLarge) : [];

  const referring = busiest(logs, "referer_host(referer)", MOST_SITES, "count_if(is_asset(endpoint))");
  const sites = counts.referers > 0 ? await rowsOf(referring).catch(noneIfTooLarge) : [];
  const served = project(busiest(logs, "lower(host)", MOST_SITES), [column("key")]);
  const hosts =
    counts.hosts > 0 && sites.length > 0 ? (await rowsOf(served).catch(noneIfTooLarge)).flat().map(String) : [];
  const ownSites = ownSitesAmong(
    sites.map(([site, , assets]) => ({ site: String(site), assets: Number(assets) })),
    hosts,
  );
  return {
    ...counts,
    forwarded,
    fromInside,
    busiestRoute,
    ownSites,
    hasOutsideReferers: sites.length > ownSites.length,
  };
}

/** Where no host is logged, assets tell: a site's own pages are what load most of its styles and images. */
function ownSitesAmong(sites: readonly Readonly<{ site: string; assets: number }>[], hosts: readonly string[]) {
  const total = sites.reduce((sum, { assets }) => sum + assets, 0);
  const bare = (site: string) => site.replace(/^www\./, "");
  const loaders = sites.filter(({ assets }) => assets > total / 3).map(({ site }) => site);
  const own = new Set([...hosts, ...loaders].map(bare));
  return sites.map(({ site }) => site).filter((site) => own.has(bare(site)));
}
