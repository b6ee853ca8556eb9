import { createStore } from "zustand";
import type { Notebook } from "@/engine/notebook/document/document";
import { needsRewrite } from "@/engine/notebook/document/language";
import { testKernel } from "@/engine/testing/kernel";
import { Runner } from "../runner";
import { initialState } from "../state";

/** A notebook as the page has it, on a real kernel in this thread. Its files are those in `cwd`. */
export function openedNotebook(notebook: Notebook, options?: Parameters<typeof testKernel>[0]) {
  const store = createStore(() => initialState({ notebook, runs: new Map() }, []));
  let { kernel } = testKernel(options);
  let onLost = () => {};
  const ran: string[] = [];
  const runner = new Runner(store, {
    run(request, emit) {
      ran.push(request.paragraph);
      return kernel.run(request, emit);
    },
    stop: () => kernel.cancel(),
    onKernelLost(listener) {
      onLost = listener;
    },
  });
  const runnable = () => store.getState().notebook.paragraphs.filter(({ text }) => !needsRewrite(text));
  return {
    store,
    runner,
    /** The ids of the paragraphs that have run, in order. */
    ran,
    runAll: () => runner.run(runnable().map(({ id }) => id)),
    /** Keeps what is stored, and loses the kernel. */
    reload() {
      ({ kernel } = testKernel(options));
      onLost();
    },
  };
}
