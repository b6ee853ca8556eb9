import * as v from "valibot";
import { BlimpError } from "../../core/plan/errors";
import type { Query } from "../../core/plan/plan";
import type { Schema } from "../../core/plan/types";
import type { Backend, Closures, Job } from "../../core/ports/backend";
import { fromWire, toWire } from "../../core/vectors/wire";
import { OfferedStreams, readStream } from "./batch-stream";
import { Channel } from "./channel";
import { plain, QuerySchema } from "./plain-data";

const request = { job: v.number(), query: QuerySchema };
const TargetSchema = v.object({
  format: v.string(),
  path: v.string(),
  mode: v.optional(v.picklist(["error", "append", "overwrite", "ignore"])),
  partitionBy: v.optional(v.array(v.string())),
  options: v.optional(v.record(v.string(), v.string())),
});

const kernelGone = () =>
  new BlimpError({
    code: "KERNEL_RESTARTED",
    message: "This query uses a function from a paragraph, and the kernel that held it was restarted.",
    hint: "Run the paragraph that defines the function again.",
  });

/** Answers one `BackendClient`, in the engine worker. It trusts nothing that it is sent. */
export class BackendServer {
  private readonly channel: Channel;
  private readonly streams: OfferedStreams;
  private readonly jobs = new Map<number, AbortController>();

  /** Without `lender`, the client is the kernel, and its queries call its own functions. */
  constructor(
    backend: Backend,
    port: MessagePort,
    private readonly lender?: () => BackendServer | undefined,
  ) {
    const channel = new Channel(port);
    this.channel = channel;
    this.streams = new OfferedStreams(channel);
    channel.on("schema", v.object(request), ({ job, query }) => backend.schema(query, this.start(job)));
    channel.on("origins", v.object(request), ({ job, query }) => backend.origins(query, this.start(job)));
    channel.on("explain", v.object({ ...request, extended: v.boolean() }), ({ job, query, extended }) =>
      backend.explain(query, extended, this.start(job)),
    );
    channel.on("write", v.object({ ...request, target: TargetSchema }), ({ job, query, target }) =>
      backend.write(query, target, this.start(job)),
    );
    channel.on("release", v.object(request), ({ query }) => backend.release(query));
    channel.on("execute", v.object(request), ({ job, query }) => this.execute(backend, query, this.start(job)));
    channel.on("end", v.number(), (job) => {
      this.jobs.get(job)?.abort();
      this.jobs.delete(job);
    });
  }

  /** The client is gone: ends its queries. */
  close(): void {
    this.channel.close(kernelGone());
    for (const controller of this.jobs.values()) controller.abort();
    this.streams.endAll();
  }

  private async execute(backend: Backend, query: Query, job: Required<Job>) {
    const { schema, batches } = await backend.execute(query, job);
    const stream = this.streams.offer(batches);
    const end = () => void this.streams.end(stream);
    if (job.signal.aborted) end();
    job.signal.addEventListener("abort", end);
    return { schema, stream };
  }

  private start(id: number): Required<Job> {
    const controller = new AbortController();
    this.jobs.set(id, controller);
    return {
      signal: controller.signal,
      closures: this.lender ? remoteClosures(() => this.lender?.()?.channel) : remoteClosures(() => this.channel, id),
      report: (event) => this.channel.notify("report", { job: id, event }),
    };
  }
}

function remoteClosures(kernel: () => Channel | undefined, job?: number): Closures {
  const connect = (): Channel["call"] => {
    const channel = kernel();
    if (!channel) throw kernelGone();
    return (method, args, transfer) => channel.call(method, args, transfer);
  };
  return {
    async schema(closure, settings) {
      return v.parse(plain<Schema>(), await connect()("closure.schema", { job, closure, settings }));
    },
    async *rows(closure, settings) {
      const call = connect();
      yield* readStream(call, await call("closure.rows", { job, closure, settings }));
    },
    async call(closure, args, types, settings) {
      const { batch, transfer } = toWire(args);
      const result = fromWire(
        await connect()("closure.call", { job, closure, args: batch, types, settings }, transfer),
      );
      if (result.length !== args.length || result.columns.length !== 1) throw new Error("A UDF gave a misshapen batch");
      return result.columns[0];
    },
  };
}
