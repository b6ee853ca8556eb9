import * as v from "valibot";
import type { Batch } from "../../core/vectors/vector";
import { fromWire, toWire } from "../../core/vectors/wire";
import { type Channel, Moved } from "./channel";

export function moveBatch(batch: Batch): Moved {
  const wire = toWire(batch);
  return new Moved(wire.batch, wire.transfer);
}

/** Streams of batches that the other side of a channel reads, one batch for each request, so none piles up. */
export class OfferedStreams {
  private readonly streams = new Map<number, AsyncIterator<Batch>>();
  private lastId = 0;

  constructor(channel: Channel) {
    channel.on("stream.next", v.number(), (id) => this.next(id));
    channel.on("stream.end", v.number(), (id) => this.end(id));
  }

  offer(batches: AsyncIterable<Batch>): number {
    this.streams.set(++this.lastId, batches[Symbol.asyncIterator]());
    return this.lastId;
  }

  endAll(): void {
    for (const id of [...this.streams.keys()]) void this.end(id);
  }

  private async next(id: number): Promise<Moved | null> {
    const step = await this.streams.get(id)?.next();
    return !step || step.done ? null : moveBatch(step.value);
  }

  async end(id: number): Promise<void> {
    const stream = this.streams.get(id);
    this.streams.delete(id);
    // Nobody is reading any more, so a failure while winding down has no one to go to.
    await stream?.return?.().catch(() => {});
  }
}

/** Reads a stream that the other side offered. `call` is the channel's, perhaps made to give up on a cancel. */
export async function* readStream(call: Channel["call"], id: unknown): AsyncGenerator<Batch> {
  try {
    for (let wire = await call("stream.next", id); wire !== null; wire = await call("stream.next", id)) {
      yield fromWire(wire);
    }
  } finally {
    await call("stream.end", id).catch(() => {});
  }
}
