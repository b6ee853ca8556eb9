import type { ErrorData } from "../../../core/plan/errors";
import { BlimpError } from "../../../core/plan/errors";
import type { FileInfo, Host, ReaderListener, ReaderThread } from "../../../core/ports/host";
import type { Vector } from "../../../core/vectors/vector";
import type { Unpacked, UnpackRequest } from "../compression/unpack";
import type { ChunkTask } from "../parquet/chunk-task";
import type { ReaderReply, ReaderRequest, SliceResult, SliceTask } from "./protocol";
import { serveReader } from "./serve";

type Pending = Readonly<{ resolve(result: ReaderReply["result"]): void; reject(error: BlimpError): void }>;

/** The engine's side of one reader. */
export class Reader {
  private ending: BlimpError | undefined;
  private readonly thread: ReaderThread;
  private readonly pending = new Map<number, Pending>();
  private nextId = 0;

  constructor(start: (listener: ReaderListener) => ReaderThread) {
    this.thread = start({
      onMessage: (message) => this.settle(message as ReaderReply),
      onEnd: (reason) => {
        const error: ErrorData = {
          code: "READER_FAILED",
          message: `A reader thread ended: ${reason}.`,
          hint: "Run it again.",
        };
        this.ending = new BlimpError(error);
        for (const id of [...this.pending.keys()]) this.settle({ id, error });
      },
    });
  }

  get isAlive(): boolean {
    return !this.ending;
  }

  get load(): number {
    return this.pending.size;
  }

  /** The task's block is given away, and comes back in the result. There is no result once the scan has ended. */
  parse(task: SliceTask): Promise<SliceResult | undefined> {
    return this.ask({ task }, "block" in task.input ? [task.input.block.buffer] : []) as Promise<
      SliceResult | undefined
    >;
  }

  decode(file: FileInfo, chunk: ChunkTask): Promise<Vector[]> {
    return this.ask({ file, chunk }, []) as Promise<Vector[]>;
  }

  unpack(unpack: UnpackRequest): Promise<Unpacked | undefined> {
    return this.ask({ unpack }, unpack.spare ? [unpack.spare] : []) as Promise<Unpacked | undefined>;
  }

  endScan(scan: number): void {
    if (this.isAlive) this.thread.post({ id: this.nextId++, endScan: scan }, []);
  }

  private ask(request: object, transfer: ArrayBuffer[]): Promise<ReaderReply["result"]> {
    const id = this.nextId++;
    return new Promise((resolve, reject) => {
      if (this.ending) throw this.ending;
      this.pending.set(id, { resolve, reject });
      this.thread.post({ id, ...request }, transfer);
    });
  }

  private settle({ id, result, error }: ReaderReply): void {
    const pending = this.pending.get(id);
    this.pending.delete(id);
    if (error) pending?.reject(new BlimpError(error));
    else pending?.resolve(result);
  }
}

/** A host's readers. Threads are started as they are needed, and serve every scan. */
export class ReaderPool {
  private static readonly pools = new WeakMap<Host, ReaderPool>();
  private threads: Reader[] = [];
  /** Parses in the engine's own thread. */
  private readonly inline: Reader;

  private constructor(private readonly host: Host) {
    this.inline = new Reader(({ onMessage }) => {
      const serve = serveReader(host, onMessage);
      return { post: (message) => serve(message as ReaderRequest) };
    });
  }

  static of(host: Host): ReaderPool {
    const pool = ReaderPool.pools.get(host) ?? new ReaderPool(host);
    ReaderPool.pools.set(host, pool);
    return pool;
  }

  /** The reader with the least to do. Work that `isSmall` is done here, sooner than a thread could start. */
  choose(isSmall: boolean): Reader {
    if (isSmall || this.host.readerCount === 0) return this.inline;
    this.threads = this.threads.filter((reader) => reader.isAlive);
    if (this.threads.length < this.host.readerCount && this.threads.every((reader) => reader.load > 0)) {
      this.threads.push(new Reader((listener) => this.host.startReader(listener)));
    }
    return this.threads.reduce((best, reader) => (reader.load < best.load ? reader : best));
  }
}
