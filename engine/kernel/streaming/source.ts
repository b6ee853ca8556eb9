import * as v from "valibot";

const name = v.pipe(v.string(), v.nonEmpty());
const pem = v.optional(v.union([v.string(), v.array(v.string())]));

/** Strict, since the client hands TLS settings to Node, where `host` or `path` would say where to connect. */
export const KafkaOptionsSchema = v.strictObject({
  fromBeginning: v.optional(v.boolean()),
  ssl: v.optional(
    v.union([
      v.boolean(),
      v.strictObject({
        ca: pem,
        cert: pem,
        key: pem,
        passphrase: v.optional(v.string()),
        servername: v.optional(v.string()),
        rejectUnauthorized: v.optional(v.boolean()),
      }),
    ]),
  ),
  sasl: v.optional(
    v.strictObject({
      mechanism: v.picklist(["plain", "scram-sha-256", "scram-sha-512"]),
      username: v.string(),
      password: v.string(),
    }),
  ),
});

export const SourceSchema = v.variant("kind", [
  v.object({ kind: v.literal("file"), path: name }),
  v.object({
    kind: v.literal("socket"),
    host: name,
    port: v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(65_535)),
  }),
  v.object({
    kind: v.literal("kafka"),
    brokers: v.pipe(v.array(name), v.nonEmpty()),
    group: name,
    topics: v.pipe(v.array(name), v.nonEmpty()),
    options: KafkaOptionsSchema,
  }),
]);

/** Where records come from, outside Blimp. */
export type Source = v.InferOutput<typeof SourceSchema>;

/** What a source has received since it was last read. */
export type Delivery = Readonly<{
  records: readonly unknown[];
  /** Opened at this position, the source goes on after these records. A socket has none. */
  position: string | null;
  /** How much is known to be waiting still: messages for Kafka, and otherwise bytes. */
  backlog: number;
  /** Why nothing can arrive at present. The source keeps trying. */
  problem?: string;
  /** Whatever may have been lost or cut. */
  warnings: readonly string[];
}>;

/** An open source. One that is not read holds its sender back. */
export interface Feed {
  /** The position before the first read. Opened there, the source gives all that has arrived since it was opened. */
  origin(): Promise<string | null>;
  /** Does not wait for records. Each read says that those of the last one have been dealt with. */
  read(): Promise<Delivery>;
  /** `settled` says the same of the last read. It never fails. */
  close(settled: boolean): Promise<void>;
}

/** `limit` is about the most bytes that one read gives, and that the feed holds meanwhile. */
export type FeedRequest = Readonly<{ source: Source; position: string | null; limit: number }>;

export const MOST_BATCH_BYTES = 128 << 20;

export interface CheckpointStore {
  load(folder: string): Promise<string | undefined>;
  /** Replaces the last checkpoint, wholly or not at all. */
  save(folder: string, text: string): Promise<void>;
}

/** What streams need from the place where they run. */
export interface StreamHost {
  readonly checkpoints: CheckpointStore;
  open(request: FeedRequest): Promise<Feed>;
}

export function sourceName(source: Source): string {
  if (source.kind === "file") return source.path;
  return source.kind === "socket" ? addressOf(source) : `Kafka ${source.topics.join(", ")}`;
}

export const addressOf = ({ host, port }: { host: string; port: number }) =>
  host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
