import { setTimeout as sleep } from "node:timers/promises";
import kafkajs, { type Consumer, type EachBatchPayload, type Kafka, type LogEntry, type SASLOptions } from "kafkajs";
import type { Source } from "../../../kernel/streaming/source";
import type { Partition } from "./kafka-partition";
import { commitNote, surveyTopic } from "./kafka-survey";
import type { Topics } from "./kafka-topics";

/** After a crash, the group waits this long for the dead consumer before it lets the new one read. */
const SESSION_MILLISECONDS = 10_000;
const HEARTBEAT_MILLISECONDS = 1000;
const CONNECT_MILLISECONDS = 5000;
const FETCH_WAIT_MILLISECONDS = 250;

/** How often the client looks for added partitions. */
const METADATA_MILLISECONDS = 5000;

/** After a rebalance, the time that other members get to commit the partitions that they have lost. */
const HANDOVER_MILLISECONDS = 1000;

export type KafkaSource = Extract<Source, { kind: "kafka" }>;

type Listener = Readonly<{
  /** Every partition has a place. Joining comes later, and can take many seconds. */
  surveyed(): void;
  /** It has joined, or joined again. `warnings` tell of offsets that the brokers do not hold. */
  placed(warnings: readonly string[]): void;
  failed(error: Error): void;
}>;

/** A member of a consumer group, for as long as its connection lasts. The client is never left to choose an offset. */
export class Member {
  readonly #client: Kafka;
  readonly #consumer: Consumer;
  /** The partitions of each topic that the group last gave to this member. */
  #assignment = new Map<string, readonly number[]>();
  /** Counts the times that the consumer has had to be put at its places. */
  #turn = 0;
  #isPlaced = false;
  #hasLeft = false;
  #wake = () => {};

  constructor(
    private readonly source: KafkaSource,
    private readonly topics: Topics,
    private readonly limit: number,
    private readonly listener: Listener,
  ) {
    const { brokers, group, options } = source;
    const retry = { retries: 2, restartOnFailure: async () => false };
    this.#client = new kafkajs.Kafka({
      clientId: "blimp",
      brokers,
      ssl: options.ssl,
      sasl: options.sasl as SASLOptions | undefined,
      connectionTimeout: CONNECT_MILLISECONDS,
      retry,
      logCreator: () => (entry) => this.#hear(entry),
    });
    this.#consumer = this.#client.consumer({
      groupId: group,
      sessionTimeout: SESSION_MILLISECONDS,
      heartbeatInterval: HEARTBEAT_MILLISECONDS,
      maxWaitTimeInMs: FETCH_WAIT_MILLISECONDS,
      metadataMaxAge: METADATA_MILLISECONDS,
      allowAutoTopicCreation: false,
      retry,
    });
    this.#join().catch((error) => this.#fail(error));
  }

  /** Says that there is room for more messages. */
  wake(): void {
    this.#wake();
  }

  /** Until it is placed, a member does not know which partitions are its own, or how far others have read them. */
  async commit(): Promise<void> {
    if (this.#isPlaced) await this.#commit();
  }

  async leave(): Promise<void> {
    this.#hasLeft = true;
    this.#wake();
    await this.#consumer.disconnect().catch(() => {});
  }

  async #join(): Promise<void> {
    const consumer = this.#consumer;
    consumer.on(consumer.events.CRASH, ({ payload }) => this.#fail(payload.error));
    consumer.on(consumer.events.GROUP_JOIN, ({ payload }) => {
      this.#assignment = new Map(Object.entries(payload.memberAssignment));
      this.#place();
    });
    if (!(await this.#survey(this.#turn))) return;
    this.listener.surveyed();
    await consumer.connect();
    await consumer.subscribe({ topics: this.source.topics, fromBeginning: true });
    if (!this.#hasLeft) await consumer.run({ autoCommit: false, eachBatch: (payload) => this.#take(payload) });
    if (this.#hasLeft) await consumer.disconnect();
  }

  #fail(error: Error): void {
    if (!this.#hasLeft) this.listener.failed(error);
    void this.leave();
  }

  /** Brings the partitions up to date. Gives false if the member has left, or a later turn has taken over. */
  async #survey(turn: number): Promise<boolean> {
    const admin = this.#client.admin();
    try {
      await admin.connect();
      for (const topic of this.source.topics) {
        const extents = await surveyTopic(admin, this.source.group, topic, () => this.topics.timeToFind(topic));
        if (this.#hasLeft || turn !== this.#turn) return false;
        this.topics.update(topic, extents);
      }
      return true;
    } finally {
      admin.disconnect().catch(() => {});
    }
  }

  /** Holds the consumer still, and moves it to where each of its partitions goes on. */
  #place(): void {
    this.#isPlaced = false;
    this.#consumer.pause(this.source.topics.map((topic) => ({ topic })));
    this.#seek(++this.#turn).catch((error) => this.#fail(error));
  }

  async #seek(turn: number): Promise<void> {
    const isOwn = ({ topic, partition }: Partition) => this.#assignment.get(topic)?.includes(partition);
    if (!(await this.#survey(turn))) return;
    if (!this.topics.partitions.every(isOwn)) {
      const handover = this.#commit();
      for (const partition of this.topics.partitions) if (!isOwn(partition)) partition.lend();
      await Promise.all([handover, sleep(HANDOVER_MILLISECONDS)]);
      if (!(await this.#survey(turn))) return;
    }
    const own = this.topics.partitions.filter(isOwn);
    this.listener.placed(own.flatMap((partition) => partition.claim() ?? []));
    for (const { topic, partition, next } of own) this.#consumer.seek({ topic, partition, offset: String(next) });
    this.#isPlaced = true;
    this.#consumer.resume(this.source.topics.map((topic) => ({ topic })));
    await this.#commit();
  }

  /** A commit that fails is made good by a later one. At worst, a stream with no checkpoint sees messages again. */
  async #commit(): Promise<void> {
    const due = this.topics.partitions.filter(({ uncommitted }) => uncommitted !== undefined);
    if (due.length === 0) return;
    const offsets = due.map(({ topic, partition, uncommitted }) => ({
      topic,
      partition,
      offset: String(uncommitted),
      metadata: commitNote(this.topics.count(topic)),
    }));
    try {
      await this.#consumer.commitOffsets(offsets);
      for (const [at, partition] of due.entries()) partition.committed = BigInt(offsets[at].offset);
    } catch {}
  }

  /** Nothing more is fetched until this returns. What it does not take is fetched again, after a seek. */
  async #take({ batch, heartbeat, isStale }: EachBatchPayload): Promise<void> {
    while (this.topics.held >= this.limit && !this.#hasLeft) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        setTimeout(resolve, HEARTBEAT_MILLISECONDS).unref();
      });
      await heartbeat();
    }
    if (this.#hasLeft || !this.#isPlaced || isStale()) return;
    const partition = this.topics.find(batch.topic, batch.partition);
    // The broker that was surveyed had not yet heard of this partition.
    if (partition?.reader !== "self") return this.#place();
    const next = BigInt(batch.lastOffset()) + 1n;
    partition.add({ messages: batch.messages, next, lag: Math.max(Number(batch.offsetLag()), 0) });
  }

  /** The client's log is its only word that a broker lacks the offset that was asked for. */
  #hear({ log }: LogEntry): void {
    if (this.#hasLeft || !log.message.startsWith("Offset out of range, resetting")) return;
    const partition = this.topics.find(log.topic, log.partition);
    if (partition) partition.isRefused = true;
    this.#place();
  }
}
