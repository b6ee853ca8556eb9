import type { Cluster, ClusterReply, ClusterRequest } from "../../../connect/cluster";
import { ENUMS } from "../../../connect/protocol/definition";
import type { Message, SparkType } from "../../../connect/protocol/messages";
import type { SparkAddress } from "./address";
import { sparkError } from "./errors";
import { profileOf, progressOf } from "./events";
import { mayBeCommand } from "./execution";
import { OwnedCaches } from "./owned-caches";
import { RemoteSession } from "./remote-session";
import { SessionState } from "./session-state";

/** Freeing a cache lists its files again, which may be slow. */
const CLOSING_MILLISECONDS = 60_000;
const EXPLAIN = ENUMS["AnalyzePlanRequest.Explain.ExplainMode"];

/** A notebook's place on a Spark Connect server. If Spark loses its session, the next request opens another. */
export class SparkSession implements Cluster {
  private readonly caches = new OwnedCaches();
  private state?: SessionState;
  private closing = new AbortController();
  private turn: Promise<void> = Promise.resolve();

  constructor(private readonly address: SparkAddress) {}

  /** Whether the cluster could not be reached to free some cache. The next request or `close` tries again. */
  get hasCachesToFree(): boolean {
    return this.caches.hasUnwanted;
  }

  async *ask(request: ClusterRequest, given?: AbortSignal): AsyncIterable<ClusterReply> {
    const signal = AbortSignal.any(given ? [given, this.closing.signal] : [this.closing.signal]);
    const leave = await this.takeTurn();
    let state: SessionState | undefined;
    try {
      if (request.kind === "release") this.caches.giveUp(request.key);
      if (request.kind === "release" && !this.hasCachesToFree) return;
      signal.throwIfAborted();
      state = await this.liveState(signal);
      await this.caches.freeUnwanted(state, signal);
      for await (const reply of this.answer(state, request, signal)) {
        if (followsAnalysis(reply, request)) leave();
        yield reply;
      }
    } catch (error) {
      throw sparkError(error, this.address, state !== undefined, signal);
    } finally {
      leave();
    }
  }

  /** Stops the requests under way, frees the caches and ends the session. A later request opens another. */
  async close(): Promise<void> {
    this.closing.abort();
    this.closing = new AbortController();
    const leave = await this.takeTurn();
    try {
      this.caches.giveUp();
      const signal = AbortSignal.timeout(CLOSING_MILLISECONDS);
      if (this.hasCachesToFree) await this.caches.freeUnwanted(await this.liveState(signal), signal);
      await this.state?.remote.release();
    } catch {
      // A cluster that cannot be reached ends the session by itself, once it has lain idle.
    } finally {
      this.state?.remote.abandon();
      this.state = undefined;
      leave();
    }
  }

  /** A session has one set of settings, and queries may differ in theirs. So each has it alone until it is analyzed. */
  private async takeTurn(): Promise<() => void> {
    const before = this.turn;
    let leave = () => {};
    this.turn = new Promise((resolve) => {
      leave = resolve;
    });
    await before;
    return leave;
  }

  /** A lost session is found before anything is sent to run, so no request has to be sent a second time. */
  private async liveState(signal: AbortSignal): Promise<SessionState> {
    if (this.state && (await this.state.remote.isAlive({ signal }))) return this.state;
    const remote = await RemoteSession.open(this.address, signal);
    this.caches.keepOnlyThoseOf(remote.greeting.application);
    this.state = new SessionState(remote);
    return this.state;
  }

  private async *answer(
    state: SessionState,
    request: ClusterRequest,
    signal: AbortSignal,
  ): AsyncIterable<ClusterReply> {
    const { remote } = state;
    if (request.kind === "version") yield { kind: "text", text: remote.greeting.version };
    if (!("needs" in request)) return;
    const warnings = await state.provide(request.needs, signal);
    await this.caches.make(state, request.needs, signal);
    for (const message of warnings) yield { kind: "event", event: { kind: "warning", code: "SPARK_SETTING", message } };
    if (request.kind === "execute") yield* repliesOf(remote.execute(request.plan, signal));
    else yield await analyze(remote, request, signal);
  }
}

/**
 * A query's schema is the sign, since its analysis may run jobs and reports progress. A command has no such sign, and
 * may take hours, so its first task has to do.
 */
function followsAnalysis(reply: ClusterReply, request: ClusterRequest): boolean {
  if (reply.kind !== "event") return true;
  const hasTasks = reply.event.kind === "progress" && Boolean(reply.event.total);
  return hasTasks && request.kind === "execute" && mayBeCommand(request.plan);
}

async function analyze(
  remote: RemoteSession,
  request: ClusterRequest & { kind: "schema" | "explain" },
  signal: AbortSignal,
): Promise<ClusterReply> {
  const plan = { root: request.relation };
  if (request.kind === "schema") {
    const { schema } = await remote.analyze({ schema: { plan } }, { signal });
    return schemaReply(schema?.schema ?? {});
  }
  const explainMode = request.extended ? EXPLAIN.EXTENDED : EXPLAIN.SIMPLE;
  const { explain } = await remote.analyze({ explain: { plan, explainMode } }, { signal });
  return { kind: "text", text: explain?.explainString ?? "" };
}

async function* repliesOf(responses: AsyncIterable<Message<"ExecutePlanResponse">>): AsyncIterable<ClusterReply> {
  for await (const { schema, arrowBatch: batch, executionProgress: progress, metrics } of responses) {
    if (schema) yield schemaReply(schema);
    if (batch?.data) yield { kind: "rows", count: Number(batch.rowCount), arrow: batch.data };
    const event = progress ? progressOf(progress) : metrics && profileOf(metrics);
    if (event) yield { kind: "event", event };
  }
}

/** A decoded message has a prototype, and the relay carries only plain data. */
const schemaReply = (type: SparkType): ClusterReply => ({ kind: "schema", type: structuredClone(type) });
