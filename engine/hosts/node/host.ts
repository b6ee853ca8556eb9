import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { type Host, MOST_READERS, type ReaderListener, type ReaderThread } from "../../core/ports/host";
import { DiskFiles } from "./files";
import { nodeUnpacking } from "./unpacking";

export type NodeHostOptions = Readonly<{
  cwd?: string;
  /** Names that stand for paths on the disk. */
  aliases?: ReadonlyMap<string, string>;
  /** The bundle of `reader-worker.ts`. */
  readerUrl?: URL;
}>;

export function nodeHost({ cwd = process.cwd(), aliases = new Map(), readerUrl }: NodeHostOptions = {}): Host {
  const workers: Worker[] = [];
  return {
    files: new DiskFiles(cwd, aliases),
    ...nodeUnpacking,
    readerCount: readerUrl ? Math.min(availableParallelism(), MOST_READERS) : 0,
    startReader(listener) {
      if (!readerUrl) throw new Error("This host has no reader threads.");
      const worker = new Worker(readerUrl);
      workers.push(worker);
      return threadOf(worker, listener);
    },
    close() {
      for (const worker of workers.splice(0)) void worker.terminate();
    },
  };
}

/** The worker keeps the process alive only while it owes an answer. */
function threadOf(worker: Worker, listener: ReaderListener): ReaderThread {
  let owed = 0;
  worker.on("message", (message) => {
    if (--owed === 0) worker.unref();
    listener.onMessage(message);
  });
  worker.on("error", (error) => listener.onEnd(error.message));
  worker.on("exit", () => listener.onEnd("it was stopped"));
  worker.unref();
  return {
    post(message, transfer) {
      if (owed++ === 0) worker.ref();
      worker.postMessage(message, transfer);
    },
  };
}
