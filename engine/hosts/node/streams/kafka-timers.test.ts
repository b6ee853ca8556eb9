import RequestQueue from "kafkajs/src/network/requestQueue/index.js";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { stopIdleTimers } from "./kafka-timers";

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

test("a connection keeps a timer only while the broker's throttling holds a request back", () => {
  stopIdleTimers();
  const queue = new RequestQueue({ requestTimeout: 1000, logger: { debug() {} } });
  const sent: number[] = [];
  const request = (correlationId: number) =>
    queue.push({
      entry: { correlationId, resolve() {} },
      expectResponse: true,
      sendRequest: () => sent.push(correlationId),
    });
  request(1);
  queue.fulfillRequest({ correlationId: 1 });
  expect(vi.getTimerCount()).toBe(0);
  queue.maybeThrottle(500);
  request(2);
  vi.advanceTimersByTime(499);
  expect(sent).toEqual([1]);
  vi.advanceTimersByTime(1);
  expect([sent, vi.getTimerCount()]).toEqual([[1, 2], 0]);
});
