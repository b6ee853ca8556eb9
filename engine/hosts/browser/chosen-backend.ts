import { BlimpError } from "../../core/plan/errors";
import type { Query } from "../../core/plan/plan";
import { isOnSpark } from "../../core/plan/settings";
import type { Backend, Job, WriteTarget } from "../../core/ports/backend";
import { type ClusterLink, RelayedCluster } from "./relayed-cluster";

/** Gives each query to the backend that its settings name. Only the page can open the way to Spark. */
export class ChosenBackend implements Backend {
  private spark?: Promise<Backend>;
  private link?: ClusterLink;

  constructor(private readonly local: Backend) {}

  setCluster(link: ClusterLink | undefined): void {
    [this.link, this.spark] = [link, undefined];
  }

  schema = async (query: Query, job?: Job) => (await this.of(query)).schema(query, job);
  execute = async (query: Query, job?: Job) => (await this.of(query)).execute(query, job);
  origins = async (query: Query, job?: Job) => (await this.of(query)).origins(query, job);
  explain = async (query: Query, all: boolean, job?: Job) => (await this.of(query)).explain(query, all, job);
  write = async (query: Query, target: WriteTarget, job?: Job) => (await this.of(query)).write(query, target, job);
  release = async (query: Query) => (await this.of(query)).release(query);

  private async of({ settings }: Query): Promise<Backend> {
    if (!isOnSpark(settings)) return this.local;
    const { link } = this;
    if (!link) {
      const message = "This query is for Spark, and the notebook now runs in this browser.";
      throw new BlimpError({ code: "SPARK_NOT_ALLOWED", message, hint: "Run the paragraph again." });
    }
    this.spark ??= import("../../connect/spark-backend").then(
      ({ SparkBackend }) => new SparkBackend(new RelayedCluster(link)),
    );
    return this.spark;
  }
}
