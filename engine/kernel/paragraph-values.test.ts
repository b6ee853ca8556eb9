import { expect, test } from "vitest";
import { testStreams } from "./streaming/testing/streams";

const scope = (gives: string[], takes: Record<string, string | undefined> = {}) => ({
  gives,
  givesLater: gives.filter((key) => key === "name total"),
  takes: Object.entries(takes).map(([key, from]) => ({ key, from })),
  forget: [],
});

test("a stream keeps its total and its view, whatever runs beside it", async () => {
  const { run, tick } = testStreams();
  await run("let total = 0", { paragraph: "declare", scope: scope(["name total"]) });
  await run('spark.range(2).createOrReplaceTempView("v")', { paragraph: "view", scope: scope(["view v"]) });
  const stream = `const ssc = new StreamingContext(sc, 1);
    ssc.queueStream([[1], [1], [1]]).foreachRDD(async () => void (total += await spark.table("v").count()));
    ssc.start();`;
  await run(stream, {
    paragraph: "stream",
    scope: scope(["name total"], { "name total": "declare", "view v": "view" }),
  });
  const seen = [];
  for (let turn = 0; turn < 3; turn++) {
    await tick();
    const reader = {
      paragraph: "reader",
      scope: scope(["name total"], { "name total": "stream", "view *": undefined }),
    };
    seen.push((await run("[total, spark.catalog.listTables().length].join()", reader)).text.trim());
  }
  expect(seen).toEqual(["2,0", "4,0", "6,0"]);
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

test("a stopped paragraph does not go on when its timer is due", async () => {
  const { run, kernel } = testStreams();
  const stopped = run("const found = []; await new Promise((go) => setTimeout(go, 1)); found.push(1)");
  kernel.cancel();
  await stopped;
  // Timers fire in the order in which they are due.
  expect((await run("await new Promise((go) => setTimeout(go, 2)); found")).text).toBe("[]\n");
});
