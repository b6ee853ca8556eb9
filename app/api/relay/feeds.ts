import { BlimpError } from "@/engine/core/plan/errors";
import { openFeed } from "@/engine/hosts/node/streams/host";
import type { RelayRequest } from "@/engine/kernel/streaming/relay";
import { type Feed, sourceName } from "@/engine/kernel/streaming/source";
import { checkAllowed, followedPath } from "./targets";

/** A tab says that it is there twice a minute, or once a minute if the browser slows its timers. */
const ABANDONED_MILLISECONDS = 180_000;
const MOST_FEEDS = 64;

type Read = Extract<RelayRequest, { kind: "read" }>;
type Open = { feed: Promise<Feed>; expiry: NodeJS.Timeout; last?: { sequence: number; answer: Promise<string> } };

const feeds = new Map<string, Open>();

/** Gives the answer as JSON. */
export async function relay(request: RelayRequest): Promise<string> {
  feeds.get(request.feed)?.expiry.refresh();
  if (request.kind === "read") return read(request);
  if (request.kind === "close") await close(request.feed, request.settled);
  return "null";
}

async function read(request: Read): Promise<string> {
  const { feed: id, sequence, source } = request;
  checkAllowed(source);
  const wasLost = sequence > 0 && source.kind === "socket" && !feeds.has(id);
  const gap = wasLost ? [`The relay lost its connection to ${sourceName(source)}, so lines may be missing.`] : [];
  const entry = feeds.get(id) ?? open(request);
  try {
    const feed = await entry.feed;
    if (sequence === 0) return JSON.stringify(await feed.origin());
    if (entry.last?.sequence !== sequence) {
      const answer = feed.read().then((got) => JSON.stringify({ ...got, warnings: [...gap, ...got.warnings] }));
      entry.last = { sequence, answer };
    }
    return await entry.last.answer;
  } catch (error) {
    await close(id, false);
    throw error;
  }
}

function open(request: Read): Open {
  if (feeds.size >= MOST_FEEDS) {
    const message = `The relay already has ${MOST_FEEDS} sources open.`;
    throw new BlimpError({ code: "TOO_MANY_SOURCES", message, hint: "Stop some streams first." });
  }
  const expiry = setTimeout(() => void close(request.feed, false), ABANDONED_MILLISECONDS).unref();
  const entry = { feed: openFeed(request, followedPath), expiry };
  feeds.set(request.feed, entry);
  return entry;
}

async function close(id: string, settled: boolean): Promise<void> {
  const entry = feeds.get(id);
  feeds.delete(id);
  clearTimeout(entry?.expiry);
  await (await entry?.feed.catch(() => undefined))?.close(settled);
}
