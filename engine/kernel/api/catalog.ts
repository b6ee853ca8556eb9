import { needText } from "./arguments";
import { explainMembers } from "./guard";
import type { Session } from "./session/session";
import { functionNames, matching } from "./session/statements";
import { clearCache, dropView, findView, unpersist } from "./session/views";

/** `spark.catalog`: the session's views and caches. */
export class Catalog {
  readonly #session: Session;

  /** @internal */
  constructor(session: Session) {
    this.#session = session;
  }

  listTables(): { name: string; tableType: "TEMPORARY"; isTemporary: true }[] {
    const names = matching(this.#session.scope().viewNames());
    return names.map((name) => ({ name, tableType: "TEMPORARY", isTemporary: true }));
  }

  listFunctions(): { name: string }[] {
    return functionNames(this.#session).map((name) => ({ name }));
  }

  tableExists(name: string): boolean {
    return this.#session.views.has(needText("tableExists()", name).toLowerCase());
  }

  /** Gives whether there was such a view. */
  dropTempView(name: string): Promise<boolean> {
    return dropView(this.#session, needText("dropTempView()", name));
  }

  cacheTable(name: string): void {
    this.#session.persisted.add(this.#plan(name));
  }

  uncacheTable(name: string): Promise<void> {
    return unpersist(this.#session, this.#plan(name));
  }

  isCached(name: string): boolean {
    return this.#session.persisted.has(this.#plan(name));
  }

  /** Frees every cached DataFrame. */
  clearCache(): Promise<void> {
    return clearCache(this.#session);
  }

  #plan(name: string) {
    return findView(this.#session, needText("The catalog", name)).plan;
  }
}

explainMembers(Catalog.prototype, "spark.catalog", {
  listColumns: "Write await spark.table(name).dtypes().",
  "listDatabases currentDatabase setCurrentDatabase createTable": "There are only temporary views.",
});
