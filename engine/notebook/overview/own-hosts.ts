// Which of a log's referers are the site itself. Most logs do not name their site, so this goes by evidence.

import { aggregate, call, column, descending, filter, limit, literal, sort } from "../../core/plan/build";
import type { Plan } from "../../core/plan/plan";
import { sum } from "../../core/values/sum";
import { parseAddress } from "../../language/functions/log/address";
import { refererHost, urlPath } from "../../language/functions/log/url";
import { parseExpression } from "../../language/sql/parse";
import type { Runner } from "../display/source";
import { unfiltered } from "../explore/unfiltered";

/** Rarer hosts and referers than these would hardly be seen in a list. */
const MOST_HOSTS = 1000;
const MOST_REFERERS = 2000;

/** Scanners ask for other people's hosts, so one that has less of the requests than this is not taken as served. */
const LEAST_SERVED_SHARE = 0.01;

/** Other sites embed a picture or two, but a site's own pages load most of its assets. */
const LEAST_ASSET_SHARE = 1 / 3;

const where = (input: Plan, condition: string) => filter(input, parseExpression(condition));

/** The commonest values of a key, each with its count and then `more`. */
async function commonest(rows: Plan, runner: Runner, key: string, most: number, ...more: string[]) {
  const measures = ["count(*) AS requests", ...more].map((text) => parseExpression(text));
  const groups = where(aggregate(rows, [parseExpression(`${key} AS key`)], measures), "key IS NOT NULL");
  const order = [descending(column("requests")), descending(column("key"))];
  const found = await runner.collect(limit(sort(groups, order), most));
  return found.rows.map(([value, ...counts]) => ({ value: String(value), counts: counts.map(Number) }));
}

async function servedHosts(rows: Plan, runner: Runner): Promise<string[]> {
  const hosts = await commonest(rows, runner, "host", MOST_HOSTS);
  const total = sum(hosts.map(({ counts }) => counts[0]));
  const busy = hosts.filter(({ counts }) => counts[0] >= LEAST_SERVED_SHARE * total);
  return busy.flatMap(({ value }) => refererHost(`//${value}`) ?? []);
}

/** The hosts whose referring pages are mostly pages of this log. Every site has a `/`, so that says nothing. */
async function hostsOfServedPages(rows: Plan, runner: Runner): Promise<string[]> {
  const pagesByHost = new Map<string, Set<string>>();
  for (const { value } of await commonest(rows, runner, "referer", MOST_REFERERS)) {
    const [host, path] = [refererHost(value), urlPath(value)];
    if (host && /^\/./.test(path)) pagesByHost.set(host, (pagesByHost.get(host) ?? new Set()).add(path));
  }
  const paths = [...new Set([...pagesByHost.values()].flatMap((pages) => [...pages]))];
  if (paths.length === 0) return [];
  const isListed = call("in", parseExpression("url_path(endpoint)"), ...paths.map((path) => literal(path)));
  const answered = filter(where(rows, "response_code IN (200, 304)"), isListed);
  const found = await commonest(answered, runner, "url_path(endpoint)", MOST_REFERERS);
  const served = new Set(found.map(({ value }) => value));
  // One page in common, such as `/search`, is chance.
  const isOwn = (pages: Set<string>) =>
    [...pages].filter((page) => served.has(page)).length > Math.max(1, pages.size / 2);
  return [...pagesByHost].filter(([, pages]) => isOwn(pages)).map(([host]) => host);
}

/** The referring hosts that are the site itself, the commonest first. */
export async function ownHosts(plan: Plan, runner: Runner): Promise<string[]> {
  const rows = unfiltered(plan);
  const referers = await commonest(rows, runner, "referer_host(referer)", MOST_HOSTS, "count_if(is_asset(endpoint))");
  if (referers.length === 0) return [];
  const assets = sum(referers.map(({ counts }) => counts[1]));
  const loaders = referers.filter(({ counts }) => counts[1] > LEAST_ASSET_SHARE * assets).map(({ value }) => value);
  const names = [...loaders, ...(await servedHosts(rows, runner)), ...(await hostsOfServedPages(rows, runner))];
  const domains = names.map((name) => name.replace(/^www\./, ""));
  // People are linked to by name. A bare address is what a client has put there after reaching the server by it.
  const isOwn = (host: string) =>
    parseAddress(host) !== null || domains.some((domain) => host === domain || host.endsWith(`.${domain}`));
  return referers.map(({ value }) => value).filter(isOwn);
}
