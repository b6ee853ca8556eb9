import { call, cast } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { STRING } from "../../core/plan/types";
import { wrongArgumentCount } from "../../language/functions/errors";
import { logFunctions } from "../../language/functions/log";
import { inCidr, maskIp, subnet } from "./address";
import { browserOf, clientKind, systemOf } from "./agent";
import { bind, sql } from "./sql";
import { isAsset, logUnescape, refererHost, route, urlParam, urlPath } from "./url";

const statusClass = (status: Expr) =>
  sql`CASE WHEN ${status} >= 100 AND ${status} < 600 THEN concat(CAST(${status} DIV 100 AS STRING), 'xx') END`;

/** Each is given arguments that cost nothing to repeat. */
const EXPANSIONS: Readonly<Record<string, (...args: Expr[]) => Expr>> = {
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
  in_cidr: inCidr,
  subnet,
  mask_ip: maskIp,
};

/** A call of one of Blimp's own functions as Spark built-ins, or undefined if Spark has the function itself. */
export function expandLogFunction(name: string, args: readonly Expr[]): Expr | undefined {
  const params = logFunctions.find((entry) => entry.name === name.toLowerCase())?.params;
  if (!params) return undefined;
  const least = params.filter(({ optional }) => !optional).length;
  if (args.length < least || args.length > params.length)
    throw wrongArgumentCount(name, least < params.length ? `${least} to ${params.length}` : `${least}`, args.length);
  const converted = args.map((arg, i) => (params[i].type === "any" ? sql`try_cast(${arg} AS INT)` : asText(arg)));
  const expand = EXPANSIONS[name.toLowerCase()];
  if (args.every(isPlain)) return expand(...converted);
  // A call that is an argument is written once, so nesting adds sizes and does not multiply them.
  const fields = converted.flatMap((arg, i) => [sql`${`arg${i}`}`, arg]);
  return bind(call("named_struct", ...fields), (struct) =>
    expand(...converted.map((arg, i) => (arg.kind === "literal" ? arg : sql`${struct}[${`arg${i}`}]`))),
  );
}

const isPlain = ({ kind }: Expr) => kind === "column" || kind === "columnAt" || kind === "literal";

const asText = (arg: Expr) => (arg.kind === "literal" && arg.type.kind === "string" ? arg : cast(arg, STRING));
