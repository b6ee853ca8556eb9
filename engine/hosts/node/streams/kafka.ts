import { setTimeout as sleep } from "node:timers/promises";
import type { Delivery, Feed } from "../../../kernel/streaming/source";
import { addCodecs } from "./kafka-codecs";
import { type KafkaSource, Member } from "./kafka-member";
import { stopIdleTimers } from "./kafka-timers";
import { Topics } from "./kafka-topics";

const RETRY_MILLISECONDS = 2000;

/** The longest that a new stream waits to learn its partitions' offsets. */
const START_MILLISECONDS = 5000;

/**
 * The messages of some topics, through any number of connections. Its own offsets, which a checkpoint saves, beat the
 * group's; those are committed only for messages that have been dealt with.
 */
export class KafkaFeed implements Feed {
  readonly #topics: Topics;
  readonly #starting = new AbortController();
  #member: Member;
  #retry?: ReturnType<typeof setTimeout>;
  #warnings: string[] = [];
  #problem?: string;

  constructor(
    private readonly source: KafkaSource,
    position: string | null,
    private readonly limit: number,
  ) {
    addCodecs();
    stopIdleTimers();
    this.#topics = new Topics(position, source.options.fromBeginning ?? true);
    this.#member = this.#connect();
  }

  /** If the brokers do not answer, the position holds only the time, by which the offsets are found later. */
  async origin(): Promise<string> {
    const { signal } = this.#starting;
    if (this.#topics.isStarting) await sleep(START_MILLISECONDS, undefined, { signal }).catch(() => {});
    this.#endStart();
    return this.#topics.position;
  }

  async read(): Promise<Delivery> {
    void this.#settle();
    const { partitions } = this.#topics;
    const records = partitions.flatMap((partition) => partition.deliver());
    this.#member.wake();
    const backlog = partitions.reduce((sum, { lag }) => sum + lag, 0);
    // A paragraph shows only its latest few warnings, and each of many partitions may have one.
    const warnings = this.#warnings.length > 0 ? [this.#warnings.splice(0).join(" ")] : [];
    return { records, position: this.#topics.position, backlog, problem: this.#problem, warnings };
  }

  async close(settled: boolean): Promise<void> {
    if (settled) await this.#settle();
    clearTimeout(this.#retry);
    await this.#member.leave();
  }

  #endStart(): void {
    this.#topics.isStarting = false;
    this.#starting.abort();
  }

  async #settle(): Promise<void> {
    for (const partition of this.#topics.partitions) partition.settle();
    if (!this.#problem) await this.#member.commit();
  }

  #connect(): Member {
    return new Member(this.source, this.#topics, this.limit, {
      surveyed: () => this.#endStart(),
      placed: (warnings) => {
        this.#problem = undefined;
        this.#warnings.push(...warnings);
      },
      failed: ({ message }) => {
        this.#endStart();
        this.#problem = `Not connected to Kafka at ${this.source.brokers.join(",")}: ${message.replace(/\.$/, "")}.`;
        this.#retry = setTimeout(() => {
          this.#member = this.#connect();
        }, RETRY_MILLISECONDS);
      },
    });
  }
}
