import { type Host, MOST_READERS } from "../../core/ports/host";
import type { BlobFiles } from "./files";
import { browserUnpacking } from "./unpacking";

/** `readerUrl` is the bundle of `reader-worker.ts`. */
export function browserHost(files: BlobFiles, readerUrl: string, readLookup: Host["readLookup"]): Host {
  const workers: Worker[] = [];
  const unpacking = browserUnpacking();
  return {
    files,
    ...unpacking,
    readLookup,
    readerCount: Math.min(navigator.hardwareConcurrency || 2, MOST_READERS),
    startReader(listener) {
      const worker = new Worker(readerUrl, { type: "module" });
      workers.push(worker);
      worker.onmessage = (event) => listener.onMessage(event.data);
      worker.onerror = (event) => {
        worker.terminate();
        listener.onEnd(event.message || "its script did not load");
      };
      return { post: (message, transfer) => worker.postMessage(message, transfer) };
    },
    close() {
      for (const worker of workers.splice(0)) worker.terminate();
      unpacking.close();
    },
  };
}
