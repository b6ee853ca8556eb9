import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import type { Host } from "../../../core/ports/host";
import { nodeHost } from "../../../hosts/node/host";
import { openAccessLog } from "../log/open";
import type { ReaderRequest } from "../reader/protocol";
import { serveReader } from "../reader/serve";
import { openFiles, readLog, requestLines } from "../testing/read";

const LINES = 2000;
const files = (count: number): Record<string, Uint8Array> =>
  Object.fromEntries(
    Array.from({ length: count }, (_, i) => [`${i}.gz`, gzipSync(requestLines(i * LINES, LINES), { level: 0 })]),
  );

/** Its threads are in this one, but messages are copied and moved as between real ones. */
function threadedHost() {
  const base = nodeHost();
  const open = new Set<number>();
  const seen = { most: 0, open };
  const startReader: Host["startReader"] = ({ onMessage }) => {
    const serve = serveReader(base, (reply, transfer) => setImmediate(onMessage, structuredClone(reply, { transfer })));
    return {
      post(message, transfer) {
        const request = structuredClone(message, { transfer }) as ReaderRequest;
        if ("unpack" in request && request.unpack.job)
          seen.most = Math.max(seen.most, open.add(request.unpack.stream).size);
        if ("unpack" in request && request.unpack.end) open.delete(request.unpack.stream);
        setImmediate(serve, request);
      },
    };
  };
  return { seen, request: { host: { ...base, readerCount: 3, startReader }, sliceBytes: 16 << 10 } };
}

test("files are unpacked side by side, and their rows and warnings are those of one after another", async () => {
  const given = files(7);
  given["3.gz"] = given["3.gz"].subarray(0, -5000);
  const { seen, request } = threadedHost();
  const [threaded, plain] = [await readLog(given, {}, request), await readLog(given)];
  expect(seen.most).toBe(3);
  expect(threaded.rows.length).toBeGreaterThan(6 * LINES);
  expect(threaded.rows).toEqual(plain.rows);
  expect(threaded.warnings).toEqual(['"3.gz" ends early: the lines before the cut were read.']);
});

test("a damaged file among them is named", async () => {
  const given = files(4);
  given["2.gz"][given["2.gz"].length - 6] ^= 1;
  await expect(readLog(given, {}, threadedHost().request)).rejects.toMatchObject({
    code: "CORRUPT_ARCHIVE",
    message: expect.stringContaining('"2.gz"'),
  });
});

test.each(["stopped", "left"])("a scan that is %s ends its streams", async (how) => {
  const { seen, request } = threadedHost();
  const table = await openFiles(openAccessLog, files(5), {}, request);
  const stop = new AbortController();
  const scan = async () => {
    for await (const _ of table.scan({ columns: [], filters: [] }, { signal: stop.signal, report() {} })) {
      if (how === "left") return "left";
      stop.abort();
    }
  };
  expect(await scan().catch(({ code }) => code)).toBe(how === "left" ? "left" : "CANCELLED");
  expect(seen.most).toBe(3);
  await vi.waitUntil(() => seen.open.size === 0, { timeout: 60_000 });
});
