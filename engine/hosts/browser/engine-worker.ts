import { expose } from "comlink";
import { LocalBackend } from "../../local/local-backend";
import { BackendServer } from "./backend-server";
import { ChosenBackend } from "./chosen-backend";
import { BlobFiles, type KeepWritten, type NotebookFile } from "./files";
import { browserHost } from "./host";
import { type LookupContent, LookupContents } from "./lookups";
import type { ClusterLink } from "./relayed-cluster";

const files = new BlobFiles();
const lookups = new LookupContents();
const local = new LocalBackend(browserHost(files, new URL("reader-worker.js", location.href).href, lookups.read));
const backend = new ChosenBackend(local);
let kernel: BackendServer | undefined;

/** For the page alone. The kernel gets only a port, which `BackendServer` answers. */
const engine = {
  setFiles: (list: readonly NotebookFile[]) => files.set(list),
  setWritten: (list: readonly NotebookFile[]) => files.setWritten(list),
  keepWrittenWith(keep: KeepWritten): void {
    files.keep = (added, removed) => keep(added, removed);
  },
  setLookups(contents: ReadonlyMap<string, LookupContent>): void {
    lookups.added = contents;
  },
  setCluster: (link: ClusterLink | undefined) => backend.setCluster(link),
  connectPage(port: MessagePort): void {
    new BackendServer(backend, port, () => kernel);
  },
  connectKernel(port: MessagePort): void {
    kernel?.close();
    kernel = new BackendServer(backend, port);
  },
  disconnectKernel(): void {
    kernel?.close();
    kernel = undefined;
  },
  ping(): void {},
};

export type Engine = typeof engine;

expose(engine);
