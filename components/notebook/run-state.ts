import { hearDefault } from "@/engine/notebook/document/choices";
import { flowsOf } from "@/engine/notebook/document/dependencies";
import { paragraphOf } from "@/engine/notebook/document/edit";
import type { Basis, LastRun } from "@/engine/notebook/document/last-run";
import type { RunEvent, RunStatus } from "@/engine/notebook/document/run";
import { finishedOutputs } from "@/engine/notebook/overview/folding";
import { timelineFirst } from "@/engine/notebook/overview/timeline-findings";
import { type Change, type NotebookState, patch, withRun } from "./state";

/** A loop of queries would otherwise keep a profile for each. */
const MOST_PROFILES = 20;

export const NO_RUN: LastRun = { queries: [], profiles: [] };

const NO_OUTPUT = { kind: "text", text: "" } as const;

export const enqueue = (state: NotebookState, ids: readonly string[]): Change => ({
  queue: [...new Set([...state.queue, ...timelineFirst(state.notebook, ids)])],
});

/** Old results stay until new ones take their places, so that a rerun does not make the page jump. */
export function beginRun(state: NotebookState, id: string): Change {
  const outputs = paragraphOf(state.notebook, id)?.outputs.filter(({ kind }) => kind !== "error") ?? [];
  // Its DataFrames stay too, or the side panel would lose them for as long as it runs.
  const { frames } = state.runs.get(id) ?? NO_RUN;
  const run = { ...NO_RUN, frames, fileVersions: state.files.map(({ version }) => version) };
  return {
    ...patch(state, id, { outputs }),
    runs: withRun(state, id, run),
    running: { id, fresh: 0 },
    relayQuestion: undefined,
  };
}

export function hear(state: NotebookState, event: RunEvent): Change {
  const { running, notebook } = state;
  const paragraph = running && paragraphOf(notebook, running.id);
  if (!paragraph) return {};
  const run = state.runs.get(running.id) ?? NO_RUN;
  switch (event.kind) {
    case "output": {
      // The kernel is not trusted to leave no gaps.
      const index = Math.min(event.index, running.fresh);
      const queries = [...run.queries];
      queries[index] = event.query;
      return {
        ...patch(state, running.id, { outputs: paragraph.outputs.toSpliced(index, 1, event.output) }),
        runs: withRun(state, running.id, { ...run, queries }),
        running: { ...running, fresh: Math.max(running.fresh, index + 1) },
      };
    }
    case "stream":
    case "default":
      return hearLive(state, running.id, event);
    case "progress":
      return { running: { ...running, progress: event } };
    case "profile":
      return {
        runs: withRun(state, running.id, { ...run, profiles: [...run.profiles, event.root].slice(-MOST_PROFILES) }),
        running: { ...running, progress: undefined },
      };
    case "timeZone":
      return { notebook: { ...notebook, timeZone: event.timeZone } };
    case "frames": {
      const frames = [
        ...event.variables.map(({ name, query }) => ({ key: `name ${name}`, plan: query.plan })),
        ...event.views.map(({ name, query }) => ({ key: `view ${name.toLowerCase()}`, plan: query.plan })),
      ].filter(({ key }) => flowsOf(notebook).get(running.id)?.gives.has(key));
      return { runs: withRun(state, running.id, { ...run, frames }) };
    }
  }
}

/** What a stream may send even after its paragraph's run has ended. */
export function hearLive(state: NotebookState, id: string, event: RunEvent): Change {
  if (event.kind === "stream") {
    const others = state.streams.filter((stream) => stream.id !== event.status.id);
    return { streams: (event.status.running ? [...others, event.status] : others).sort((a, b) => a.id - b.id) };
  }
  const paragraph = paragraphOf(state.notebook, id);
  if (paragraph && event.kind === "default") {
    const change = hearDefault(paragraph, event.choice, event.json);
    return change.defaults ? patch(state, id, change) : {};
  }
  if (!paragraph || event.kind !== "output") return {};
  const run = state.runs.get(id) ?? NO_RUN;
  const { output, index } = event;
  // The user may have cleared the outputs, and each must still keep its place.
  const length = Math.max(paragraph.outputs.length, index + 1);
  const outputs = Array.from({ length }, (_, at) => (at === index ? output : (paragraph.outputs[at] ?? NO_OUTPUT)));
  const queries = Object.assign([...run.queries], { [index]: event.query });
  const failed = output.kind === "error" && run.ended;
  return {
    ...patch(state, id, { outputs, hideOutput: paragraph.hideOutput && !failed }),
    runs: withRun(state, id, { ...run, queries, ended: failed ? { ...failed, status: "failed" } : run.ended }),
  };
}

export function endRun(
  state: NotebookState,
  basis: Basis | undefined,
  ended: { status: RunStatus; at: number; milliseconds: number },
): Change {
  const { running, notebook } = state;
  const paragraph = running && paragraphOf(notebook, running.id);
  if (!paragraph) return { running: undefined };
  const fresh = paragraph.outputs.slice(0, running.fresh);
  const outputs = ended.status === "finished" ? finishedOutputs(paragraph, fresh) : fresh;
  return {
    // A failure must be seen, even in a paragraph whose output was hidden.
    ...patch(state, running.id, {
      outputs,
      hideOutput: paragraph.hideOutput && ended.status !== "failed",
    }),
    runs: withRun(state, running.id, { ...(state.runs.get(running.id) ?? NO_RUN), basis, ended }),
    running: undefined,
  };
}
