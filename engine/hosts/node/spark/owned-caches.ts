import { randomUUID } from "node:crypto";
import type { Cached, Needs } from "../../../connect/cluster";
import type { Relation } from "../../../connect/protocol/messages";
import { ANSI, TIME_ZONE } from "../../../core/plan/settings";
import { QUICK } from "./client";
import { unlessRefused } from "./errors";
import type { SessionState } from "./session-state";

/** Spark finds a cache only by its analyzed plan, so freeing one takes all that making it did. */
type Owned = Cached & {
  readonly needs: Needs;
  /** A view of the plan as it was cached. It finds the cache even if a glob has changed or a folder has gone. */
  readonly snapshot: string;
  readonly application?: string;
  isWanted: boolean;
};

/** The caches that Blimp made. They belong to the Spark application, and outlive the session that made them. */
export class OwnedCaches {
  private readonly owned = new Map<string, Owned>();

  get hasUnwanted(): boolean {
    return [...this.owned.values()].some(({ isWanted }) => !isWanted);
  }

  /** Marks the caches of this key, or all of them. Each is remembered until Spark has answered that it is freed. */
  giveUp(key?: string): void {
    for (const cache of this.owned.values()) if (key === undefined || key === cache.key) cache.isWanted = false;
  }

  /** After a restart, an equal cache would be someone else's. */
  keepOnlyThoseOf(application: string | undefined): void {
    for (const [name, cache] of this.owned) {
      if (cache.application !== application) this.owned.delete(name);
    }
  }

  /** Spark matches caches by their rows, so one that is already there is someone else's to release. */
  async make(state: SessionState, needs: Needs, signal: AbortSignal): Promise<void> {
    const { application } = state.remote.greeting;
    for (const { key, relation } of needs.caches) {
      const name = JSON.stringify([key, needs.settings[TIME_ZONE], needs.settings[ANSI]]);
      const own = this.owned.get(name);
      // Replacing a view can drop the caches that were made from it.
      if (own && versionsOfViews(own.needs) === versionsOfViews(needs)) continue;
      const { getStorageLevel } = await state.remote.analyze({ getStorageLevel: { relation } }, { signal });
      if (getStorageLevel?.storageLevel?.useMemory || getStorageLevel?.storageLevel?.useDisk) {
        if (own) this.owned.set(name, { ...own, needs });
        continue;
      }
      const snapshot = own?.snapshot ?? `__blimp_cache_${randomUUID().replaceAll("-", "")}`;
      await state.snapshot(snapshot, relation, signal);
      // It is unwanted until the answer is in, so that one which may or may not exist is cleared before the next try.
      const cache = { key, relation, needs, snapshot, application, isWanted: false };
      this.owned.set(name, cache);
      await state.remote.analyze({ persist: { relation } }, QUICK);
      cache.isWanted = true;
    }
  }

  async freeUnwanted(state: SessionState, signal: AbortSignal): Promise<void> {
    const unpersist = (relation: Relation) =>
      state.remote.analyze({ unpersist: { relation } }, { signal }).catch(unlessRefused);
    for (const [name, { relation, needs, snapshot, isWanted }] of [...this.owned].reverse()) {
      if (isWanted) continue;
      await state.restore(needs, signal);
      // A snapshot ends with its session, so it cannot be the only way.
      await unpersist(relation);
      if (state.hasView(snapshot)) {
        await unpersist({ read: { namedTable: { unparsedIdentifier: snapshot } } });
        await state.dropView(snapshot, signal);
      }
      this.owned.delete(name);
    }
  }
}

const versionsOfViews = ({ views }: Needs) => views.map(({ version }) => version).join();
