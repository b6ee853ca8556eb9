import { canLookUp } from "../../core/plan/lookups";
import type { Plan } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import { unfiltered } from "../explore/unfiltered";
import { select } from "../explore/window-counts";
import { ratesOf, requestsOf, unusualAddresses } from "./evidence";
import { verdictsOf } from "./verdicts";

/**
 * A row for each address among some requests, the busiest first. The counts are of those requests, but a verdict rests
 * on the whole log: with only the errors in view, everyone would look like an attacker.
 */
export function clientsPlan(rows: Plan, settings: Settings): Plan {
  const log = unfiltered(rows);
  const inView = log === rows ? undefined : select("SELECT DISTINCT ip_address FROM t", { t: rows });
  return withVerdicts(rows, verdictsOf(log, inView), settings);
}

/** The rows of `clientsPlan` that have an `abuse`, without the cost of judging everyone else. */
export function suspectsPlan(rows: Plan, settings: Settings): Plan {
  const log = unfiltered(rows);
  const verdicts = verdictsOf(log, unusualAddresses(log));
  const suspects = select("SELECT ip_address FROM verdicts WHERE abuse IS NOT NULL", { verdicts });
  return withVerdicts(requestsOf(rows, suspects), verdicts, settings);
}

function withVerdicts(rows: Plan, verdicts: Plan, settings: Settings): Plan {
  const country = canLookUp(settings, "countries") ? "ip_country(ip_address) AS country," : "";
  const clients = `
    SELECT ip_address, requests, pages, errors, bytes, peak_rate, first_seen, last_seen, ${country}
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
