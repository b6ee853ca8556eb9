// What a notebook asks of the `blimp` server, which opens the sources that a browser cannot.
import * as v from "valibot";
import { MOST_BATCH_BYTES, SourceSchema } from "./source";

const feed = v.pipe(v.string(), v.maxLength(100));

export const RelayRequestSchema = v.variant("kind", [
  /**
   * Opens the feed at `position` unless it is open, and reads; a `sequence` of 0 asks for its origin instead. The same
   * `sequence` again gets the same answer, so one that is lost on its way loses no record.
   */
  v.object({
    kind: v.literal("read"),
    feed,
    sequence: v.number(),
    source: SourceSchema,
    position: v.nullable(v.string()),
    limit: v.pipe(v.number(), v.minValue(1), v.maxValue(MOST_BATCH_BYTES)),
  }),
  /** Says that the tab is still there. */
  v.object({ kind: v.literal("keep"), feed }),
  v.object({ kind: v.literal("close"), feed, settled: v.boolean() }),
]);

export type RelayRequest = v.InferOutput<typeof RelayRequestSchema>;

/** What the command line lets the relay open. A file's `name` is its path as it was typed. */
export type RelayTargets = Readonly<{
  files: readonly Readonly<{ name: string; path: string }>[];
  sockets: readonly string[];
  brokers: readonly string[];
}>;
