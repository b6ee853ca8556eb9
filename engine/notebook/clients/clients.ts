import type { Plan } from "../../core/plan/plan";
import { notOnSpark } from "../../core/plan/refusals";
import { isOnSpark, type Settings } from "../../core/plan/settings";
import { unfiltered } from "../explore/unfiltered";
import { select } from "../explore/window-counts";
import { ratesOf, requestsOf, unusualAddresses } from "./evidence";
import { verdictsOf } from "./verdicts";

/** In Spark's built-ins the rules make a query so large that Spark spends most of a minute on planning it. */
function refuseOnSpark(method: string, settings: Settings): void {
  if (!isOnSpark(settings)) return;
  throw notOnSpark(
    method,
    "clients are judged only by Blimp's own engine",
    "Run it without Spark, on the files of the days in question. probe_kind, bot_name and cdn_name do work on Spark.",
  );
}

/**
 * A row for each address among some requests, the busiest first. The counts are of those requests, but a verdict rests
 * on the whole log: with only the errors in view, everyone would look like an attacker.
 */
export function clientsPlan(rows: Plan, settings: Settings): Plan {
  refuseOnSpark("clients()", settings);
  const log = unfiltered(rows);
  const inView = log === rows ? undefined : select("SELECT DISTINCT ip_address FROM t", { t: rows });
  return withVerdicts(rows, verdictsOf(log, inView));
}

/** The rows of `clientsPlan` that have an `abuse`, without the cost of judging everyone else. */
export function suspectsPlan(rows: Plan, settings: Settings): Plan {
  refuseOnSpark("suspects()", settings);
  const log = unfiltered(rows);
  const verdicts = verdictsOf(log, unusualAddresses(log));
  const suspects = select("SELECT ip_address FROM verdicts WHERE abuse IS NOT NULL", { verdicts });
  return withVerdicts(requestsOf(rows, suspects), verdicts);
}

function withVerdicts(rows: Plan, verdicts: Plan): Plan {
  const clients = `
    SELECT ip_address, requests, pages, errors, bytes, peak_rate, first_seen, last_seen, ip_country(ip_address) AS country,
      verdict, reasons, safe_to_block, abuse, target
    FROM (
      SELECT ip_address, count(*) AS requests, count_if(NOT is_asset(endpoint)) AS pages,
        count_if(response_code >= 400) AS errors, sum(content_size) AS bytes, min(ts) AS first_seen, max(ts) AS last_seen
      FROM t WHERE ip_address IS NOT NULL GROUP BY ip_address) counts
      LEFT JOIN rates USING (ip_address)
      LEFT JOIN verdicts USING (ip_address)
    ORDER BY requests DESC, ip_address`;
  return select(clients, { t: rows, rates: ratesOf(rows), verdicts });
}
