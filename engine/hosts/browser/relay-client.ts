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
  const read = (sequence: number) => send({ ...request, kind: "read", feed, sequence, position });
  await read(0);
  let sequence = 1;
  return {
    async read() {
      try {
        const delivery: Delivery = JSON.parse(new TextDecoder().decode(await read(sequence)));
        [sequence, position] = [sequence + 1, delivery.position];
        return delivery;
      } catch (error) {
        // The next batch asks for the same records again.
        return { records: [], position, backlog: 0, problem: (error as Error).message, warnings: [] };
      }
    },
    close: async (settled) => void (await send({ kind: "close", feed, settled }).catch(() => {})),
  };
}
