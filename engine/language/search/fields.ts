import { call, column, literal } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { sameName } from "../../core/plan/names";
import { suggest } from "../../core/plan/suggest";
import { BIGINT, type DataType, type Field, STRING } from "../../core/plan/types";

// What the name before a colon stands for.

export type Columns = readonly Pick<Field, "name" | "type">[];

/** Rows from files can be searched by these hidden columns too. */
export const POSITION_COLUMNS: Columns = [
  { name: "_file", type: STRING },
  { name: "_line", type: BIGINT },
  { name: "_raw", type: STRING },
];

/**
 * An `address` takes networks too, a `status` takes classes such as `5xx`, and a `path` never has a query. A `country`
 * is a code of two letters, and an `asn` a number, which may have `AS` before it.
 */
type Role = "address" | "status" | "path" | "country" | "asn";

export type SearchField = Readonly<{ expr: Expr; type: DataType; role?: Role }>;

/** A place is the visitor's, which a proxy's address does not tell. A CDN is the peer's, whoever the client is. */
type Whose = "visitor" | "peer";

type ShortName = Readonly<{ column: string; through?: string; role?: Role; of?: Whose }>;

export const SHORT_NAMES: ReadonlyMap<string, ShortName> = new Map<string, ShortName>([
  ["ip", { column: "ip_address", role: "address" }],
  ["status", { column: "response_code", role: "status" }],
  ["path", { column: "endpoint", through: "url_path", role: "path" }],
  ["route", { column: "endpoint", through: "route", role: "path" }],
  ["agent", { column: "user_agent" }],
  ["country", { column: "ip_address", through: "ip_country", role: "country", of: "visitor" }],
  ["city", { column: "ip_address", through: "ip_city", of: "visitor" }],
  ["asn", { column: "ip_address", through: "ip_asn", role: "asn" }],
  ["org", { column: "ip_address", through: "ip_org" }],
  ["cdn", { column: "ip_address", through: "cdn_name", of: "peer" }],
  ["bot", { column: "user_agent", through: "bot_name" }],
  ["purpose", { column: "user_agent", through: "bot_purpose" }],
  ["probe", { column: "endpoint", through: "probe_kind" }],
]);

const named = (columns: Columns, name: string) => columns.find((each) => sameName(each.name, name));

/** The short names that these columns allow, and then their own. */
export function searchNames(columns: Columns): string[] {
  const short = [...SHORT_NAMES].filter(([, each]) => named(columns, each.column)).map(([name]) => name);
  return [...new Set([...short, ...columns.map(({ name }) => name)])];
}

function roleOf(name: string): Role | undefined {
  const isIt = ([short, each]: [string, ShortName]) => sameName(short, name) || sameName(each.column, name);
  return [...SHORT_NAMES].find((entry) => !entry[1].through && isIt(entry))?.[1].role;
}

function structField(parts: readonly string[], columns: Columns): SearchField | undefined {
  let type: DataType | undefined = named(columns, parts[0])?.type;
  for (const part of parts.slice(1)) type = type?.kind === "struct" ? named(type.fields, part)?.type : undefined;
  return type && { expr: { kind: "column", parts }, type };
}

function addressOf(whose: Whose, columns: Columns): Expr {
  const [address, none] = [column("ip_address"), literal(null)];
  if (whose === "peer")
    return named(columns, "proxy_address") ? call("nvl", column("proxy_address"), address) : address;
  const header = named(columns, "forwarded_for") ? column("forwarded_for") : none;
  return call("if", call("isnull", call("proxy_name", address, header)), address, none);
}

/** A column of that very name comes before a short name. */
export function findField(name: string, columns: Columns): SearchField | undefined {
  const own = named(columns, name);
  if (own) return { expr: column(own.name), type: own.type, role: roleOf(own.name) };
  const short = SHORT_NAMES.get(name.toLowerCase());
  const source = short && named(columns, short.column);
  if (!source) return structField(name.split("."), columns);
  const { through, role, of } = short;
  const expr = of ? addressOf(of, columns) : column(source.name);
  if (!through) return { expr, type: source.type, role };
  return { expr: call(through, expr), type: role === "asn" ? BIGINT : STRING, role };
}

export function unknownField(name: string, columns: Columns): BlimpError {
  const short = SHORT_NAMES.get(name.toLowerCase());
  const choices = suggest(name, searchNames(columns)) ?? "";
  return new BlimpError({
    code: "UNRESOLVED_COLUMN.WITH_SUGGESTION",
    message: short
      ? `"${name}" searches the column ${short.column}, which these rows lack.`
      : `There is no column "${name}" to search.`,
    hint: `${choices} To look for text with a colon, put it in quotes.`.trim(),
  });
}
