// The rows of `df.findings()`, as the chart of findings reads them. They may come from a file, so nothing is taken on trust.

import * as v from "valibot";
import type { Evidence, FindingKind, MeasureName } from "../findings/columns";
import { isShortened, millisecondsOf, numberOf } from "./cells";
import type { Unit } from "./column-names";
import { all } from "./conditions";
import type { Cell, Column, DataOutput } from "./data-output";
import { visibleText } from "./lines/pieces";
import type { Picked } from "./plot/describe";
import type { TimeRange } from "./time-range";

/** The requests of a finding: those in a stretch of time that pass `filter`, which is absent if it was not saved whole. */
export type FindingScope = TimeRange & Readonly<{ filter?: string }>;

export type Finding = Readonly<{
  /** Its place in the list, from 1, by which a timeline's marks refer to it. */
  number: number;
  kind: string;
  label: string;
  summary: string;
  requests?: number;
  scope?: FindingScope;
  measure: Readonly<{ label: string; unit: Unit }>;
  evidence?: Evidence;
}>;

const KIND_LABELS: Readonly<Record<FindingKind, string>> = {
  surge: "Surge",
  drop: "Drop",
  errors: "Errors",
  slowdown: "Slowdown",
  bytes: "Bandwidth",
  scan: "Scan",
};

const MEASURES: Readonly<Record<MeasureName, Finding["measure"]>> = {
  requests: { label: "requests", unit: "plain" },
  server_errors: { label: "server errors", unit: "plain" },
  client_errors: { label: "client errors", unit: "plain" },
  response_time: { label: "response time", unit: "seconds" },
  bytes: { label: "bytes sent", unit: "bytes" },
};

/** The others add to a finding, but it can be told without them. */
const NEEDED_COLUMNS = ["kind", "summary"];

export const missingFindingColumn = (columns: readonly Column[]) =>
  NEEDED_COLUMNS.find((needed) => !columns.some(({ name }) => name === needed));

/** About the year 5000. Any time within it can be written as a date in every zone. */
const FURTHEST_TIME = 1e14;

const time = v.pipe(v.number(), v.minValue(-FURTHEST_TIME), v.maxValue(FURTHEST_TIME));
const amounts = v.array(v.nullable(v.pipe(v.number(), v.finite(), v.minValue(0))));

const EvidenceSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({ from: time, to: time, actual: amounts, expected: amounts, stretches: v.array(v.tuple([time, time])) }),
  v.check(({ from, to, actual, expected }) => from < to && actual.length > 0 && actual.length === expected.length),
);

function evidenceOf(cell: Cell | undefined): Evidence | undefined {
  const parsed = v.safeParse(EvidenceSchema, cell);
  return parsed.success ? parsed.output : undefined;
}

function scopeOf(start: Cell | undefined, end: Cell | undefined, filter: Cell | undefined): FindingScope | undefined {
  const from = millisecondsOf(start);
  const to = millisecondsOf(end);
  if (!v.is(time, from) || !v.is(time, to) || !(from < to)) return undefined;
  return typeof filter === "string" ? { from, to, filter } : { from, to };
}

/** A sentence quotes the log, whose control characters and bidirectional marks must not garble the rest of it. */
const textOf = (cell: Cell | undefined) => visibleText(isShortened(cell) ? `${cell.start}…` : String(cell ?? ""));

const entryOf = <T>(table: Readonly<Record<string, T>>, key: string) =>
  Object.hasOwn(table, key) ? table[key] : undefined;

export function findingsOf({ columns, rows }: DataOutput): Finding[] {
  return rows.map((row, index) => {
    const cell = (name: string): Cell | undefined => row[columns.findIndex((column) => column.name === name)];
    const kind = textOf(cell("kind"));
    const measure = textOf(cell("measure"));
    const requests = numberOf(cell("requests"));
    return {
      number: index + 1,
      kind,
      label: entryOf(KIND_LABELS, kind) ?? (kind || "Finding"),
      summary: textOf(cell("summary")),
      requests: Number.isNaN(requests) ? undefined : requests,
      scope: scopeOf(cell("start"), cell("end"), cell("filter")),
      measure: entryOf(MEASURES, measure) ?? { label: measure || "amount", unit: "plain" },
      evidence: evidenceOf(cell("evidence")),
    };
  });
}

/** Each time that a finding happened. Without evidence, all that is known is when it began and ended. */
export function stretchesOf({ evidence, scope }: Finding): TimeRange[] {
  const listed = evidence?.stretches.map(([from, to]) => ({ from, to })).filter(({ from, to }) => from < to) ?? [];
  return listed.length > 0 || !scope ? listed : [{ from: scope.from, to: scope.to }];
}

/** The top of the scale on which the actual and the expected amounts are both drawn. */
export const peakOf = ({ actual, expected }: Evidence) =>
  Math.max(0, ...[...actual, ...expected].map((amount) => amount ?? 0));

export const isOfFilteredRows = ({ within }: DataOutput) => within === "filters" || within === "range and filters";

/** What is said in the place of an empty list. */
export function noFindingsText(output: DataOutput): string {
  if (output.hadNoTimes) return "These requests have no time, which findings and charts over time need.";
  const place = output.within?.startsWith("range") ? " in this range" : "";
  if (!isOfFilteredRows(output))
    return output.hadNoRequests ? `There are no requests${place}.` : `Nothing stands out${place}.`;
  if (output.hadNoRequests) return `The filters leave no requests${place}.`;
  return `Nothing stands out${place && `${place},`} in what the filters leave. Remove them to judge the whole log.`;
}

const LEAST_MARGIN = 5 * 60_000;

/** A drop alone is an empty chart, so a zoom to it takes in as long again on each side, as far as its evidence goes. */
export function zoomScopeOf({ kind, evidence }: Finding, scope: FindingScope): FindingScope {
  if (kind !== "drop") return scope;
  const margin = Math.max(scope.to - scope.from, LEAST_MARGIN);
  const wide = { from: scope.from - margin, to: scope.to + margin };
  const hasRoom = evidence && (evidence.from < scope.from || evidence.to > scope.to);
  if (!hasRoom) return { ...scope, ...wide };
  const from = Math.min(scope.from, Math.max(wide.from, evidence.from));
  const to = Math.max(scope.to, Math.min(wide.to, evidence.to));
  return { ...scope, from, to };
}

/** A finding's requests are not told by its row's cells, so `where` says nothing. */
export const pickFinding = ({ label, summary }: Finding, scope: FindingScope): Picked => ({
  label: `${label}: ${summary}`,
  where: all([]),
  finding: scope,
});
