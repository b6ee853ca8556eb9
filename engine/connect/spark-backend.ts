import type { Origins } from "../core/plan/origin";
import type { Query } from "../core/plan/plan";
import { notOnSpark } from "../core/plan/refusals";
import type { Schema } from "../core/plan/types";
import type { Backend, Job, Result, WriteTarget } from "../core/ports/backend";
import type { Cluster } from "./cluster";
import { ClusterQuery } from "./cluster-query";
import { KnownFiles } from "./known-files";
import { originsOnSpark, withOwnAdvice } from "./shadow";
import { withVersionAdvice } from "./version";

const CHOOSES_NAMESPACE = /^(USE|SET\s+CATALOG)\b/i;

/** Answers queries with Apache Spark, through Spark Connect. */
export class SparkBackend implements Backend {
  private readonly files = new KnownFiles();
  /** A new session must be put back there, or a table's name would silently mean another table. */
  private namespace?: string;

  /** `aliases` are names that stand for the cluster's paths. */
  constructor(
    private readonly cluster: Cluster,
    private readonly aliases: ReadonlyMap<string, string> = new Map(),
  ) {}

  schema(query: Query, job: Job = {}): Promise<Schema> {
    return this.answer(query, job, (asking) => asking.schema(query.plan));
  }

  origins(query: Query, job: Job = {}): Promise<Origins> {
    return this.answer(query, job, (asking) => originsOnSpark(query.plan, asking));
  }

  execute(query: Query, job: Job = {}): Promise<Result> {
    const { plan } = query;
    return this.answer(query, job, async (asking) => {
      if (plan.kind !== "sql" || !CHOOSES_NAMESPACE.test(plan.text)) return asking.execute(plan);
      await asking.collect(plan);
      this.namespace = await asking.currentNamespace();
      return asking.execute({ kind: "local", schema: [], rows: [] });
    });
  }

  explain(query: Query, extended: boolean, job: Job = {}): Promise<string> {
    return this.answer(query, job, (asking) => asking.explain(query.plan, extended));
  }

  async write(query: Query, target: WriteTarget, job: Job = {}): Promise<void> {
    if (target.format === "lines") {
      throw notOnSpark("saveAsTextFile", "an RDD's records are JavaScript's", "Write a DataFrame with df.write.text.");
    }
    try {
      await this.answer(query, job, (asking) => asking.write(query.plan, target));
      const { path, format, mode } = target;
      job.report?.({ kind: "write", write: { path, format, mode, onCluster: true } });
    } finally {
      this.files.forget();
    }
  }

  release(query: Query): Promise<void> {
    return this.answer(query, {}, (asking) => asking.release(query.plan));
  }

  private async answer<T>({ plan, settings }: Query, job: Job, ask: (asking: ClusterQuery) => Promise<T>): Promise<T> {
    const { cluster, files, aliases, namespace } = this;
    const asking = new ClusterQuery({ cluster, files, aliases, settings, namespace, job });
    try {
      return await ask(asking);
    } catch (error) {
      throw await withVersionAdvice(await withOwnAdvice(error, plan, asking), () => asking.version());
    }
  }
}
