// All that can be found out before a block list is written: the column's values, their verdicts and the paths attacked.

import { aggregate, call, column, columnAt, filter, limit, literal, project } from "../../core/plan/build";
import { BlimpError } from "../../core/plan/errors";
import type { Plan, Query } from "../../core/plan/plan";
import { isOnSpark, type Settings } from "../../core/plan/settings";
import type { Backend, Job } from "../../core/ports/backend";
import { cdnRanges, crawlerOperators } from "../../language/functions/log/added-ranges";
import { clientsPlan } from "../clients/clients";
import { withOptionalColumns } from "../clients/evidence";
import { type Condition, conditionExpr, conditionTest } from "../display/conditions";
import type { Cell, DataOutput } from "../display/data-output";
import { countText, plainText } from "../display/format";
import { hasAllRows } from "../display/show";
import { lastingPlan, Runner } from "../display/source";
import { ask } from "../findings/traffic";
import { savedCells } from "./address-columns";
import { isSingle, strictNetwork } from "./networks";
import { type PathRule, type PathUse, ruleFor, servedPath } from "./path-rules";
import { type Entry, entriesOf, type Judgement } from "./sort-out";
import { isFromAny, logsOf } from "./source-log";

/** A column of an output. Its rows are those that pass `where`, or just the `cells` that a chart shows. */
export type Subject = Readonly<{
  output: DataOutput;
  column: number;
  where?: Condition;
  cells?: readonly Cell[];
  query?: Query;
  backend?: Backend;
}>;

export type Inquiry = Readonly<{
  entries: readonly Entry[];
  /** What could not be checked, in sentences. */
  unchecked: readonly string[];
  /** Some clients are known by a forwarded address, which a server does not see unless it is told to. */
  isForwarded: boolean;
  /** For abuse from addresses that ordinary visitors share. */
  rules: readonly PathRule[];
  /** Some of that abuse has no path that a rule could name. */
  hasUnruledAbuse: boolean;
}>;

/** A server reads its list at every request, and a longer one is a job for a firewall's own feeds. */
const MOST_VALUES = 200_000;
const MOST_RULES = 20;

const UNJUDGED = "whether they are abusive, or are shared addresses, the server itself or its administrator";

function whyUnjudged(logs: readonly Plan[], judgements: readonly Judgement[] | undefined): string {
  if (logs.length > 0) return `Clients are not judged on Spark, so it could not be checked ${UNJUDGED}.`;
  if (judgements)
    return "There is no log behind these addresses, so the table's own safe_to_block is taken at its word.";
  return `There is no access log behind these addresses, so it could not be checked ${UNJUDGED}.`;
}

const textsOf = (cells: readonly Cell[]) =>
  cells.flatMap((cell) => (cell === null ? [] : plainText(cell, "string", "UTC")));

async function liveTexts({ output, column: index, where }: Subject, plan: Plan, runner: Runner): Promise<string[]> {
  const rows = where ? filter(lastingPlan(plan), conditionExpr(where, output.columns)) : lastingPlan(plan);
  const values = aggregate(filter(rows, call("isnotnull", columnAt(index))), [columnAt(index)], []);
  const found = await runner.collect(limit(values, MOST_VALUES + 1));
  if (found.rows.length <= MOST_VALUES) return found.rows.map(([value]) => String(value));
  throw new BlimpError({
    code: "INVALID_ARGUMENT",
    message: `This column has more than ${countText(MOST_VALUES)} different values, which is too many for a block list.`,
    hint: 'Filter the table first, or show logs.clients().filter("safe_to_block").',
  });
}

const JUDGED = ["ip_address", "verdict", "abuse", "target", "safe_to_block"];

const textOrNull = (value: unknown) => (typeof value === "string" ? value : null);

const judgementOf = ([client, verdict, abuse, target, isSafe]: readonly unknown[]): Judgement => ({
  client: String(client),
  verdict: textOrNull(verdict) ?? "unknown",
  abuse: textOrNull(abuse),
  target: textOrNull(target),
  isSafe: isSafe === true,
});

/** The verdicts that a table carries itself, if it has a `safe_to_block`. */
function ownJudgements({ columns, rows }: DataOutput, clientColumn: number): Judgement[] | undefined {
  const places = JUDGED.map((name, i) => (i === 0 ? clientColumn : columns.findIndex((each) => each.name === name)));
  return places.at(-1) === -1 ? undefined : rows.map((row) => judgementOf(places.map((place) => row[place])));
}

/** Up to this many addresses are picked out of a log, which spares judging all its other clients. */
const MOST_PICKED = 1000;

async function judgementsOf(log: Plan, texts: readonly string[], runner: Runner): Promise<Judgement[]> {
  const networks = texts.flatMap((text) => strictNetwork(text) ?? []);
  const isFew = networks.length <= MOST_PICKED && networks.every(isSingle);
  const requests = isFew ? filter(log, isFromAny(networks.map(({ address }) => address))) : log;
  const { rows } = await runner.collect(project(clientsPlan(requests, runner.settings), JUDGED.map(column)));
  return rows.map(judgementOf);
}

/** A log that counts clients by a forwarded address has no verdict on its proxies, yet everyone comes through them. */
async function proxiesOf(log: Plan, runner: Runner): Promise<Judgement[]> {
  if (!(await runner.schema(log)).some(({ name }) => name === "proxy_address")) return [];
  const proxy = column("proxy_address");
  const { rows } = await runner.collect(aggregate(filter(log, call("isnotnull", proxy)), [proxy], []));
  return rows.map(([address]) => judgementOf([address, "shared address"]));
}

/** A site may redirect every path to https, so a redirect for good does not show that a page is there. */
const USE = `SELECT count_if(nvl(response_code NOT IN (301, 308, 400, 403, 404, 405, 410, 444), true)) > 0 AS served,
  count_if(lower(user_agent) RLIKE 'jetpack|wp-(android|iphone|desktop)') > 0 AS apps FROM t`;

/** With no log to ask, every path is taken to be in use. */
async function usageOf(
  path: string,
  targets: readonly string[],
  logs: readonly Plan[],
  runner?: Runner,
): Promise<PathUse> {
  if (!runner || logs.length === 0) return { exists: true, hasApps: true };
  const isForPath = call(
    "in",
    call("url_path", column("endpoint")),
    ...[path, ...targets].map((each) => literal(each)),
  );
  const answers = await Promise.all(
    logs.map((log) =>
      ask<{ served: boolean; apps: boolean }>(runner, USE, { t: filter(withOptionalColumns(log), isForPath) }),
    ),
  );
  return { exists: answers.some(([{ served }]) => served), hasApps: answers.some(([{ apps }]) => apps) };
}

/** The paths that most of the shared addresses abused come first. */
async function rulesFor(entries: readonly Entry[], logs: readonly Plan[], runner?: Runner) {
  const shared = new Set(entries.flatMap(({ clients }) => clients).filter(isSharedAbuser));
  const attacks = new Map<string, Judgement[]>();
  let hasUnruledAbuse = false;
  for (const client of shared) {
    const path = servedPath(client.target ?? "");
    if (path === undefined) hasUnruledAbuse = true;
    else attacks.set(path, [...(attacks.get(path) ?? []), client]);
  }
  const rules: PathRule[] = [];
  for (const [path, clients] of [...attacks].sort(([, a], [, b]) => b.length - a.length).slice(0, MOST_RULES)) {
    const targets = [...new Set(clients.flatMap(({ target }) => target ?? []))];
    const abuses = clients.flatMap(({ abuse }) => abuse ?? []);
    rules.push(ruleFor(path, abuses, await usageOf(path, targets, logs, runner)));
  }
  return { rules, hasUnruledAbuse: hasUnruledAbuse || attacks.size > MOST_RULES };
}

const isSharedAbuser = ({ abuse, verdict }: Judgement) => abuse !== null && ["CDN", "shared address"].includes(verdict);

const knownRanges = (settings: Settings = {}) => ({ cdns: cdnRanges(settings), crawlers: crawlerOperators(settings) });

/** Saved rows may well come from a log, so those without a verdict are not taken at their word. */
async function savedInquiry({ output, column: index, where, cells }: Subject): Promise<Inquiry> {
  const rows = where ? output.rows.filter(conditionTest(where, output.columns, output.timeZone)) : output.rows;
  const judgements = ownJudgements(output, index);
  const texts = textsOf(cells ?? savedCells({ ...output, rows }, index));
  const entries = entriesOf(texts, { ...knownRanges(), judgements: judgements ?? [] });
  const unchecked = [
    judgements
      ? "The verdicts are those that were saved. The log could not be checked for a proxy in front of these clients."
      : `This is a saved result, so it could not be checked ${UNJUDGED}.`,
    ...(cells || hasAllRows(output) ? [] : [`Not all of its ${countText(output.total)} rows were saved.`]),
    "Run the paragraph for a full check.",
  ];
  return { entries, unchecked, isForwarded: false, ...(await rulesFor(entries, [])) };
}

export async function inquire(subject: Subject, job?: Job): Promise<Inquiry> {
  const { output, query, backend, cells } = subject;
  if (!query || !backend) return savedInquiry(subject);
  const runner = new Runner(backend, query.settings, job);
  const texts = cells ? textsOf(cells) : await liveTexts(subject, query.plan, runner);
  const logs = await logsOf(query.plan, runner);
  const proxies = (await Promise.all(logs.map((log) => proxiesOf(log, runner)))).flat();
  const judgeable = isOnSpark(query.settings) ? [] : logs;
  const clients = (await Promise.all(judgeable.map((log) => judgementsOf(log, texts, runner)))).flat();
  const judgements = logs.length > 0 ? [...proxies, ...clients] : ownJudgements(output, subject.column);
  const entries = entriesOf(texts, { ...knownRanges(query.settings), judgements });
  return {
    entries,
    unchecked: judgeable.length > 0 ? [] : [whyUnjudged(logs, judgements)],
    isForwarded: proxies.length > 0,
    ...(await rulesFor(entries, logs, runner)),
  };
}
