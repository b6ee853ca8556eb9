import { alias, column, typedLiteral } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { findAll } from "../../core/plan/expr-walk";
import { formatName } from "../../core/plan/file-formats";
import { PLAN_KINDS } from "../../core/plan/kinds";
import { sameName } from "../../core/plan/names";
import type { Plan, PlanOf } from "../../core/plan/plan";
import { BIGINT, STRING } from "../../core/plan/types";
import { inputsOf, mapInputs, ownExprs } from "../../core/plan/walk";
import { asAggregate } from "../../language/functions/aggregation";
import { type Context, type Lowering, namesOf } from "./context";
import { lowerPositions } from "./positions";
import { dropped, renamed, rewriteOwnExprs } from "./rewrite";
import { withoutSearches } from "./search";
import { HIDDEN_COLUMNS, isLog } from "./sources";

// Spark has no `_file`, `_line` or `_raw`. For a node that names one, it is carried up from the read as an ordinary
// column under a name of ours, and dropped again afterwards.

const carried = (name: string) => `__blimp${name}`;

function hiddenNameOf(expr: Expr): string | undefined {
  if (expr.kind !== "column" || expr.parts.length > 2) return undefined;
  return HIDDEN_COLUMNS.find((name) => sameName(name, expr.parts[expr.parts.length - 1]));
}

const namedBy = (plan: Plan) => findAll(ownExprs(plan), "column").flatMap((expr) => hiddenNameOf(expr) ?? []);
const namedWithin = (plan: Plan): string[] => [...new Set([...namedBy(plan), ...inputsOf(plan).flatMap(namedWithin)])];

export const lowerHidden: Lowering = async (plan, context) => {
  const named = namedBy(plan);
  if (named.length === 0 || plan.kind === "drop") return undefined;
  const visible: string[] = [];
  for (const input of inputsOf(plan)) visible.push(...(await namesOf(input, context)));
  const wanted = named.filter((name) => !visible.some((own) => sameName(own, name)));
  if (wanted.length === 0) return undefined;
  if (wanted.every((name) => visible.includes(carried(name)))) return usingCarried(plan, wanted);
  // A read is rewritten only once, so what the nodes below will want comes along too. A search says what it
  // wants only once it is lowered.
  const searchless = await withoutSearches(plan, context);
  if (searchless !== plan) return searchless;
  const load = namedWithin(plan);
  const fed = await carryInputs(plan, load, context);
  return fed && dropped(usingCarried(fed, wanted), load.map(carried));
};

function usingCarried(plan: Plan, wanted: readonly string[]): Plan {
  return rewriteOwnExprs(plan, (expr) => {
    const name = hiddenNameOf(expr);
    if (expr.kind !== "column" || !name || !wanted.includes(name)) return undefined;
    return { kind: "column", parts: [...expr.parts.slice(0, -1), carried(name)] };
  });
}

/** The node over inputs that carry the columns, or undefined if none of them can. */
async function carryInputs<Node extends Plan>(plan: Node, wanted: string[], context: Context) {
  const carrying = new Map<Plan, Plan | undefined>();
  for (const input of inputsOf(plan)) carrying.set(input, await carry(input, wanted, context));
  const fed = mapInputs(plan, (input) => carrying.get(input) ?? input) as Node;
  return fed === plan ? undefined : fed;
}

async function carry(plan: Plan, wanted: string[], context: Context): Promise<Plan | undefined> {
  // The carried columns come before any that were added on the way, so a position would mean another column.
  const byName = await lowerPositions(plan, context);
  if (byName) return carry(byName, wanted, context);
  switch (plan.kind) {
    case "read":
      return { ...(await carryFromRead(plan, wanted, context)), id: plan.id };
    // What Spark has cached lacks them, so the files are read again.
    case "cache":
      return carry(plan.input, wanted, context);
    case "alias":
      return carryInputs(
        { ...plan, columns: plan.columns && [...plan.columns, ...wanted.map(carried)] },
        wanted,
        context,
      );
    case "fillNulls":
    case "dropNulls":
    case "replace":
      return carryInputs(onOwnColumns(plan, await namesOf(plan.input, context)), wanted, context);
    case "project":
      return asAggregate(plan) ? undefined : carryThroughSelect(plan, wanted, context);
    default:
      return PLAN_KINDS[plan.kind].passesColumns ? carryInputs(plan, wanted, context) : undefined;
  }
}

async function carryFromRead({ id: _, ...read }: PlanOf<"read">, wanted: string[], context: Context): Promise<Plan> {
  if (isLog(read)) {
    const names = wanted.map((from) => ({ from, to: carried(from) }));
    return dropped(renamed((await context.logOf(read)).rows, names), HIDDEN_COLUMNS);
  }
  const values: Record<string, Expr> = {
    _file: { kind: "column", parts: ["_metadata", "file_path"] },
    _line: typedLiteral(null, BIGINT),
    _raw: formatName(read.format) === "text" ? column("value") : typedLiteral(null, STRING),
  };
  return {
    kind: "withColumns",
    input: read,
    columns: wanted.map((name) => ({ name: carried(name), expr: values[name] })),
  };
}

/** A star may or may not cover the carried columns, so they cross under yet another name. */
async function carryThroughSelect(plan: Plan & { kind: "project" }, wanted: string[], context: Context) {
  const fed = await carryInputs(plan, wanted, context);
  if (!fed) return undefined;
  const names = wanted.map(carried).map((to) => ({ from: `${to}_crossing`, to }));
  const select = [...fed.select, ...names.map(({ from, to }) => alias(column(to), from))];
  return renamed(dropped({ ...fed, select }, wanted.map(carried)), names);
}

/** "All columns" must not come to mean the carried ones too. */
function onOwnColumns(plan: Plan & { kind: "fillNulls" | "dropNulls" | "replace" }, own: string[]): Plan {
  if (plan.kind !== "fillNulls") return { ...plan, columns: plan.columns ?? own };
  return { ...plan, fills: plan.fills.map((fill) => ({ ...fill, columns: fill.columns ?? own })) };
}
