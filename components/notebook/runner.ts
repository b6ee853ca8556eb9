import type { StoreApi } from "zustand";
import { errorData } from "@/engine/core/plan/errors";
import { basesOf } from "@/engine/notebook/document/basis";
import { dependentsOf } from "@/engine/notebook/document/dependencies";
import { labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { KernelContents } from "@/engine/notebook/document/kernel-contents";
import { isProse, needsPort } from "@/engine/notebook/document/language";
import type { RunEvent, RunRequest, RunStatus } from "@/engine/notebook/document/run";
import { plural } from "../ui/format";
import { beginRun, endRun, enqueue, hear, hearLive } from "./run-state";
import { clearOutputs, type NotebookState } from "./state";

/** The part of the runtime that runs paragraphs. */
export interface Executor {
  run(request: RunRequest, emit: (event: RunEvent) => void): Promise<RunStatus>;
  stop(): void;
  onKernelLost(listener: () => void): void;
}

/** Runs the queue, one paragraph at a time, each after those it needs. */
export class Runner {
  private contents = new KernelContents();
  private draining?: Promise<void>;
  /** Queued paragraphs whose needs have been put ahead of them already. */
  private readonly prepared = new Set<string>();

  constructor(
    private readonly store: StoreApi<NotebookState>,
    private readonly executor: Executor,
  ) {
    executor.onKernelLost(() => {
      this.contents = new KernelContents();
      this.prepared.clear();
      if (store.getState().streams.length === 0) return;
      store.setState({ streams: [], toast: { text: "The kernel was restarted, which ended its streams." } });
    });
  }

  /** Settles when the queue is empty. */
  run(ids: readonly string[]): Promise<void> {
    this.store.setState((state) => enqueue(state, ids));
    this.draining ??= this.drain();
    return this.draining;
  }

  /** Stops the running paragraph and drops those that wait. */
  stop(): void {
    const { running } = this.store.getState();
    this.store.setState({ queue: [], running: running && { ...running, stopping: true } });
    if (running) this.executor.stop();
  }

  dequeue(id: string): void {
    this.prepared.delete(id);
    this.store.setState(({ queue }) => ({ queue: queue.filter((queued) => queued !== id) }));
  }

  private async drain(): Promise<void> {
    // Lets `run` note that the queue is being drained before it can be found empty.
    await Promise.resolve();
    try {
      for (let id = this.next(); id !== undefined; id = this.next()) await this.runOne(id);
    } finally {
      this.prepared.clear();
      this.draining = undefined;
    }
  }

  private next(): string | undefined {
    const { queue, notebook, files } = this.store.getState();
    const [head] = queue;
    if (head === undefined || this.prepared.has(head)) return head;
    const order = [...this.contents.neededBefore(head, notebook, files), head];
    for (const id of order) this.prepared.add(id);
    this.store.setState({ queue: [...new Set([...order, ...queue])] });
    return order[0];
  }

  private async runOne(id: string): Promise<void> {
    const { store, contents } = this;
    const { notebook, files } = store.getState();
    const paragraph = paragraphOf(notebook, id);
    if (!paragraph || isProse(paragraph.text) || paragraph.text.trim() === "") {
      if (store.getState().runs.has(id)) store.setState((state) => clearOutputs(state, id));
      this.dequeue(id);
      return;
    }
    // Imported results cannot be made again, so an error must not take their place.
    if (needsPort(paragraph.text) && paragraph.outputs.some(({ kind }) => kind !== "error")) {
      this.dequeue(id);
      const text = `“${labelOf(paragraph)}” needs a port: remove its % line, and rewrite it in TypeScript.`;
      store.setState({ toast: { text } });
      return;
    }
    store.setState((state) => beginRun(state, id));
    this.dequeue(id);
    let { timeZone } = notebook;
    let ended = false;
    const emit = (event: RunEvent) => {
      if (event.kind === "timeZone") timeZone = event.timeZone;
      store.setState((state) => (ended || event.kind === "stream" ? hearLive(state, id, event) : hear(state, event)));
    };
    const began = performance.now();
    const { text, views, forms } = paragraph;
    const status = await this.execute(
      { paragraph: id, text, timeZone, onSpark: notebook.onSpark, views, forms, notebookForms: notebook.forms },
      emit,
    );
    ended = true;
    // Whatever was edited during the run is not what the outputs show. A zone that the code set itself is.
    const basis = basesOf({ ...notebook, timeZone }, files).get(id);
    if (!basis) throw new Error("A paragraph has no basis");
    contents.record(paragraph, status === "stopped" ? undefined : basis);
    store.setState((state) =>
      endRun(state, basis, { status, at: Date.now(), milliseconds: performance.now() - began }),
    );
    if (status === "failed") this.skipDependents(id, labelOf(paragraph));
  }

  private async execute(request: RunRequest, emit: (event: RunEvent) => void): Promise<RunStatus> {
    try {
      return await this.executor.run(request, emit);
    } catch (error) {
      const index = this.store.getState().running?.fresh ?? 0;
      emit({ kind: "output", index, output: { kind: "error", error: errorData(error) } });
      return "failed";
    }
  }

  /** One error is easier to read than the ten that would follow from it. */
  private skipDependents(failed: string, label: string): void {
    const { queue, notebook } = this.store.getState();
    const dependents = dependentsOf(notebook, failed);
    const skipped = queue.filter((id) => dependents.has(id));
    if (skipped.length === 0) return;
    for (const id of skipped) this.dequeue(id);
    this.store.setState({
      toast: { text: `“${label}” failed, so ${plural(skipped.length, "paragraph")} that would need it did not run.` },
    });
  }
}
