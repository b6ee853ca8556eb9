import type { Settings } from "../core/plan/settings";
import type { JobEvent } from "../core/ports/backend";
import type { Message, Relation, SparkType } from "./protocol/messages";

/** One session on a Spark cluster: spoken to directly under Node, and through the server's relay in a browser. */
export interface Cluster {
  /** Aborting, or leaving the loop early, interrupts the work. It fails with a `BlimpError`. */
  ask(request: ClusterRequest, signal?: AbortSignal): AsyncIterable<ClusterReply>;
}

/** A relation that Spark is to cache. `key` is what it is later released by. */
export type Cached = Readonly<{ key: string; relation: Relation }>;

/** A large relation that Spark is to analyze once, as a temporary view, and again when its `version` changes. */
export type SharedView = Readonly<{ name: string; version: number; relation: Relation }>;

/** What the session must have before a request. Each says it all, since Spark may have lost the session meanwhile. */
export type Needs = Readonly<{
  settings: Settings;
  /** The catalog and the database that `USE` last chose, as SQL. */
  namespace?: string;
  views: readonly SharedView[];
  caches: readonly Cached[];
}>;

export type ClusterRequest = Readonly<
  | { kind: "schema"; needs: Needs; relation: Relation }
  | { kind: "explain"; needs: Needs; relation: Relation; extended: boolean }
  | { kind: "execute"; needs: Needs; plan: Message<"Plan"> }
  | { kind: "release"; key: string }
  | { kind: "version" }
>;

/** A query's schema comes before its rows. */
export type ClusterReply = Readonly<
  | { kind: "schema"; type: SparkType }
  | { kind: "rows"; count: number; arrow: Uint8Array }
  | { kind: "text"; text: string }
  | { kind: "event"; event: JobEvent }
>;
