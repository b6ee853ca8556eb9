import { cancelled } from "../../../core/plan/errors";
import type { Host } from "../../../core/ports/host";
import { readAhead } from "../../../core/ports/read-ahead";
import { Reader } from "../reader/pool";
import type { Source } from "../reader/source";
import { type Unpacked, type UnpackJob, unpack } from "./unpack";

/** Rows come in file order, so what later files unpack to waits in memory: this much, between them. */
const MOST_BYTES_AHEAD = 256 << 20;
/** So little is unpacked in the engine's own thread sooner than another could start. */
const SMALL_BYTES = 256 << 10;

/** They do no parsing, so that even one file is unpacked while its earlier lines are parsed. */
const threads = new WeakMap<Host, Reader[]>();
let nextStream = 0;

type Lane = Readonly<{ first: Promise<IteratorResult<Unpacked>>; rest: AsyncIterator<Unpacked> }>;

/** Unpacks the files of one scan side by side, each in a thread. They must be asked for in order. */
export class Unpackers {
  private readonly lanes: Lane[] = [];
  private started = 0;
  /** How many files are unpacked at once. With none, it is done in this thread. */
  private readonly width: number;
  private readonly open = new Map<number, Reader>();
  private isClosed = false;

  /** `spares` are buffers of `blockBytes` that the scan has done with. */
  constructor(
    private readonly host: Host,
    private readonly sources: readonly Source[],
    private readonly blockBytes: number,
    private readonly spares: ArrayBuffer[],
    private readonly signal?: AbortSignal,
  ) {
    const bytes = sources.reduce((sum, { file }) => sum + file.size, 0);
    this.width = bytes < SMALL_BYTES ? 0 : Math.min(host.readerCount, sources.length);
    signal?.addEventListener("abort", this.close);
  }

  async *nextFile(): AsyncIterable<Unpacked> {
    const { lanes, sources, width } = this;
    while (lanes.length < Math.max(1, width) && this.started < sources.length) lanes.push(this.start(this.started++));
    for (let step = await lanes[0].first; !step.done; step = await lanes[0].rest.next()) yield step.value;
    // A stream that was ended stops just as a whole one does.
    if (this.isClosed) throw cancelled();
    lanes.shift();
  }

  readonly close = (): void => {
    this.isClosed = true;
    this.signal?.removeEventListener("abort", this.close);
    for (const stream of [...this.open.keys()]) this.end(stream);
    for (const { rest } of this.lanes) rest.return?.().catch(() => {});
  };

  private start(index: number): Lane {
    const { host, blockBytes, width } = this;
    const job = { source: this.sources[index], blockBytes };
    const ahead = width > 1 ? Math.min(64, Math.ceil(MOST_BYTES_AHEAD / width / blockBytes)) : 2;
    const items =
      width === 0 ? unpack(host, job, this.spares, () => this.isClosed) : readAhead(this.inThread(job, index), ahead);
    const rest = items[Symbol.asyncIterator]();
    const first = rest.next();
    // It is awaited in its turn, which may never come.
    first.catch(() => {});
    return { first, rest };
  }

  private async *inThread(job: UnpackJob, index: number): AsyncIterable<Unpacked> {
    if (this.isClosed) throw cancelled();
    const [stream, thread] = [nextStream++, threadOf(this.host, index % this.width)];
    this.open.set(stream, thread);
    try {
      let item = await thread.unpack({ stream, job });
      for (; item; item = await thread.unpack({ stream, spare: this.spares.pop() })) yield item;
    } finally {
      this.end(stream);
    }
  }

  private end(stream: number): void {
    const thread = this.open.get(stream);
    this.open.delete(stream);
    if (thread?.isAlive) thread.unpack({ stream, end: true }).catch(() => {});
  }
}

function threadOf(host: Host, index: number): Reader {
  const all = threads.get(host) ?? [];
  threads.set(host, all);
  if (!all[index]?.isAlive) all[index] = new Reader((listener) => host.startReader(listener));
  return all[index];
}
