import { planKey } from "../core/plan/key";
import type { Read } from "../core/plan/plan";
import { type Settings, timeZoneOf } from "../core/plan/settings";
import type { Schema } from "../core/plan/types";
import type { SharedView } from "./cluster";
import type { ClusterLog } from "./logs/read";

/** An overview is dozens of queries, and finding a log's format takes Spark jobs. Files may change, though. */
const FRESH_MILLISECONDS = 60_000;

/** The log's `rows` read `view`. */
export type KnownLog = Readonly<{ log: ClusterLog; view: SharedView }>;

class Recent<Fact> {
  readonly facts = new Map<string, { fact: Fact; at: number }>();

  async get(read: Read, settings: Settings, find: () => Promise<Fact>): Promise<Fact> {
    for (const [key, { at }] of this.facts) if (Date.now() - at > FRESH_MILLISECONDS) this.facts.delete(key);
    const key = planKey(read) + timeZoneOf(settings);
    // Only an answer is kept, and not the promise of one, which would die with the query that asked.
    const known = this.facts.get(key) ?? { fact: await find(), at: Date.now() };
    this.facts.set(key, known);
    return known.fact;
  }
}

/** What was lately found out about the cluster's files. */
export class KnownFiles {
  readonly logs = new Recent<KnownLog>();
  readonly schemas = new Recent<Schema>();

  forget(): void {
    this.logs.facts.clear();
    this.schemas.facts.clear();
  }
}
