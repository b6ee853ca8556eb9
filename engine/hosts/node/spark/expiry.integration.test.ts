import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { notebookOn, runOnSpark } from "../../../testing/cluster";
import { folderWith } from "../../../testing/folder";
import { grpcProxy } from "../../../testing/grpc-proxy";
import { startSpark } from "../../../testing/spark-server";

const server = await startSpark({
  conf: {
    "spark.connect.session.manager.defaultSessionTimeout": "5s",
    "spark.connect.session.manager.maintenanceInterval": "200ms",
  },
});
afterAll(() => server.stop());

const LINE = '192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 1\n';
const UUID = /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/;

function growingLog() {
  const folder = folderWith({ "a.log": LINE });
  return { path: `file://${folder}`, grow: () => writeFileSync(join(folder, "b.log"), LINE) };
}

/** A way to Spark that can be lost, as a laptop's is while it sleeps. */
async function network() {
  const way = { isDown: false };
  const proxy = await grpcProxy(server.port, () => ({ drop: way.isDown }));
  const sessions = () => [...new Set(proxy.calls.map(({ request }) => UUID.exec(request.toString("latin1"))[0]))];
  async function sleepUntilExpiry() {
    const expired = server.logs(new RegExp(`${sessions().at(-1)}.* expired`));
    way.isDown = true;
    await expired;
    way.isDown = false;
  }
  return Object.assign(way, { url: proxy.url, sessions, sleepUntilExpiry });
}

test("a new session takes over the caches, the zone and the database of one that expired", async () => {
  const [log, text, kept] = [growingLog(), growingLog(), growingLog()];
  const way = await network();
  const { spark, cluster } = notebookOn(way.url);
  await spark.conf.set("spark.sql.session.timeZone", "Asia/Tokyo");
  await spark.sql("CREATE DATABASE web");
  await spark.sql("USE web");
  await spark.sql(`CREATE TABLE kept (value STRING) USING text LOCATION '${kept.path}'`);
  const frames = [spark.read.accessLog(log.path), spark.read.text(text.path), spark.table("kept")];
  for (const frame of frames) expect(await frame.cache().count()).toBe(1);

  await way.sleepUntilExpiry();
  for (const { grow } of [log, text]) grow();
  // The log's cache is freed before anything has given the new session its view.
  expect(await frames[0].unpersist().count()).toBe(2);
  expect(await frames[1].count()).toBe(1);
  expect(await frames[1].unpersist().count()).toBe(2);
  expect(await spark.sql("SELECT hour(timestamp_seconds(0)) AS hour, value FROM kept").collect()).toEqual([
    { hour: 9, value: LINE.trim() },
  ]);
  expect(way.sessions()).toHaveLength(2);

  await cluster.close();
  const other = notebookOn(server.url);
  await other.spark.table("web.kept").explain();
  expect(other.printed()).not.toContain("InMemoryRelation");
});

test("caches that could not be freed while the cluster was out of reach are freed before the next query", async () => {
  const [first, second] = [growingLog(), growingLog()];
  const way = await network();
  const { spark, cluster } = notebookOn(way.url);
  const [unpersisted, closed] = [first, second].map(({ path }) => spark.read.text(path).cache());
  expect([await unpersisted.count(), await closed.count()]).toEqual([1, 1]);
  for (const { grow } of [first, second]) grow();
  await unpersisted.createOrReplaceTempView("lines");

  way.isDown = true;
  await expect(spark.catalog.uncacheTable("lines")).rejects.toMatchObject({ code: "SPARK_UNAVAILABLE" });
  way.isDown = false;
  expect([await unpersisted.count(), await closed.count()]).toEqual([2, 1]);

  way.isDown = true;
  await cluster.close();
  expect(cluster.hasCachesToFree).toBe(true);
  way.isDown = false;
  expect(await closed.count()).toBe(2);
  expect(cluster.hasCachesToFree).toBe(false);
});

test("a script that idles keeps its session, and one whose session expired still frees its cache", async () => {
  async function idlingScript() {
    const [log, way] = [growingLog(), await network()];
    const count = `console.log(await spark.read.text("${log.path}").cache().count());`;
    const idle = 'await new Promise((ended) => process.stdin.resume().on("end", ended));';
    const { child, ended } = runOnSpark(way.url, count + idle);
    await once(child.stdout, "data");
    return { log, way, end: () => child.stdin.end() && ended };
  }
  const awake = await idlingScript();
  const asleep = await idlingScript();
  // The first script has then been idle for longer than the second, whose session has expired.
  await asleep.way.sleepUntilExpiry();
  for (const { log, end } of [awake, asleep]) {
    log.grow();
    expect(await end()).toMatchObject({ status: 0, stdout: "1\n" });
    expect(await notebookOn(server.url).spark.read.text(log.path).count()).toBe(2);
  }
  expect([awake.way.sessions().length, asleep.way.sessions().length]).toEqual([1, 2]);
});

test("a write whose session expires is reported, and is not sent again", async () => {
  const way = await network();
  const { spark } = notebookOn(way.url);
  const started = server.logs(/Starting job/);
  const written = spark.range(1e15).selectExpr("max(hash(id))").write.json(`file://${folderWith()}/out`);
  const failure = written.catch((error) => error);
  await started;
  await way.sleepUntilExpiry();
  expect(await failure).toMatchObject({
    code: "SPARK_UNAVAILABLE",
    hint: expect.stringContaining("see what it wrote"),
  });
  expect(await spark.range(2).count()).toBe(2);
});
