import { appendFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { SocketFeed } from "../../hosts/node/streams/socket";
import { folderWith } from "../../testing/folder";
import { blimpRun, lastLine, totalsScript } from "./testing/command";
import { lineServer, PATIENCE, readRecords } from "./testing/servers";

test("a socket that drops is connected again, and says so", async () => {
  const server = await lineServer();
  const script = totalsScript(`ssc.socketTextStream("127.0.0.1", ${server.port})`);
  const run = blimpRun(folderWith({ "count.ts": script }), "count.ts", "never", "4");
  const first = await server.accept();
  first.write("a\r\nspl");
  await run.says('{"a":1}');
  first.end("it\nlast");
  await run.says('"last":1');
  await run.says("it closed the connection");
  (await server.accept()).write("a\n");
  expect(await run.ended).toBe(0);
  expect(lastLine(run.printed.out)).toBe('{"a":2,"last":1,"split":1}');
});

test("a socket that is not read holds its sender back, and loses nothing", async () => {
  const [server, limit, count] = [await lineServer(), 1 << 20, 100_000];
  const feed = new SocketFeed({ host: "127.0.0.1", port: server.port }, limit);
  onTestFinished(() => feed.close());
  const lines = Array.from({ length: count }, (_, at) => String(at).padEnd(99));
  const sender = await server.accept();
  sender.write(`${lines.join("\n")}\n`);
  await vi.waitUntil(() => sender.writableLength > 0, PATIENCE);
  const { records, deliveries } = await readRecords(feed, count);
  expect(records.join() === lines.join()).toBe(true);
  expect(Math.max(...deliveries.map((each) => each.records.length * 100))).toBeLessThan(1.1 * limit);
});

test("killed in the middle of a batch, it resumes to exact totals, though the file was rotated meanwhile", async () => {
  const folder = folderWith({ "count.ts": totalsScript('ssc.tailStream("log")'), log: "a\n".repeat(1000) });
  const log = join(folder, "log");
  const first = blimpRun(folder, "count.ts", "fatal", "Infinity");
  await first.says('{"a":1000}');
  appendFileSync(log, "b\n".repeat(500));
  renameSync(log, `${log}.1`);
  appendFileSync(log, "a\n");
  await first.says('{"a":1001,"b":500}');
  appendFileSync(log, "a\nfatal\nb\n");
  expect(await first.ended).toBe("SIGKILL");
  renameSync(`${log}.1`, `${log}.2`);
  renameSync(log, `${log}.1`);
  appendFileSync(log, "c\n");
  const second = blimpRun(folder, "count.ts", "never", "1505");
  expect(await second.ended).toBe(0);
  expect(lastLine(second.printed.out)).toBe('{"a":1002,"b":501,"c":1,"fatal":1}');
});

test.each([
  ["a failure that nobody awaits", "numbers.map(() => null.x).pprint(); ssc.start();", 1, ""],
  [
    "a stream that stops itself",
    "numbers.foreachRDD((rdd) => { z.show(rdd); ssc.stop() }); ssc.start();",
    0,
    "|7    |",
  ],
  ["a wait that runs out", "numbers.pprint(); ssc.start(); console.log(await ssc.awaitTermination(0))", 0, "false"],
])("a script ends after %s", async (_name, code, status, printed) => {
  const script = `const ssc = new StreamingContext(sc, 0.05); const numbers = ssc.queueStream([[7]]); ${code}`;
  const run = blimpRun(folderWith({ "script.ts": script }), "script.ts");
  expect(await run.ended).toBe(status);
  expect(run.printed.out).toContain(printed);
  expect(run.printed.error.includes("script.ts:1:")).toBe(status === 1);
});
