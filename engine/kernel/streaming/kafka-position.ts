import * as v from "valibot";

const offset = v.pipe(v.string(), v.regex(/^-?\d+$/));

const OffsetsSchema = v.array(
  v.object({
    topic: v.string(),
    partition: v.number(),
    /** That of the next message. */
    offset,
    /** The messages from here on are passed over, until one is from this time or later. */
    skipBefore: v.optional(v.number()),
    /** Another member of the group had the partition, and this was the group's offset. */
    lentAt: v.optional(offset),
  }),
);

const PositionSchema = v.object({
  /** When the stream first started. */
  started: v.number(),
  /** The topics that have an offset here for every partition, so that any other partition was added later. */
  surveyed: v.array(v.string()),
  offsets: OffsetsSchema,
});

/** How far a stream has read its Kafka topics. */
export type KafkaPosition = v.InferOutput<typeof PositionSchema>;

/** In version 1 a position was a list of only the partitions that had delivered, and it needs to be told `started`. */
export function readKafkaPosition(text: string | null, started = 0): KafkaPosition {
  const json = JSON.parse(text ?? "[]");
  return v.parse(PositionSchema, Array.isArray(json) ? { started, surveyed: [], offsets: json } : json);
}
