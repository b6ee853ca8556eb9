import { type DBSchema, type IDBPDatabase, openDB } from "idb";
import type { CheckpointStore } from "@/engine/kernel/streaming/source";
import { keysOf } from "./database";

interface Layout extends DBSchema {
  checkpoints: { key: [notebook: string, folder: string]; value: string };
}

let opened: Promise<IDBPDatabase<Layout>> | undefined;

/** A database of their own, since a stream writes after every batch. */
function database() {
  opened ??= openDB<Layout>("blimp-checkpoints", 1, { upgrade: (db) => void db.createObjectStore("checkpoints") });
  return opened;
}

export const checkpointsOf = (notebook: string): CheckpointStore => ({
  load: async (folder) => (await database()).get("checkpoints", [notebook, folder]),
  save: async (folder, text) => void (await (await database()).put("checkpoints", text, [notebook, folder])),
});

export async function deleteCheckpoints(notebook: string): Promise<void> {
  await (await database()).delete("checkpoints", keysOf(notebook));
}
