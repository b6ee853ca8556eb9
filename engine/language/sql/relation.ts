import { ONE_ROW } from "../../core/plan/build";
import type { JoinType, Plan } from "../../core/plan/plan";
import { expression } from "./expression";
import { atTableAlias } from "./lookahead";
import type { Parser } from "./parser";
import { pivot, unpivot } from "./pivot";
import { generatorCall, table } from "./table";

type Join = Extract<Plan, { kind: "join" }>;

export function fromClause(parser: Parser): Plan {
  const joined = parser.chain(relation(parser), (left) => {
    if (!parser.accept(",")) return undefined;
    // As in Spark, `a, b JOIN c` joins c to both a and b.
    const lateral = parser.accept("LATERAL") || undefined;
    return suffixes(parser, simplified({ kind: "join", left, right: table(parser), type: "inner", lateral }));
  });
  return parser.chain(lateralViews(parser, joined), (input) => reshaped(parser, input));
}

export const relation = (parser: Parser): Plan => suffixes(parser, table(parser));

const suffixes = (parser: Parser, first: Plan) => parser.chain(first, (left) => relationSuffix(parser, left));

/** The join, PIVOT or UNPIVOT that comes next, if one does. */
export const relationSuffix = (parser: Parser, left: Plan) => reshaped(parser, left) ?? join(parser, left);

function reshaped(parser: Parser, input: Plan): Plan | undefined {
  if (parser.at("PIVOT")) return pivot(parser, input);
  return parser.at("UNPIVOT") ? unpivot(parser, input) : undefined;
}

function join(parser: Parser, left: Plan): Plan | undefined {
  const first = parser.peek();
  const natural = parser.accept("NATURAL");
  const type = joinType(parser);
  if (!natural && !type && !parser.at("JOIN")) return undefined;
  parser.expect("JOIN");
  const span = parser.spanFrom(first);
  const lateral = parser.accept("LATERAL") || undefined;
  const plan: Join = { kind: "join", left, right: table(parser), type: type ?? "inner", lateral, span };
  if (natural && type === "cross") {
    throw parser.error(first, "INCOMPATIBLE_JOIN_TYPES", "A join cannot be both NATURAL and CROSS.");
  }
  if (natural) return { ...plan, using: "natural" };
  if (parser.accept("USING")) return { ...plan, using: parser.names() };
  return simplified(parser.accept("ON") ? { ...plan, on: expression(parser) } : plan);
}

function joinType(parser: Parser): JoinType | undefined {
  if (parser.accept("LEFT", "SEMI") || parser.accept("SEMI")) return "semi";
  if (parser.accept("LEFT", "ANTI") || parser.accept("ANTI")) return "anti";
  if (parser.accept("INNER")) return "inner";
  if (parser.accept("CROSS")) return "cross";
  const side = (["left", "right", "full"] as const).find((type) => parser.accept(type.toUpperCase()));
  if (side) parser.accept("OUTER");
  return side;
}

/** A plain lateral join with a table function is a LATERAL VIEW. In Spark, a LEFT one is outer only with an ON. */
function simplified(join: Join): Plan {
  const { left, right, type, on, lateral } = join;
  const always = !on || (on.kind === "literal" && on.value === true);
  if (!lateral || !always || right.kind !== "generate" || right.input !== ONE_ROW) return join;
  return ["inner", "cross", "left"].includes(type)
    ? { ...right, input: left, outer: type === "left" && on !== undefined }
    : join;
}

export function lateralViews(parser: Parser, first: Plan): Plan {
  return parser.chain(first, (input): Plan | undefined => {
    if (!parser.accept("LATERAL", "VIEW")) return undefined;
    const outer = parser.accept("OUTER");
    const generator = generatorCall(parser, false);
    const name = parser.at("AS") || !atTableAlias(parser) ? undefined : parser.name();
    const named = parser.accept("AS") || atTableAlias(parser);
    const columns = named ? parser.list(() => parser.name("a column's name")) : undefined;
    return { kind: "generate", input, generator, outer, name, columns, span: generator.span };
  });
}
