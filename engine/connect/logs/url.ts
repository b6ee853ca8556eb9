// `functions/log/url.ts` and `unescape.ts`, in Spark's built-ins.

import type { Expr } from "../../core/plan/expr";
import { CONTROLS } from "../../language/functions/log/unescape";
import * as url from "../../language/functions/log/url";
import { javaPattern, SPACES } from "./java-regex";
import { anyOf, bind, cases, lambda, sql } from "./sql";

const ORIGIN = `(?>${javaPattern(url.ORIGIN)})`;

export const urlPath = (target: Expr) =>
  sql`if(${target} RLIKE ${`${ORIGIN}(?!/)`}, '/', regexp_extract(${target}, ${`${ORIGIN}?+([^?#]*)`}, 1))`;

/** Java gives one U+FFFD for the bytes of a surrogate, and browsers one for each. */
const percentDecoded = (text: Expr) => sql`try_url_decode(regexp_replace(${text}, ${/%ed(?=%[ab][\da-f])/i}, '%FF'))`;

const formDecoded = (text: Expr) => percentDecoded(sql`regexp_replace(${text}, ${/%(?![\da-f]{2})/i}, '%25')`);

export function urlParam(target: Expr, name: Expr): Expr {
  const pairs = sql`split(regexp_extract(${target}, ${/^[^?#]*\?([^#]*)/}, 1), '&')`;
  const isNamed = (pair: Expr) =>
    sql`${pair} <> '' AND ${formDecoded(sql`substring_index(${pair}, '=', 1)`)} = ${name}`;
  return formDecoded(sql`regexp_extract(get(filter(${pairs}, ${lambda(isNamed)}), 0), '(?s)=(.*)', 1)`);
}

const withoutEnd = (text: Expr, end: Expr) => sql`substring(${text}, 1, length(${text}) - length(${end}))`;

const plainPath = (target: Expr) =>
  bind(urlPath(target), (path) =>
    withoutEnd(path, sql`regexp_extract(substring_index(${path}, '/', -1), ${String.raw`(?s);[\w.-]+=.*`}, 0)`),
  );

const isId = (text: Expr) =>
  anyOf([
    sql`${text} RLIKE ${[url.NUMBER, url.UUID, url.HEX].map(javaPattern).join("|")}`,
    sql`${text} RLIKE ${url.TOKEN} AND regexp_count(${text}, ${/\d[a-z]/i}) >= 3`,
  ]);

const routeSegment = (segment: Expr) =>
  bind(
    sql`regexp_extract(${segment}, ${url.EXTENSION}, 0)`,
    (extension) => sql`if(${bind(withoutEnd(segment, extension), isId)}, concat(':id', ${extension}), ${segment})`,
  );

export const route = (target: Expr) =>
  bind(
    plainPath(target),
    (path) =>
      sql`if(${path} RLIKE ${url.ERROR_PAGE}, ${path}, array_join(transform(split(${path}, '/'), ${lambda(routeSegment)}), '/'))`,
  );

export const isAsset = (target: Expr) =>
  bind(
    plainPath(target),
    (path) =>
      sql`contains(${path}, '.') AND lower(substring_index(${path}, '.', -1)) IN (${[...url.ASSET_EXTENSIONS]})`,
  );

export const trimmed = (text: Expr) => sql`btrim(${text}, ${SPACES})`;

export function refererHost(referer: Expr): Expr {
  return bind(trimmed(referer), (text) => {
    const hasScheme = sql`${text} RLIKE ${url.SCHEME}`;
    const authority = sql`regexp_extract(${text}, ${String.raw`${javaPattern(url.SCHEME)}?+([^/?#\\]*)`}, 1)`;
    const hostAndPort = sql`if(${hasScheme}, substring_index(${authority}, '@', -1), ${authority})`;
    return bind(
      sql`regexp_extract(${hostAndPort}, ${url.HOST_AND_PORT}, 1)`,
      (host) =>
        sql`CASE WHEN ${host} <> '' AND (${hasScheme} OR ${host} RLIKE ${url.DOMAIN})
          THEN regexp_replace(lower(${host}), ${/\.$/}, '') END`,
    );
  });
}

/** Cuts text into escapes and the stretches between them. A pair of surrogates is one escape. */
const PIECE = String.raw`(?:\\x\p{XDigit}{2})++|\\u[dD][89abAB]\p{XDigit}{2}\\u[dD][c-fC-F]\p{XDigit}{2}|\\u\p{XDigit}{4}|\\["\\bfnrtv]|[^\\]++|\\`;

function unescapedPiece(piece: Expr): Expr {
  const [letters, controls] = [Object.keys(CONTROLS).join(""), Object.values(CONTROLS).join("")];
  return cases(
    [
      [sql`NOT startswith(${piece}, ${"\\"}) OR length(${piece}) = 1`, piece],
      [sql`startswith(${piece}, ${"\\x"})`, percentDecoded(sql`replace(${piece}, ${"\\x"}, '%')`)],
      // Spark's text is UTF-8, which cannot hold half of a pair.
      [sql`${piece} RLIKE ${/^\\ud[89a-f]..$/i}`, "\uFFFD"],
      [sql`startswith(${piece}, ${"\\u"})`, sql`decode(unhex(replace(${piece}, ${"\\u"}, '')), 'UTF-16BE')`],
    ],
    sql`translate(substring(${piece}, 2), ${letters}, ${controls})`,
  );
}

export const logUnescape = (text: Expr) =>
  sql`array_join(transform(regexp_extract_all(${text}, ${PIECE}, 0), ${lambda(unescapedPiece)}), '')`;
