import { createStore } from "zustand";
import { BlobFiles, type NotebookFile } from "@/engine/hosts/browser/files";
import { nodeHost } from "@/engine/hosts/node/host";
import { Kernel } from "@/engine/kernel/kernel";
import { LocalBackend } from "@/engine/local/local-backend";
import type { Notebook } from "@/engine/notebook/document/document";
import { Runner } from "../../notebook/runner";
import type { Session } from "../../notebook/session";
import { initialState, putFiles } from "../../notebook/state";
import { notebookFile } from "../picked";

export const filesOf = (contents: Record<string, string | Uint8Array<ArrayBuffer>>): NotebookFile[] =>
  Object.entries(contents).map(([path, content]) => notebookFile(path, new Blob([content])));

/** An open notebook whose files can change, on a real kernel and engine in this thread. Nothing is stored. */
export function sessionWith(notebook: Notebook, files: readonly NotebookFile[] = []): Session {
  const system = new BlobFiles();
  const backend = new LocalBackend({ ...nodeHost(), files: system });
  const kernel = new Kernel({ backend, display: "notebook" });
  const store = createStore(() => initialState({ notebook, runs: new Map() }, []));
  store.subscribe((state, before) => state.files !== before.files && system.set(state.files));
  const session = {
    store,
    get state() {
      return store.getState();
    },
    update: store.setState,
    addFiles: (added: readonly NotebookFile[]) => store.setState((state) => putFiles(state, added)),
    whileSaving() {},
    runner: new Runner(store, {
      run: (request, emit) => kernel.run(request, emit),
      stop: () => kernel.cancel(),
      onKernelLost() {},
    }),
    runtime: { backend, ready: async () => {}, setFiles: (all: readonly NotebookFile[]) => system.set(all) },
  };
  session.addFiles(files);
  return session as unknown as Session;
}
