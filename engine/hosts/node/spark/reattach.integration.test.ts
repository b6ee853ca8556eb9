import { afterAll, expect, test, vi } from "vitest";
import { notebookOn } from "../../../testing/cluster";
import { folderWith } from "../../../testing/folder";
import { type Fault, grpcProxy } from "../../../testing/grpc-proxy";
import { startSpark } from "../../../testing/spark-server";

const server = await startSpark({
  conf: {
    "spark.connect.execute.reattachable.senderMaxStreamDuration": "500ms",
    "spark.connect.execute.reattachable.senderMaxStreamSize": "1m",
    "spark.connect.execute.manager.detachedTimeout": "5s",
    "spark.connect.execute.manager.maintenanceInterval": "200ms",
  },
});
afterAll(() => server.stop());

const PATIENCE = { timeout: 60_000 };
const STREAMS = /^(ExecutePlan|ReattachExecute)$/;
const NEEDS = { settings: {}, views: [], caches: [] };
const sql = (query: string) => ({ kind: "execute", needs: NEEDS, plan: { root: { sql: { query } } } }) as const;

/** It would take both of the server's cores for days. */
const ENDLESS = sql("SELECT max(hash(id)) FROM range(1000000000000000)");

/** A notebook behind a proxy that does this to each stream of results, which it counts from 0. */
async function behindProxy(faultOf: (stream: number) => Fault | undefined = () => undefined) {
  let streams = 0;
  const proxy = await grpcProxy(server.port, (method) => (STREAMS.test(method) ? faultOf(streams++) : undefined));
  return { ...notebookOn(proxy.url), proxy };
}

test.each([
  ["Spark ends each stream at its size", () => undefined],
  ["a proxy cuts each stream", (stream) => ({ afterBytes: 170_000 + 33_333 * (stream % 7) })],
  ["a proxy hangs up on each stream", (stream) => ({ afterBytes: 400_000 + 33_333 * stream, hangUp: true })],
  ["the plan never arrives", (stream) => ({ drop: stream < 3 })],
])("every row comes once and in order when %s", async (_fault, faultOf) => {
  const { spark, proxy } = await behindProxy(faultOf);
  const rows = await spark.range(400_000).collect();
  expect([rows.length, rows.findIndex(({ id }, index) => id !== index)]).toEqual([400_000, -1]);
  expect(proxy.countOf("ReattachExecute")).toBeGreaterThan(1);
  expect(proxy.countOf("ExecutePlan")).toBe(1);
});

test("a write runs once, though its answer is cut again and again, and it outlasts a stream", async () => {
  const path = `file://${folderWith()}/out`;
  const { spark, proxy } = await behindProxy((stream) => (stream < 3 ? { afterBytes: 0 } : undefined));
  const slow = spark.range(1).selectExpr("reflect('java.lang.Thread', 'sleep', id + 1500) AS slept");
  await slow.write.mode("append").json(path);
  expect(proxy.countOf("ReattachExecute")).toBeGreaterThan(2);
  expect(await spark.read.json(path).count()).toBe(1);
});

test("a plan that arrives after it was sent again still runs once", async () => {
  const path = `file://${folderWith()}/out`;
  const table = `CREATE TABLE late (id INT) USING json LOCATION '${path}'`;
  const { spark: direct } = notebookOn(server.url);
  await direct.sql(table);
  const sentAgain = server.logs(/Starting for opId=.*lastConsumedStreamIndex=0/);
  const { spark, proxy } = await behindProxy((stream) => (stream === 0 ? { arrivesAfter: sentAgain } : {}));
  await spark.sql("INSERT INTO late SELECT length(reflect('java.lang.Thread', 'sleep', id + 500)) FROM range(1)");
  expect(proxy.countOf("ExecutePlan")).toBe(2);
  expect(await direct.table("late").count()).toBe(1);
});

test.each([2, 4, 6, 7, 8, 9])("a query outlives a proxy that hangs up on call %i, of whatever kind", async (doomed) => {
  let calls = 0;
  const proxy = await grpcProxy(server.port, () => ({ drop: ++calls === doomed, hangUp: true }));
  const numbers = notebookOn(proxy.url).spark.range(5).cache();
  expect([await numbers.columns(), await numbers.count()]).toEqual([["id"], 5]);
  expect(calls).toBeGreaterThan(doomed);
});

test("an error that follows a cut is still Spark's own", async () => {
  const { spark } = await behindProxy((stream) => (stream === 0 ? { afterBytes: 0 } : undefined));
  await expect(spark.sql("SELECT raise_error('no') FROM range(1)").collect()).rejects.toMatchObject({
    code: "USER_RAISED_EXCEPTION",
  });
});

test("a proxy that lets no whole batch through is an error, and the result is released", async () => {
  const { spark } = await behindProxy(() => ({ afterBytes: 20_000 }));
  const released = server.logs(/Release all for/);
  await expect(spark.range(50_000).collect()).rejects.toMatchObject({
    code: "SPARK_UNAVAILABLE",
    message: expect.stringContaining("broke during the query"),
  });
  await released;
});

test("a reader that pauses holds Spark back, loses nothing, and releases what it has read", async () => {
  const { cluster, spark, proxy } = await behindProxy();
  const computed = server.logs(/Job \d+ is finished/);
  let hasSentAll = false;
  const sentAll = server.logs(/sent all responses up to last index \d{3}/).then(() => {
    hasSentAll = true;
  });
  let rows = 0;
  for await (const reply of cluster.ask(sql("SELECT id FROM range(2000000)"))) {
    if (reply.kind !== "rows") continue;
    if (rows === 0) {
      await computed;
      // Spark would discard a result that nobody had asked for in the time that these take.
      const before = proxy.countOf("ReattachExecute");
      await vi.waitUntil(() => proxy.countOf("ReattachExecute") >= before + 4, PATIENCE);
      expect(await spark.range(3).count()).toBe(3);
      expect(hasSentAll).toBe(false);
    }
    rows += reply.count;
  }
  await sentAll;
  expect(rows).toBe(2_000_000);
  expect(proxy.countOf("ReleaseExecute")).toBeGreaterThan(10);
});

test.each(["aborting", "leaving the loop"])("%s interrupts a job after it was reattached", async (way) => {
  const { cluster, spark, proxy } = await behindProxy();
  const stop = new AbortController();
  const replies = cluster.ask(ENDLESS, stop.signal)[Symbol.asyncIterator]();
  const hasTasks = ({ value }) => value.event?.total > 0;
  while (!hasTasks(await replies.next()) || proxy.countOf("ReattachExecute") === 0);
  if (way === "aborting") stop.abort();
  else await replies.return();
  expect(await spark.range(1000).filter("id % 4 = 0").count()).toBe(250);
});
