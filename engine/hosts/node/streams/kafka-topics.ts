import { type KafkaPosition, readKafkaPosition } from "../../../kernel/streaming/kafka-position";
import { Partition, type Place } from "./kafka-partition";
import type { Extent } from "./kafka-survey";

/** Every partition of a stream's topics. Each gets a place as soon as it is known, whether or not it has messages. */
export class Topics {
  /** The stream is starting for the first time at this moment, so the partitions' present ends are its start. */
  isStarting: boolean;
  readonly #partitions = new Map<string, Partition>();
  readonly #surveyed: Set<string>;
  readonly #started: number;

  constructor(
    position: string | null,
    private readonly fromBeginning: boolean,
  ) {
    this.isStarting = position === null;
    const { started, surveyed, offsets } = readKafkaPosition(position, this.isStarting ? Date.now() : undefined);
    [this.#started, this.#surveyed] = [started, new Set(surveyed)];
    for (const saved of offsets) this.#partitions.set(keyOf(saved.topic, saved.partition), Partition.restore(saved));
  }

  get partitions(): Partition[] {
    return [...this.#partitions.values()];
  }

  /** Opened here, a feed goes on after what has been delivered. */
  get position(): string {
    const offsets = this.partitions.map((partition) => partition.save());
    return JSON.stringify({ started: this.#started, surveyed: [...this.#surveyed], offsets } satisfies KafkaPosition);
  }

  /** About the bytes of the records that wait to be delivered. */
  get held(): number {
    let bytes = 0;
    for (const { held } of this.#partitions.values()) bytes += held;
    return bytes;
  }

  count(topic: string): number {
    return this.partitions.filter((partition) => partition.topic === topic).length;
  }

  find(topic: string, partition: number): Partition | undefined {
    return this.#partitions.get(keyOf(topic, partition));
  }

  /** The time to search a topic for, if the stream started at its end but did not record where that was. */
  timeToFind(topic: string): number | undefined {
    return this.fromBeginning || this.isStarting || this.#surveyed.has(topic) ? undefined : this.#started;
  }

  /** Takes in what the brokers say of a topic. */
  update(topic: string, extents: readonly Extent[]): void {
    for (const extent of extents) {
      const partition =
        this.find(topic, extent.partition) ?? new Partition(topic, extent.partition, this.#startOf(topic, extent));
      this.#partitions.set(keyOf(topic, extent.partition), partition);
      partition.update(extent);
    }
    this.#surveyed.add(topic);
  }

  #startOf(topic: string, { oldest, firstNew, committed, isAdded }: Extent): Place {
    if (committed !== undefined) return { offset: committed };
    // All of an added partition's messages are new, and any that have already expired are to be reported.
    if (isAdded || this.#surveyed.has(topic)) return { offset: 0n };
    if (this.fromBeginning) return { offset: oldest };
    return firstNew === undefined ? { offset: oldest, skipBefore: this.#started } : { offset: firstNew };
  }
}

const keyOf = (topic: string, partition: number) => `${partition} ${topic}`;
