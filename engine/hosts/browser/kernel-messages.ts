import * as v from "valibot";
import type { OperatorProfile } from "../../core/ports/backend";
import { OutputSchema } from "../../notebook/document/output";
import type { RunEvent, RunStatus } from "../../notebook/document/run";
import { StreamStatusSchema } from "../../notebook/document/stream-status";
import { QuerySchema } from "./plain-data";

export type KernelMessage = Readonly<{ run: number; event: RunEvent | { kind: "ended"; status: RunStatus } }>;

/** Far above what the kernel sends; it keeps a forged index from making a vast array in the page. */
const MOST_OUTPUTS = 10_000;

const ProfileSchema: v.GenericSchema<unknown, OperatorProfile> = v.object({
  name: v.string(),
  detail: v.string(),
  skipped: v.optional(v.string()),
  rows: v.number(),
  milliseconds: v.number(),
  inputs: v.array(v.lazy(() => ProfileSchema)),
});

const NamedQueriesSchema = v.array(v.object({ name: v.string(), query: QuerySchema }));

/** A paragraph can forge any message from its kernel, so the page believes only what passes this. */
export const KernelMessageSchema: v.GenericSchema<unknown, KernelMessage> = v.object({
  run: v.number(),
  event: v.variant("kind", [
    v.object({
      kind: v.literal("output"),
      index: v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(MOST_OUTPUTS)),
      output: OutputSchema,
      query: v.optional(QuerySchema),
    }),
    v.object({ kind: v.literal("stream"), status: StreamStatusSchema }),
    v.object({ kind: v.literal("default"), choice: v.string(), json: v.string() }),
    v.object({ kind: v.literal("timeZone"), timeZone: v.string() }),
    v.object({
      kind: v.literal("progress"),
      label: v.string(),
      unit: v.picklist(["bytes", "rows", "tasks"]),
      done: v.number(),
      total: v.number(),
    }),
    v.object({ kind: v.literal("frames"), variables: NamedQueriesSchema, views: NamedQueriesSchema }),
    v.object({ kind: v.literal("profile"), root: ProfileSchema }),
    v.object({ kind: v.literal("ended"), status: v.picklist(["finished", "failed", "stopped"]) }),
  ]),
});
