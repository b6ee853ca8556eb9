import type { RelayRequest } from "../../kernel/streaming/relay";
import type { Delivery, Feed, FeedRequest, StreamHost } from "../../kernel/streaming/source";

type Call = (method: string, args: unknown) => Promise<unknown>;

/** Streams as the kernel sees them. It has no network or storage, so it asks the page's `RelayGate`. */
export function relayedStreams(call: Call): StreamHost {
  let lastFeed = 0;
  return {
    checkpoints: {
      load: (folder) => call("loadCheckpoint", folder) as Promise<string | undefined>,
      save: async (folder, text) => void (await call("saveCheckpoint", { folder, text })),
    },
    open: (request) => openFeed(call, String(++lastFeed), request),
  };
}

async function openFeed(call: Call, feed: string, request: FeedRequest): Promise<Feed> {
  let { position } = request;
  const send = (message: RelayRequest) => call("relay", message) as Promise<ArrayBuffer>;
  const read = async (sequence: number) =>
    JSON.parse(new TextDecoder().decode(await send({ ...request, kind: "read", feed, sequence, position })));
  // A relay that has lost the feed opens it again at `position`, so that must be known before anything is read.
  const origin: string | null = await read(0);
  position = origin;
  let sequence = 1;
  let wasAnswered = true;
  return {
    origin: async () => origin,
    async read() {
      try {
        const delivery: Delivery = await read(sequence);
        [sequence, position, wasAnswered] = [sequence + 1, delivery.position, true];
        return delivery;
      } catch (error) {
        wasAnswered = false;
        // The next batch asks for the same records again.
        return { records: [], position, backlog: 0, problem: (error as Error).message, warnings: [] };
      }
    },
    async close(settled) {
      // The relay's last read may have been one whose records never came here.
      await send({ kind: "close", feed, settled: settled && wasAnswered }).catch(() => {});
    },
  };
}
