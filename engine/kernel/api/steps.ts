import { aggregate, ascending, call, column, project, sort } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { parseExpression } from "../../language/sql/parse";
import { withColumns } from "../../notebook/explore/window-counts";
import { type SessionizeOptions, sessionizePlan, sessionRule } from "./sessionize";

const sql = (text: string) => parseExpression(text);

const adding = (input: Plan, columns: Readonly<Record<string, string>>) =>
  withColumns(input, Object.fromEntries(Object.entries(columns).map(([name, text]) => [name, sql(text)])));

/** A log's times are often whole seconds, and within one of those the order of its lines is all that is known. */
const IN_ORDER = "PARTITION BY __client, session_id ORDER BY __time, __place ROWS UNBOUNDED PRECEDING";
const PREVIOUS = "PARTITION BY __client, session_id ORDER BY __time, __place";

/** A server that refuses with 401 and 429 by turns must not break up a run. A login that at last succeeds must. */
const OUTCOME = "CASE WHEN response_code >= 400 THEN 400 WHEN response_code = 304 THEN 200 ELSE response_code END";

const STEP_TEXT = `concat(
  nvl(__request, '-'),
  if(__repeats > 1, concat(' ×', format_number(__repeats, 0)), ''),
  if(assets > 0, concat(' + ', format_number(assets, 0), if(assets = 1, ' asset', ' assets')), ''),
  if(__failed > 0, concat(' (', format_number(__failed, 0), ' failed)'), '')
) AS step`;

/** @internal Finds the request that leads each step, numbers the steps by a running count of those, and groups by it. */
export function stepsPlan(input: Plan, options: SessionizeOptions | undefined): Plan {
  const rule = sessionRule("steps()", options);
  const placed = withColumns(input, { __place: call("monotonically_increasing_id") });
  const visits = withColumns(sessionizePlan(placed, rule), {
    __client: call("struct", ...rule.keys),
    __time: rule.time,
  });
  const described = adding(visits, {
    __request: "concat_ws(' ', method, url_path(endpoint))",
    __answered: `concat_ws(' ', ${OUTCOME}, method, url_path(endpoint))`,
    __isAsset: "nvl(method IN ('GET', 'HEAD'), true) AND nvl(is_asset(endpoint), false)",
    __isFirst: `row_number() OVER (${PREVIOUS}) = 1`,
  });
  const led = adding(described, {
    __lead: `last(if(__isFirst OR NOT __isAsset, __answered, NULL), true) OVER (${IN_ORDER})`,
  });
  const marked = adding(led, { __opens: `int(__lead IS DISTINCT FROM lag(__lead) OVER (${PREVIOUS}))` });
  const numbered = adding(marked, { __step: `sum(__opens) OVER (${IN_ORDER})` });
  const keys: Expr[] = [column("__client"), column("session_id"), column("__step")];
  const measures = [
    "min(__time) AS start",
    "max(__time) AS end",
    "max(if(__opens = 1, __request, NULL)) AS __request",
    "nullif(array_join(sort_array(collect_set(if(__answered = __lead, string(response_code), NULL))), ', '), '') AS status",
    "count(*) AS requests",
    "count_if(__answered = __lead) AS __repeats",
    "count_if(__answered <> __lead) AS assets",
    "count_if(__answered <> __lead AND response_code >= 400) AS __failed",
  ];
  const steps = sort(aggregate(numbered, keys, measures.map(sql)), keys.map(ascending));
  const shown = ["__client.*", "session_id AS visit", "start", STEP_TEXT, "status", "requests", "assets", "end"];
  return project(steps, shown.map(sql));
}
