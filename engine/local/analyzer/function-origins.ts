import { eitherOrigin, kindOf, type Origin, originByFunction } from "../../core/plan/origin";
import type { Typed } from "../../core/plan/typed";
import type { DataType } from "../../core/plan/types";

// What each function does to the origin of its arguments. One that is not listed here makes a personal value private,
// so a new function can at worst hide too much.

const names = (text: string) => new Set(text.split(/\s+/));

/** They count or add up, and give back no part of a value. */
const MEASURES = names(`count count_if regr_count approx_count_distinct sum try_sum avg try_avg stddev_samp stddev_pop
  var_samp var_pop skewness kurtosis corr covar_samp covar_pop grouping grouping_id row_number rank dense_rank
  percent_rank cume_dist ntile length octet_length bit_length instr locate position find_in_set levenshtein
  regexp_count regexp_instr size array_size array_position json_array_length`);

/** They give some of their arguments, or of their items, whole. */
const CHOICES = names(`min max first last any_value mode collect_list collect_set lag lead nth_value coalesce greatest
  least array array_append array_prepend array_insert array_repeat slice flatten array_remove array_compact
  array_distinct array_union array_intersect array_except array_min array_max sort_array make_valid_utf8 validate_utf8
  try_validate_utf8 client_ip`);

/** The other arguments only say which part of the first is given. */
const FROM_FIRST = names("min_by max_by filter array_sort [] get element_at try_element_at");

/** They give a list of pairs: a value of the first argument, and how often it occurs. */
const TALLIES = names("approx_top_k histogram_numeric");

const CASE_CHANGES = names("lower upper");
const TRIMS = names("trim ltrim rtrim btrim");
const ADDRESS_LISTS = names("split split_part substring_index array_join listagg");
const WITHOUT_QUERY = names("url_path route referer_host");
/** A query in the result still follows its question mark. */
const KEEPS_QUERY = names("concat concat_ws url_decode try_url_decode log_unescape left rpad");

export function holdsText(type: DataType): boolean {
  if (type.kind === "array") return holdsText(type.element);
  if (type.kind === "map") return holdsText(type.key) || holdsText(type.value);
  if (type.kind === "struct") return type.fields.some((field) => holdsText(field.type));
  return type.kind === "string" || type.kind === "binary";
}

/** The origin of a value of this type that was computed from these in some unknown way. */
export function computedOrigin(inputs: readonly Origin[], type: DataType): Origin {
  const kind = kindOf([...inputs]);
  // Statuses, sizes and times are what people cut out of lines as numbers.
  return type.kind === "boolean" || (kind === "untraced" && !holdsText(type)) ? "plain" : kind;
}

function literalOf(expr: Typed | undefined): unknown {
  if (expr?.kind === "cast") return literalOf(expr.input);
  return expr?.kind === "literal" ? expr.value : undefined;
}

const isQuestionMark = (pattern: unknown) => pattern === "\\?" || pattern === "[?]";

/** The usual ways to cut a query off. */
function dropsQuery(name: string, args: readonly Typed[]): boolean {
  const [, second, third] = args.map(literalOf);
  if (name === "split_part" || name === "substring_index") return second === "?" && third === 1;
  if (name.endsWith("parse_url")) return second === "PATH" || second === "HOST" || second === "PROTOCOL";
  if (name === "regexp_replace") return /^(\\\?|\[\?\])\.\*\$?$/.test(String(second)) && third === "";
  if (name === "regexp_extract") return /^\^?\(\[\^\\?\?#?\][*+]\)/.test(String(second)) && third === 1;
  return WITHOUT_QUERY.has(name);
}

/** The URL that `split(url, '\\?')[0]` is the start of. */
export function urlBeforeQuery(name: string, args: readonly Typed[]): Typed | undefined {
  const [list, index] = args;
  const first = name === "[]" || name === "get" ? 0 : name.endsWith("element_at") ? 1 : Number.NaN;
  if (list?.kind !== "call" || list.name !== "split" || literalOf(index) !== first) return undefined;
  return isQuestionMark(literalOf(list.args[1])) ? list.args[0] : undefined;
}

function textOrigin(name: string, args: readonly Typed[], origin: Origin): Origin | undefined {
  if (TRIMS.has(name) && args.length === 1) return origin;
  if (origin === "address") return ADDRESS_LISTS.has(name) ? origin : undefined;
  if (origin !== "url") return undefined;
  if (dropsQuery(name, args)) return "plain";
  const isStart = name === "substring" && [0, 1].includes(literalOf(args[1]) as number);
  return isStart || KEEPS_QUERY.has(name) ? origin : undefined;
}

/** For scalar, aggregate and window functions alike. `origins` has one for each of `args`. */
export function callOrigin(name: string, args: readonly Typed[], origins: readonly Origin[], type: DataType): Origin {
  if (MEASURES.has(name) || type.kind === "boolean") return "plain";
  const fixed = originByFunction(name);
  if (fixed) return fixed;
  if (name === "named_struct") return origins.filter((_, i) => i % 2 === 1);
  if (name === "transform") return origins[1];
  if (TALLIES.has(name)) return [origins[0], "plain"];
  if (FROM_FIRST.has(name)) return origins[0];
  const either = eitherOrigin(origins);
  if (CHOICES.has(name)) return either;
  // Quoted values are found by their spelling, which a change of case would hide.
  if (CASE_CHANGES.has(name) && either !== "quoting") return either;
  if (kindOf(either) !== "plain" && name === "url_param") return "private";
  return textOrigin(name, args, either) ?? computedOrigin(origins, type);
}
