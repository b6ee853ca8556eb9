import { cancelled } from "../core/plan/errors";
import type { Origins } from "../core/plan/origin";
import type { Query, Read } from "../core/plan/plan";
import type { Schema } from "../core/plan/types";
import type { Value } from "../core/plan/values";
import { nodesOf, readsOf } from "../core/plan/walk";
import type { Backend, Job, Result, WriteTarget } from "../core/ports/backend";
import type { Host } from "../core/ports/host";
import { startQuery } from "../core/time/clock";
import { rowsOf } from "../core/vectors/vector";
import { analyze } from "./analyzer/analyze";
import { isKeyOf } from "./analyzer/cache";
import { explainText } from "./analyzer/describe";
import { lookupsOf } from "./analyzer/lookups";
import type { Node } from "./analyzer/node";
import { originsOf } from "./analyzer/origins";
import { Caches } from "./exec/caches";
import { execute } from "./exec/execute";
import { LineAnswers } from "./exec/line-answers";
import { Memory } from "./exec/memory";
import { closuresOf, Run, type Shared } from "./exec/run";
import { TableCatalog } from "./formats/catalog";
import { RddTables } from "./formats/rdd-tables";
import { OpenLookups } from "./lookups/open-lookups";
import { optimize } from "./optimizer/optimize";

/** Answers queries with Blimp's own engine, in the thread that it lives in. */
export class LocalBackend implements Backend {
  private readonly catalog: TableCatalog;
  private readonly rddTables: RddTables;
  private readonly lookups: OpenLookups;
  private readonly shared: Shared;
  /** What each write in flight reads, as far as is known. */
  private readonly writeSources = new Set<Read[]>();

  constructor(private readonly host: Host) {
    const caches = new Caches();
    this.catalog = new TableCatalog(host);
    this.rddTables = new RddTables(host);
    this.lookups = new OpenLookups(host);
    const memory = new Memory(() => caches.evict());
    this.shared = { caches, memory, lineAnswers: new LineAnswers(), pause: () => host.pause() };
  }

  /** What the cached tables hold. */
  get cachedBytes(): number {
    return this.shared.caches.bytes;
  }

  async schema(query: Query, job: Job = {}): Promise<Schema> {
    return schemaOf(await this.analyze(query, job));
  }

  async origins(query: Query, job: Job = {}): Promise<Origins> {
    return originsOf(await this.analyze(query, job));
  }

  async execute({ plan, settings }: Query, job: Job = {}): Promise<Result> {
    const query = { plan, settings: startQuery(settings) };
    const node = await this.analyze(query, job);
    return { schema: schemaOf(node), batches: await this.run(node, query, job) };
  }

  async explain(query: Query, extended: boolean, job: Job = {}): Promise<string> {
    const node = await this.analyze(query, job);
    const section = (title: string, plan: Node) => `== ${title} ==\n${explainText(plan).trimEnd()}\n`;
    const physical = section("Physical Plan", optimize(node, query.settings));
    return extended ? `${section("Analyzed Logical Plan", node)}\n${physical}` : physical;
  }

  async write(query: Query, target: WriteTarget, job: Job = {}): Promise<void> {
    const { writeFolder } = await import("./formats/write/folder");
    const reads = readsOf(query.plan);
    // An RDD reads its files through queries of its own, which the plan does not show.
    if (nodesOf(query.plan).some(({ kind }) => kind === "kernelRows")) this.writeSources.add(reads);
    try {
      const made = await writeFolder(query, target, { host: this.host, backend: this, job, reads: () => reads });
      const { path, format, mode } = target;
      job.report?.({ kind: "write", write: { path, format, mode, made } });
    } finally {
      this.writeSources.delete(reads);
    }
  }

  async release({ plan }: Query): Promise<void> {
    this.shared.caches.releaseWhere(isKeyOf(plan));
  }

  private async analyze(query: Query, job: Job): Promise<Node> {
    if (job.signal?.aborted) throw cancelled();
    const { plan, settings } = query;
    return analyze(plan, {
      settings,
      openTable: async (read) => {
        const { closure } = read;
        if (closure) return this.rddTables.open(read, settings, () => closuresOf(job).rows(closure, settings));
        const table = await this.catalog.open(read, settings);
        for (const reads of this.writeSources) if (!reads.includes(read)) reads.push(read);
        return table;
      },
      kernelSchema: (closure) => closuresOf(job).schema(closure, settings),
      collect: async (node) => {
        const rows: Value[][] = [];
        for await (const batch of await this.run(node, query, withoutProfile(job)))
          for (const row of rowsOf(batch)) rows.push(row);
        return rows;
      },
    });
  }

  private async run(node: Node, query: Query, job: Job) {
    const optimized = optimize(node, query.settings);
    const used = lookupsOf(optimized, query.settings);
    const settings = await this.lookups.prepare(query.settings, used);
    for (const { credit } of used) job.report?.({ kind: "credit", credit });
    return execute(optimized, new Run(this.shared, settings, job));
  }
}

const schemaOf = ({ output }: Node): Schema => output.map(({ name, type, nullable }) => ({ name, type, nullable }));

/** For a query that the analyzer needs answered, such as the values of a pivot. */
const withoutProfile = (job: Job): Job => ({
  ...job,
  report: (event) => event.kind !== "profile" && job.report?.(event),
});
