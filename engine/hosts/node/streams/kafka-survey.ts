import type { Admin, KafkaJSProtocolError } from "kafkajs";

/** What the brokers say of one partition. Each offset is that of the next message to read. */
export type Extent = Readonly<{
  partition: number;
  oldest: bigint;
  /** The first message since the stream started, unless the broker cannot find it. */
  firstNew?: bigint;
  /** The group's offset, if it has one. */
  committed?: bigint;
  /** Whether the group was reading the topic before this partition was added. */
  isAdded?: boolean;
}>;

type Offsets = Map<number, bigint>;

/** Goes with each commit, so that a stream with no checkpoint can tell which partitions were added since. */
export const commitNote = (partitions: number) => `blimp partitions=${partitions}`;
const NOTE = /^blimp partitions=(\d+)$/;

/**
 * A topic that does not exist yet has no partitions. `timeToFind` is asked once the ends are known, and gives the time
 * of the stream's start if that is past by then.
 */
export async function surveyTopic(
  admin: Admin,
  groupId: string,
  topic: string,
  timeToFind: () => number | undefined,
): Promise<Extent[]> {
  if (!(await exists(admin, topic))) return [];
  const ranges = await admin.fetchTopicOffsets(topic);
  const ends = byPartition(ranges);
  const time = timeToFind();
  const firstNew = time === undefined ? ends : await search(admin, topic, time, ends);
  const [{ partitions: commits }] = await admin.fetchOffsets({ groupId, topics: [topic] });
  const committed = byPartition(commits);
  const fewestNoted = Math.min(...commits.map(({ metadata }) => Number(NOTE.exec(metadata ?? "")?.[1] ?? Infinity)));
  return ranges.map(({ partition, low, high }) => ({
    partition,
    oldest: BigInt(low),
    firstNew: low === high ? BigInt(low) : firstNew.get(partition),
    committed: committed.get(partition),
    isAdded: partition >= fewestNoted,
  }));
}

/** The first offset from `time` on, for each partition whose broker can search by time. */
async function search(admin: Admin, topic: string, time: number, ends: Offsets): Promise<Offsets> {
  const first = byPartition(await admin.fetchTopicOffsetsByTimestamp(topic, 0));
  const found = byPartition(await admin.fetchTopicOffsetsByTimestamp(topic, time));
  // A broker that cannot search answers as if no message were new enough, even for the time 0.
  for (const [partition, end] of ends) if ((first.get(partition) ?? end) >= end) found.delete(partition);
  return found;
}

async function exists(admin: Admin, topic: string): Promise<boolean> {
  try {
    await admin.fetchTopicMetadata({ topics: [topic] });
    return true;
  } catch (error) {
    if ((error as KafkaJSProtocolError).type === "UNKNOWN_TOPIC_OR_PARTITION") return false;
    throw error;
  }
}

/** A negative offset stands for none. */
function byPartition(offsets: readonly { partition: number; offset: string }[]): Offsets {
  const entries = offsets.map(({ partition, offset }) => [partition, BigInt(offset)] as const);
  return new Map(entries.filter(([, offset]) => offset >= 0n));
}
