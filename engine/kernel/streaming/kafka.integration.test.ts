import { once } from "node:events";
import { readFileSync } from "node:fs";
import kafkajs from "kafkajs";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { startBlimp } from "../../../e2e/support/command";
import { relayedStreams } from "../../hosts/browser/relay-client";
import { KafkaFeed } from "../../hosts/node/streams/kafka";
import { folderWith } from "../../testing/folder";
import type { KafkaOptions } from "./kafka-utils";
import { blimpRun, lastLine, totalsScript } from "./testing/command";
import { type MockBroker, mockBroker } from "./testing/kafka";
import { lineServer, PATIENCE, readRecords } from "./testing/servers";
import { exampleCode, tablesOf, testStreams } from "./testing/streams";

let broker: string;
let produce: MockBroker["produce"];
let sendEach: MockBroker["sendEach"];

beforeAll(async () => {
  const mock = await mockBroker();
  ({ address: broker, produce, sendEach } = mock);
  return mock.stop;
});

/** The mock lets a new group in sooner, and under a new group only the checkpoint can say where to go on. */
const fromNewest = (topic: string, group: string) =>
  totalsScript(
    `KafkaUtils.createStream(ssc, "${broker}", "${group}", ["${topic}"], { fromBeginning: false }).map(([, word]) => word)`,
  );

const totalsOf = (words: string[]) => JSON.stringify(Object.fromEntries(words.sort().map((word) => [word, 1])));

/** The programs that this test starts end with the code 9 if kafkajs sets a timer for the past. */
function forbidPastTimers(): void {
  const preload = `const set = setTimeout;
    globalThis.setTimeout = Object.assign((act, wait, ...rest) => {
      if (wait < -1e9) process.exit(9);
      return set(act, wait, ...rest);
    }, set);`;
  vi.stubEnv("NODE_OPTIONS", `--require ${JSON.stringify(`${folderWith({ "timers.cjs": preload })}/timers.cjs`)}`);
  onTestFinished(() => void vi.unstubAllEnvs());
}

function open(address: string, topics: string[], options: Pick<KafkaOptions, "sasl"> & { ssl?: boolean } = {}) {
  const feed = new KafkaFeed({ kind: "kafka", brokers: [address], group: topics[0], topics, options }, null, 1 << 20);
  onTestFinished(() => feed.close(false));
  return feed;
}

test("batches in every codec are read, with their keys", async () => {
  const codecs = ["none", "gzip", "snappy", "lz4", "zstd"];
  const values = Array.from({ length: 3000 }, (_, at) => `GET /página/${at} HTTP/1.1 with text enough to compress`);
  for (const codec of codecs) {
    const input = values.map((value) => `${codec}\t${value}\n`).join("");
    await produce(codec, input, "-K", "\t", "-X", `compression.codec=${codec}`, "-X", "linger.ms=200");
  }
  await produce("none", "no key\n");
  const feed = open(broker, codecs);
  // A producer falls back to no compression in silence, so each decoder must be seen to run.
  const decoders = ([1, 2, 3, 4] as const).map((type) => vi.spyOn(kafkajs.CompressionCodecs, type));
  const { records } = await readRecords(feed, codecs.length * values.length + 1);
  const valuesOf = (wanted: string | null) =>
    (records as string[][]).flatMap(([key, value]) => (key === wanted ? value : []));
  for (const codec of codecs) expect(valuesOf(codec), codec).toEqual(values);
  for (const decoder of decoders) expect(decoder).toHaveBeenCalled();
  expect(valuesOf(null)).toEqual(["no key"]);
});

test("killed in the middle of a batch, a consumer resumes to exact totals", async () => {
  const stream = `KafkaUtils.createStream(ssc, "${broker}", "totals", { words: 1 }).map(([, word]) => word)`;
  const folder = folderWith({ "count.ts": totalsScript(stream) });
  for (const partition of ["0", "1"]) await produce("words", "a\n".repeat(500), "-p", partition);
  const first = blimpRun(folder, "count.ts", "fatal", "Infinity");
  await first.says('{"a":1000}');
  await produce("words", "a\nfatal\nb\n", "-p", "1");
  expect(await first.ended).toBe("SIGKILL");
  await produce("words", "b\n", "-p", "2");
  const second = blimpRun(folder, "count.ts", "never", "1004");
  expect(await second.ended).toBe(0);
  expect(lastLine(second.printed.out)).toBe('{"a":1001,"b":2,"fatal":1}');
});

test("a stream from the newest message that is killed before any batch misses nothing, and sets no timer for the past", async () => {
  forbidPastTimers();
  await sendEach("quiet", "old");
  const folder = folderWith({
    "killed.ts": fromNewest("quiet", "killed").replace(
      "ssc.start();",
      'await ssc.start(); process.kill(process.pid, "SIGKILL");',
    ),
    "count.ts": fromNewest("quiet", "resumed"),
  });
  expect(await blimpRun(folder, "killed.ts", "never", "Infinity").ended).toBe("SIGKILL");
  const sent = await sendEach("quiet", "new", [0, 1, 2]);
  const run = blimpRun(folder, "count.ts", "never", "3");
  expect(await run.ended).toBe(0);
  expect(lastLine(run.printed.out)).toBe(totalsOf(sent));
});

test.each([1, 2])(
  "a checkpoint of version %i, in which one partition had delivered, resumes in all",
  async (version) => {
    const topic = `version-${version}`;
    await sendEach(topic, "old");
    const fixture = readFileSync(`engine/kernel/streaming/fixtures/checkpoint-version-${version}.json`, "utf8");
    // The stream is made to have started now, between the old messages and the others, and to have run for a second.
    const saved = { ...JSON.parse(fixture.replaceAll("upgraded", topic)), index: 21, time: Date.now() + 1000 };
    const sent = [...(await sendEach(topic, "early", [0])), ...(await sendEach(topic, "new"))];
    const folder = folderWith({ "count.ts": fromNewest(topic, topic), "saved/checkpoint.json": JSON.stringify(saved) });
    const run = blimpRun(folder, "count.ts", "never", "5");
    expect(await run.ended).toBe(0);
    expect(lastLine(run.printed.out)).toBe(totalsOf(sent));
  },
);

test("a notebook's feed misses nothing when the server restarts before any read, which sets no timer for the past", async () => {
  forbidPastTimers();
  await sendEach("relayed", "old");
  const serve = () => startBlimp(["--kafka", broker, "--port", "0", "--data-dir", folderWith()]);
  let server = await serve();
  onTestFinished(() => server.stop());
  const host = relayedStreams(async (_method, request) => {
    const { origin, hash } = new URL(server.address);
    const headers = { authorization: `Bearer ${hash.replace("#token=", "")}` };
    return (
      await fetch(`${origin}/api/relay`, { method: "POST", headers, body: JSON.stringify(request) })
    ).arrayBuffer();
  });
  const options = { fromBeginning: false };
  const source = { kind: "kafka" as const, brokers: [broker], group: "relayed", topics: ["relayed"], options };
  const feed = await host.open({ source, position: null, limit: 1 << 20 });
  await server.stop();
  const sent = await sendEach("relayed", "new");
  server = await serve();
  const { records } = await readRecords(feed, sent.length);
  expect((records as string[][]).map(([, value]) => value).sort()).toEqual(sent);
});

test("the example counts words and requests", async () => {
  const line = (request: string) => `192.0.2.1 - - [05/Mar/2024:10:00:00 +0000] "${request} HTTP/1.1" 200 10\n`;
  await produce("access-log", ["GET /a", "POST /b", "GET /a"].map(line).join(""), "-p", "0", "-X", "linger.ms=200");
  const { run, tick } = testStreams();
  const { outputs } = await run(exampleCode("stream-kafka"), {
    forms: [{ name: "Brokers, as HOST:PORT", value: broker }],
  });
  await vi.waitUntil(async () => (await tick(1, 2)).records === 3, PATIENCE);
  expect(outputs).toContainEqual({ kind: "text", text: expect.stringContaining("\n(192.0.2.1,") });
  expect(tablesOf(outputs)).toEqual([
    [
      ["GET", "/a", 2],
      ["POST", "/b", 1],
    ],
  ]);
});

test("TLS and SASL settings reach the client, and a broker that refuses them is shown as a problem", async () => {
  const server = await lineServer();
  open(`127.0.0.1:${server.port}`, ["secure"], { ssl: true });
  const [hello] = await once(await server.accept(), "data");
  const TLS_HANDSHAKE = 22;
  expect(hello[0]).toBe(TLS_HANDSHAKE);
  // The mock has no SASL, so a client that tries it gets no further.
  const feed = open(broker, ["keep"], { sasl: { mechanism: "plain", username: "user", password: "secret" } });
  expect(await vi.waitUntil(async () => (await feed.read()).problem, PATIENCE)).toContain("Not connected to Kafka");
});
