import { expect, test } from "vitest";
import { testStreams } from "./streaming/testing/streams";

const scope = (gives: string[], takes: Record<string, string | undefined> = {}) => ({
  gives,
  takes: Object.entries(takes).map(([key, from]) => ({ key, from })),
  forget: [],
});

test("a stream keeps its total and its view while a paragraph above it runs without them", async () => {
  const { run, tick } = testStreams();
  await run("let total = 0", { paragraph: "declare", scope: scope(["name total"]) });
  const stream = `spark.range(2).createOrReplaceTempView("v");
    const ssc = new StreamingContext(sc, 1);
    ssc.queueStream([[1], [1], [1]]).foreachRDD(async () => void (total += await spark.table("v").count()));
    ssc.start();`;
  await run(stream, { paragraph: "stream", scope: scope(["name total", "view v"], { "name total": "declare" }) });
  const report = "[total, spark.catalog.listTables().length]";
  await tick();
  const above = await run(report, { scope: scope([], { "name total": "declare", "view *": undefined }) });
  await tick();
  const below = await run(report, { scope: scope([], { "name total": "stream", "view *": "stream" }) });
  expect([above.text, below.text]).toEqual(["[ 0, 0 ]\n", "[ 4, 1 ]\n"]);
});

test("a stream's changed chart option beats an earlier click, and a later click beats that", async () => {
  const { run, tick, kernel } = testStreams();
  const text = `const ssc = new StreamingContext(sc, 1);
    z.show({ n: 1 });
    ssc.queueStream([[1], [1]]).foreachRDD(() => z.show([{ k: "a", n: 1 }], { chart: "line" }));
    ssc.start();`;
  const defaults = [{ choice: "view 1", json: '{"chart":"bar"}' }];
  const { outputs, events } = await run(text, { paragraph: "p", views: [null, { chart: "pie" }], defaults });
  await tick();
  expect(outputs[1].view.chart).toBe("line");
  expect(events).toContainEqual({ kind: "default", choice: "view 1", json: '{"chart":"line"}' });
  kernel.setViews("p", [null, { chart: "area" }]);
  await tick();
  expect(outputs[1].view.chart).toBe("area");
});
