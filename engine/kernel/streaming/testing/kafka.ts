import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { promisify } from "node:util";
import { vi } from "vitest";
import { PATIENCE } from "./servers";

/**
 * With this setting kcat starts librdkafka's mock cluster on loopback, and uses it in place of the broker named. Its
 * topics are made on first use, with four partitions, each of which keeps its last 5 MB.
 */
export async function mockBroker() {
  const mock = spawn("kcat", ["-P", "-b", "127.0.0.1:1", "-X", "test.mock.num.brokers=1", "-t", "keep"]);
  await once(mock, "spawn");
  let printed = "";
  mock.stderr.on("data", (text) => {
    printed += text;
  });
  const address = await vi.waitUntil(() => /replaced with (127\.0\.0\.1:\d+)\s/.exec(printed)?.[1] ?? "", PATIENCE);

  async function produce(topic: string, input: string, ...flags: string[]): Promise<void> {
    const sending = promisify(execFile)("kcat", ["-P", "-b", address, "-t", topic, ...flags]);
    sending.child.stdin?.end(input);
    await sending;
  }

  /** Sends each partition one message, the word and the partition's number, and gives those messages. */
  async function sendEach(topic: string, word: string, partitions = [0, 1, 2, 3]): Promise<string[]> {
    for (const partition of partitions) await produce(topic, `${word}${partition}\n`, "-p", String(partition));
    return partitions.map((partition) => word + partition);
  }

  return { address, produce, sendEach, stop: () => void mock.kill("SIGKILL") };
}

export type MockBroker = Awaited<ReturnType<typeof mockBroker>>;

const [METADATA, FIND_COORDINATOR] = [3, 10];
const UNKNOWN_TOPIC = 3;

/** A way to the mock that can be cut, and that can hide partitions of a topic, since the mock cannot add any. */
export async function brokerProxy(broker: string, topic: string) {
  const [host, brokerPort] = broker.split(":");
  const sockets = new Set<Socket>();
  const shown = { isUp: true, partitions: 4 };
  const server = createServer((client) => {
    if (!shown.isUp) return void client.destroy();
    const upstream = connect(Number(brokerPort), host);
    for (const socket of [client, upstream]) {
      sockets.add(socket);
      socket.on("error", () => {}).on("close", () => [client.destroy(), upstream.destroy()]);
    }
    const requests = new Map<number, Buffer>();
    onFrames(client, upstream, (request) => {
      requests.set(request.readInt32BE(4), request);
      return request;
    });
    onFrames(upstream, client, (response) => {
      const request = requests.get(response.readInt32BE(0)) as Buffer;
      const [kind, version] = [request.readInt16BE(0), request.readInt16BE(2)];
      if (kind !== METADATA && kind !== FIND_COORDINATOR) return response;
      const at = response.indexOf(host);
      if (at >= 0) response.writeInt32BE(port, at + host.length);
      return kind === METADATA ? withPartitions(response, version, topic, shown.partitions) : response;
    });
  });
  await once(server.listen(0, host), "listening");
  const { port } = server.address() as AddressInfo;

  function cut(): void {
    shown.isUp = false;
    for (const socket of sockets) socket.destroy();
  }

  function stop(): void {
    cut();
    server.close();
  }

  return { address: `${host}:${port}`, shown, cut, stop };
}

/** Each of Kafka's requests and responses follows its length. */
function onFrames(from: Socket, to: Socket, change: (frame: Buffer) => Buffer): void {
  let bytes = Buffer.alloc(0);
  from.on("data", (chunk) => {
    bytes = Buffer.concat([bytes, chunk]);
    while (bytes.length >= 4 && bytes.length >= 4 + bytes.readInt32BE(0)) {
      const end = 4 + bytes.readInt32BE(0);
      const frame = change(bytes.subarray(4, end));
      const length = Buffer.alloc(4);
      length.writeInt32BE(frame.length);
      to.write(Buffer.concat([length, frame]));
      bytes = bytes.subarray(end);
    }
  });
}

/** In a Metadata response, a topic is its error, its name, a flag and its list of partitions. */
function withPartitions(response: Buffer, version: number, topic: string, count: number): Buffer {
  const name = response.indexOf(topic);
  if (name < 0) return response;
  const list = name + topic.length + 1;
  const partitionBytes = version >= 5 ? 30 : 26;
  const after = (partitions: number) => list + 4 + partitions * partitionBytes;
  const rest = response.subarray(after(response.readInt32BE(list)));
  response.writeInt32BE(count, list);
  if (count === 0) response.writeInt16BE(UNKNOWN_TOPIC, name - 4);
  return Buffer.concat([response.subarray(0, after(count)), rest]);
}
