import { call, cast } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { notOnSpark } from "../../core/plan/refusals";
import type { Settings } from "../../core/plan/settings";
import { STRING } from "../../core/plan/types";
import { wrongArgumentCount } from "../../language/functions/errors";
import { type LogFunctionName, logFunctions } from "../../language/functions/log";
import { NOT_ON_SPARK } from "../../language/functions/log/places";
import { inCidr, isPrivateIp, maskIp, subnet } from "./address";
import { browserOf, clientKind, systemOf } from "./agent";
import { botName, botOperator, botPurpose, botSource, cdnName, probeKind } from "./clients";
import { clientIp, forwardsOthers, proxyName } from "./forwarded";
import { bind, sql } from "./sql";
import { isAsset, logUnescape, refererHost, route, urlParam, urlPath } from "./url";

const statusClass = (status: Expr) =>
  sql`CASE WHEN ${status} >= 100 AND ${status} < 600 THEN concat(CAST(${status} DIV 100 AS STRING), 'xx') END`;

/** The function in Spark's built-ins. It is given arguments that cost nothing to repeat. */
type Expansion = (...args: Expr[]) => Expr;

/** The same for a function that knows the lists of ranges which the user has added. */
type Informed = Readonly<{ withSettings(settings: Settings, ...args: Expr[]): Expr }>;

/** Why the function cannot run on Spark, and what to do instead. */
type Refusal = Readonly<{ reason: string; hint: string }>;

/** A new log function does not compile until it has a Spark form here, or the reason why it has none. */
const SPARK_FORMS: Readonly<Record<LogFunctionName, Expansion | Informed | Refusal>> = {
  url_path: urlPath,
  url_param: urlParam,
  route,
  is_asset: isAsset,
  status_class: statusClass,
  referer_host: refererHost,
  log_unescape: logUnescape,
  ua_browser: browserOf,
  ua_os: systemOf,
  client_kind: clientKind,
  bot_name: botName,
  bot_purpose: botPurpose,
  bot_source: { withSettings: botSource },
  bot_operator: { withSettings: botOperator },
  probe_kind: probeKind,
  cdn_name: { withSettings: cdnName },
  in_cidr: inCidr,
  is_private_ip: isPrivateIp,
  ip_country: NOT_ON_SPARK,
  ip_city: NOT_ON_SPARK,
  ip_asn: NOT_ON_SPARK,
  ip_org: NOT_ON_SPARK,
  subnet,
  mask_ip: maskIp,
  client_ip: { withSettings: clientIp },
  forwards_others: forwardsOthers,
  proxy_name: { withSettings: proxyName },
};

/** A call of one of Blimp's own functions as Spark built-ins, or undefined if Spark has the function itself. */
export function expandLogFunction(name: string, args: readonly Expr[], settings: Settings = {}): Expr | undefined {
  const entry = logFunctions.find((each) => each.name === name.toLowerCase());
  if (!entry) return undefined;
  const form = SPARK_FORMS[entry.name];
  if ("reason" in form) throw notOnSpark(`The function ${entry.name}`, form.reason, form.hint);
  const expand = "withSettings" in form ? form.withSettings.bind(null, settings) : form;
  const { params } = entry;
  const least = params.filter(({ optional }) => !optional).length;
  if (args.length < least || args.length > params.length)
    throw wrongArgumentCount(name, least < params.length ? `${least} to ${params.length}` : `${least}`, args.length);
  const converted = args.map((arg, i) => (params[i].type === "any" ? sql`try_cast(${arg} AS INT)` : asText(arg)));
  if (args.every(isPlain)) return expand(...converted);
  // A call that is an argument is written once, so nesting adds sizes and does not multiply them.
  const fields = converted.flatMap((arg, i) => [sql`${`arg${i}`}`, arg]);
  return bind(call("named_struct", ...fields), (struct) =>
    expand(...converted.map((arg, i) => (arg.kind === "literal" ? arg : sql`${struct}[${`arg${i}`}]`))),
  );
}

const isPlain = ({ kind }: Expr) => kind === "column" || kind === "columnAt" || kind === "literal";

const asText = (arg: Expr) => (arg.kind === "literal" && arg.type.kind === "string" ? arg : cast(arg, STRING));
