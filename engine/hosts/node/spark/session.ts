import { randomUUID } from "node:crypto";
import type { Cached, Cluster, ClusterReply, ClusterRequest, Needs } from "../../../connect/cluster";
import { ENUMS } from "../../../connect/protocol/definition";
import type { Message, Relation, SparkType } from "../../../connect/protocol/messages";
import { cancelled } from "../../../core/plan/errors";
import { ANSI, type Settings, TIME_ZONE } from "../../../core/plan/settings";
import type { SparkAddress } from "./address";
import { connect } from "./client";
import { isFromSpark, isSessionLost, sparkError } from "./errors";
import { profileOf, progressOf } from "./events";
import { changesBetween, isAboutOwn, sessionSettings } from "./settings";

/** For the calls that do no work: a cluster that takes longer is not there. */
const QUICK = { timeoutMs: 30_000 };
const EXPLAIN = ENUMS["AnalyzePlanRequest.Explain.ExplainMode"];
const INTERRUPT = ENUMS["InterruptRequest.InterruptType"];

type Owned = Readonly<{ key: string; relation: Relation; settings: Settings }>;

/** What Spark holds for us. It is all lost together. */
type Remote = {
  id: string;
  serverId?: string;
  settings: Settings;
  views: Map<string, number>;
  caches: Map<string, Owned>;
};

const newRemote = (): Remote => ({ id: randomUUID(), settings: {}, views: new Map(), caches: new Map() });

/** One session on a Spark Connect server. If Spark loses it, the next request starts another. */
export class SparkSession implements Cluster {
  private readonly connection: ReturnType<typeof connect>;
  private readonly closing = new AbortController();
  private readonly interrupts = new Set<Promise<unknown>>();
  private remote = newRemote();
  private turn: Promise<void> = Promise.resolve();

  constructor(private readonly address: SparkAddress) {
    this.connection = connect(address);
  }

  async *ask(request: ClusterRequest, given?: AbortSignal): AsyncIterable<ClusterReply> {
    const signal = given ? AbortSignal.any([given, this.closing.signal]) : this.closing.signal;
    let midway = false;
    for (let isRetry = false; ; isRetry = true) {
      const { remote } = this;
      try {
        for await (const reply of this.answer(request, signal)) {
          midway = true;
          yield reply;
        }
        return;
      } catch (error) {
        if (!isSessionLost(error) || midway || isRetry) throw sparkError(error, this.address, midway, signal);
        if (this.remote === remote) this.remote = newRemote();
      }
    }
  }

  /** Ends the session. Spark's caches belong to no session, and would outlive this one. */
  async close(): Promise<void> {
    this.closing.abort();
    const leave = await this.takeTurn();
    try {
      await Promise.all(this.interrupts);
      if (this.remote.serverId === undefined) return;
      await this.release(() => true);
      await this.connection.client.releaseSession(this.identity, QUICK);
    } catch {
      // A cluster that cannot be reached ends the session by itself, once it has lain idle.
    } finally {
      this.remote = newRemote();
      leave();
      this.connection.disconnect();
    }
  }

  private get identity() {
    const { id, serverId } = this.remote;
    return {
      sessionId: id,
      userContext: { userId: this.address.userId ?? "" },
      clientType: "blimp",
      clientObservedServerSideSessionId: serverId,
    };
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

  private async *answer(request: ClusterRequest, signal: AbortSignal): AsyncIterable<ClusterReply> {
    const leave = await this.takeTurn();
    try {
      if (signal.aborted) throw cancelled();
      if (request.kind === "release") return await this.release(({ key }) => key === request.key);
      const warnings = await this.provide(request.needs, signal);
      const replies =
        request.kind === "execute" ? this.execute(request.plan, signal) : [await this.analyze(request, signal)];
      for await (const reply of replies) {
        leave();
        for (const message of warnings.splice(0))
          yield { kind: "event", event: { kind: "warning", code: "SPARK_SETTING", message } };
        yield reply;
      }
    } finally {
      leave();
    }
  }

  private async provide({ settings, views, caches }: Needs, signal: AbortSignal): Promise<string[]> {
    const warnings = await this.configure(settings, signal);
    for (const { name, version, relation: input } of views) {
      if (this.remote.views.get(name) === version) continue;
      for await (const _ of this.execute({ command: { createDataframeView: { input, name, replace: true } } }, signal));
      this.remote.views.set(name, version);
    }
    for (const cached of caches) await this.persist(cached, settings, signal);
    return warnings;
  }

  /** Gives Spark's complaints about the settings that it would not take. */
  private async configure(wanted: Settings, signal?: AbortSignal): Promise<string[]> {
    const { remote } = this;
    const settings = sessionSettings(wanted);
    const { set, unset } = changesBetween(remote.settings, settings);
    const send = async (operation: Message<"ConfigRequest.Operation">) => {
      const response = await this.connection.client.config({ ...this.identity, operation }, { ...QUICK, signal });
      remote.serverId = response.serverSideSessionId;
      return response.warnings ?? [];
    };
    // Until the answer is in, nobody knows what these are set to.
    remote.settings = { ...remote.settings, ...Object.fromEntries(set.map(({ key }) => [key, "\0"])) };
    const decisive = set.filter(({ key }) => key === TIME_ZONE || key === ANSI);
    const others = set.filter((pair) => !decisive.includes(pair));
    if (decisive.length > 0) await send({ set: { pairs: decisive } });
    const warnings = others.length > 0 ? await send({ set: { pairs: others, silent: true } }) : [];
    for (const key of unset) await send({ unset: { keys: [key] } }).catch(unlessRefused);
    remote.settings = settings;
    return warnings.filter(isAboutOwn);
  }

  private call(request: Message<"AnalyzePlanRequest">, signal?: AbortSignal) {
    return this.connection.client.analyzePlan({ ...this.identity, ...request }, signal ? { signal } : QUICK);
  }

  private async analyze(
    request: ClusterRequest & { kind: "schema" | "explain" },
    signal: AbortSignal,
  ): Promise<ClusterReply> {
    const plan = { root: request.relation };
    if (request.kind === "schema") {
      return schemaReply((await this.call({ schema: { plan } }, signal)).schema?.schema ?? {});
    }
    const explainMode = request.extended ? EXPLAIN.EXTENDED : EXPLAIN.SIMPLE;
    const { explain } = await this.call({ explain: { plan, explainMode } }, signal);
    return { kind: "text", text: explain?.explainString ?? "" };
  }

  /** Spark matches caches by their rows, so one that is already there is someone else's to release. */
  private async persist({ key, relation }: Cached, settings: Settings, signal: AbortSignal): Promise<void> {
    const { caches } = this.remote;
    const name = JSON.stringify([key, settings[TIME_ZONE], settings[ANSI]]);
    if (caches.has(name)) return;
    const level = (await this.call({ getStorageLevel: { relation } }, signal)).getStorageLevel?.storageLevel;
    if (level?.useMemory || level?.useDisk) return;
    caches.set(name, { key, relation, settings });
    await this.call({ persist: { relation } });
  }

  private async release(isChosen: (cache: Owned) => boolean): Promise<void> {
    const { caches } = this.remote;
    for (const [name, cache] of [...caches].reverse()) {
      if (!isChosen(cache)) continue;
      caches.delete(name);
      await this.configure(cache.settings);
      await this.call({ unpersist: { relation: cache.relation } }).catch(unlessRefused);
    }
  }

  private async *execute(plan: Message<"Plan">, signal: AbortSignal): AsyncIterable<ClusterReply> {
    const { identity } = this;
    const operationId = randomUUID();
    const abandoned = new AbortController();
    const options = { signal: AbortSignal.any([signal, abandoned.signal]) };
    let ended = false;
    try {
      for await (const response of this.connection.client.executePlan({ ...identity, operationId, plan }, options)) {
        const { schema, arrowBatch: batch, executionProgress: progress, metrics } = response;
        if (schema) yield schemaReply(schema);
        if (batch?.data) yield { kind: "rows", count: Number(batch.rowCount), arrow: batch.data };
        const event = progress ? progressOf(progress) : metrics && profileOf(metrics);
        if (event) yield { kind: "event", event };
      }
      ended = true;
    } catch (error) {
      ended = !signal.aborted;
      throw error;
    } finally {
      abandoned.abort();
      if (!ended) this.interrupt({ ...identity, operationId, interruptType: INTERRUPT.OPERATION_ID });
    }
  }

  private interrupt(request: Message<"InterruptRequest">): void {
    const sent = this.connection.client.interrupt(request, QUICK).catch(() => {});
    this.interrupts.add(sent);
    void sent.then(() => this.interrupts.delete(sent));
  }
}

/** A decoded message has a prototype, and the relay carries only plain data. */
const schemaReply = (type: SparkType): ClusterReply => ({ kind: "schema", type: structuredClone(type) });

/** For clearing up: what Spark refuses, such as a cache of files that are gone, is no longer there to clear. */
function unlessRefused(error: unknown): void {
  if (isSessionLost(error) || !isFromSpark(error)) throw error;
}
