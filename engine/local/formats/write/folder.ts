import { cancelled } from "../../../core/plan/errors";
import type { Query, Read } from "../../../core/plan/plan";
import { type Settings, timeZoneOf } from "../../../core/plan/settings";
import { INT, type Schema } from "../../../core/plan/types";
import type { Backend, Job, Write, WriteTarget } from "../../../core/ports/backend";
import type { Host } from "../../../core/ports/host";
import { takeBatch } from "../../../core/vectors/take";
import { type Batch, valueAt } from "../../../core/vectors/vector";
import { badOption, countOf } from "../../../language/functions/format-options";
import { SUCCESS_FILE } from "../files/between-writes";
import { mayWrite } from "./destination";
import { MAX_PARTITIONS, PartFiles, type PartPlan } from "./part-files";
import { type Partitioning, partitioningOf } from "./partition-by";
import { splitter } from "./split";
import { type Spread, spreadOf } from "./spread";
import { writerOf } from "./writers";

/** `reads` gives what the query is so far known to read. */
export type WriteContext = Readonly<{ host: Host; backend: Backend; job: Job; reads(): readonly Read[] }>;

const DEFAULT_MAX_PARTITIONS = 2000;

/** Writes rows in Spark's layout, and counts what it made, if anything. The new files appear together, or not at all. */
export async function writeFolder(query: Query, target: WriteTarget, context: WriteContext): Promise<Write["made"]> {
  const { host, backend, job, reads } = context;
  const schema = await backend.schema(query, job);
  const partitioning = partitioningOf(schema, target.partitionBy ?? [], timeZoneOf(query.settings));
  const stored = partitioning.data.map((place) => schema[place]);
  const plan = await partPlanOf(target, stored, query.settings, context);
  const isDynamic = overwritesDynamically(target, query.settings) && partitioning.keys.length > 0;
  if (!(await mayWrite(host.files, target, reads()))) return;

  const spread = await spreadOf(query, backend, job);
  const draft = await host.files.draft(target.path);
  try {
    const parts = new PartFiles(draft, plan);
    const deal = dealer(schema, partitioning, spread, parts);
    for await (const batch of (await backend.execute(spread.query, job)).batches) await deal(batch);
    // A file without rows still tells a reader the columns.
    if (parts.folders.size + partitioning.keys.length === 0) await parts.add("", 0, { length: 0, columns: [] });
    await parts.end();
    await draft.append(SUCCESS_FILE, []);
    await draft.flush?.();
    await plan.checkpoint();
    // The folder may have changed while the rows were computed.
    if (!(await mayWrite(host.files, target, reads()))) return;
    if (target.mode !== "overwrite") await draft.commit([]);
    else if (isDynamic) await draft.commit([...parts.folders].map((folder) => folder.slice(0, -1)));
    else await draft.commit("all");
    return parts.made;
  } finally {
    await draft.close();
  }
}

async function partPlanOf(
  target: WriteTarget,
  schema: Schema,
  settings: Settings,
  { host, job }: WriteContext,
): Promise<PartPlan> {
  const { extension, start } = await writerOf(target, schema, settings);
  const mostRows = countOf(settings, "spark.sql.files.maxRecordsPerFile", 0);
  const padded = (count: number, width: number) => String(count).padStart(width, "0");
  const id = writeId();
  return {
    start,
    nameOf: (number, piece) =>
      `part-${padded(number, 5)}${target.format === "lines" ? "" : `-${id}-c${padded(piece, 3)}${extension}`}`,
    mostRows: countOf(target.options ?? {}, "maxRecordsPerFile", mostRows) || Infinity,
    mostFolders: countOf(settings, MAX_PARTITIONS, DEFAULT_MAX_PARTITIONS),
    async checkpoint() {
      await host.pause();
      if (job.signal?.aborted) throw cancelled();
    },
  };
}

let lastTime = 0;

/** Where Spark has a random id. It begins with the time, so that appended files are read after the earlier ones. */
function writeId(): string {
  lastTime = Math.max(Date.now(), lastTime + 1);
  const [random] = crypto.getRandomValues(new Uint32Array(1));
  return `${lastTime}-${random.toString(16).padStart(8, "0")}`;
}

/** Whether an overwrite replaces only the partitions that it writes. */
function overwritesDynamically({ options }: WriteTarget, settings: Settings): boolean {
  const mode = options?.partitionoverwritemode ?? settings["spark.sql.sources.partitionOverwriteMode"] ?? "static";
  if (!/^(static|dynamic)$/i.test(mode)) throw badOption("partitionOverwriteMode", mode, '"static" or "dynamic"');
  return mode.toLowerCase() === "dynamic";
}

/** Hands each row to its file. */
function dealer(schema: Schema, { keys, data, folderOf }: Partitioning, { numberOf }: Spread, parts: PartFiles) {
  const split = splitter([...keys.map((place) => schema[place].type), ...(numberOf ? [INT] : [])]);
  return async (batch: Batch): Promise<void> => {
    const { length, columns } = batch;
    const stored = { length, columns: data.map((place) => columns[place]) };
    const vectors = [...keys.map((place) => columns[place]), ...(numberOf ? [numberOf(batch)] : [])];
    if (vectors.length === 0) return parts.add("", 0, stored);
    for (const rows of split(vectors, length)) {
      const values = vectors.map((vector) => valueAt(vector, rows[0]));
      const number = Number(values[keys.length] ?? 0);
      await parts.add(folderOf(values), number, rows.length === length ? stored : takeBatch(stored, rows));
    }
  };
}
