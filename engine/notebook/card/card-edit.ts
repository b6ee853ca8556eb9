// The paragraph that a client's card is. It is the same for every client, and works out what it can show when it runs.

import { aggregate, ascending, call, column, filter, limit, literal, sort } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { cannotExplore } from "../../core/plan/refusals";
import { nodesOf } from "../../core/plan/walk";
import { parseAddress } from "../../language/functions/log/address";
import { sqlText } from "../../language/sql/sql-text";
import { isFromAny, isRequests, isWhole } from "../blocking/source-log";
import { Runner } from "../display/source";
import type { Addition, Scene } from "../explore/click";
import { frameCode, framesOfPlan, framesVisibleAt, type NamedFrame } from "../explore/named-frames";
import { searchedLog, withLoaderCache } from "../explore/searched-log";
import { unfiltered } from "../explore/unfiltered";
import { afterRowOf } from "../explore/window-edit";

/** `log` is the code for a log, and `condition` is SQL. */
export function cardText(log: string, condition: string): string {
  // A variable of the block must not hide the one that the rows come from.
  const [client, ifKnown, about] = ["client", "ifKnown", "about"].map((name) => (name === log ? `${name}2` : name));
  return `card: {
  const ${client} = ${log}.unfiltered().filter(${JSON.stringify(condition)});
  if (await ${client}.isEmpty()) {
    z.md("No request has this client. The log has been replaced, or the switch that counts clients by the forwarded address has been turned.");
    break card;
  }
  const ${ifKnown} = (data: string, ...columns: string[]) =>
    spark.conf.get(\`spark.blimp.lookup.\${data}\`) === "true" ? columns : [];
  if (spark.conf.get("spark.blimp.backend", "local") === "spark") {
    const totals = ["count(*) AS requests", "count_if(response_code >= 400) AS errors", "sum(content_size) AS bytes"];
    const ${about} = ${client}.groupBy("ip_address").agg(...totals.map((total) => F.expr(total)));
    z.show(${about}.withColumn("CDN", F.cdn_name("ip_address")), { chart: "fields" });
    z.md("Clients are not judged or placed on Spark, so this card has no verdict.");
  } else {
    const ${about} = ${client}.clients().selectExpr(
      "ip_address", "verdict", "safe_to_block", "nullif(abuse, verdict) AS abuse", "target", "country",
      ...${ifKnown}("cities", "ip_city(ip_address) AS city"),
      ...${ifKnown}("networks", "ip_org(ip_address) AS network", "ip_asn(ip_address) AS ASN"),
      "cdn_name(ip_address) AS CDN", "first_seen", "last_seen", "reasons",
      "requests", "pages", "errors", "bytes", "peak_rate AS requests_in_busiest_minute",
    );
    z.show(${about}, { chart: "fields" });
  }
  if (!(await ${client}.filter("user_agent <> '-'").isEmpty())) {
    z.show(${client}.groupBy("user_agent").agg(F.count("*").alias("requests")), { chart: "bar", top: 3 });
  }
  if (!(await ${client}.filter("ts IS NOT NULL").isEmpty())) {
    const values = { aggregate: "count", label: "requests" } as const;
    const classed = ${client}.withColumn("status_class", F.status_class("response_code"));
    z.show(classed, { chart: "bar", keys: "ts", bucket: "auto", groups: "status_class", values });
  }
  z.md("**Visits**, each ended by 30 minutes of silence. Like all of this card, they ignore the notebook's filters.");
  z.show(${client}.steps().drop("ip_address", "assets"));
}`;
}

/** The named requests that the output was made from, and then the notebook's log, as for an address in an error log. */
function logsBehind(scene: Scene, index: number): NamedFrame[] {
  const visible = framesVisibleAt(scene, index);
  const own = nodesOf(scene.query.plan)
    .toReversed()
    .flatMap((node) => framesOfPlan(visible, node));
  const main = searchedLog(scene);
  const logs = [...own, ...visible.filter(({ kind, name }) => kind === main?.kind && name === main.name)];
  const rank = ({ plan }: NamedFrame) => (isWhole(unfiltered(plan)) ? 0 : 1);
  return logs.sort((a, b) => rank(a) - rank(b));
}

const MOST_SPELLINGS = 10;

/** How a log spells a client. The picked text may come from elsewhere, with a port or with IPv6 written out. */
async function spellingsIn(log: Plan, client: string, runner: Runner): Promise<Expr[]> {
  const logged = column("ip_address");
  const address = parseAddress(client);
  const tests = [call("=", logged, literal(client)), ...(address ? [isFromAny([address])] : [])];
  for (const test of tests) {
    const spellings = sort(aggregate(filter(log, test), [logged], []), [ascending(logged)]);
    const { rows } = await runner.collect(limit(spellings, MOST_SPELLINGS));
    if (rows.length > 0) return rows.map(([spelling]) => literal(String(spelling)));
  }
  return [];
}

/** The paragraph that tells all that the log knows of one client. */
export async function cardEdit(scene: Scene): Promise<Addition> {
  const { client } = scene.picked;
  if (client === undefined) throw cannotExplore("This is not a client's address.");
  const runner = new Runner(scene.backend, scene.query.settings);
  const index = afterRowOf(scene.notebook, scene.paragraph);
  let hasLog = false;
  for (const log of logsBehind(scene, index)) {
    const plan = unfiltered(withLoaderCache(scene.notebook, log, log.plan));
    if (!(await isRequests(plan, runner, ["method", "user_agent"]))) continue;
    hasLog = true;
    const spellings = await spellingsIn(plan, client, runner);
    if (spellings.length === 0) continue;
    const condition = call(spellings.length > 1 ? "in" : "=", column("ip_address"), ...spellings);
    const text = cardText(frameCode(log), sqlText(condition, runner.timeZone));
    return { index, title: `Client ${client}`, text, hideCode: true };
  }
  if (hasLog) {
    throw cannotExplore(
      `No request of the log has ${client} as its ip_address.`,
      "A forwarded address has a card while clients are counted by those, and a proxy's address while they are not. The switch is in the CDNs and proxies panel.",
    );
  }
  throw cannotExplore(
    "A client's card is made from a log that a paragraph above has named, and there is none.",
    "Read the log in a paragraph of its own, as in const logs = spark.read.accessLog(…), and run it.",
  );
}
