import { cancelled } from "../core/plan/errors";
import type { Plan, Query } from "../core/plan/plan";
import { hasClosures } from "../core/plan/walk";
import type { RunEvent, RunRequest } from "../notebook/document/run";
import type { StreamStatus } from "../notebook/document/stream-status";
import { inBatch } from "./api/session/current";
import { ParagraphRun, type Surroundings } from "./paragraph-run";
import type { Enter, Outlet, Stage, Stoppable } from "./streaming/stage";

type Shown = Omit<Extract<RunEvent, { kind: "output" }>, "index">;

const NOTHING: Shown = { kind: "output", output: { kind: "text", text: "" } };

/** A stream's warnings share one output, which keeps the latest few. */
const MOST_WARNINGS = 5;

/** One output operation's turn in one batch. Its failure is the stream's to report. */
class BatchRun extends ParagraphRun {
  failure?: { error: unknown };

  override fail(error: unknown): void {
    this.failure ??= { error };
    this.stop();
  }
}

/** Where a paragraph's streams show their output, during its run and after it. */
export class ParagraphStage implements Stage {
  readonly streams = new Set<Stoppable>();
  /** A stream failed after the run had ended. */
  failed = false;
  #request: RunRequest;
  #warnings: { index: number; messages: string[] } | undefined;

  constructor(
    private readonly surroundings: Surroundings,
    request: RunRequest,
    private readonly run: ParagraphRun,
    private readonly emit: (event: RunEvent) => void,
  ) {
    this.#request = request;
    void run.ended.then((status) => status === "finished" || this.abort());
  }

  abort(): void {
    for (const stream of this.streams) stream.abort();
  }

  /** The user chose other charts, which later batches must keep. */
  setViews(views: RunRequest["views"]): void {
    this.#request = { ...this.#request, views, defaults: [] };
  }

  hold(stream: Stoppable): void {
    this.streams.add(stream);
    void stream.ended.then(() => this.streams.delete(stream));
  }

  status(status: StreamStatus): void {
    this.emit({ kind: "stream", status });
  }

  warn(message: string): void {
    const { index, messages } = this.#warnings ?? { index: this.run.reserve(), messages: [] };
    const earlier = this.run.savesOutputs ? messages.slice(1 - MOST_WARNINGS) : [];
    this.#warnings = { index, messages: [...earlier, message] };
    const output = { kind: "warning", code: "STREAM_SOURCE", message: this.#warnings.messages.join(" ") } as const;
    this.emit({ kind: "output", index, output });
  }

  fail(error: unknown): void {
    if (this.run.isOpen) {
      this.run.fail(error);
      return;
    }
    this.failed = true;
    const described = this.surroundings.sources.describe(error, this.run.paragraph);
    this.emit({ kind: "output", index: this.run.reserve(), output: { kind: "error", error: described } });
  }

  outlet(): Outlet {
    const places: number[] = [];
    let firstShow: number | undefined;
    /** What the outputs on show depend on: queries, whose functions must stay alive, and the caches under them. */
    let kept: { queries: Query[]; caches: Plan[] } = { queries: [], caches: [] };
    return {
      run: async (work, signal) => {
        const { persisted } = this.surroundings.session;
        const cachedBefore = new Set(persisted.all());
        const firstCall = firstShow ?? this.run.showCount;
        const shown: Shown[] = [];
        const batch = new BatchRun(this.surroundings, this.#request, (event) => {
          if (event.kind === "default") this.emit(event);
          if (event.kind !== "output") return;
          if (this.run.savesOutputs) shown[event.index] = event;
          else this.emit(event);
        });
        batch.showCount = firstCall;
        await carryOut(batch, work, signal);
        if (signal.aborted) throw cancelled();
        if (batch.showCount > firstCall && firstShow === undefined) {
          firstShow = this.run.showCount;
          this.run.showCount += batch.showCount - firstCall;
        }
        if (shown.length > 0) this.#replace(places, shown);
        this.#release(kept.caches);
        const caches = persisted.all().filter((plan) => !cachedBefore.has(plan) && hasClosures(plan));
        kept = { queries: shown.length > 0 ? batch.shown : kept.queries, caches };
        if (batch.failure) throw batch.failure.error;
      },
    };
  }

  #replace(places: number[], shown: readonly Shown[]): void {
    while (places.length < shown.length) places.push(this.run.reserve());
    for (const [at, index] of places.entries()) this.emit({ ...(shown[at] ?? NOTHING), index });
  }

  /** Batch code caches freely, and nothing would ever ask for a past batch again. */
  #release(plans: readonly Plan[]): void {
    const { persisted, backend, settings } = this.surroundings.session;
    // An engine that has gone holds nothing, so a failure here leaves nothing to mend.
    for (const plan of plans) if (persisted.delete(plan)) backend.release({ plan, settings }).catch(() => {});
  }
}

async function carryOut(batch: BatchRun, work: (enter: Enter) => unknown, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return;
  const stop = () => batch.stop();
  signal.addEventListener("abort", stop);
  (async () => work((body) => inBatch(batch, body)))().then(
    () => batch.finish(),
    (error) => batch.queue.inOrder(() => batch.fail(error)),
  );
  await batch.ended;
  signal.removeEventListener("abort", stop);
}
