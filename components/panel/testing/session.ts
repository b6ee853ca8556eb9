import { createStore } from "zustand";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { folderWith } from "@/engine/testing/folder";
import { testKernel } from "@/engine/testing/kernel";
import { Runner } from "../../notebook/runner";
import type { Session } from "../../notebook/session";
import { initialState } from "../../notebook/state";

/** As much of an open notebook as the panel's logic uses, with a real kernel on these files. Nothing has run yet. */
export function testSession(texts: readonly string[], contents: Record<string, string> = {}): Session {
  const { kernel, backend } = testKernel({ cwd: folderWith(contents) });
  const files = Object.keys(contents).map((path) => ({ path, version: "1", blob: new Blob() }));
  const notebook = newNotebook({ paragraphs: texts.map((text) => newParagraph({ text })) });
  const store = createStore(() => initialState({ notebook, runs: new Map() }, files));
  const session = {
    get state() {
      return store.getState();
    },
    store,
    update: store.setState,
    runner: new Runner(store, { run: (request, emit) => kernel.run(request, emit), stop() {}, onKernelLost() {} }),
    runtime: { backend, ready: async () => {} },
    written: { store: createStore(() => ({ files: [] })) },
  };
  return session as unknown as Session;
}
