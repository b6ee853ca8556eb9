// Judges each address by its evidence. An innocent client on a block list costs more than a miss, so every rule asks
// for more where a client also behaves as people do. `docs/clients.md` gives the rules in words.

import type { Plan } from "../../core/plan/plan";
import { INTERNAL_RANGES } from "../../language/functions/log/known-ranges";
import { parseExpression } from "../../language/sql/parse";
import { kept } from "../display/source";
import { select, withColumns } from "../explore/window-counts";
import { evidenceOf } from "./evidence";
import { REASONS } from "./reasons";
import { LOOPBACK } from "./signs";

/** Columns to add, as SQL. Each step can use the evidence and the columns of the steps before it. */
type Step = Readonly<Record<string, string>>;

const HABITS: Step = {
  cdn: "nvl(cdn_name(ip_address), if(is_cloudfront, 'CloudFront', NULL))",
  passwords: "passwords_sent + passwords_refused",
  ordinary: "served - served_odd",
  loads_assets: "assets >= 3",
  is_user: "authenticated >= 10 AND 3 * authenticated >= requests",
  is_steady: "log_minutes > 0 AND 2 * minutes >= log_minutes",
  // A mirror or a sync asks for each thing once, however fast.
  repeats_itself: "requests >= 5 * paths",
  hammers_one_path: "top_requests >= 1000 AND peak_rate >= 300 AND 2 * top_requests >= requests",
  is_genuine: "genuine_name IS NOT NULL",
  claims_to_crawl: "2 * crawled > requests AND borrowed_name IS NULL",
};

const VARIETY: Step = {
  // Without agents to go by, it takes a mixture of good and bad traffic to suggest that there are many behind an address.
  is_varied: `(agents >= 5 AND kinds >= 3)
    OR (is_steady AND (agents >= 3 OR (agents = 0 AND log_minutes >= 30 AND ordinary >= 100 AND probes > 0)))`,
};

const ROLES: Step = {
  is_shared: `browsers >= 3 OR (visitors >= 3 AND busy_minutes = 0 AND ordinary >= sure_probes + passwords)
    OR (has_unknown_proxy AND 2 * forwarded > requests)
    OR (is_varied AND 2 * ordinary > requests AND 2 * top_requests < requests)`,
  // Anyone can send one such call, so it does not excuse many probes.
  is_server: `(own_calls > 0 AND own_calls >= sure_probes) OR (${LOOPBACK} AND main.kind <> 'browser' AND agents > 0)`,
  // A site that answers every path with its home page also gives a scanner its admin pages.
  is_administrator: `signed_in_pages >= 2 AND signed_in_pages >= 3 * sure_probes AND refused <= served
    AND (loads_assets OR referred > 0 OR passwords_sent > 0 OR signed_in_pages >= 10)`,
  // A program that is served day in and day out, under its own name, is one of the site's users.
  is_regular: `main.kind <> 'browser' AND 2 * served > requests
    AND ((is_steady AND log_minutes >= if(heavy_pages > 0, 360, 30)) OR busy_days >= 3)`,
};

const ABUSES: Step = {
  // A program with an old password is refused for ever, but slowly and under one name.
  is_guessing: `(passwords_sent >= 15 OR peak_rate >= 10 OR nvl(tried_names, false))
    AND passwords >= CASE WHEN is_editor THEN 500 WHEN agents = 0 AND sign_in_path LIKE '%xmlrpc%' THEN 100 ELSE 15 END
    AND (passwords >= 3 * ordinary OR (passwords >= 100 AND passwords >= ordinary)
      OR ((cdn IS NOT NULL OR is_shared) AND guessing_agents > 0))`,
  is_attacking: `probes > 0 AND CASE
    WHEN is_administrator OR is_user THEN false
    WHEN claims_to_crawl OR is_genuine THEN sure_probes >= 3 AND 3 * sure_probes >= requests
    WHEN served_injections >= 20 THEN true
    WHEN loads_assets THEN sure_probes >= 10 OR (sure_probes >= 5 AND 10 * sure_probes >= ordinary)
    ELSE sure_probes >= 5 OR (sure_probes > 0 AND sure_probes + guessed_pages >= ordinary) END`,
  // Crawlers come back to dead links for years, and people keep a few old bookmarks.
  is_scanning: `NOT (is_administrator OR is_user OR claims_to_crawl OR is_genuine) AND refused >= ordinary
    AND (CASE
        WHEN loads_assets THEN guessed_pages >= 12
        WHEN main.purpose = 'scanner' THEN guessed_pages > 0
        ELSE guessed_pages >= 8 OR guessed_admin_pages >= 3 OR (guessed_admin_pages > 0 AND guessed_pages >= 5) END
      OR (missing_routes >= 30 AND sure_probes + guessed_admin_pages > 0)
      OR (missing_routes >= 100 AND refused >= 10 * served AND 2 * referred < requests))`,
  is_flooding: `NOT (is_administrator OR is_user OR is_regular) AND CASE
    WHEN cdn IS NOT NULL OR is_shared THEN busy_pages >= 500 AND 2 * top_requests >= requests
      AND 2 * main.requests >= requests AND peak_rate * log_minutes >= 5 * requests
    WHEN hammers_one_path AND is_asset(top_path) AND referred = 0 THEN true
    WHEN loads_assets OR (assets > 0 AND 2 * referred > requests) THEN peak_rate >= 1200 AND requests >= 5000 AND repeats_itself
    WHEN 2 * referred > requests THEN heavy_pages >= 1000 OR hammers_one_path
    WHEN hammers_one_path THEN true
    WHEN agents = 0 THEN heavy_pages >= 1000 AND repeats_itself
    WHEN main.kind = 'script' AND 2 * served > requests THEN repeats_itself
      AND (heavy_pages >= 500 OR (busy_pages >= 500 AND 2 * top_requests >= requests))
    WHEN main.kind = 'browser' AND assets + referred = 0 AND requests >= 1500 AND peak_rate >= 40 THEN true
    ELSE busy_pages >= 500 OR (busy_pages >= 200 AND 2 * top_requests >= requests) END`,
};

const ABUSE: Step = {
  abuse: `CASE
    WHEN is_guessing AND passwords >= probes THEN 'guessing passwords'
    WHEN is_attacking OR is_scanning THEN 'probing'
    WHEN is_guessing THEN 'guessing passwords'
    WHEN is_flooding THEN 'flooding' END`,
  // A listed crawler may well be what it says, though its address cannot prove it. Only an attack gives it away.
  is_crawler: `is_genuine
    OR (claims_to_crawl AND NOT (is_guessing OR is_attacking OR (is_flooding AND nvl(main.purpose IN ('other', 'monitor', 'feed'), false))))`,
};

const IS_INTERNAL = INTERNAL_RANGES.networks.map((network) => `in_cidr(ip_address, '${network}')`).join(" OR ");

const VERDICT: Step = {
  verdict: `CASE
    WHEN cdn IS NOT NULL THEN 'CDN'
    WHEN is_shared AND NOT is_genuine THEN 'shared address'
    WHEN is_server THEN 'server itself'
    WHEN abuse IS NOT NULL AND NOT is_crawler THEN abuse
    WHEN 2 * health_checks > requests THEN 'health check'
    WHEN is_administrator THEN 'administrator'
    WHEN main.kind = 'feed' THEN 'feed'
    WHEN is_crawler THEN 'crawler'
    WHEN borrowed_name IS NOT NULL AND main.kind <> 'browser' THEN 'impostor'
    WHEN main.purpose IN ('library', 'scanner', 'automation') THEN 'script'
    ELSE main.kind END`,
  target: `CASE abuse
    WHEN 'guessing passwords' THEN sign_in_path WHEN 'probing' THEN probed_path WHEN 'flooding' THEN top_path END`,
  obstacle: `CASE
    WHEN abuse IS NULL THEN NULL
    WHEN subnet(ip_address) IS NULL THEN 'name'
    WHEN ${IS_INTERNAL} THEN 'internal'
    WHEN NOT is_genuine AND bot_operator(ip_address) IS NOT NULL THEN 'operator' END`,
};

function withStep(rows: Plan, step: Step): Plan {
  const columns = Object.entries(step).map(([name, sql]) => [name, parseExpression(sql)] as const);
  return withColumns(rows, Object.fromEntries(columns));
}

/** A row for each address of a log, or of `addresses`. It is cached, since several panels ask, and again after a filter. */
export function verdictsOf(log: Plan, addresses?: Plan): Plan {
  const judged = [HABITS, VARIETY, ROLES, ABUSES, ABUSE, VERDICT].reduce(withStep, evidenceOf(log, addresses));
  const verdicts = `
    SELECT ip_address, verdict, abuse, target, ${REASONS} AS reasons,
      verdict <=> abuse AND obstacle IS NULL AS safe_to_block, own_calls, health_checks
    FROM judged`;
  return kept(select(verdicts, { judged }), "verdicts");
}
