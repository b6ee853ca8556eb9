import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex, utf8ToBytes } from "@noble/hashes/utils.js";
import { call, ONE_ROW, project } from "../core/plan/build";
import { cacheName, planKey } from "../core/plan/key";
import { backquoted } from "../core/plan/names";
import type { Plan, Read } from "../core/plan/plan";
import type { Settings } from "../core/plan/settings";
import type { Schema } from "../core/plan/types";
import type { Value } from "../core/plan/values";
import { transformUp } from "../core/plan/walk";
import type { Job, Result, WriteTarget } from "../core/ports/backend";
import { type Batch, rowsOf } from "../core/vectors/vector";
import { fromArrow } from "./arrow";
import type { Cluster, ClusterReply, ClusterRequest, Needs, SharedView } from "./cluster";
import type { KnownFiles, KnownLog } from "./known-files";
import { type ClusterLog, compileLog } from "./logs/read";
import type { SparkType } from "./protocol/messages";
import { analyzeBeside } from "./shadow";
import type { KnownColumn } from "./translate/context";
import { writeOperation } from "./translate/data";
import { Translator } from "./translate/translator";
import { fromSparkSchema, nearestType } from "./types";

type Surroundings = Readonly<{
  cluster: Cluster;
  files: KnownFiles;
  aliases: ReadonlyMap<string, string>;
  settings: Settings;
  namespace?: string;
  job: Job;
}>;

type Reply<Kind> = Extract<ClusterReply, { kind: Kind }>;

/** One query's dealings with the cluster: the query itself, and all that has to be asked in order to put it. */
export class ClusterQuery {
  readonly settings: Settings;
  private readonly translator: Translator;
  private readonly views = new Set<SharedView>();
  /** A view keeps the settings and the list of files that it was made with, so no two queries make the same one. */
  private readonly viewVersion = Math.random();
  private readonly types = new Map<Plan, SparkType>();

  constructor(private readonly surroundings: Surroundings) {
    const { settings, job } = surroundings;
    this.settings = settings;
    this.translator = new Translator({
      settings,
      closures: job.closures,
      columnsOf: (plan) => this.columnsOf(plan),
      version: () => this.version(),
      viewOf: (plan) => this.viewOf(plan),
      logOf: (read) => this.logOf(read),
      evaluate: (plan) => analyzeBeside(plan, this),
    });
  }

  async schema(plan: Plan): Promise<Schema> {
    return fromSparkSchema(await this.typeOf(this.located(plan)));
  }

  schemaOfFiles(read: Read): Promise<Schema> {
    return this.surroundings.files.schemas.get(read, this.settings, () => this.schema(read));
  }

  execute(plan: Plan): Promise<Result> {
    return this.run(this.located(plan), this.surroundings.job);
  }

  collect(plan: Plan): Promise<Value[][]> {
    return this.rowsOf(this.located(plan));
  }

  async explain(plan: Plan, extended: boolean): Promise<string> {
    const relation = await this.translator.relation(this.located(plan));
    return (await this.only("text", { kind: "explain", needs: this.needs, relation, extended })).text;
  }

  async write(plan: Plan, target: WriteTarget): Promise<void> {
    const input = await this.translator.relation(this.located(plan));
    const command = { writeOperation: writeOperation(input, { ...target, path: this.pathOf(target.path) }) };
    for await (const _ of this.ask({ kind: "execute", needs: this.needs, plan: { command } }));
  }

  async release(plan: Plan): Promise<void> {
    for await (const _ of this.ask({ kind: "release", key: cacheName(this.located(plan)) }));
  }

  async version(): Promise<string> {
    return (await this.only("text", { kind: "version" })).text;
  }

  /** The session's catalog and database, as `USE` takes them. Spark has already quoted the database. */
  async currentNamespace(): Promise<string> {
    const [[catalog, database]] = await this.rowsOf(
      project(ONE_ROW, [call("current_catalog"), call("current_schema")]),
    );
    return [backquoted(String(catalog)), database].filter(Boolean).join(".");
  }

  /** Of all that has been translated so far. */
  private get needs(): Needs {
    const { settings, namespace } = this.surroundings;
    return { settings, namespace, views: [...this.views], caches: this.translator.caches };
  }

  private pathOf = (name: string) => this.surroundings.aliases.get(name) ?? name;

  private located(root: Plan): Plan {
    if (this.surroundings.aliases.size === 0) return root;
    return transformUp(root, (plan) => (plan.kind === "read" ? { ...plan, paths: plan.paths.map(this.pathOf) } : plan));
  }

  private async run(plan: Plan, job: Job): Promise<Result> {
    const root = await this.translator.relation(plan);
    const replies = this.ask({ kind: "execute", needs: this.needs, plan: { root } }, job);
    try {
      const first = await replies.next();
      if (first.done || first.value.kind !== "schema") throw new Error("Spark answered without a schema");
      const schema = fromSparkSchema(first.value.type);
      return { schema, batches: batchesOf(replies, schema) };
    } catch (error) {
      await replies.return(undefined);
      throw error;
    }
  }

  /** For a query that serves the user's, whose details are not the run's. */
  private async rowsOf(plan: Plan): Promise<Value[][]> {
    const { batches } = await this.run(plan, { signal: this.surroundings.job.signal });
    const rows: Value[][] = [];
    for await (const batch of batches) for (const row of rowsOf(batch)) rows.push(row);
    return rows;
  }

  private async logOf(read: Read): Promise<ClusterLog> {
    const { log, view } = await this.surroundings.files.logs.get(read, this.settings, () => this.compile(read));
    this.views.add(view);
    return log;
  }

  /** Analyzing a log's parser takes Spark longer than most queries on its cached rows do. */
  private async compile(read: Read): Promise<KnownLog> {
    const log = await compileLog(read, this.settings, (plan) => this.rowsOf(plan));
    const view = await this.sharedView("log", log.rows);
    return { log: { ...log, rows: { kind: "read", format: "table", paths: [view.name], options: {} } }, view };
  }

  private async viewOf(plan: Plan): Promise<string> {
    const view = await this.sharedView("subquery", plan);
    this.views.add(view);
    return view.name;
  }

  private async sharedView(purpose: string, plan: Plan): Promise<SharedView> {
    const name = `__blimp_${purpose}_${bytesToHex(sha256(utf8ToBytes(planKey(plan)))).slice(0, 24)}`;
    return { name, version: this.viewVersion, relation: await this.translator.relation(plan) };
  }

  private async columnsOf(plan: Plan): Promise<KnownColumn[]> {
    const fields = (await this.typeOf(plan)).struct?.fields ?? [];
    return fields.map(({ name = "", dataType }) => ({ name, type: nearestType(dataType) }));
  }

  private async typeOf(plan: Plan): Promise<SparkType> {
    const known = this.types.get(plan);
    if (known) return known;
    const relation = await this.translator.relation(plan);
    const { type } = await this.only("schema", { kind: "schema", needs: { ...this.needs, caches: [] }, relation });
    this.types.set(plan, type);
    return type;
  }

  private async only<Kind extends ClusterReply["kind"]>(kind: Kind, request: ClusterRequest): Promise<Reply<Kind>> {
    let found: ClusterReply | undefined;
    for await (const reply of this.ask(request)) found = reply;
    if (found?.kind !== kind) throw new Error(`Spark answered without a ${kind}`);
    return found as Reply<Kind>;
  }

  private async *ask(request: ClusterRequest, job = this.surroundings.job): AsyncGenerator<ClusterReply> {
    for await (const reply of this.surroundings.cluster.ask(request, job.signal)) {
      if (reply.kind === "event") job.report?.(reply.event);
      else yield reply;
    }
  }
}

async function* batchesOf(replies: AsyncIterable<ClusterReply>, schema: Schema): AsyncGenerator<Batch> {
  for await (const reply of replies) {
    if (reply.kind === "rows" && reply.count > 0) yield fromArrow(reply.arrow, schema, reply.count);
  }
}
