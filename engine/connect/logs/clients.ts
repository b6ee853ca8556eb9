// `functions/log/ranges.ts`, `bots.ts` and `probes.ts`, in Spark's built-ins.

import type { Expr } from "../../core/plan/expr";
import type { Settings } from "../../core/plan/settings";
import { cdnRanges, crawlerOperators } from "../../language/functions/log/added-ranges";
import { CONTACT } from "../../language/functions/log/agent";
import { botPatterns, NAME, UNLISTED } from "../../language/functions/log/bots";
import { INTERNAL_RANGES } from "../../language/functions/log/known-ranges";
import * as probes from "../../language/functions/log/probes";
import type { NamedRanges } from "../../language/functions/log/ranges";
import { addressBits, isInAny } from "./address";
import { clientKind, readable } from "./agent";
import { bind, cases, NO_TEXT, sql } from "./sql";
import { isAsset, urlPath } from "./url";

const ownerAmong = (lists: readonly NamedRanges[], ip: Expr) =>
  bind(addressBits(ip), (bits) => cases(lists.map(({ name, networks }) => [isInAny(bits, networks), name])));

export const cdnName = (settings: Settings, ip: Expr) => ownerAmong(cdnRanges(settings), ip);

export const botOperator = (settings: Settings, ip: Expr) => ownerAmong(crawlerOperators(settings), ip);

const firstMatch = (text: Expr, pattern: RegExp) => sql`nullif(regexp_extract(${text}, ${pattern}, 0), '')`;

function botText(agent: Expr): Expr {
  const found = bind(readable(agent), (text) => {
    const unlisted = firstMatch(sql`regexp_replace(${text}, ${CONTACT}, '')`, UNLISTED);
    return bind(sql`regexp_extract(${text}, ${botPatterns().listed}, 0)`, (listed) =>
      cases([[sql`${listed} <> ''`, listed]], unlisted),
    );
  });
  return cases([[sql`${clientKind(agent)} <> 'browser'`, found]]);
}

export const botName = (agent: Expr) => bind(botText(agent), (text) => firstMatch(text, NAME));

export function botPurpose(agent: Expr): Expr {
  return bind(botText(agent), (text) => {
    const listed = botPatterns().purposes.map(
      ({ purpose, pattern }) => [sql`${text} RLIKE ${pattern}`, purpose] as const,
    );
    return cases([[sql`${text} IS NULL`, NO_TEXT], ...listed], "other");
  });
}

export function botSource(settings: Settings, agent: Expr, ip: Expr): Expr {
  const proxies = [...cdnRanges(settings), INTERNAL_RANGES].flatMap(({ networks }) => networks);
  const source = (name: Expr, bits: Expr) => {
    const byOperator = crawlerOperators(settings).map(({ crawlers, confined, networks }) => {
      const outside = confined ? [[sql`${name} RLIKE ${confined}`, "elsewhere"] as const] : [];
      return [
        sql`${name} RLIKE ${crawlers}`,
        cases([[isInAny(bits, networks), "operator"], ...outside], "unknown"),
      ] as const;
    });
    return cases([[sql`${bits} IS NULL OR ${isInAny(bits, proxies)}`, "unknown"], ...byOperator], "unknown");
  };
  return bind(botName(agent), (name) =>
    cases([[sql`${name} IS NOT NULL`, bind(addressBits(ip), (bits) => source(name, bits))]]),
  );
}

function decoded(text: Expr): Expr {
  let result = text;
  for (const [pattern, spelling] of probes.RESPELLINGS)
    result = sql`regexp_replace(${result}, ${pattern}, ${spelling})`;
  for (let round = 0; round < probes.DECODINGS; round++) {
    result = sql`url_decode(regexp_replace(${result}, ${/%(?![0-7][\da-f])/i}, '%25'))`;
  }
  return sql`lower(${result})`;
}

export function probeKind(endpoint: Expr): Expr {
  const kind = (start: Expr, parts: Readonly<Record<probes.ProbeRule["part"], Expr>>) =>
    cases(
      probes.PROBE_RULES.map(({ kind, part, pattern, unless, skipsAssets }) => {
        let fits = sql`${parts[part]} RLIKE ${pattern}`;
        if (unless) fits = sql`${fits} AND NOT ${parts[part]} RLIKE ${unless}`;
        if (skipsAssets) fits = sql`${fits} AND NOT ${isAsset(start)}`;
        return [fits, kind];
      }),
    );
  return bind(sql`substring(${endpoint}, 1, ${probes.LONGEST_TARGET})`, (start) =>
    bind(decoded(start), (target) => bind(decoded(urlPath(start)), (path) => kind(start, { target, path }))),
  );
}
