import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import kafkajs from "kafkajs";
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { KafkaFeed } from "../../hosts/node/streams/kafka";
import { folderWith } from "../../testing/folder";
import type { KafkaOptions } from "./kafka-utils";
import { blimpRun, lastLine, totalsScript } from "./testing/command";
import { lineServer, PATIENCE, readRecords } from "./testing/servers";
import { exampleCode, tablesOf, testStreams } from "./testing/streams";

let mock: ChildProcess;
let broker: string;

/** With this setting kcat starts librdkafka's mock cluster on loopback, and uses it in place of the broker named. */
beforeAll(async () => {
  mock = spawn("kcat", ["-P", "-b", "127.0.0.1:1", "-X", "test.mock.num.brokers=1", "-t", "keep"]);
  await once(mock, "spawn");
  let printed = "";
  mock.stderr?.on("data", (text) => {
    printed += text;
  });
  broker = await vi.waitUntil(() => /replaced with (127\.0\.0\.1:\d+)\s/.exec(printed)?.[1] ?? "", PATIENCE);
});

afterAll(() => void mock.kill("SIGKILL"));

const produce = (topic: string, input: string, ...flags: string[]) =>
  execFileSync("kcat", ["-P", "-b", broker, "-t", topic, ...flags], { input });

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
    produce(codec, input, "-K", "\t", "-X", `compression.codec=${codec}`, "-X", "linger.ms=200");
  }
  produce("none", "no key\n");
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
  for (const partition of ["0", "1"]) produce("words", "a\n".repeat(500), "-p", partition);
  const first = blimpRun(folder, "count.ts", "fatal", "Infinity");
  await first.says('{"a":1000}');
  produce("words", "a\nfatal\nb\n", "-p", "1");
  expect(await first.ended).toBe("SIGKILL");
  produce("words", "b\n", "-p", "2");
  const second = blimpRun(folder, "count.ts", "never", "1004");
  expect(await second.ended).toBe(0);
  expect(lastLine(second.printed.out)).toBe('{"a":1001,"b":2,"fatal":1}');
});

test("the example counts words and requests", async () => {
  const line = (request: string) => `192.0.2.1 - - [05/Mar/2024:10:00:00 +0000] "${request} HTTP/1.1" 200 10\n`;
  produce("access-log", ["GET /a", "POST /b", "GET /a"].map(line).join(""), "-p", "0", "-X", "linger.ms=200");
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
