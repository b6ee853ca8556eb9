import * as v from "valibot";
import { BlimpError, cancelled } from "../../core/plan/errors";
import type { Origins } from "../../core/plan/origin";
import type { Query } from "../../core/plan/plan";
import type { DataType, Schema } from "../../core/plan/types";
import type { Backend, Closures, Job, JobEvent, Result, WriteTarget } from "../../core/ports/backend";
import type { Batch } from "../../core/vectors/vector";
import { fromWire } from "../../core/vectors/wire";
import { moveBatch, OfferedStreams, readStream } from "./batch-stream";
import { Channel } from "./channel";
import { plain, SettingsSchema } from "./plain-data";

/** `job` is absent when the query is the page's, and the kernel only lends its functions. */
const closureCall = {
  job: v.optional(v.number()),
  closure: v.object({ id: v.string(), paragraph: v.string() }),
  settings: SettingsSchema,
};

const engineRestarted = () =>
  new BlimpError({
    code: "ENGINE_RESTARTED",
    message: "The engine stopped answering, and was restarted.",
    hint: "Run the paragraph again: its files will be read afresh.",
  });

type Remote = Readonly<{ id: number; call: Channel["call"]; end(): void }>;

/** The engine worker as the page and the kernel see it. `BackendServer` is the other end. */
export class BackendClient implements Backend {
  /** The kernel's functions, for the page's queries. */
  closures?: Closures;
  private readonly jobs = new Map<number, Job>();
  private lastJob = 0;
  private channel: Channel;

  constructor(port: MessagePort) {
    this.channel = this.open(port);
  }

  /** Moves over to a new engine. Queries in flight fail. */
  reconnect(port: MessagePort): void {
    this.channel.close(engineRestarted());
    this.channel = this.open(port);
  }

  close(): void {
    this.channel.close(cancelled());
  }

  schema(query: Query, job: Job = {}): Promise<Schema> {
    return this.request("schema", { query }, job);
  }

  origins(query: Query, job: Job = {}): Promise<Origins> {
    return this.request("origins", { query }, job);
  }

  explain(query: Query, extended: boolean, job: Job = {}): Promise<string> {
    return this.request("explain", { query, extended }, job);
  }

  write(query: Query, target: WriteTarget, job: Job = {}): Promise<void> {
    return this.request("write", { query, target }, job);
  }

  release(query: Query): Promise<void> {
    return this.request("release", { query }, {});
  }

  async execute(query: Query, job: Job = {}): Promise<Result> {
    const remote = this.start(job);
    try {
      const { schema, stream } = (await remote.call("execute", { job: remote.id, query })) as Opened;
      return { schema, batches: batchesOf(remote, stream) };
    } catch (error) {
      remote.end();
      throw error;
    }
  }

  private async request<Answer>(method: string, args: object, job: Job): Promise<Answer> {
    const remote = this.start(job);
    try {
      return (await remote.call(method, { job: remote.id, ...args })) as Answer;
    } finally {
      remote.end();
    }
  }

  /** A cancelled job fails at once here, however long the engine takes to notice. */
  private start(job: Job): Remote {
    const { channel } = this;
    const id = ++this.lastJob;
    const waiting = new Set<(error: Error) => void>();
    const end = () => {
      job.signal?.removeEventListener("abort", end);
      if (this.jobs.delete(id)) channel.notify("end", id);
      for (const reject of waiting) reject(cancelled());
    };
    const call: Channel["call"] = (method, args) =>
      new Promise((resolve, reject) => {
        if (job.signal?.aborted) throw cancelled();
        waiting.add(reject);
        channel
          .call(method, args)
          .then(resolve, reject)
          .finally(() => waiting.delete(reject));
      });
    this.jobs.set(id, job);
    job.signal?.addEventListener("abort", end);
    return { id, call, end };
  }

  private open(port: MessagePort): Channel {
    const channel = new Channel(port);
    const streams = new OfferedStreams(channel);
    channel.on("report", v.object({ job: v.number(), event: plain<JobEvent>() }), ({ job, event }) =>
      this.jobs.get(job)?.report?.(event),
    );
    channel.on("closure.schema", v.object(closureCall), ({ job, closure, settings }) =>
      this.closuresOf(job).schema(closure, settings),
    );
    channel.on("closure.rows", v.object(closureCall), ({ job, closure, settings }) =>
      streams.offer(this.closuresOf(job).rows(closure, settings)),
    );
    channel.on(
      "closure.call",
      v.object({ ...closureCall, args: v.unknown(), types: plain<DataType[]>() }),
      async ({ job, closure, args, types, settings }) => {
        const result = await this.closuresOf(job).call(closure, fromWire(args), types, settings);
        return moveBatch({ length: result.length, columns: [result] });
      },
    );
    return channel;
  }

  private closuresOf(job: number | undefined): Closures {
    const closures = job === undefined ? this.closures : this.jobs.get(job)?.closures;
    if (!closures) throw cancelled();
    return closures;
  }
}

type Opened = Readonly<{ schema: Schema; stream: number }>;

async function* batchesOf(remote: Remote, stream: number): AsyncGenerator<Batch> {
  try {
    yield* readStream(remote.call, stream);
  } finally {
    remote.end();
  }
}
