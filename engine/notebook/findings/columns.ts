import { BIGINT, DOUBLE, field, type Schema, STRING, TIMESTAMP } from "../../core/plan/types";

/** The columns of `df.findings()`, which `docs/explore.md` describes. Users' programs and saved outputs rely on them. */
export const FINDINGS_SCHEMA: Schema = [
  field("kind", STRING),
  field("start", TIMESTAMP),
  field("end", TIMESTAMP),
  field("filter", STRING),
  field("requests", BIGINT),
  field("summary", STRING),
  field("measure", STRING),
  field("actual", DOUBLE),
  field("expected", DOUBLE),
  field("evidence", STRING),
];

export type FindingKind = "surge" | "drop" | "errors" | "slowdown" | "bytes" | "scan";

/** What `actual`, `expected` and the evidence count. `response_time` is a typical time, in seconds. */
export type MeasureName = "requests" | "server_errors" | "client_errors" | "response_time" | "bytes";

/**
 * The column `evidence` holds this as JSON, so that findings can be written as CSV. Times are in milliseconds.
 * `actual` and `expected` are the measure of the cause's requests in equal buckets from `from` up to `to`, and are null
 * where there is no time to tell. `stretches` has a start and an end for each time that it happened.
 */
export type Evidence = Readonly<{
  from: number;
  to: number;
  actual: readonly (number | null)[];
  expected: readonly (number | null)[];
  stretches: readonly (readonly [start: number, end: number])[];
}>;
