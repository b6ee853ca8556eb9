import fc from "fast-check";
import type { Admin, KafkaMessage } from "kafkajs";
import { expect, test } from "vitest";
import type { Partition } from "./kafka-partition";
import { surveyTopic } from "./kafka-survey";
import { Topics } from "./kafka-topics";

/** A broker that can search by time, which the mock cannot. Each partition is the times of its messages. */
const adminOf = (log: number[][]) =>
  ({
    fetchTopicMetadata: async () => {},
    fetchOffsets: async () => [{ partitions: [] }],
    fetchTopicOffsets: async () =>
      log.map(({ length }, partition) => ({ partition, low: "0", high: String(length), offset: String(length) })),
    fetchTopicOffsetsByTimestamp: async (_topic: string, from: number) =>
      log.map((times, partition) => ({ partition, offset: String(times.filter((time) => time < from).length) })),
  }) as unknown as Admin;

async function survey(topics: Topics, log: number[][]): Promise<void> {
  topics.update("t", await surveyTopic(adminOf(log), "g", "t", () => topics.timeToFind("t")));
}

test("a start that is known only by its time is searched for, so that older messages are not fetched", async () => {
  const topics = new Topics(JSON.stringify({ started: 50, surveyed: [], offsets: [] }), false);
  await survey(topics, [[10, 20, 50, 60], [10, 20], [70], []]);
  expect(topics.partitions.map(({ next }) => next)).toEqual([2n, 2n, 0n, 0n]);
});

test("every message since the start comes once, through any restarts, rebalances and added partitions", async () => {
  const act = fc.constantFrom("send", "send", "fetch", "batch", "restart", "lend", "grow");
  await fc.assert(
    fc.asyncProperty(fc.array(fc.tuple(act, fc.nat()), { maxLength: 40, size: "max" }), async (steps) => {
      const log = [[1, 1], []];
      const [sent, read]: unknown[][] = [[], []];
      let topics = new Topics(null, false);
      await survey(topics, log);
      let saved = topics.position;
      const fetch = (each: Partition) => {
        // A broker answers with whole batches, which may begin before the offset that was asked for.
        const messages = log[each.partition].map((_, at) => ({ offset: String(at), value: `${each.partition}:${at}` }));
        expect(each.claim()).toBeUndefined();
        each.add({ messages: messages as unknown as KafkaMessage[], next: BigInt(messages.length), lag: 0 });
      };
      const batch = () => {
        read.push(...topics.partitions.flatMap((each) => each.deliver()).map(([, value]) => value));
        saved = topics.position;
      };
      for (const [kind, choice] of steps) {
        const at = choice % log.length;
        if (kind === "send") sent.push(`${at}:${log[at].push(1) - 1}`);
        if (kind === "grow") log.push([]);
        if (kind === "batch") batch();
        if (kind === "restart") topics = new Topics(saved, false);
        if (kind === "lend") topics.find("t", at)?.lend();
        if (kind === "fetch") await survey(topics, log).then(() => fetch(topics.find("t", at) as Partition));
      }
      await survey(topics, log);
      topics.partitions.forEach(fetch);
      batch();
      expect(read.sort()).toEqual(sent.sort());
    }),
    { seed: 3, numRuns: 200 },
  );
});
