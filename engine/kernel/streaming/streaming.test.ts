import { appendFileSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import type { Output } from "../../notebook/document/output";
import { folderWith } from "../../testing/folder";
import { testStreams } from "./testing/streams";

const SSC = "const ssc = new StreamingContext(sc, 1); const seen = [];";
const RECORD = ".foreachRDD(async (rdd) => { seen.push(await rdd.collect()) }); ssc.start();";
const WORDS = 'const words = ssc.queueStream([sc.parallelize(["a", "b", "a"]), ["b"], [], ["c"]]);';
const PAIRS = "words.mapToPair((word) => [word, 1])";
const ADD = "(a, b) => a + b";
const TOTAL = "updateStateByKey((values, total = 0) => total + values.length)";
const request = (code: number) => `1.2.3.4 - - [01/Jun/2025:00:00:00 +0000] "GET / HTTP/1.1" ${code} 5`;

const shown = (outputs: Output[]) =>
  outputs.map((output) => (output.kind === "data" ? output.rows : output.kind === "text" ? output.text : output));

test.each([
  ["words.map((word) => word + word)", "aa,bb,aa|bb||cc"],
  ['words.filter((word) => word !== "a").flatMap((word) => [word, 0])', "b,0|b,0||c,0"],
  [`${PAIRS}.reduceByKey(${ADD}).mapValues((n) => -n)`, "a,-2,b,-1|b,-1||c,-1"],
  ["words.count()", "3|1|0|1"],
  [
    "words.transform(async (rdd, time) => sc.parallelize([await rdd.count(), time / 1000]))",
    "3,1001|1,1002|0,1003|1,1004",
  ],
  ["words.union(words.count())", "a,b,a,3|b,1|0|c,1"],
  ["words.window(2)", "a,b,a|a,b,a,b|b|c"],
  ["words.window(3, 2)", "a,b,a,b|b,c"],
  ["words.window(2, 2).window(4, 2).count()", "4|5"],
  [`${PAIRS}.reduceByKeyAndWindow(${ADD}, 3, 2)`, "a,2,b,2|b,1,c,1"],
  [`${PAIRS}.reduceByKeyAndWindow(${ADD}, (a, b) => a - b, 3, 2)`, "a,2,b,2|b,1,c,1"],
  [`${PAIRS}.${TOTAL}`, "a,2,b,1|a,2,b,2|a,2,b,2|a,2,b,2,c,1"],
  [`${PAIRS}.updateStateByKey((values, n = 0) => (values.length ? n + 1 : null))`, "a,1,b,1|b,2||c,1"],
  ["ssc.queueStream([[1], [2]], { oneAtATime: false, default: [0] })", "1,2|0|0|0"],
])("%s", async (stream, expected) => {
  const { run, tick, read } = testStreams();
  expect((await run(SSC + WORDS + stream + RECORD)).error).toBeUndefined();
  await tick(4);
  expect(await read('seen.join("|")')).toBe(expected);
});

test.each([
  ["new StreamingContext(sc, 0)", "the seconds between batches"],
  ["words.window(1.5)", "a multiple of the 1 s"],
  ["words.window(2, 2).union(words)", "slide together"],
  ["ssc.start()", "no output"],
  ["words.pprint(); ssc.start(); words.count()", "has been started"],
  ["await ssc.awaitTermination()", "for ever"],
  ["ssc.stop({ gracefully: true })", 'no option "gracefully"'],
  ['ssc.socketTextStream("localhost", 0)', "a port"],
  ['ssc.tailStream(".").pprint(); ssc.start()', "not an ordinary file"],
  ['KafkaUtils.createStream(ssc, "kafka", "g", ["t"])', "HOST:PORT"],
  ['KafkaUtils.createStream(ssc, "k:1", "g", { t: 1 }, { ssl: { host: "other" } })', "the option ssl"],
])("%s is refused", async (code, message) => {
  expect((await testStreams().run(SSC + WORDS + code)).error?.message).toContain(message);
});

test("cache computes a batch once", async () => {
  const { run, tick, read } = testStreams();
  await run(
    `${SSC + WORDS} let calls = 0; const counted = words.map(() => ++calls).cache(); counted.pprint(); counted${RECORD}`,
  );
  await tick();
  expect(await read("[calls, seen]")).toEqual([3, [[1, 2, 3]]]);
});

test("pprint and saveAsTextFiles write pairs as Spark does", async () => {
  const folder = folderWith();
  const { run, tick } = testStreams(folder);
  const { outputs } = await run(`${SSC + WORDS + PAIRS}.pprint(2); ${PAIRS}.saveAsTextFiles("n", "txt"); ssc.start()`);
  const wrote = (path: string) => expect.objectContaining({ latest: [expect.objectContaining({ path })] });
  await tick();
  expect(shown(outputs)).toEqual([
    `${"-".repeat(43)}\nTime: 1001000 ms\n${"-".repeat(43)}\n(a,1)\n(b,1)\n...\n\n`,
    wrote("n-1001000.txt"),
  ]);
  await tick();
  expect(shown(outputs).slice(1)).toEqual([wrote("n-1002000.txt")]);
  expect(readdirSync(folder)).toEqual(["n-1001000.txt", "n-1002000.txt"]);
  expect(readFileSync(join(folder, "n-1002000.txt/part-00000"), "utf8")).toBe("(b,1)\n");
});

test("batch code runs SQL on parsed lines, replaces its output, and leaves no cache behind", async () => {
  const { run, tick, backend } = testStreams();
  const { outputs } = await run(`${SSC} console.log("before");
    ssc.queueStream(${JSON.stringify([[request(200), request(404), "junk"], ["junk"], []])}).foreachRDD(async (rdd) => {
      const logs = spark.read.accessLog(rdd).cache();
      logs.createOrReplaceTempView("logs");
      z.show(spark.sql("SELECT count(*) AS n, max(response_code) AS code FROM logs"));
      if (!(await rdd.isEmpty())) console.log(await logs.rejected().count());
    });
    ssc.start(); ssc.awaitTermination()`);
  await tick();
  expect(shown(outputs)).toEqual(["before\n", [[2, 404]], "1\n"]);
  const held = backend.cachedBytes;
  await tick();
  expect(shown(outputs)).toEqual(["before\n", [[0, null]], "1\n"]);
  await tick();
  expect(shown(outputs)).toEqual(["before\n", [[0, null]], ""]);
  expect(backend.cachedBytes).toBeLessThan(held);
});

test("a paragraph that runs in the middle of a batch keeps its output apart, and can fail alone", async () => {
  const { run, tick, read } = testStreams();
  const stream = await run(`${SSC + WORDS} let resume;
    words.foreachRDD(async (rdd) => {
      try { await new Promise((_, reject) => { resume = reject }) } catch {}
      rdd.foreach((word) => console.log(word));
      rdd.count().then((n) => console.log(n));
    });
    ssc.start()`);
  const ticked = tick();
  await vi.waitUntil(() => read("Boolean(resume)"));
  const other = await run('resume(); console.log(await sc.range(7).count()); throw new Error("mine")');
  await ticked;
  expect([other.text, other.error?.message]).toEqual(["7\n", "mine"]);
  expect(shown(stream.outputs)).toEqual(["a\nb\na\n3\n"]);
});

test("a failure ends the stream, and is shown at its line or thrown by awaitTermination", async () => {
  const { run, tick, kernel } = testStreams();
  const failing = `${SSC + WORDS} words.map((word) =>\n word.no.such).pprint(); await ssc.start();`;
  const { outputs } = await run(failing);
  expect((await tick()).running).toBe(false);
  await vi.waitFor(() => expect(outputs).toMatchObject([{ error: { position: { line: 2 } } }]));
  expect(await kernel.streamsEnded()).toBe(false);
  expect((await run("await ssc.awaitTermination().catch((error) => error.code)")).text).toBe("RDD_FUNCTION_FAILED\n");
});

test("a stream can stop itself, and running its paragraph again stops it", async () => {
  const { run, tick, statuses, kernel } = testStreams();
  await run(
    `${SSC + WORDS} words.foreachRDD(async () => { await 0; await ssc.stop({ stopGraceFully: true }) }); ssc.start()`,
  );
  await tick(2, 1);
  expect((await run("[await ssc.awaitTermination(), await ssc.awaitTermination(5)].join()")).text).toBe("true,true\n");
  await run(`${SSC + WORDS} words${RECORD}`, { paragraph: "again" });
  expect((await run("await ssc.awaitTermination(0)")).text).toBe("false\n");
  await run("", { paragraph: "again" });
  await kernel.streamsEnded();
  expect(statuses.at(-1)?.running).toBe(false);
});

test("late batches show their lag, and a graceful stop takes in what has arrived", async () => {
  const folder = folderWith({ log: "a\n" });
  const { run, tick, statuses, read } = testStreams(folder);
  await run(`${SSC} ssc.tailStream("log")${RECORD}`);
  await tick(3);
  expect(statuses.map(({ lateSeconds }) => lateSeconds)).toEqual([0, 2, 1, 0]);
  appendFileSync(join(folder, "log"), "b\n");
  await run("await ssc.stop({ stopSparkContext: false, stopGracefully: true })");
  expect(await read("seen")).toEqual([["a"], [], [], ["b"]]);
});

test("a checkpoint brings back states, windows and the place in the file", async () => {
  const folder = folderWith({ log: "a\nb\n" });
  const code = (window: number) => `${SSC} ssc.checkpoint("saved"); const words = ssc.tailStream("log");
    ${PAIRS}.updateStateByKey((values, old) => new Map([["n", (old?.get("n") ?? 0n) + BigInt(values.length)]]))
      .map(([word, state]) => word + state.get("n")).union(words.window(${window}))${RECORD}`;
  const first = testStreams(folder);
  await first.run(code(2));
  await first.tick();
  first.kernel.stopStreams();
  appendFileSync(join(folder, "log"), "a\n");
  const { run, tick, read } = testStreams(folder);
  await run(code(2));
  await tick(1, 2);
  expect(await read("seen")).toEqual([["a2", "b1", "a", "b", "a"]]);
  expect((await run(code(3))).error?.message).toContain("belongs to another stream");
  writeFileSync(join(folder, "saved/checkpoint.json"), '{"format":"blimp-checkpoint","version":3}');
  expect((await run(code(2))).error?.message).toContain("a later version");
  writeFileSync(join(folder, "saved/checkpoint.json"), "{");
  expect((await run(code(2))).error?.message).toContain("is damaged");
});

test("a stream that ends before its first batch still reads the file that it began with", async () => {
  const folder = folderWith({ log: "a\n", "log.2": "older\n" });
  const code = `${SSC} ssc.checkpoint("saved"); ssc.tailStream("log")${RECORD}`;
  const first = testStreams(folder);
  await first.run(code);
  first.kernel.stopStreams();
  renameSync(join(folder, "log"), join(folder, "log.1"));
  writeFileSync(join(folder, "log"), "b\n");
  const { run, tick, read } = testStreams(folder);
  await run(code);
  await tick();
  expect(await read("seen")).toEqual([["a", "b"]]);
});
