import { expect, onTestFinished, test, vi } from "vitest";
import { decodeCall, encode } from "../../connect/relay";
import { RelayedCluster } from "./relayed-cluster";

test("a release that did not reach the relay goes again, once, before the next request", async () => {
  const arrived: unknown[] = [];
  const fetch = vi.fn(async (_path, { body }) => {
    arrived.push(decodeCall(body).request);
    return new Response(`${encode({ kind: "end" })}\n`);
  });
  vi.stubGlobal("fetch", fetch.mockRejectedValueOnce(new TypeError("Failed to fetch")));
  onTestFinished(() => void vi.unstubAllGlobals());
  const cluster = new RelayedCluster({ session: "notebook-1", token: "secret" });
  async function ask(request) {
    for await (const _ of cluster.ask(request));
  }
  const [release, next] = [{ kind: "release", key: "a" }, { kind: "version" }];
  await expect(ask(release)).rejects.toMatchObject({ code: "SPARK_RELAY_FAILED" });
  await ask(next);
  await ask(next);
  expect(arrived).toEqual([release, next, next]);
});
