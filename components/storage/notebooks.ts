import { type Paragraph, randomId } from "@/engine/notebook/document/document";
import type { LastRun } from "@/engine/notebook/document/last-run";
import { announceChange } from "./changes";
import { allOrNothing, database, keysOf, type NotebookRecord, type Removal, type Saved } from "./database";

/** A notebook as it was last read or written. */
export type Stored = Saved & Pick<NotebookRecord, "stamp" | "resultsStamp" | "writer" | "savedAt" | "trashedAt">;

export const newNotebookId = () => randomId(12);

export const outputsById = (saved?: Saved) =>
  new Map(saved?.notebook.paragraphs.map(({ id, outputs }) => [id, outputs]));

/** `saved`'s text with the results of `other`. */
export function withResults<T extends Saved>(
  saved: T,
  outputs: ReturnType<typeof outputsById>,
  runs: Saved["runs"],
): T {
  const paragraphs = saved.notebook.paragraphs.map((each) => ({ ...each, outputs: outputs.get(each.id) ?? [] }));
  return { ...saved, notebook: { ...saved.notebook, paragraphs }, runs };
}

function removalOf(record: NotebookRecord | undefined): Removal | undefined {
  if (!record) return "deleted";
  return record.trashedAt === undefined ? undefined : "trashed";
}

/** For a notebook that has been stored. */
export const loadRemoval = async (id: string) => removalOf(await (await database()).get("notebooks", id));

/** What has not changed since `known` is not read again, and is given as the same objects. */
export async function loadNotebook(id: string, known?: Stored): Promise<Stored | undefined> {
  const transaction = (await database()).transaction(["notebooks", "results"]);
  const record = await transaction.objectStore("notebooks").get(id);
  if (!record) return undefined;
  if (record.stamp === known?.stamp) return known;
  const bare = { ...record, runs: new Map<string, LastRun>() };
  if (record.resultsStamp === known?.resultsStamp) return withResults(bare, outputsById(known), known.runs);
  const results = await transaction.objectStore("results").getAll(keysOf(id));
  const runs = new Map(results.flatMap(({ paragraph, run }) => (run ? [[paragraph, run] as const] : [])));
  return withResults(bare, new Map(results.map(({ paragraph, outputs }) => [paragraph, outputs])), runs);
}

type SaveOptions = Partial<Pick<Stored, "savedAt" | "trashedAt" | "writer">> & {
  /** The change was made at `savedAt`, and has waited since. It does not undo a move to the trash made meanwhile. */
  isLate?: boolean;
};

/**
 * Writes, all or nothing, what differs from `before`. If another tab has written since then, it writes nothing and
 * gives `"conflict"`. The check and the write share a transaction, so no lock is needed. A write undoes a deletion,
 * and says so in `undid`.
 */
export async function saveNotebook(
  id: string,
  { notebook, runs, start }: Saved,
  before?: Stored,
  { savedAt = Date.now(), trashedAt, writer, isLate }: SaveOptions = {},
): Promise<(Stored & { undid?: Removal }) | "conflict"> {
  const transaction = (await database()).transaction(["notebooks", "results", "partings"], "readwrite");
  const [notebooks, results] = [transaction.objectStore("notebooks"), transaction.objectStore("results")];
  const stored = await allOrNothing(transaction, async () => {
    const current = await notebooks.get(id);
    if (current && current.stamp !== before?.stamp) return "conflict";
    const earlier = outputsById(current && before);
    const writes: Promise<unknown>[] = [];
    for (const { id: paragraph, outputs } of notebook.paragraphs) {
      const run = runs.get(paragraph);
      const same = earlier.get(paragraph) === outputs && before?.runs.get(paragraph) === run;
      if (!same) writes.push(results.put({ notebook: id, paragraph, outputs, run }));
      earlier.delete(paragraph);
    }
    for (const paragraph of earlier.keys()) writes.push(results.delete([id, paragraph]));
    const stamp = randomId(12);
    const staysTrashed = isLate && current?.trashedAt !== undefined && current.trashedAt >= savedAt;
    const head = {
      stamp,
      resultsStamp: current && writes.length === 0 ? current.resultsStamp : stamp,
      writer,
      savedAt,
      trashedAt: staysTrashed ? current.trashedAt : trashedAt,
    };
    const paragraphs = notebook.paragraphs.map((each): Paragraph => ({ ...each, outputs: [] }));
    writes.push(notebooks.put({ id, ...head, start, notebook: { ...notebook, paragraphs } }));
    if (writer) writes.push(transaction.objectStore("partings").delete([id, writer]));
    await Promise.all(writes);
    return { ...head, notebook, runs, start, undid: before && !head.trashedAt ? removalOf(current) : undefined };
  });
  if (stored !== "conflict") announceChange(id);
  return stored;
}
