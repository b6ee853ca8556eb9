// `functions/log/forwarded.ts`, in Spark's built-ins.

import type { Expr } from "../../core/plan/expr";
import { notOnSpark } from "../../core/plan/refusals";
import type { Settings } from "../../core/plan/settings";
import { ANY_ADDRESS, BETWEEN_HOPS, NO_PEERS, trustedNetworks } from "../../language/functions/log/forwarded";
import { addressBits, isInAny, isPrivateIp, prefixText } from "./address";
import { cdnName } from "./clients";
import { bind, lambda, sql } from "./sql";

export function clientIp(settings: Settings, peer: Expr, header: Expr, further?: Expr): Expr {
  if (further && further.kind !== "literal") {
    throw notOnSpark(
      "client_ip with computed networks",
      "they must be known before the query is sent",
      "Give them as plain text.",
    );
  }
  const networks = trustedNetworks(settings, String(further?.value ?? ""));
  const isTrusted = (bits: Expr) => sql`coalesce(${isInAny(bits, networks)}, false)`;
  const hops = sql`reverse(array_remove(split(${header}, ${BETWEEN_HOPS}), ''))`;
  // The walk ends at the first hop that is not trusted. If that is junk, the hop before it is the client.
  const walked = bind(sql`transform(${hops}, ${lambda(addressBits)})`, (chain) => {
    const trust = sql`concat(transform(${chain}, ${lambda(isTrusted)}), array(false))`;
    return sql`try_element_at(array_compact(slice(${chain}, 1, CAST(array_position(${trust}, false) AS INT))), -1)`;
  });
  const client = bind(walked, (bits) => prefixText(bits, sql`length(${bits})`));
  const isVouched = sql`coalesce(${peer}, '-') IN (${NO_PEERS}) OR ${isTrusted(addressBits(peer))}`;
  return sql`coalesce(CASE WHEN ${isVouched} THEN ${client} END, ${peer})`;
}

export const forwardsOthers = (ip: Expr, header: Expr) =>
  sql`coalesce(${header} RLIKE ${ANY_ADDRESS} AND NOT contains(${header}, coalesce(${ip}, '-')), false)`;

export const proxyName = (settings: Settings, ip: Expr, header: Expr) =>
  sql`coalesce(${cdnName(settings, ip)}, CASE
    WHEN ${isPrivateIp(ip)} THEN 'private address'
    WHEN ${forwardsOthers(ip, header)} THEN 'other proxy' END)`;
