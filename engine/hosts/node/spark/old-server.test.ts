import { once } from "node:events";
import { createServer } from "node:http2";
import { connectNodeAdapter } from "@connectrpc/connect-node";
import { expect, onTestFinished, test } from "vitest";
import { sparkService } from "../../../connect/protocol/service";
import { notebookOn } from "../../../testing/cluster";

// PySpark has had a Connect server only since 4.0, so this stands in for one. Like 3.4 and 3.5, it checks no session id.

async function serverOf(state: { version: string; serverSideSessionId?: string }) {
  const queries: unknown[] = [];
  const methods = {
    analyzePlan({ sparkVersion, schema }) {
      if (!sparkVersion) queries.push(schema);
      const { version, serverSideSessionId } = state;
      return { sparkVersion: { version }, serverSideSessionId, schema: { schema: { struct: {} } } };
    },
    config: () => ({}),
    async *executePlan({ plan }) {
      queries.push(plan);
      yield { resultComplete: {} };
    },
  };
  const server = createServer(connectNodeAdapter({ routes: (router) => router.service(sparkService(), methods) }));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const url = `sc://127.0.0.1:${server.address().port}`;
  return { url, queries, spark: notebookOn(url).spark };
}

test.each([
  [{ version: "3.4.1" }, "3.4.1"],
  [{ version: "3.5.5", serverSideSessionId: "a" }, "3.5.5"],
  [{ version: "4.0.0" }, "4.0.0, but does not identify its sessions"],
  [{ version: "", serverSideSessionId: "a" }, "unknown"],
])("the server %j is refused before any query", async (state, found) => {
  const { url, queries, spark } = await serverOf(state);
  await expect(spark.range(1).count()).rejects.toMatchObject({
    code: "SPARK_TOO_OLD",
    message: `Blimp needs Spark 4.0 or later, and the version at ${url} is ${found}.`,
  });
  expect(queries).toEqual([]);
});

test.each(["4.0.0", "4.0.1-amzn-0", "4.2.0-preview1", "10.0.0"])("the version %s is let in", async (version) => {
  const { spark } = await serverOf({ version, serverSideSessionId: "a" });
  expect(await spark.range(1).columns()).toEqual([]);
});

test("an old server that takes a newer one's place gets no query", async () => {
  const state = { version: "4.1.2", serverSideSessionId: "a" };
  const { queries, spark } = await serverOf(state);
  await spark.range(1).columns();
  Object.assign(state, { version: "3.5.5", serverSideSessionId: undefined });
  await expect(spark.range(1).write.json("out")).rejects.toMatchObject({ code: "SPARK_TOO_OLD" });
  expect(queries).toHaveLength(1);
});
