// `functions/log/address.ts`, in Spark's built-ins. An address is here the text of its 32 or 128 bits.

import { literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import {
  IPV4,
  LONGEST_ADDRESS,
  type Network,
  PRIVATE_NETWORKS,
  parseNetwork,
} from "../../language/functions/log/address";
import { bind, cases, lambda, NO_TEXT, sql } from "./sql";
import { trimmed } from "./url";

const MAPPED = "0".repeat(80) + "1".repeat(16);

/** Stands among the bits for a part that cannot be read. */
const BAD = "x";

function ipv4Bits(text: Expr): Expr {
  const byte = (digits: Expr) =>
    sql`if(try_cast(${digits} AS INT) < 256, lpad(conv(${digits}, 10, 2), 8, '0'), ${BAD})`;
  return sql`if(${text} RLIKE ${IPV4}, array_join(transform(split(${text}, '[.]'), ${lambda(byte)}), ''), ${BAD})`;
}

function groupsBits(text: Expr): Expr {
  const group = (part: Expr) =>
    sql`if(${part} RLIKE ${/^[\da-f]{1,4}$/i}, lpad(conv(${part}, 16, 2), 16, '0'), ${ipv4Bits(part)})`;
  return sql`if(${text} = '', '', array_join(transform(split(${text}, ':'), ${lambda(group)}), ''))`;
}

function ipv6Bits(text: Expr): Expr {
  return bind(sql`transform(split(${text}, '::'), ${lambda(groupsBits)})`, (halves) => {
    const missing = sql`128 - length(array_join(${halves}, ''))`;
    const fits = sql`if(size(${halves}) = 1, ${missing} = 0, size(${halves}) = 2 AND ${missing} > 0)`;
    return sql`if(${fits} AND NOT ${text} RLIKE '[.].*:', array_join(${halves}, repeat('0', ${missing})), ${BAD})`;
  });
}

export function addressBits(input: Expr): Expr {
  const bits = bind(sql`CASE WHEN length(${input}) <= ${LONGEST_ADDRESS} THEN ${trimmed(input)} END`, (text) => {
    const bare = sql`regexp_replace(regexp_replace(${text}, ${/^\[(.*)\](:\d+)?$/}, '$1'), ${/%[\w.-]+$/}, '')`;
    const ipv4 = bind(sql`substring_index(${text}, ':', 1)`, ipv4Bits);
    return sql`if(${text} RLIKE ${/^[\d.]+(:\d+)?$/}, ${ipv4}, ${bind(bare, ipv6Bits)})`;
  });
  return bind(bits, (all) =>
    cases(
      [
        [sql`contains(${all}, ${BAD})`, NO_TEXT],
        [sql`startswith(${all}, ${MAPPED})`, sql`substring(${all}, 97)`],
      ],
      all,
    ),
  );
}

const isIpv4 = (address: Expr) => sql`length(${address}) = 32`;

/** The first run of zeros that no longer one follows. */
const LONGEST_ZEROS = String.raw`\A(.*?):?\b(0(?::0)++)(?!.*\b\2:0):?(.*)`;

/** The address with all but its first bits set to zero. */
export function prefixText(address: Expr, count: Expr): Expr {
  return bind(sql`rpad(substring(${address}, 1, ${count}), length(${address}), '0')`, (bits) => {
    const parts = (width: number, base: number, between: string) => {
      const part = lambda((digits) => sql`conv(${digits}, 2, ${base})`);
      return sql`array_join(transform(regexp_extract_all(${bits}, ${`.{${width}}`}, 0), ${part}), ${between})`;
    };
    return sql`if(${isIpv4(bits)}, ${parts(8, 10, ".")}, regexp_replace(lower(${parts(16, 16, ":")}), ${LONGEST_ZEROS}, '$1::$3'))`;
  });
}

export const maskIp = (ip: Expr) =>
  bind(addressBits(ip), (address) => prefixText(address, sql`if(${isIpv4(address)}, 24, 48)`));

export function subnet(ip: Expr, ...lengths: Expr[]): Expr {
  const [ipv4, ipv6] = [lengths[0] ?? literal(24), lengths.at(-1) ?? literal(64)];
  return bind(addressBits(ip), (address) => {
    const count = sql`if(${isIpv4(address)}, ${ipv4}, ${ipv6})`;
    return sql`CASE WHEN ${ipv4} IS NOT NULL AND ${ipv6} IS NOT NULL AND ${count} >= 0 AND ${count} <= length(${address})
      THEN concat(${prefixText(address, count)}, '/', CAST(${count} AS STRING)) END`;
  });
}

const BITS = /^([^/]*)(?:\/(\d{1,3}))?$/;

const prefixBits = ({ address, bits }: Network) =>
  address
    .map((group) => group.toString(2).padStart(16, "0"))
    .join("")
    .slice(0, bits);

/** A network's bits, with a `_` for each that is free. */
function networkMask(cidr: Expr): Expr {
  if (cidr.kind === "literal" && typeof cidr.value === "string") {
    const network = parseNetwork(cidr.value);
    if (!network) return NO_TEXT;
    return literal(prefixBits(network).padEnd(network.address.length * 16, "_"));
  }
  const group = (index: number) => sql`regexp_extract(${trimmed(cidr)}, ${BITS}, ${index})`;
  return bind(group(1), (base) =>
    bind(addressBits(base), (address) => {
      // Only a bare IPv6 address counts its length from the start of the mapping.
      const isMapped = sql`${isIpv4(address)} AND ${base} RLIKE ${/^(?:[\da-f]*:){2}[\da-f:.]*$/i}`;
      return bind(
        sql`coalesce(try_cast(${group(2)} AS INT) - if(${isMapped}, 96, 0), length(${address}))`,
        (count) =>
          sql`CASE WHEN ${count} >= 0 AND ${count} <= length(${address})
            THEN rpad(substring(${address}, 1, ${count}), length(${address}), '_') END`,
      );
    }),
  );
}

export const inCidr = (ip: Expr, cidr: Expr) =>
  sql`CASE WHEN ${ip} IS NOT NULL THEN coalesce(${addressBits(ip)}, '') LIKE ${networkMask(cidr)} END`;

/** Whether an address's bits start with those of any of these networks. */
export function isInAny(bits: Expr, networks: readonly string[]): Expr {
  const patterns = networks
    .flatMap((text) => parseNetwork(text) ?? [])
    .map((network) => `${prefixBits(network)}.{${network.address.length * 16 - network.bits}}`);
  return sql`${bits} RLIKE ${`\\A(?:${patterns.join("|")})\\z`}`;
}

export const isPrivateIp = (ip: Expr) =>
  sql`CASE WHEN ${ip} IS NOT NULL THEN ${isInAny(sql`coalesce(${addressBits(ip)}, '')`, PRIVATE_NETWORKS)} END`;
