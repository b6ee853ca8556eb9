import kafkajs, { type Batch, type Consumer, type EachBatchPayload, type LogEntry, type SASLOptions } from "kafkajs";
import * as v from "valibot";
import type { Delivery, Feed, Source } from "../../../kernel/streaming/source";
import { addCodecs } from "./kafka-codecs";

/** After a crash, the group waits this long for the dead consumer before it lets the new one read. */
const SESSION_MILLISECONDS = 10_000;
const HEARTBEAT_MILLISECONDS = 1000;
const RETRY_MILLISECONDS = 2000;
const FETCH_WAIT_MILLISECONDS = 250;
const BYTES_PER_MESSAGE = 96;

const PositionSchema = v.array(v.object({ topic: v.string(), partition: v.number(), offset: v.string() }));

/** `offset` is that of the next message. */
type Offset = v.InferOutput<typeof PositionSchema>[number];

const keyOf = ({ topic, partition }: Omit<Offset, "offset">) => `${partition} ${topic}`;

/**
 * One member of a consumer group. Its own offsets, which a checkpoint saves, beat the group's; those are committed
 * only for messages that have been dealt with.
 */
export class KafkaFeed implements Feed {
  readonly #offsets = new Map<string, Offset>();
  readonly #lags = new Map<string, number>();
  #consumer?: Consumer;
  #retry?: ReturnType<typeof setTimeout>;
  #records: [string | null, string | null][] = [];
  #held = 0;
  #uncommitted: Offset[] = [];
  #position: string | null;
  #warnings: string[] = [];
  #problem?: string;
  #closed = false;
  #wake = () => {};

  constructor(
    private readonly source: Extract<Source, { kind: "kafka" }>,
    position: string | null,
    private readonly limit: number,
  ) {
    addCodecs();
    this.#position = position;
    for (const offset of v.parse(PositionSchema, JSON.parse(position ?? "[]")))
      this.#offsets.set(keyOf(offset), offset);
    this.#connect();
  }

  async read(): Promise<Delivery> {
    void this.#commit();
    const [records, offsets] = [this.#records, [...this.#offsets.values()]];
    const position = JSON.stringify(offsets);
    if (position !== this.#position) this.#uncommitted = offsets;
    [this.#records, this.#held, this.#position] = [[], 0, position];
    this.#wake();
    const backlog = [...this.#lags.values()].reduce((sum, lag) => sum + lag, 0);
    return { records, position, backlog, problem: this.#problem, warnings: this.#warnings.splice(0) };
  }

  async close(settled: boolean): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    if (settled) await this.#commit();
    this.#wake();
    await this.#consumer?.disconnect().catch(() => {});
  }

  /** A commit that fails is made good by a later one. At worst, a stream with no checkpoint sees messages again. */
  async #commit(): Promise<void> {
    const offsets = this.#uncommitted;
    if (offsets.length === 0 || this.#problem) return;
    try {
      await this.#consumer?.commitOffsets(offsets);
      if (this.#uncommitted === offsets) this.#uncommitted = [];
    } catch {}
  }

  #connect(): void {
    const { brokers, group, options } = this.source;
    const retry = { retries: 2, restartOnFailure: async () => false };
    const consumer = new kafkajs.Kafka({
      clientId: "blimp",
      brokers,
      ssl: options.ssl,
      sasl: options.sasl as SASLOptions | undefined,
      connectionTimeout: 5000,
      retry,
      logCreator: () => (entry) => this.#hear(entry),
    }).consumer({
      groupId: group,
      sessionTimeout: SESSION_MILLISECONDS,
      heartbeatInterval: HEARTBEAT_MILLISECONDS,
      maxWaitTimeInMs: FETCH_WAIT_MILLISECONDS,
      allowAutoTopicCreation: false,
      retry,
    });
    this.#consumer = consumer;
    this.#consume(consumer).catch((error) => this.#reconnect(consumer, error));
  }

  async #consume(consumer: Consumer): Promise<void> {
    const { topics, options } = this.source;
    consumer.on(consumer.events.CRASH, ({ payload }) => this.#reconnect(consumer, payload.error));
    consumer.on(consumer.events.GROUP_JOIN, () => {
      this.#problem = undefined;
      this.#lags.clear();
      for (const offset of this.#offsets.values()) consumer.seek(offset);
    });
    await consumer.connect();
    await consumer.subscribe({ topics, fromBeginning: options.fromBeginning ?? true });
    if (!this.#closed) await consumer.run({ autoCommit: false, eachBatch: (payload) => this.#take(payload) });
    if (this.#closed) await consumer.disconnect();
  }

  #reconnect(consumer: Consumer, error: Error): void {
    consumer.disconnect().catch(() => {});
    if (consumer !== this.#consumer || this.#closed) return;
    this.#consumer = undefined;
    this.#problem = `Not connected to Kafka at ${this.source.brokers.join(",")}: ${error.message.replace(/\.$/, "")}.`;
    this.#retry = setTimeout(() => this.#connect(), RETRY_MILLISECONDS);
  }

  /** Nothing more is fetched until this returns. */
  async #take({ batch, heartbeat }: EachBatchPayload): Promise<void> {
    while (this.#held >= this.limit && !this.#closed) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, HEARTBEAT_MILLISECONDS).unref();
      });
      await heartbeat();
    }
    if (!this.#closed) this.#add(batch);
  }

  #add(batch: Batch): void {
    const { topic, partition, messages } = batch;
    const key = keyOf(batch);
    const wanted = BigInt(this.#offsets.get(key)?.offset ?? 0);
    for (const message of messages) {
      // After a rebalance, a fetch may begin before what has already been taken.
      if (BigInt(message.offset) < wanted) continue;
      this.#records.push([message.key?.toString() ?? null, message.value?.toString() ?? null]);
      this.#held += (message.key?.length ?? 0) + (message.value?.length ?? 0) + BYTES_PER_MESSAGE;
    }
    const next = BigInt(batch.lastOffset()) + 1n;
    if (next > wanted) this.#offsets.set(key, { topic, partition, offset: String(next) });
    this.#lags.set(key, Math.max(Number(batch.offsetLag()), 0));
  }

  /** The client's log is its only word that it has skipped ahead. */
  #hear({ log }: LogEntry): void {
    if (!log.message.startsWith("Offset out of range, resetting")) return;
    const { topic, partition } = log;
    this.#offsets.delete(keyOf({ topic, partition }));
    this.#warnings.push(
      `Kafka no longer has the next message of ${topic}, partition ${partition}, so some are missing.`,
    );
  }
}
