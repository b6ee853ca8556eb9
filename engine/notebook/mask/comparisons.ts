import { comparedGroups, couldName, isMatch, literalsIn, textsOf } from "../../core/plan/comparisons";
import { BlimpError } from "../../core/plan/errors";
import type { Expr } from "../../core/plan/expr";
import { findAll, partsOf } from "../../core/plan/expr-walk";
import { kindOf, type OriginKind, originByFunction } from "../../core/plan/origin";
import type { Plan } from "../../core/plan/plan";
import { isNumeric } from "../../core/plan/types";
import { nodesOf, ownExprs } from "../../core/plan/walk";
import { parseExpression, parseStatements, type Scope } from "../../language/sql/parse";
import { headerOf, withoutHeader } from "../document/header";
import { isCommonWord, type Pseudonyms } from "./pseudonyms";
import { isHarmless, isUrl } from "./shapes";

// Values that SQL compares with something computed from a personal column, as in `quote(user_id) = '…'`. The code may
// have no output, and so no traced origins. Its columns are therefore judged by their names.

const ORDERINGS = new Set(["<", "<=", ">", ">=", "between"]);
const CONDITIONS = new Set(["and", "or", "not", "isnull", "isnotnull", "in_cidr"]);
const WITHOUT_QUERY = new Set(["url_path", "route", "referer_host"]);

/** What they make of a URL can still be read as one, or as a piece of its path, which code needs in order to run. */
const URL_CUTS = new Set(
  `split split_part substr substring substring_index left right regexp_extract regexp_replace replace element_at get
  try_element_at parse_url try_parse_url lower upper trim coalesce concat url_decode log_unescape min max lag lead
  first first_value last last_value nth_value any_value mode min_by max_by collect_list collect_set explode array
  sort_array slice array_join concat_ws nvl ifnull nullif`.split(/\s+/),
);

const HOLE = /\$?\$\{[^{}\n]*\}/g;

/** Every name is a view, since the text is only to be read. */
const ANY_VIEW: Scope = { view: () => ({ kind: "local", schema: [], rows: [] }), viewNames: () => [] };

function orNothing<T>(parse: () => T[]): T[] {
  try {
    return parse();
  } catch (error) {
    if (error instanceof BlimpError) return [];
    throw error;
  }
}

const exprsOfPlan = (plan: Plan): Expr[] => nodesOf(plan).flatMap(ownExprs);

/** There are none if the text is not SQL. */
function exprsIn(sql: string): Expr[] {
  const exprs = orNothing(() => [parseExpression(sql)]);
  const subqueries = findAll(exprs, "subquery").flatMap(({ plan }) => exprsOfPlan(plan));
  if (exprs.length > 0) return [...exprs, ...subqueries];
  return orNothing(() => [...parseStatements(sql, ANY_VIEW)]).flatMap((statement) =>
    "plan" in statement && statement.plan ? exprsOfPlan(statement.plan) : [],
  );
}

/** A cut at one of these characters reaches into the query. */
const cutsQuery = (args: readonly Expr[]) =>
  args.some((arg) => arg.kind === "literal" && /[=&]|^QUERY$/.test(String(arg.value)));

function originOf(expr: Expr, names: Pseudonyms): OriginKind {
  const among = (parts: readonly Expr[]): OriginKind => {
    const kinds = [...new Set(parts.map((part) => originOf(part, names)))].filter((kind) => kind !== "plain");
    return kinds.length === 1 ? kinds[0] : kindOf(kinds);
  };
  if (expr.kind === "column") return names.originOfColumn(expr.parts.at(-1) ?? "");
  if (expr.kind === "case") return among([...expr.branches.map(({ value }) => value), expr.otherwise ?? []].flat());
  if (expr.kind === "over") return originOf(expr.input, names);
  if (expr.kind !== "call") return among(partsOf(expr));
  const { name, args } = expr;
  const fixed = originByFunction(name.toLowerCase());
  if (fixed) return fixed;
  if (name === "if") return among(args.slice(1));
  if (CONDITIONS.has(name) || WITHOUT_QUERY.has(name)) return "plain";
  const kind = among(args);
  if (kind === "url") return URL_CUTS.has(name) && !cutsQuery(args) ? kind : "private";
  if (kind === "line") return "untraced";
  return kind === "address" || kind === "user" || name === "url_param" ? "private" : kind;
}

/** It is private, however few digits it has. */
function isNetworkNumber(expr: Expr): boolean {
  if (expr.kind === "cast") return isNetworkNumber(expr.input);
  const name = expr.kind === "column" ? expr.parts.at(-1) : expr.kind === "call" && expr.name;
  return /^(ip_)?asn$/i.test(name || "");
}

/** Undefined if the text can stay. Addresses and URLs are left to the patterns that know their shapes. */
export function pseudonymOf(text: string, origins: readonly OriginKind[], isWhole: boolean, names: Pseudonyms) {
  const isPersonal = origins.includes("user") || origins.includes("private");
  // A part that was cut out of a line may be a name, or as well a method or a status.
  const isFromLine = isWhole && origins.includes("untraced") && couldName(text) && !isHarmless(text) && !isUrl(text);
  const hasValue = isWhole ? /[\p{L}\p{N}]/u.test(text) : /[\p{L}\p{N}]{3}/u.test(text);
  if (!(isPersonal || isFromLine) || !hasValue || isCommonWord(text)) return undefined;
  return origins.includes("user") ? names.user(text) : names.seek(text);
}

/** A value that `operand` must equal, for SQL around them that may not parse. */
export function maskOperandValue(operand: string, text: string, names: Pseudonyms): string | undefined {
  const origins = orNothing(() => [parseExpression(operand)]).map((expr) => originOf(expr, names));
  return pseudonymOf(text, origins, true, names);
}

/** If it `hasHoles`, the literals that hold one are code, and stay. */
export function maskComparisons(sql: string, names: Pseudonyms, hasHoles: boolean): string {
  if (!/[('"=]|\bas\b/i.test(sql)) return sql;
  // Offsets stay as they are, so that the parser's spans are places in `sql`.
  const filled = hasHoles ? sql.replace(HOLE, (hole) => "x".repeat(hole.length)) : sql;
  const exprs = exprsIn(withoutHeader(filled, headerOf(filled)));
  for (const alias of findAll(exprs, "alias")) names.learnColumn(alias.names[0], originOf(alias.input, names));

  const edits = new Map<number, Readonly<{ end: number; name: string }>>();
  for (const call of findAll(exprs, "call").filter(({ name }) => isMatch(name) || ORDERINGS.has(name))) {
    const isWhole = ["=", "<=>", "in"].includes(call.name);
    for (const operands of comparedGroups(call.args)) {
      const origins = operands.map((operand) => originOf(operand, names));
      for (const { value, type, span } of operands.flatMap(literalsIn)) {
        const [text] = textsOf(value);
        if (!span || text === undefined) continue;
        if (sql.slice(span.start, span.end) !== filled.slice(span.start, span.end)) continue;
        // Of other numbers than a network's, only a traced plan can tell a hash from a count.
        const isText = type.kind === "string" || type.kind === "binary";
        const maskNumber = operands.some(isNetworkNumber) ? names.value : (digits: string) => names.ofString(digits);
        const traced = isNumeric(type) && isWhole ? maskNumber(text) : undefined;
        const name = isText ? pseudonymOf(text, origins, isWhole, names) : traced;
        if (name !== undefined && name !== text) edits.set(span.start, { end: span.end, name });
      }
    }
  }
  const lastFirst = [...edits].sort(([a], [b]) => b - a);
  return lastFirst.reduce((text, [start, { end, name }]) => `${text.slice(0, start)}'${name}'${text.slice(end)}`, sql);
}
