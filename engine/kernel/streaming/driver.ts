import type { RDD } from "../rdd/rdd";
import { Checkpoint } from "./checkpoint";
import type { Graph, Step } from "./graph";
import { type Delivery, type Feed, MOST_BATCH_BYTES, type Source, sourceName } from "./source";
import type { Outlet, Stage, Stoppable } from "./stage";

const BYTES_PER_SECOND = 32 << 20;

/** After a longer pause, such as a laptop's sleep, batch times jump ahead instead of catching up one by one. */
const MOST_LATE_MILLISECONDS = 300_000;

type Input = { readonly step: Step; readonly source: Source; feed?: Feed; last?: Omit<Delivery, "records"> };

let lastId = 0;

/** Runs a graph, one batch at a time. Sources are read only when a batch begins, so slow code slows them. */
export class Driver implements Stoppable {
  readonly ended: Promise<void>;
  /** What ended the stream, if it failed. */
  failure?: { error: unknown };
  givenUp = false;
  readonly #id = ++lastId;
  readonly #steps: Step[];
  readonly #inputs: Input[];
  readonly #outlet: Outlet;
  readonly #checkpoint?: Checkpoint;
  readonly #stopping = new AbortController();
  readonly #aborting = new AbortController();
  #end = () => {};
  #gracefully = false;
  #index = 0;
  #time = 0;
  #records = 0;
  #late = 0;

  constructor(
    private readonly graph: Graph,
    private readonly stage: Stage,
    folder: string | undefined,
  ) {
    this.#steps = graph.steps();
    this.#inputs = this.#steps.flatMap((step) => (step.source ? [{ step, source: step.source }] : []));
    this.#outlet = stage.outlet();
    // A queue is filled anew by the code that made it, so a stream of queues alone has nothing to resume.
    if (folder !== undefined && this.#inputs.length > 0) {
      this.#checkpoint = new Checkpoint(graph.environment.host.checkpoints, folder, this.#steps, graph.interval);
    }
    this.ended = new Promise((resolve) => {
      this.#end = resolve;
    });
  }

  get aborted(): boolean {
    return this.#aborting.signal.aborted;
  }

  /** Resolves once the sources are open, and the checkpoint knows where they begin. Batches follow by themselves. */
  async start(): Promise<void> {
    const { interval, environment } = this.graph;
    const saved = await this.#checkpoint?.restore();
    const limit = Math.min(Math.max(interval / 1000, 1) * BYTES_PER_SECOND, MOST_BATCH_BYTES);
    try {
      for (const [at, input] of this.#inputs.entries()) {
        if (this.aborted) break;
        const position = saved?.positions[at] ?? null;
        input.feed = await environment.host.open({ source: input.source, position, limit });
      }
      this.#index = saved?.index ?? 0;
      const positions = await Promise.all(this.#inputs.map(({ feed }) => feed?.origin() ?? null));
      this.#time = Math.max(this.#latestTick(), saved?.time ?? 0);
      // A stream that ends before its first batch must not begin somewhere else the next time.
      if (!saved && !this.aborted) await this.#checkpoint?.save({ index: 0, time: this.#time, positions });
    } catch (error) {
      await this.#close(false);
      throw error;
    }
    void this.#run();
  }

  stop(gracefully: boolean): void {
    this.#gracefully ||= gracefully;
    this.#stopping.abort();
  }

  abort(): void {
    this.#aborting.abort();
    this.#stopping.abort();
    this.#report(false);
    this.#end();
  }

  async #run(): Promise<void> {
    const { signal } = this.#stopping;
    try {
      this.#report(!this.aborted);
      while (!signal.aborted) {
        await this.graph.environment.clock.sleepUntil(this.#time + this.graph.interval, signal);
        if (!signal.aborted) await this.#batch(await this.#receive());
      }
      if (this.#gracefully) await this.#drain();
    } catch (error) {
      if (!this.aborted) this.failure = { error };
    }
    await this.#close(!this.failure && !this.aborted);
    this.#report(false);
    this.#end();
  }

  /** Takes in what has arrived, for as long as that gains on the sources. */
  async #drain(): Promise<void> {
    for (let before = Number.POSITIVE_INFINITY; before > 0 && !this.aborted; ) {
      const received = await this.#receive();
      if ([...received.values()].some(({ length }) => length > 0)) await this.#batch(received);
      const backlog = this.#inputs.reduce((sum, { last }) => sum + (last?.backlog ?? 0), 0);
      before = backlog < before ? backlog : 0;
    }
  }

  async #receive(): Promise<Map<Step, readonly unknown[]>> {
    const received = new Map<Step, readonly unknown[]>();
    for (const input of this.#inputs) {
      const { records, ...rest } = await (input.feed as Feed).read();
      input.last = rest;
      received.set(input.step, records);
      this.#records += records.length;
      for (const warning of rest.warnings) this.stage.warn(warning);
    }
    return received;
  }

  async #batch(received: ReadonlyMap<Step, readonly unknown[]>): Promise<void> {
    const { interval, environment, outputs } = this.graph;
    const { signal } = this.#aborting;
    this.#time += interval;
    this.#late = Math.max(environment.clock.now() - this.#time, 0);
    if (this.#late > MOST_LATE_MILLISECONDS) this.#time = this.#latestTick();
    const [index, time] = [++this.#index, new Date(this.#time)];
    const rdds = new Map<Step, RDD<unknown>>();
    await this.#outlet.run(async (enter) => {
      for (const step of this.#steps) {
        const inputs = step.inputs.flatMap((input) => rdds.get(input) ?? []);
        if (inputs.length < step.inputs.length) continue;
        const rdd = await step.next(inputs, { index, time, enter, received });
        if (index % step.every === 0) rdds.set(step, step.cached ? rdd.cache() : rdd);
      }
    }, signal);
    for (const { input, outlet, act } of outputs) {
      const rdd = rdds.get(input);
      if (rdd) await outlet.run((enter) => enter(() => act(rdd, time)), signal);
    }
    const positions = this.#inputs.map(({ last }) => last?.position ?? null);
    await this.#checkpoint?.save({ index, time: this.#time, positions });
    this.#report(!this.aborted);
  }

  async #close(settled: boolean): Promise<void> {
    await Promise.all(this.#inputs.map(({ feed }) => feed?.close(settled)));
  }

  #latestTick(): number {
    const { interval, environment } = this.graph;
    return Math.floor(environment.clock.now() / interval) * interval;
  }

  #report(running: boolean): void {
    const sources = this.#inputs.map(({ source, last }) => ({
      name: sourceName(source),
      backlog: last?.backlog ?? 0,
      unit: source.kind === "kafka" ? ("messages" as const) : ("bytes" as const),
      problem: last?.problem,
    }));
    this.stage.status({ id: this.#id, running, records: this.#records, lateSeconds: this.#late / 1000, sources });
  }
}
