import { beforeAll, describe, expect, type TestContext, test, vi } from "vitest";
import type { Delivery } from "../../../kernel/streaming/source";
import { brokerProxy, type MockBroker, mockBroker } from "../../../kernel/streaming/testing/kafka";
import { PATIENCE } from "../../../kernel/streaming/testing/servers";
import { KafkaFeed } from "./kafka";

let broker: MockBroker;

beforeAll(async () => {
  broker = await mockBroker();
  return broker.stop;
});

/** A topic that holds old messages, and streams that start at its end. */
async function topicFor({ onTestFinished }: TestContext, topic: string, partitions = 4) {
  const proxy = await brokerProxy(broker.address, topic);
  proxy.shown.partitions = partitions;
  onTestFinished(proxy.stop);
  const send = (word: string, to?: number[]) => broker.sendEach(topic, word, to);
  await send("old", [0, 1, 2, 3].slice(0, partitions));

  /** Under another group, only the position can say where to go on. The mock also lets a new group in sooner. */
  async function open(position: string | null = null, group = topic) {
    const options = { fromBeginning: false };
    const feed = new KafkaFeed(
      { kind: "kafka", brokers: [proxy.address], group, topics: [topic], options },
      position,
      1 << 20,
    );
    onTestFinished(() => feed.close(false));
    const [values, warnings]: string[][] = [[], []];

    async function read(): Promise<Delivery> {
      const delivery = await feed.read();
      values.push(...(delivery.records as string[][]).map(([, value]) => value));
      warnings.push(...delivery.warnings);
      return delivery;
    }

    /** A partition is read in order, so whatever came twice or too early is here by the time that its last has come. */
    async function expectJust(...wanted: string[][]): Promise<void> {
      const all = wanted.flat().sort();
      await vi.waitUntil(async () => (await read()) && all.every((value) => values.includes(value)), PATIENCE);
      expect(values.toSorted()).toEqual(all);
    }

    return { origin: await feed.origin(), values, warnings, read, expectJust, close: () => feed.close(true) };
  }

  /** Sends so much that the partition drops its earlier messages, and gives the number of messages. */
  async function flood(partition: number): Promise<number> {
    await broker.produce(topic, `${"x".repeat(100_000)}\n`.repeat(70), "-p", String(partition));
    return 70;
  }

  return { proxy, send, open, flood };
}

// Most of the time goes in waiting for the mock to let a member join.
describe.concurrent("a stream that starts at the newest message", () => {
  test("gets all that is sent while it joins, and while its connection is down", async (context) => {
    const { proxy, send, open } = await topicFor(context, "dropped");
    const stream = await open();
    const early = await send("early", [0]);
    await stream.expectJust(early);
    proxy.cut();
    await vi.waitUntil(async () => (await stream.read()).problem, PATIENCE);
    const meanwhile = await send("meanwhile");
    proxy.shown.isUp = true;
    await stream.expectJust(early, meanwhile);
    expect([(await stream.read()).problem, stream.warnings]).toEqual([undefined, []]);
  });

  test("gets all that is sent from its start, though no broker answered until its second run", async (context) => {
    const { proxy, send, open } = await topicFor(context, "unreached");
    proxy.cut();
    const first = await open();
    await first.close();
    const sent = await send("sent");
    proxy.shown.isUp = true;
    await (await open(first.origin)).expectJust(sent);
  });

  test("reads the whole of a topic that is made later", async (context) => {
    const { proxy, send, open } = await topicFor(context, "unmade", 0);
    // The proxy hides these until it shows the topic.
    const sent = await send("sent");
    const stream = await open();
    proxy.shown.partitions = 4;
    await stream.expectJust(sent);
  });

  test("reads the whole of a partition that is added while it runs, or while it is stopped", async (context) => {
    const { proxy, send, open } = await topicFor(context, "grown", 2);
    const [third, fourth] = [await send("added", [2]), await send("added", [3])];
    const first = await open();
    const early = await send("early", [0]);
    await first.expectJust(early);
    proxy.shown.partitions = 3;
    await first.expectJust(early, third);
    const { position } = await first.read();
    await first.close();
    proxy.shown.partitions = 4;
    await (await open(position, "another")).expectJust(fourth, await send("last"));
  });

  test("with no checkpoint, goes on from the group's offsets in quiet and added partitions too", async (context) => {
    const { proxy, send, open } = await topicFor(context, "unsaved", 3);
    const first = await open();
    await first.expectJust(await send("early", [0]));
    await first.close();
    const meanwhile = await send("meanwhile");
    proxy.shown.partitions = 4;
    await (await open()).expectJust(meanwhile);
  });

  test("shares each message once with a member that joins its group and leaves", async (context) => {
    const { send, open } = await topicFor(context, "shared");
    const first = await open();
    const early = await send("early", [0, 1]);
    await first.expectJust(early);
    const second = await open();
    const sent = [...early];
    const both = () => [...first.values, ...second.values].sort();
    const readBoth = () => Promise.all([first.read(), second.read()]);
    // Messages keep coming through the rebalance.
    for (let round = 0; second.values.length === 0; round++) {
      sent.push(...(await send(`round${round}-`)));
      await vi.waitUntil(async () => (await readBoth()) && sent.every((value) => both().includes(value)), PATIENCE);
    }
    await second.close();
    sent.push(...(await send("last")));
    await first.expectJust(sent.filter((value) => !second.values.includes(value)));
    expect(both()).toEqual(sent.sort());
  });

  test("names the offsets that expired while it was stopped or slow, and reads all that is left", async (context) => {
    const { open, flood } = await topicFor(context, "expired");
    const first = await open();
    await first.close();
    let sent = await flood(1);
    const stream = await open(first.origin, "expired-again");

    async function expectAccountedFor(warnings: number): Promise<void> {
      const missing = () =>
        [...stream.warnings.join().matchAll(/offsets (\d+) to (\d+) of expired, partition 1,/g)]
          .map(([, from, to]) => Number(to) - Number(from) + 1)
          .reduce((sum, count) => sum + count, 0);
      await vi.waitUntil(async () => (await stream.read()) && stream.values.length + missing() >= sent, PATIENCE);
      expect(stream.values.length + missing()).toBe(sent);
      expect(stream.warnings.length).toBeGreaterThanOrEqual(warnings);
    }

    await expectAccountedFor(1);
    expect(stream.warnings).toEqual([expect.stringContaining("Kafka no longer has offsets 1 to ")]);
    sent += (await flood(1)) + (await flood(1));
    await expectAccountedFor(2);
  });

  test("reads a topic that was made anew from its oldest message, and says so", async (context) => {
    const { open } = await topicFor(context, "remade");
    const first = await open();
    await first.close();
    const stream = await open(first.origin.replace('"partition":2,"offset":"1"', '"partition":2,"offset":"50"'));
    await stream.expectJust(["old2"]);
    expect(stream.warnings).toEqual([expect.stringContaining("ended before offset 50 of remade, partition 2")]);
  });
});
