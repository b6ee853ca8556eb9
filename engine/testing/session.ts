import { lookupSettings } from "../core/plan/lookups";
import { ON_SPARK } from "../core/plan/settings";
import type { Backend } from "../core/ports/backend";
import { nodeHost } from "../hosts/node/host";
import { createApi } from "../kernel/api/api";
import { plainContext, Session } from "../kernel/api/session/session";
import { LocalBackend } from "../local/local-backend";
import type { LookupFile } from "../local/lookups/read-lookup";
import tables from "./fixtures/spark/tables.json";

type Options = Readonly<{ cwd?: string; cluster?: Backend; lookups?: readonly LookupFile[] }>;

/** A session of its own, on `cluster` or a backend in this thread. `printed()` gives what it printed since the last call. */
export function testSession({ cwd, cluster, lookups }: Options = {}) {
  const backend = new LocalBackend(nodeHost({ cwd, lookups }));
  const session = new Session(cluster ?? backend);
  session.settings = { ...session.settings, ...lookupSettings(lookups?.map(({ lookup }) => lookup)) };
  if (cluster) session.settings = { ...session.settings, ...ON_SPARK };
  const texts: string[] = [];
  session.context = plainContext((text) => texts.push(text));
  return { ...createApi(session), backend, session, printed: () => texts.splice(0).join("") };
}

/** The same, with the views that Spark's recorded answers are about: logs, hosts, edge and empty. */
export function withSparkTables(options?: Options) {
  const api = testSession(options);
  for (const [name, { rows, schema }] of Object.entries(tables)) {
    void api.spark.createDataFrame(rows, schema).createOrReplaceTempView(name);
  }
  return api;
}
