// Counts the signs of each address in a log. `verdicts.ts` judges by these counts.

import type { Plan } from "../../core/plan/plan";
import { field, STRING } from "../../core/plan/types";
import { kept } from "../display/source";
import { select } from "../explore/window-counts";
import * as sign from "./signs";

/** A minute is busy, or heavy, when an address asks for this many pages in it. */
const BUSY_MINUTE = 90;
const HEAVY_MINUTE = 300;

const MINUTE = "unix_seconds(CAST(ts AS TIMESTAMP)) DIV 60";

const OPTIONAL_COLUMNS: Plan = {
  kind: "local",
  schema: ["method", "user_agent", "referer", "user_id", "forwarded_for"].map((name) => field(name, STRING)),
  rows: [],
};

/** A column that the rows lack is then null, as it is in a log that does not record it. */
export const withOptionalColumns = (rows: Plan): Plan => ({
  kind: "setOperation",
  operation: "union",
  left: rows,
  right: OPTIONAL_COLUMNS,
  all: true,
  byName: true,
  allowMissingColumns: true,
});

/** How fast each address went. */
export function ratesOf(rows: Plan): Plan {
  const rates = `
    SELECT ip_address, max(requests) AS peak_rate, count(*) AS minutes,
      sum(if(pages >= ${BUSY_MINUTE}, pages, 0)) AS busy_pages,
      sum(if(pages >= ${HEAVY_MINUTE}, pages, 0)) AS heavy_pages,
      count_if(requests >= ${BUSY_MINUTE}) AS busy_minutes,
      count(DISTINCT if(requests >= ${BUSY_MINUTE}, minute DIV 1440, NULL)) AS busy_days
    FROM (
      SELECT ip_address, ${MINUTE} AS minute, count(*) AS requests, count(*) - count_if(${sign.PART_OF_PAGE} OR ${sign.PACKAGE_FILE}) AS pages
      FROM t WHERE ts IS NOT NULL GROUP BY 1, 2)
    GROUP BY ip_address`;
  return kept(select(rates, { t: rows }), "rates");
}

/** An address that many people share shows it in its agents, so requests are first counted by both. */
const BY_AGENT = `
  SELECT ip_address, user_agent, count(*) AS requests,
    count_if(${sign.SERVED}) AS served,
    count_if(${sign.REFUSED}) AS refused,
    count_if(${sign.HAS_REFERER}) AS referred,
    count_if(${sign.LOADED_PART}) AS assets,
    count_if(${sign.SERVED} AND user_id <> '-') AS authenticated,
    count_if(${sign.FORWARDED}) AS forwarded,
    count_if(${sign.PASSWORD_SENT}) AS passwords,
    count_if(${sign.OWN_CALL}) AS own_calls,
    count_if(${sign.HEALTH_PAGE}) AS health_pages
  FROM t GROUP BY ip_address, user_agent`;

/** Tools and scanners have no operator whose work a block would spoil. */
const IS_CRAWLER = "purpose NOT IN ('library', 'scanner', 'automation', 'internal')";

const BY_ADDRESS = `
  SELECT ip_address, sum(requests) AS requests, sum(served) AS served, sum(refused) AS refused,
    sum(referred) AS referred, sum(assets) AS assets, sum(authenticated) AS authenticated,
    sum(forwarded) AS forwarded, sum(own_calls) AS own_calls, count(user_agent) AS agents,
    size(collect_set(kind)) AS kinds,
    count_if(kind = 'browser' AND assets >= 2) AS browsers,
    count_if(kind = 'browser' AND referred > 0 AND served = requests) AS visitors,
    count_if(passwords >= 30 AND 4 * passwords > 3 * requests) AS guessing_agents,
    sum(CASE WHEN purpose = 'monitor' THEN requests WHEN kind = 'browser' OR purpose = 'scanner' THEN 0 ELSE health_pages END)
      AS health_checks,
    sum(if(${IS_CRAWLER}, requests, 0)) AS crawled,
    max(if(source = 'operator', bot, NULL)) AS genuine_name,
    max(if(source = 'elsewhere', bot, NULL)) AS borrowed_name,
    2 * sum(if(bot = 'Amazon CloudFront', requests, 0)) > sum(requests) AS is_cloudfront,
    count_if(${sign.BLOG_EDITOR}) > 0 AS is_editor,
    max(struct(requests, kind, bot, purpose)) AS main
  FROM (
    SELECT *, client_kind(user_agent) AS kind, bot_name(user_agent) AS bot, bot_purpose(user_agent) AS purpose,
      bot_source(user_agent, ip_address) AS source
    FROM (${BY_AGENT}))
  GROUP BY ip_address`;

/** Few requests pass this filter, so they can be counted path by path. */
const BY_ODD_PATH = `
  SELECT ip_address, url_path(endpoint) AS path,
    count_if(${sign.PLAIN_PROBE}) AS probes,
    count_if(${sign.SURE_PROBE}) AS sure_probes,
    count_if(${sign.SERVED} AND probe_kind(endpoint) = 'injection') AS served_injections,
    count_if(${sign.GUESSED_PAGE} AND ${sign.ADMIN_PAGE}) AS admin_guesses,
    max(if(${sign.PLAIN_PROBE}, probe_kind(endpoint), NULL)) AS probe,
    count_if(${sign.PLAIN_PROBE} AND ${sign.SERVED}) AS served_probes,
    count_if(${sign.GUESSED_PAGE}) AS guesses,
    count_if(${sign.PASSWORD_SENT}) AS passwords_sent,
    count_if(${sign.PASSWORD_REFUSED} AND NOT nvl(${sign.PASSWORD_SENT}, false)) AS passwords_refused,
    min(if(response_code = 401, user_id, NULL)) AS first_name,
    max(if(response_code = 401, user_id, NULL)) AS last_name,
    count_if(${sign.SIGNED_IN_PAGE}) AS signed_in_pages,
    count_if(${sign.SERVED} AND (${sign.SIGN_IN_PATH} OR ${sign.SURE_PROBE})) AS served_odd,
    count_if(${sign.REFUSED} AND NOT (${sign.PART_OF_PAGE} OR ${sign.PACKAGE_FILE})) AS missing
  FROM t WHERE ${sign.REFUSED} OR response_code = 401 OR probe_kind(endpoint) IS NOT NULL OR ${sign.SIGN_IN_PATH}
  GROUP BY 1, 2`;

const ODD_REQUESTS = `
  SELECT ip_address, sum(probes) AS probes, sum(sure_probes) AS sure_probes, sum(served_injections) AS served_injections,
    sum(served_probes) AS served_probes,
    min(if(served_probes > 0, struct(probe <> 'secrets' AS is_lesser, path), NULL)).path AS served_path,
    sort_array(collect_set(probe)) AS probe_kinds,
    count_if(guesses > 0) AS guessed_pages, count_if(admin_guesses > 0) AS guessed_admin_pages,
    count(DISTINCT if(missing > 0, route(path), NULL)) AS missing_routes,
    sum(passwords_sent) AS passwords_sent, sum(passwords_refused) AS passwords_refused,
    min(first_name) <> max(last_name) AS tried_names,
    sum(signed_in_pages) AS signed_in_pages, sum(served_odd) AS served_odd,
    max(struct(probes, guesses, missing, -length(path) AS brevity, path)).path AS probed_path,
    max(struct(passwords_sent + passwords_refused AS passwords, path)).path AS sign_in_path
  FROM (${BY_ODD_PATH}) GROUP BY ip_address`;

const BUSIEST_PATH = `
  SELECT ip_address, max(struct(requests, path)) AS top, count(*) AS paths
  FROM (
    SELECT ip_address, url_path(endpoint) AS path, count(*) AS requests
    FROM t LEFT SEMI JOIN (SELECT ip_address FROM rates WHERE busy_minutes > 0) busy USING (ip_address)
    WHERE response_code IS DISTINCT FROM 206 GROUP BY 1, 2)
  GROUP BY ip_address`;

/** If strangers forward requests all the time, the site is behind a proxy whose ranges Blimp does not know. */
const WHOLE_LOG = `
  SELECT log_minutes, 2 * proxied_minutes > log_minutes AS has_unknown_proxy
  FROM (SELECT count(DISTINCT ${MINUTE}) AS log_minutes FROM t)
    CROSS JOIN (
      SELECT count(DISTINCT if(proxy_name(ip_address, forwarded_for) = 'other proxy', ${MINUTE}, NULL)) AS proxied_minutes
      FROM t WHERE forwarded_for <> '-')`;

const COUNTS = `probes sure_probes served_probes served_injections guessed_pages guessed_admin_pages
  missing_routes passwords_sent passwords_refused signed_in_pages
  served_odd peak_rate minutes busy_pages heavy_pages busy_minutes busy_days`.split(/\s+/);

/** The requests of the addresses that another table lists. */
export const requestsOf = (rows: Plan, addresses: Plan) =>
  select("SELECT * FROM t LEFT SEMI JOIN addresses USING (ip_address)", { t: rows, addresses });

/**
 * The addresses that might be anything but ordinary visitors. In a large log they are few, and so quick to judge. Every
 * rule for abuse in `verdicts.ts` must imply one of these: an odd request, many refusals, or many requests and a fast minute.
 */
export function unusualAddresses(log: Plan): Plan {
  const unusual = `
    SELECT ip_address FROM totals WHERE (refused >= 100 AND refused >= served) OR ${sign.LOOPBACK}
    UNION
    SELECT ip_address FROM t LEFT SEMI JOIN (SELECT ip_address FROM totals WHERE requests >= 200) many USING (ip_address)
    GROUP BY ip_address, ${MINUTE} HAVING count(*) >= 40
    UNION
    SELECT ip_address FROM t
    WHERE probe_kind(endpoint) IS NOT NULL OR ${sign.GUESSED_PAGE} OR ${sign.PASSWORD_SENT} OR ${sign.PASSWORD_REFUSED}
      OR ${sign.OWN_CALL} OR ${sign.HEALTH_PAGE} OR bot_purpose(user_agent) = 'monitor'`;
  const counts = `count(*) AS requests, count_if(${sign.REFUSED}) AS refused, count_if(${sign.SERVED}) AS served`;
  const totals = kept(select(`SELECT ip_address, ${counts} FROM t GROUP BY ip_address`, { t: log }), "totals");
  return kept(select(unusual, { t: withOptionalColumns(log), totals }), "unusual");
}

/** A row for each address of the log, or for each of those that `addresses` lists. */
export function evidenceOf(log: Plan, addresses?: Plan): Plan {
  const rows = addresses ? requestsOf(log, addresses) : log;
  const whole = kept(select(WHOLE_LOG, { t: withOptionalColumns(log) }), "whole");
  const evidence = `
    SELECT addresses.*, whole.*, ${COUNTS.map((name) => `nvl(${name}, 0) AS ${name}`).join(", ")},
      probe_kinds, probed_path, served_path, sign_in_path, tried_names,
      top.path AS top_path, nvl(top.requests, 0) AS top_requests, nvl(paths, 0) AS paths
    FROM (${BY_ADDRESS}) addresses
      LEFT JOIN (${ODD_REQUESTS}) odd ON odd.ip_address = addresses.ip_address
      LEFT JOIN rates ON rates.ip_address = addresses.ip_address
      LEFT JOIN (${BUSIEST_PATH}) busiest ON busiest.ip_address = addresses.ip_address
      CROSS JOIN whole`;
  return select(evidence, { t: withOptionalColumns(rows), rates: ratesOf(rows), whole });
}
