import { type OriginKind, originByFunction } from "../../core/plan/origin";
import { pseudonymOf } from "./comparisons";
import type { Pseudonyms } from "./pseudonyms";

// The conditions and columns that TypeScript builds, as in `F.quote("user_id").eq("…")`. A paragraph need not parse,
// so these are read from its text.

const STRING = String.raw`(?:'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*")`;

/** The items of a list that come before the one in hand. */
export const EARLIER_ITEMS = String.raw`(?:\s*${STRING}\s*,)*`;

const METHOD_CALL = new RegExp(String.raw`\)\s*\.(\w+)\(\s*(?:F\.lit\()?\[?${EARLIER_ITEMS}\s*$`);
const WHOLE_MATCH = /^(eq|neq|equalTo|notEqual|eqNullSafe|isin)$/;
const PART_MATCH = /^(startsWith|endsWith|contains|like|ilike|rlike)$/i;
/** A column's name, or the SQL of `F.expr`. */
const COLUMN_TEXT = /(?<!lit\(["'])(?<=[(,]\s*["'])[^"'\n]+/g;
const WITH_COLUMN = /\.withColumn\(\s*["']([^"'\n]+)["'],((?:[^()]|\((?:[^()]|\([^()]*\))*\)){1,400})\)/g;
const WINDOW_KEYS = /\.(partitionBy|orderBy)\([^()]*\)/g;
/** What these give is a label or a path, whatever they read. */
const GIVES_PLAIN = /\b(when|url_path|route|referer_host)\(/;

/** The call, or chain of calls, with which the text ends. */
export function lastChain(code: string): string {
  const bare = code.replace(/(["'])[^"'\n]*\1/g, (text) => "x".repeat(text.length));
  let depth = 0;
  for (let at = bare.length - 1; at >= 0; at--) {
    if (bare[at] === ")") depth++;
    else if (depth > 0 && bare[at] === "(") depth--;
    else if (depth === 0 && !/^(\w|\s*\.)/.test(bare.slice(at))) return code.slice(at + 1);
  }
  return code;
}

function originOfChain(chain: string, names: Pseudonyms): OriginKind {
  if (GIVES_PLAIN.test(chain)) return "plain";
  const fixed = originByFunction(/^\s*F\.(\w+)\(/.exec(chain)?.[1] ?? "");
  if (fixed) return fixed;
  const words = (chain.replace(WINDOW_KEYS, "").match(COLUMN_TEXT) ?? []).flatMap(
    (text) => text.match(/[\w-]+/g) ?? [],
  );
  const origins = words.map((word) => names.originOfColumn(word));
  const isComputed = !/^[\w.\s]*\bcol(umn)?\([^()]*\)$/.test(chain);
  const isPersonal = (origin: OriginKind) =>
    origin === "user" || origin === "private" || (origin === "address" && isComputed);
  return origins.some(isPersonal) || chain.includes("url_param(") ? "private" : "plain";
}

/** Notes the columns that `withColumn` makes from personal ones. */
export function learnColumns(code: string, names: Pseudonyms): void {
  for (const [, name, chain] of code.matchAll(WITH_COLUMN)) names.learnColumn(name, originOfChain(chain, names));
}

/** Masks a string if it is what a personal column is compared with. `before` is the code that leads up to it. */
export function maskArgument(text: string, before: string, names: Pseudonyms): string {
  const call = METHOD_CALL.exec(before);
  if (!call) return text;
  const [, method] = call;
  const origin = originOfChain(lastChain(before.slice(0, call.index + 1)), names);
  if (method === "alias" || method === "as") names.learnColumn(text, origin);
  if (!WHOLE_MATCH.test(method) && !PART_MATCH.test(method)) return text;
  return pseudonymOf(text, [origin], WHOLE_MATCH.test(method), names) ?? text;
}

const NETWORK_MATCH = /((?:\bip_asn\((?:[^()]|\([^()]*\))*\)|\(["']asn["']\))\s*\.(\w+)\()([\d\s,[\]]+)/g;

/** Masks the numbers that a network's is compared with, as in `F.ip_asn("ip_address").eq(64500)`. */
export const maskNetworkNumbers = (code: string, names: Pseudonyms) =>
  code.replace(NETWORK_MATCH, (whole, call: string, method: string, numbers: string) =>
    WHOLE_MATCH.test(method) ? call + numbers.replace(/\d+/g, (digits) => `"${names.value(digits)}"`) : whole,
  );

const GIVEN_TEXT = /(?<=(?:=>|[?:]|\breturn)\s*\(?(["']))[^"'\\\n]+(?=\1)/g;

const BRANCH_TEXT = /(?<=\b(?:THEN|ELSE)\s+')[^'\\\n]+(?=')/gi;

/** The texts that a paragraph's UDFs, and the branches of its CASEs, give back. */
export function labelsIn(code: string): string[] {
  const bodies = code.match(/\budf(?:\.register)?\((?:[^\n]|\n[ \t}])*/g) ?? [];
  return [...bodies.flatMap((body) => body.match(GIVEN_TEXT) ?? []), ...(code.match(BRANCH_TEXT) ?? [])];
}
