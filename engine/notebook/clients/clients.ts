import type { Plan } from "../../core/plan/plan";
import { canLookUp } from "../../core/plan/lookups";
import type { Settings } from "../../core/plan/settings";
import { unfiltered } from "../explore/unfiltered";
import { select } from "../explore/window-counts";
import { paceOf } from "./evidence";
import { verdictsOf } from "./verdicts";

/**
 * A row for each address among some requests, the busiest first. The counts are of those requests, but a verdict rests
 * on the whole log: with only the errors in view, everyone would look like an attacker.
 */
export function clientsPlan(rows: Plan, settings: Settings): Plan {
  const country = canLookUp(settings, "countries") ? "ip_country(ip_address) AS country," : "";
  const clients = `
    SELECT ip_address, requests, pages, errors, bytes, peak_rate, first_seen, last_seen, ${country}
      verdict, reasons, safe_to_block, abuse, target
    FROM (
      SELECT ip_address, count(*) AS requests, count_if(NOT is_asset(endpoint)) AS pages,
        count_if(response_code >= 400) AS errors, sum(content_size) AS bytes, min(ts) AS first_seen, max(ts) AS last_seen
      FROM t WHERE ip_address IS NOT NULL GROUP BY ip_address) counts
      LEFT JOIN pace USING (ip_address)
      LEFT JOIN verdicts USING (ip_address)
    ORDER BY requests DESC, ip_address`;
  return select(clients, { t: rows, pace: paceOf(rows), verdicts: verdictsOf(unfiltered(rows)) });
}
