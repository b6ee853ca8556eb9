import type { KafkaMessage } from "kafkajs";
import type { KafkaPosition } from "../../../kernel/streaming/kafka-position";
import type { Extent } from "./kafka-survey";

const BYTES_PER_MESSAGE = 96;

/** How a group says that it has no offset. */
const NO_OFFSET = -1n;

/** `offset` is that of the next message. Messages are passed over until one is from `skipBefore` or later. */
export type Place = Readonly<{ offset: bigint; skipBefore?: number }>;

type KafkaRecord = [key: string | null, value: string | null];

/** What one fetch brought. `next` is the offset that follows it, and `lag` counts the messages from there on. */
type Fetched = Readonly<{ messages: readonly KafkaMessage[]; next: bigint; lag: number }>;

/** One partition's messages on their way: fetched, then delivered to a batch, then done with, and then committed. */
export class Partition {
  /** About the bytes of the records that wait to be delivered. */
  held = 0;
  lag = 0;
  /** The group gives each partition to one of its members. Nothing is known of that before the first join. */
  reader: "unknown" | "self" | "other" = "unknown";
  /** The group's offset, as it was last seen or set. */
  committed?: bigint;
  /** The broker has answered a fetch by saying that it has no such offset. */
  isRefused = false;
  #oldest = 0n;
  #records: KafkaRecord[] = [];
  #fetched: Place;
  #delivered: Place;
  #done: Place;

  constructor(
    readonly topic: string,
    readonly partition: number,
    start: Place,
  ) {
    [this.#fetched, this.#delivered, this.#done] = [start, start, start];
  }

  static restore({ topic, partition, offset, skipBefore, lentAt }: KafkaPosition["offsets"][number]): Partition {
    const restored = new Partition(topic, partition, { offset: BigInt(offset), skipBefore });
    if (lentAt !== undefined) [restored.reader, restored.committed] = ["other", BigInt(lentAt)];
    return restored;
  }

  save(): KafkaPosition["offsets"][number] {
    const { topic, partition } = this;
    const { offset, skipBefore } = this.#delivered;
    const lentAt = this.reader === "other" ? String(this.committed ?? NO_OFFSET) : undefined;
    return { topic, partition, offset: String(offset), skipBefore, lentAt };
  }

  /** Where the next fetch begins. */
  get next(): bigint {
    return this.#fetched.offset;
  }

  /** The offset that the group has yet to be told, if there is one. */
  get uncommitted(): bigint | undefined {
    const { offset, skipBefore } = this.#done;
    return this.reader === "self" && skipBefore === undefined && offset !== this.committed ? offset : undefined;
  }

  add({ messages, next, lag }: Fetched): void {
    let { offset, skipBefore } = this.#fetched;
    for (const message of messages) {
      // After a rebalance, a fetch may begin before what has already been taken.
      if (BigInt(message.offset) < offset) continue;
      if (skipBefore !== undefined && Number(message.timestamp) < skipBefore) continue;
      skipBefore = undefined;
      this.#records.push([message.key?.toString() ?? null, message.value?.toString() ?? null]);
      this.held += (message.key?.length ?? 0) + (message.value?.length ?? 0) + BYTES_PER_MESSAGE;
    }
    // What comes after the partition's present end is new, whatever time it claims.
    if (next > offset) this.#fetched = { offset: next, skipBefore: lag > 0 ? skipBefore : undefined };
    this.lag = lag;
  }

  deliver(): KafkaRecord[] {
    const records = this.#records;
    [this.#records, this.held, this.#delivered] = [[], 0, this.#fetched];
    return records;
  }

  /** What was delivered has been dealt with. */
  settle(): void {
    this.#done = this.#delivered;
  }

  /** Leaves what has not been delivered to the member that has the partition now. */
  lend(): void {
    [this.reader, this.lag] = ["other", 0];
    this.#dropFetched();
  }

  /** Passes over what another member has read. A group that was ahead from the first yields to the checkpoint. */
  update({ oldest, committed = NO_OFFSET }: Extent): void {
    const hasMoved = this.committed !== undefined && committed !== this.committed;
    [this.#oldest, this.committed] = [oldest, committed];
    if (!hasMoved || committed <= this.#delivered.offset) return;
    this.#delivered = { offset: committed };
    this.settle();
    this.#dropFetched();
  }

  /** Takes the partition on. If the broker lacks its next message, it moves to the oldest and gives a warning. */
  claim(): string | undefined {
    this.reader = "self";
    const oldest = this.#oldest;
    const { offset, skipBefore } = this.#fetched;
    const isLost = offset < oldest || (this.isRefused && offset > oldest);
    this.isRefused = false;
    if (!isLost) return undefined;
    this.#fetched = { offset: oldest, skipBefore };
    const name = `${this.topic}, partition ${this.partition}`;
    return offset < oldest
      ? `Kafka no longer has offsets ${offset} to ${oldest - 1n} of ${name}, so their messages are missing.`
      : `Kafka ended before offset ${offset} of ${name}, as when a topic is made anew. ` +
          `It is read from offset ${oldest}, so messages may be missing or come twice.`;
  }

  #dropFetched(): void {
    [this.#records, this.held, this.#fetched] = [[], 0, this.#delivered];
  }
}
