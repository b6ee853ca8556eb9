import type { StoreApi } from "zustand";
import { errorData } from "@/engine/core/plan/errors";
import { hearDefault } from "@/engine/notebook/document/choices";
import { dependentsOf, flowsOf } from "@/engine/notebook/document/dependencies";
import type { Notebook, Paragraph } from "@/engine/notebook/document/document";
import { labelOf, paragraphOf, updateParagraph } from "@/engine/notebook/document/edit";
import { isFileKey } from "@/engine/notebook/document/flow/effects";
import type { Flow } from "@/engine/notebook/document/flow/trace";
import { KernelContents } from "@/engine/notebook/document/kernel-contents";
import { isProse } from "@/engine/notebook/document/language";
import type { Basis } from "@/engine/notebook/document/last-run";
import type { RunEvent, RunRequest, RunStatus } from "@/engine/notebook/document/run";
import { reachableBases, withoutItsNeeds } from "@/engine/notebook/document/written-needs";
import { plural } from "../ui/format";
import { refusalOf } from "./refusal";
import { beginRun, endRun, enqueue, hear, hearLive } from "./run-state";
import { clearOutputs, type NotebookState } from "./state";

/** The part of the runtime that runs paragraphs. */
export interface Executor {
  run(request: RunRequest, emit: (event: RunEvent) => void): Promise<RunStatus>;
  stop(): void;
  onKernelLost(listener: () => void): void;
}

/** Needs can change while they run, and two paragraphs that set different zones would outdate each other for ever. */
const MOST_ATTEMPTS = 3;

/** A reader can use the files that are there even if their writer fails, as one does that finds its path taken. */
const isNotFile = (key: string) => !isFileKey(key);

/** Runs the queue, one paragraph at a time, each after those it needs. */
export class Runner {
  private contents = new KernelContents();
  private draining?: Promise<void>;
  /** How often each queued paragraph has had its needs put ahead of it. */
  private readonly attempts = new Map<string, number>();

  constructor(
    private readonly store: StoreApi<NotebookState>,
    private readonly executor: Executor,
  ) {
    executor.onKernelLost(() => {
      this.contents = new KernelContents();
      this.attempts.clear();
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

  /** Takes a paragraph out of the queue, with those that would put it back because they need it. */
  dequeue(id: string): void {
    this.drop([id, ...dependentsOf(this.store.getState().notebook, id)]);
  }

  private drop(ids: readonly string[]): void {
    const dropped = new Set(ids);
    for (const id of ids) this.attempts.delete(id);
    this.store.setState(({ queue }) => ({ queue: queue.filter((queued) => !dropped.has(queued)) }));
  }

  private async drain(): Promise<void> {
    // Lets `run` note that the queue is being drained before it can be found empty.
    await Promise.resolve();
    try {
      for (let id = this.head(); id !== undefined; id = this.head()) await this.take(id);
    } finally {
      this.attempts.clear();
      this.draining = undefined;
    }
  }

  private head(): string | undefined {
    return this.store.getState().queue[0];
  }

  /** Runs the paragraph at the head of the queue, or else puts what it needs ahead of it. */
  private async take(id: string): Promise<void> {
    const { store } = this;
    const state = store.getState();
    const paragraph = paragraphOf(state.notebook, id);
    if (!paragraph || isProse(paragraph.text) || paragraph.text.trim() === "") {
      if (state.runs.has(id)) store.setState(clearOutputs(state, id));
      return this.drop([id]);
    }
    const refusal = refusalOf(state, paragraph);
    if (refusal) {
      store.setState({ toast: { text: refusal } });
      return this.dequeue(id);
    }
    const needed = this.contents.neededBefore(id, state);
    const attempts = this.attempts.get(id) ?? 0;
    if (needed.length === 0 || attempts >= MOST_ATTEMPTS) return this.runOne(paragraph, needed.length === 0);
    this.attempts.set(id, attempts + 1);
    store.setState({ queue: [...new Set([...needed, ...state.queue])] });
  }

  private async runOne(paragraph: Paragraph, hasItsNeeds: boolean): Promise<void> {
    const { store, contents } = this;
    const { id, text, views, forms, defaults } = paragraph;
    // Whatever is edited during the run is not what the outputs show. What the code itself changes is.
    let { notebook, files, runs, lookups } = store.getState();
    const { timeZone, onSpark, forms: notebookForms } = notebook;
    const flow = flowsOf(notebook).get(id) as Flow;
    const scope = contents.scopeOf(flow, notebook);
    store.setState((state) => beginRun(state, id));
    this.drop([id]);
    let ended = false;
    const emit = (event: RunEvent) => {
      if (!ended) notebook = changedByCode(notebook, id, event);
      store.setState((state) => (ended || event.kind === "stream" ? hearLive(state, id, event) : hear(state, event)));
    };
    const began = performance.now();
    const request = { paragraph: id, text, timeZone, onSpark, lookups, views, forms, notebookForms, defaults, scope };
    const status = await this.execute(request, emit);
    ended = true;
    const current = reachableBases({ notebook, files, runs, lookups }).get(id) as Basis;
    contents.record(id, flow, status === "finished" ? current : undefined);
    const basis = hasItsNeeds ? current : withoutItsNeeds(current);
    store.setState((state) =>
      endRun(state, status === "stopped" ? undefined : basis, {
        status,
        at: Date.now(),
        milliseconds: performance.now() - began,
      }),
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
    const dependents = dependentsOf(notebook, failed, isNotFile);
    const skipped = queue.filter((id) => dependents.has(id));
    if (skipped.length === 0) return;
    this.drop(skipped);
    this.store.setState({
      toast: { text: `“${label}” failed, so ${plural(skipped.length, "paragraph")} that would need it did not run.` },
    });
  }
}

function changedByCode(notebook: Notebook, id: string, event: RunEvent): Notebook {
  if (event.kind === "timeZone") return { ...notebook, timeZone: event.timeZone };
  const paragraph = paragraphOf(notebook, id);
  if (event.kind !== "default" || !paragraph) return notebook;
  return updateParagraph(notebook, id, hearDefault(paragraph, event.choice, event.json));
}
