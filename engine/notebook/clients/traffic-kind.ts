import { call, column, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { isOnSpark } from "../../core/plan/settings";
import type { Job } from "../../core/ports/backend";
import { parseExpression } from "../../language/sql/parse";
import type { Runner } from "../display/source";
import { unfiltered } from "../explore/unfiltered";
import { ask } from "../findings/traffic";
import { unusualAddresses } from "./evidence";
import * as sign from "./signs";
import { verdictsOf } from "./verdicts";

type Judged = Readonly<{ ip_address: string; verdict: string; abuse: string | null; target: string | null }>;

const isAmong = (value: Expr, values: readonly string[]) =>
  values.length > 0 ? call("in", value, ...[...new Set(values)].map((each) => literal(each))) : undefined;

const isFrom = (clients: readonly Judged[]) =>
  isAmong(
    column("ip_address"),
    clients.map(({ ip_address }) => ip_address),
  );

const both = (a: Expr | undefined, b: Expr | undefined) => a && b && call("and", a, b);

/** A crawler that comes back to a dead link is not guessing. */
const PROBE = `(${sign.SURE_PROBE} OR (${sign.GUESSED_PAGE} AND client_kind(user_agent) <> 'crawler'))`;

/** An address that many people share is not abusive as a whole, so only the requests of the attack count. */
function attacksThrough(shared: readonly Judged[], hasCdn: boolean): (Expr | undefined)[] {
  const atTargetsOf = (abuse: string) => {
    const clients = shared.filter((client) => client.abuse === abuse);
    const targets = clients.flatMap(({ target }) => target ?? []);
    return both(isFrom(clients), isAmong(parseExpression("url_path(endpoint)"), targets));
  };
  return [
    both(isFrom(shared.filter(({ verdict }) => verdict !== "CDN")), parseExpression(PROBE)),
    // A CDN spreads one scanner's requests over many addresses, none of which then stands out.
    hasCdn ? parseExpression(`cdn_name(ip_address) IS NOT NULL AND ${PROBE}`) : undefined,
    both(atTargetsOf("guessing passwords"), parseExpression("method = 'POST' OR response_code = 401")),
    atTargetsOf("flooding"),
  ];
}

const HEALTH_CHECK = `bot_purpose(user_agent) = 'monitor'
  OR (${sign.HEALTH_PAGE} AND client_kind(user_agent) <> 'browser' AND bot_purpose(user_agent) IS DISTINCT FROM 'scanner')`;

/**
 * `client_kind`, less the requests that are not what their agent claims. It lists the addresses, where a join would
 * hide them, so that Keep and Exclude can write it as a filter. It has only the cases that the log needs.
 */
export async function trafficKind(rows: Plan, runner: Runner, job: Job): Promise<Expr> {
  const claimed = parseExpression("client_kind(user_agent)");
  if (isOnSpark(runner.settings)) {
    const message = "Clients are not judged on Spark, so trafficKind() takes every user agent at its word.";
    job.report?.({ kind: "warning", code: "UNSUPPORTED_ON_SPARK", message });
    return claimed;
  }
  const log = unfiltered(rows);
  const tables = { t: verdictsOf(log, unusualAddresses(log)) };
  const [{ calls, checks, cdn }] = await ask<Record<"calls" | "checks" | "cdn", boolean | null>>(
    runner,
    "SELECT max(own_calls > 0) AS calls, max(health_checks > 0) AS checks, max(verdict = 'CDN') AS cdn FROM t",
    tables,
  );
  const judged = await ask<Judged>(
    runner,
    `SELECT ip_address, verdict, abuse, target FROM t
    WHERE abuse IS NOT NULL OR verdict = 'server itself' ORDER BY ip_address`,
    tables,
  );
  const withVerdict = (...verdicts: string[]) => judged.filter(({ verdict }) => verdicts.includes(verdict));
  const abusive = isFrom(judged.filter(({ verdict, abuse }) => verdict === abuse));
  const cases = {
    "server itself": [isFrom(withVerdict("server itself")), calls ? parseExpression(sign.OWN_CALL) : undefined],
    abusive: [abusive, ...attacksThrough(withVerdict("CDN", "shared address"), cdn === true)],
    "health check": [checks ? parseExpression(HEALTH_CHECK) : undefined],
  };
  const branches = Object.entries(cases).flatMap(([kind, conditions]) =>
    conditions.flatMap((when) => (when ? [{ when, value: literal(kind) }] : [])),
  );
  return branches.length > 0 ? { kind: "case", branches, otherwise: claimed } : claimed;
}
