import { BlimpError } from "@/engine/core/plan/errors";
import type { Expr } from "@/engine/core/plan/expr";
import { partsOf } from "@/engine/core/plan/expr-walk";
import { closest, suggest } from "@/engine/core/plan/suggest";
import { parseExpression, parseStatements } from "@/engine/language/sql/parse";
import { withView } from "@/engine/language/sql/scope";
import type { ColumnString, Problem } from "../typing/protocol";
import { HIDDEN_COLUMNS, type Schemas, unlessUserError } from "./schemas";

type Mention = Readonly<{ parts: readonly string[]; start: number; end: number }>;

/** The names in a string that its DataFrame certainly lacks. */
export async function misspeltColumns(string: ColumnString, schemas: Schemas): Promise<Problem[]> {
  // What a template puts in could be anything, such as an alias or a join.
  if (string.inTemplate && string.text.includes("${")) return [];
  const check = string.role === "statement" ? inStatements : inExpression;
  const problems = (await check(string, schemas).catch(unlessUserError)) ?? [];
  return problems.map((problem) => ({
    ...problem,
    start: string.start + problem.start,
    end: string.start + problem.end,
  }));
}

function problem(start: number, end: number, message: string, guess: string | undefined): Problem {
  const fix = guess && /^\w+$/.test(guess) ? { title: `Change to ${guess}`, text: guess } : undefined;
  return { start, end, message, severity: "error", fix };
}

async function inExpression({ text, role, source }: ColumnString, schemas: Schemas): Promise<Problem[]> {
  if (!source.complete || text.includes("\\")) return [];
  const whole = /^[\w.]+$/.test(text) ? [{ parts: text.split("."), start: 0, end: text.length }] : [];
  const mentions = role === "name" ? whole : mentionsIn(parseExpression(text), []);
  const { types, complete } = await schemas.columnsOf(source);
  if (!complete) return [];
  const names = [...types.keys()];
  const known = new Set([...names, ...HIDDEN_COLUMNS].map((name) => name.toLowerCase()));
  // The first part may be a table's alias, or else the second a field of a struct. `drop` takes a name whole.
  const isKnown = (parts: readonly string[]) =>
    [...parts.slice(0, 2), parts.join(".")].some((part) => known.has(part.toLowerCase()));
  return mentions
    .filter(({ parts }) => !isKnown(parts))
    .map(({ parts, start, end }) => {
      const name = parts.join(".");
      return problem(
        start,
        end,
        `This DataFrame has no column "${name}". ${suggest(name, names) ?? ""}`.trim(),
        closest(name, names),
      );
    });
}

/** The columns anywhere in an expression, but for a lambda's parameters and whatever a subquery names. */
function mentionsIn(expr: Expr, bound: readonly string[]): Mention[] {
  if (expr.kind === "lambda")
    return mentionsIn(expr.body, [...bound, ...expr.params.map((name) => name.toLowerCase())]);
  if (expr.kind === "subquery") return [];
  if (expr.kind !== "column") return partsOf(expr).flatMap((part) => mentionsIn(part, bound));
  return expr.span && !bound.includes(expr.parts[0].toLowerCase())
    ? [{ parts: expr.parts, start: expr.span.start, end: expr.span.end }]
    : [];
}

/** The analyzer itself judges whole statements, so joins, aliases and subqueries mean what they will when run. */
async function inStatements({ text }: ColumnString, schemas: Schemas): Promise<Problem[]> {
  const sql = text.replace(/_?\$?\$\{[^}]*\}/g, (form) => "1".padEnd(form.length));
  let scope = schemas.scope(true);
  const growing = { view: (name: string) => scope.view(name), viewNames: () => scope.viewNames() };
  try {
    for (const statement of parseStatements(sql, growing)) {
      if (!("plan" in statement) || !statement.plan) continue;
      await schemas.schemaOf(statement.plan);
      if ("name" in statement) scope = withView(scope, statement.name, statement.plan);
    }
    return [];
  } catch (error) {
    if (!(error instanceof BlimpError) || !error.code.startsWith("UNRESOLVED_COLUMN") || error.span?.text !== sql)
      throw error;
    const guess = /^Try "(.+)"/.exec(error.hint ?? "")?.[1];
    return [problem(error.span.start, error.span.end, `${error.message} ${error.hint ?? ""}`.trim(), guess)];
  }
}
