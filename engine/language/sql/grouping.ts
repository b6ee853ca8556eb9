import type { Expr } from "../../core/plan/expr";
import { expression, expressions } from "./expression";
import type { Parser } from "./parser";

type Sets = readonly (readonly Expr[])[];
type Grouping = Readonly<{ groupBy: readonly Expr[] | "all"; sets?: readonly (readonly number[])[] }>;

const MOST_SETS = 4096;

/** What follows GROUP BY. */
export function groupBy(parser: Parser): Grouping {
  if (![",", "(", "."].includes(parser.peek(1).key) && parser.accept("ALL")) return { groupBy: "all" };
  let analytic = false;
  const items = parser.list(() => {
    const sets = acceptAnalytics(parser);
    analytic ||= sets !== undefined;
    return sets ?? [[expression(parser)]];
  });
  const keys = items.flat(2);
  if (analytic) return numbered(keys, product(parser, items));
  const singles = keys.map((key) => [key]);
  if (parser.accept("WITH", "ROLLUP")) return numbered(keys, rollup(singles));
  if (parser.accept("WITH", "CUBE")) return numbered(keys, cube(parser, singles));
  const sets = parser.at("GROUPING", "SETS") ? acceptAnalytics(parser) : undefined;
  return sets ? numbered([...keys, ...sets.flat()], sets) : { groupBy: keys };
}

function acceptAnalytics(parser: Parser): Sets | undefined {
  const members = () => parser.bracketedList(() => groupingSet(parser));
  if (parser.at("ROLLUP", "(") && parser.accept("ROLLUP")) return rollup(members());
  if (parser.at("CUBE", "(") && parser.accept("CUBE")) return cube(parser, members());
  if (!parser.accept("GROUPING", "SETS")) return undefined;
  return parser.nested(() => parser.bracketedList(() => acceptAnalytics(parser) ?? [groupingSet(parser)])).flat();
}

function groupingSet(parser: Parser): Expr[] {
  if (parser.accept("(", ")")) return [];
  const isList = parser.at("(") && [",", ")"].includes(parser.peek(parser.pastBrackets()).key);
  return isList ? parser.inBrackets(() => expressions(parser)) : [expression(parser)];
}

const rollup = (members: Sets): Sets => [...members.map((_, i) => members.slice(0, members.length - i).flat()), []];

function cube(parser: Parser, members: Sets): Sets {
  const choices = members.map((member) => [member, []]);
  return product(parser, choices);
}

/** Every way to join one set from each item. */
function product(parser: Parser, items: readonly Sets[]): Sets {
  if (items.reduce((count, sets) => count * sets.length, 1) > MOST_SETS) {
    const message = `This makes more than ${MOST_SETS} grouping sets.`;
    throw parser.error(
      parser.peek(-1),
      "GROUPING_SIZE_LIMIT_EXCEEDED",
      message,
      "List those you need in GROUPING SETS.",
    );
  }
  return items.reduce((joined, sets) => joined.flatMap((left) => sets.map((right) => [...left, ...right])), [[]]);
}

/** Equal for two spellings of one expression. */
function identity(expr: Expr): string {
  return JSON.stringify(expr, (key, value) => {
    if (key === "span") return undefined;
    if (key === "parts") return value.map((part: string) => part.toLowerCase());
    return typeof value === "bigint" ? String(value) : value;
  });
}

function numbered(keys: readonly Expr[], sets: Sets): Grouping {
  const groupBy: Expr[] = [];
  const byIdentity = new Map<string, number>();
  const indexes = new Map<Expr, number>();
  for (const key of new Set(keys)) {
    const name = identity(key);
    const index = byIdentity.get(name) ?? groupBy.push(key) - 1;
    byIdentity.set(name, index);
    indexes.set(key, index);
  }
  return { groupBy, sets: sets.map((set) => [...new Set(set.flatMap((key) => indexes.get(key) ?? []))]) };
}
