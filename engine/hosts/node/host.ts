import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { type Host, MOST_READERS, type ReaderListener, type ReaderThread } from "../../core/ports/host";
import type { LookupFile } from "../../local/lookups/read-lookup";
import { DiskFiles } from "./files";
import { lookupReader } from "./lookups";
import { nodeUnpacking } from "./unpacking";

export type NodeHostOptions = Readonly<{
  cwd?: string;
  /** Names that stand for paths on the disk. */
  aliases?: ReadonlyMap<string, string>;
  /** The bundle of `reader-worker.ts`. */
  readerUrl?: URL;
  lookups?: readonly LookupFile[];
}>;

export function nodeHost(options: NodeHostOptions = {}): Host {
  const { cwd = process.cwd(), aliases = new Map(), readerUrl, lookups = [] } = options;
  const workers: Worker[] = [];
  return {
    files: new DiskFiles(cwd, aliases),
    ...nodeUnpacking,
    readLookup: lookupReader(lookups),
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
