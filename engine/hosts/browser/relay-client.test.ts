import { expect, test } from "vitest";
import type { RelayRequest } from "../../kernel/streaming/relay";
import { relayedStreams } from "./relay-client";

test("a feed whose last answer was lost keeps its position, and does not say that those records are dealt with", async () => {
  const requests: RelayRequest[] = [];
  const host = relayedStreams(async (_method, request) => {
    if (requests.push(request as RelayRequest) === 2) throw new Error("No answer.");
    return new TextEncoder().encode('"origin"').buffer;
  });
  const feed = await host.open({ source: { kind: "file", path: "log" }, position: null, limit: 1 });
  expect(await feed.read()).toMatchObject({ position: "origin", problem: "No answer." });
  await feed.close(true);
  expect(requests).toMatchObject([{ position: null }, { position: "origin" }, { kind: "close", settled: false }]);
});
