import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { lineServer, readRecords } from "@/engine/kernel/streaming/testing/servers";
import { folderWith } from "@/engine/testing/folder";
import { GET, POST } from "./route";

afterEach(() => void vi.unstubAllEnvs());

function allow(targets: object): void {
  vi.stubEnv("BLIMP_TOKEN", "secret");
  vi.stubEnv("BLIMP_RELAY", JSON.stringify({ files: [], sockets: [], brokers: [], ...targets }));
}

const request = (token: string, body?: object) =>
  new Request("http://localhost/api/relay", {
    method: body ? "POST" : "GET",
    headers: { host: "localhost", authorization: `Bearer ${token}` },
    body: body && JSON.stringify(body),
  });

const post = (body: object, token = "secret") => POST(request(token, body));
const reading = (feed: string, source: object, sequence = 1) => ({
  kind: "read",
  feed,
  source,
  sequence,
  position: null,
  limit: 1000,
});

test("what the command line did not name is refused, with the flag that would allow it", async () => {
  const folder = folderWith({ log: "a\n", other: "b\n" });
  const [named, { port, sockets }] = [await lineServer(), await lineServer()];
  const [allowed, address] = [`127.0.0.1:${named.port}`, `127.0.0.1:${port}`];
  allow({ files: [{ name: "log", path: join(folder, "log") }], sockets: [allowed], brokers: [allowed] });
  const kafka = { kind: "kafka", brokers: [allowed, address], group: "g", topics: ["t"], options: {} };
  for (const [source, flag] of [
    [{ kind: "file", path: join(folder, "other") }, `--follow ${join(folder, "other")}`],
    [{ kind: "socket", host: "127.0.0.1", port }, `--allow-socket ${address}`],
    [kafka, `--kafka ${allowed},${address}`],
  ] as const) {
    const response = await post(reading("refused", source));
    expect([response.status, (await response.json()).hint]).toEqual([403, expect.stringContaining(flag)]);
  }
  const elsewhere = { ...kafka, brokers: [allowed], options: { ssl: { host: "127.0.0.1", port } } };
  expect((await post(reading("refused", elsewhere))).status).toBe(400);
  expect((await post(reading("refused", { kind: "file", path: "log" }), "wrong")).status).toBe(403);
  expect(GET(request("wrong")).status).toBe(403);
  expect([...sockets, ...named.sockets]).toEqual([]);
});

test("followed files of one name are offered and read by names that tell them apart", async () => {
  const folder = folderWith({ "web1/log": "a\n", "web2/log": "b\n" });
  allow({ files: ["web1/log", "web2/log"].map((name) => ({ name: join(folder, name), path: join(folder, name) })) });
  expect(await GET(request("secret")).json()).toMatchObject([{ name: "web1/log" }, { name: "web2/log" }]);
  expect((await post(reading("either", { kind: "file", path: "log" }))).status).toBe(403);
  expect((await (await post(reading("second", { kind: "file", path: "web2/log" }))).json()).records).toEqual(["b"]);
  await post({ kind: "close", feed: "second", settled: true });
});

test("an answer that was lost can be asked for again", async () => {
  const path = join(folderWith({ log: "a\n" }), "log");
  allow({ files: [{ name: "./log", path }] });
  const read = async (sequence: number) =>
    (await (await post(reading("file", { kind: "file", path: "log" }, sequence))).json()).records;
  expect(await read(1)).toEqual(["a"]);
  appendFileSync(path, "b\n");
  expect([await read(1), await read(2), await read(3)]).toEqual([["a"], ["b"], []]);
  await post({ kind: "close", feed: "file", settled: true });
});

test("a named socket is relayed", async () => {
  const { port, accept } = await lineServer();
  allow({ sockets: [`127.0.0.1:${port}`] });
  let sequence = 0;
  const read = async () =>
    (await post(reading("socket", { kind: "socket", host: "127.0.0.1", port }, sequence++))).json();
  await read();
  (await accept()).write("a\nb\n");
  expect((await readRecords({ read }, 2)).records).toEqual(["a", "b"]);
  await post({ kind: "close", feed: "socket", settled: true });
});
