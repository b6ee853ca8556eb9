import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { decodeLine, encode, KEEP_MILLISECONDS } from "@/engine/connect/relay";
import { parseSparkUrl } from "@/engine/hosts/node/spark/address";
import { GET, POST } from "./route";

// The relay's own duties, with sessions that only note what is done to them.

const opened = vi.hoisted(() => []);
vi.mock("@/engine/hosts/node/spark/session", () => ({
  SparkSession: class {
    closed = false;
    isReachable = true;
    hasCachesToFree = false;
    answered = Promise.resolve();
    constructor(readonly address) {
      opened.push(this);
    }
    async *ask({ key }) {
      await this.answered;
      yield { kind: "text", text: `asked for\n${key}` };
    }
    async close() {
      this.closed = this.isReachable;
      this.hasCachesToFree = !this.isReachable;
    }
  },
}));

const ADDRESS = parseSparkUrl("sc://127.0.0.1:15999/;token=cluster-secret;user_id=ops", {});

beforeEach(() => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
  vi.stubEnv("BLIMP_TOKEN", "secret");
  vi.stubEnv("BLIMP_SPARK", JSON.stringify(ADDRESS));
});

afterEach(async () => {
  await vi.runAllTimersAsync();
  vi.useRealTimers();
  vi.unstubAllEnvs();
  opened.length = 0;
});

const request = (token: string, body?: BodyInit) =>
  new Request("http://localhost/api/spark", {
    method: body ? "POST" : "GET",
    headers: { host: "localhost", authorization: `Bearer ${token}` },
    body,
    duplex: "half",
  });

const ASK = { kind: "release", key: "a" };

async function call(session: string, asked = ASK, more = {}) {
  const response = await POST(request("secret", encode({ session, request: asked, ...more })));
  return (await response.text()).trimEnd().split("\n").map(decodeLine);
}

test("nothing is told or relayed without the token", async () => {
  expect(GET(request("guess")).status).toBe(403);
  expect((await POST(request("guess", encode({ session: "notebook-1", request: ASK })))).status).toBe(403);
  expect(opened).toEqual([]);
});

test("the browser learns the host and the port, and no credentials", async () => {
  expect(await GET(request("secret")).json()).toBe("sc://127.0.0.1:15999");
});

test("a call goes to the command's address, whatever it names", async () => {
  const lines = await call("notebook-1", ASK, { address: parseSparkUrl("sc://127.0.0.1:15998", {}) });
  expect(lines).toEqual([{ kind: "text", text: "asked for\na" }, { kind: "end" }]);
  expect(opened.map(({ address }) => address)).toEqual([ADDRESS]);
});

test("without --spark, a call says how to start", async () => {
  vi.stubEnv("BLIMP_SPARK", "null");
  expect(await call("notebook-1")).toMatchObject([{ kind: "error", error: { code: "SPARK_NOT_ALLOWED" } }]);
});

test("a call that is not one, or has no end, is refused", async () => {
  expect((await POST(request("secret", "{"))).status).toBe(400);
  const megabyte = new Uint8Array(1e6);
  const endless = new ReadableStream({ pull: (controller) => controller.enqueue(megabyte) });
  expect((await POST(request("secret", endless))).status).toBe(413);
});

test("each notebook has a session, until it closes it or falls silent", async () => {
  for (const name of ["notebook-1", "notebook-2", "notebook-3", "notebook-1"]) await call(name);
  await call("notebook-1", { kind: "close" });
  expect(opened.map(({ closed }) => closed)).toEqual([true, false, false]);
  for (let beat = 0; beat < 10; beat++) {
    await vi.advanceTimersByTimeAsync(KEEP_MILLISECONDS);
    await call("notebook-2", { kind: "keep" });
  }
  expect(opened.map(({ closed }) => closed)).toEqual([true, false, true]);
});

test("a tab with no timers keeps its session for as long as a call of its own is open", async () => {
  await call("notebook-1");
  const [session] = opened;
  let answer: () => void;
  session.answered = new Promise((resolve) => {
    answer = resolve;
  });
  const response = await POST(request("secret", encode({ session: "notebook-1", request: ASK })));
  await vi.advanceTimersByTimeAsync(100 * KEEP_MILLISECONDS);
  expect(session.closed).toBe(false);
  answer();
  await response.text();
  await vi.advanceTimersByTimeAsync(6 * KEEP_MILLISECONDS);
  expect(session.closed).toBe(true);
});

test("a session whose caches cannot be freed yet is kept for its tab, and closed once they can be", async () => {
  await call("notebook-1");
  const [session] = opened;
  session.isReachable = false;
  await vi.advanceTimersByTimeAsync(20 * KEEP_MILLISECONDS);
  await call("notebook-1");
  await call("notebook-1", { kind: "close" });
  expect(opened).toEqual([session]);
  session.isReachable = true;
  await vi.advanceTimersByTimeAsync(6 * KEEP_MILLISECONDS);
  expect(session.closed).toBe(true);
  await call("notebook-1");
  expect(opened).toHaveLength(2);
});

test("the 65th notebook waits for another to close", async () => {
  for (let index = 0; index < 64; index++) await call(`notebook-${index}`);
  expect(await call("notebook-64")).toMatchObject([{ error: { code: "SPARK_TOO_MANY_SESSIONS" } }]);
  await call("notebook-0", { kind: "close" });
  expect((await call("notebook-64")).at(-1)).toEqual({ kind: "end" });
});
