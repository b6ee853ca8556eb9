/**
 * What a column's values were made from, as far as a visitor's privacy goes. Outputs save these names for ever.
 *
 * - `plain`: nothing that is known to name a visitor: counts, times, methods, paths without their query.
 * - `address`, `user`: client addresses or host names, and user names.
 * - `url`: request targets or referers, from their first character on.
 * - `line`: whole lines of a log.
 * - `private`: computed from addresses, user names or queries, in a way that leaves no telling which part is which.
 * - `untraced`: text that the user's code made, or cut out of a line. It could be anything.
 * - `quoting`: text that Blimp wrote, such as a finding's summary. It is plain but for the values that `quoted` lists.
 * - `pattern`: an error log's messages with their variable parts blanked. A bare word in one may still be a name.
 */
export const ORIGIN_KINDS = [
  "plain",
  "address",
  "user",
  "url",
  "line",
  "private",
  "untraced",
  "quoting",
  "pattern",
] as const;

export type OriginKind = (typeof ORIGIN_KINDS)[number];

/** A struct has an origin for each field. An array has that of its items. */
export type Origin = OriginKind | Origin[];

export type TracedValue = { text: string; origin: OriginKind };

export type Origins = {
  columns: Origin[];
  /** Closer origins, for the rows in which the column at `by` holds one of these labels. */
  labelled?: { by: number; cases: { label: string; columns: Origin[] }[] };
  /** Values that the query compared a personal column with. A pivot names its columns so, and code mentions them. */
  compared?: TracedValue[];
  /** The personal values inside the `quoting` columns, as they are spelt there. */
  quoted?: TracedValue[];
};

/** One kind that is safe for all the parts of a value. */
export function kindOf(origin: Origin): OriginKind {
  if (typeof origin === "string") return origin;
  const kinds = new Set(origin.map(kindOf));
  kinds.delete("plain");
  if (kinds.size === 0) return "plain";
  return [...kinds].every((kind) => kind === "untraced" || kind === "line") ? "untraced" : "private";
}

/** The origin of a value that is any one of these. */
export function eitherOrigin(origins: readonly Origin[]): Origin {
  const personal = origins.filter((origin) => kindOf(origin) !== "plain");
  const [first = "plain"] = personal;
  if (personal.every((origin) => origin === first)) return first;
  if (Array.isArray(first) && personal.every((origin) => Array.isArray(origin) && origin.length === first.length)) {
    return first.map((_, i) => eitherOrigin(personal.map((origin) => origin[i] as Origin)));
  }
  return kindOf(personal);
}

/** They give one of a few labels, each of which many visitors share. */
const LABELS = new Set(["cdn_name", "bot_operator", "bot_source", "probe_kind", "ip_country"]);

/** They narrow down where a visitor is. */
const WHEREABOUTS = new Set(["ip_city", "ip_asn", "ip_org"]);

/** The origin of what a function gives, if that is the same whatever it is given. */
export function originByFunction(name: string): OriginKind | undefined {
  if (LABELS.has(name)) return "plain";
  return WHEREABOUTS.has(name) ? "private" : undefined;
}

const ending = (words: string) => new RegExp(`(^|_)(${words.trim().split(/\s+/).join("|")})(_\\d+)?$`);

const BY_NAME: readonly (readonly [RegExp, OriginKind])[] = [
  [ending("user_?agent method protocol"), "plain"],
  [/cookie|authorization|passw|(^|_)arg_|(^|_)(token|session|secret|api_?key)(_?id)?$/, "private"],
  [ending("city city_name asn (as|asn|ip)_org"), "private"],
  [ending("args query query_string querystring params headers? request_body dn"), "private"],
  [
    ending(`ip ips ipv[46] (client|remote|real|src|source)_?ip ip_?address addr address addresses forwarded forwarded_?for
      xff client clients (client|remote)_?(host|name) hostname peer socket rdns`),
    "address",
  ],
  [
    ending(`users? user_?(id|name) uid ident login logname e_?mail requester visitor
      (client|customer|account|visitor)_id`),
    "user",
  ],
  [ending("endpoint url uri uri_stem path target request request_line referr?er location"), "url"],
  [/^(raw|line|text|message|log)$/, "line"],
  [/^pattern$/, "pattern"],
];

const NUMBERED_VISITOR = ending("ip uid asn (user|client|customer|account|visitor)_?id");

/** What a column's name says it holds, if it says. Numbers called `users` or `clients` are counts, and not names. */
export function originByName(name: string, isText: boolean): OriginKind | undefined {
  const words = name.replace(/([a-z\d])([A-Z])/g, "$1_$2").match(/[\p{L}\p{N}]+/gu) ?? [];
  const snake = words.join("_").toLowerCase();
  if (!isText && (!NUMBERED_VISITOR.test(snake) || /count|distinct|unique|(^|_)(per|by)_/.test(snake)))
    return undefined;
  return BY_NAME.find(([pattern]) => pattern.test(snake))?.[1];
}

/** For a column that no plan explains. Its name may say that it is personal, but is not believed that it is a URL. */
export function untracedOrigin(name: string, isText: boolean): OriginKind {
  const named = originByName(name, isText);
  if (named && named !== "url" && named !== "line" && named !== "pattern") return named;
  return isText ? "untraced" : "plain";
}
