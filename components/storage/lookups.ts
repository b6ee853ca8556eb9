import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { Lookup } from "@/engine/core/plan/lookups";
import type { LookupFile } from "@/engine/local/lookups/read-lookup";
import { announceChange } from "./changes";
import { allOrNothing } from "./database";

/** The files that addresses are looked up in. They are large and belong to no notebook, so they have a database. */
interface Stores extends DBSchema {
  /** The keys rise in the order of adding. */
  files: { key: number; value: LookupFile };
}

/** It is closed after each use, so that it never holds up a newer Blimp's migration. */
async function withDatabase<T>(use: (database: IDBPDatabase<Stores>) => Promise<T>): Promise<T> {
  const database = await openDB<Stores>("blimp-lookups", 1, {
    upgrade: (db) => void db.createObjectStore("files", { autoIncrement: true }),
  });
  return use(database).finally(() => database.close());
}

export const storedLookups = (): Promise<LookupFile[]> => withDatabase((database) => database.getAll("files"));

/** Removes the files that pass a test and adds one, or does neither. It gives those that it removed. */
async function change(isRemoved: (lookup: Lookup) => boolean, added?: LookupFile): Promise<LookupFile[]> {
  const removed: LookupFile[] = [];
  await withDatabase((database) => {
    const transaction = database.transaction("files", "readwrite");
    return allOrNothing(transaction, async () => {
      for await (const cursor of transaction.store) {
        if (!isRemoved(cursor.value.lookup)) continue;
        removed.push(cursor.value);
        await cursor.delete();
      }
      if (added) await transaction.store.add(added);
    });
  });
  announceChange();
  return removed;
}

/** A list of ranges never takes another's place, since last year's log came from last year's ranges. */
function isEditionOf(a: Lookup, b: Lookup): boolean {
  const kindOf = ({ title, credit, topics, ipVersions }: Lookup) => [title, credit.text, topics, ipVersions].join();
  return a.id === b.id || (!a.ranges && kindOf(a) === kindOf(b));
}

/** Gives the other editions of the same database, which it replaces. */
export async function storeLookup(file: LookupFile): Promise<LookupFile[]> {
  const replaced = await change((lookup) => isEditionOf(lookup, file.lookup), file);
  return replaced.filter(({ lookup }) => lookup.id !== file.lookup.id);
}

export const removeLookup = (id: string) => change((lookup) => lookup.id === id);
