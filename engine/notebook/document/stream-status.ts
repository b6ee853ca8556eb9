import * as v from "valibot";

export const StreamStatusSchema = v.object({
  id: v.number(),
  running: v.boolean(),
  records: v.number(),
  /** How long after its time the last batch began. */
  lateSeconds: v.number(),
  sources: v.array(
    v.object({
      name: v.string(),
      backlog: v.number(),
      unit: v.picklist(["bytes", "messages"]),
      problem: v.optional(v.string()),
    }),
  ),
});

export type StreamStatus = v.InferOutput<typeof StreamStatusSchema>;

/** Less than this is the ordinary wobble of timers. */
const NOTICEABLE_SECONDS = 2;

/** How far a stream is behind, in words; nothing if it keeps up. */
export function lagText({ lateSeconds, sources }: StreamStatus): string {
  const waiting = sources
    .filter(({ backlog }) => backlog > 0)
    .map(({ name, backlog, unit }) => `${backlog.toLocaleString("en-US")} ${unit} of ${name} are waiting`);
  const late = lateSeconds >= NOTICEABLE_SECONDS ? [`batches run ${Math.round(lateSeconds)} s late`] : [];
  return [...late, ...waiting].join(", and ");
}
