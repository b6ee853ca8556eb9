import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";
import { awaitWholeTable } from "@/engine/hosts/node/swap-lock";
import { shortNames } from "../short-names";

export type OfferedFile = Readonly<{ name: string; path: string; size: number; modified: number }>;

async function filesAt(path: string, name: string): Promise<OfferedFile[]> {
  await awaitWholeTable(path);
  const found = await stat(path).catch(() => undefined);
  if (found?.isFile()) return [{ name, path, size: found.size, modified: found.mtimeMs }];
  if (!found?.isDirectory()) return [];
  // Links inside a folder are not followed: they could lead to what the command line never named.
  const entries = (await readdir(path, { withFileTypes: true }).catch(() => [])).filter(
    (entry) => !entry.name.startsWith(".") && !entry.isSymbolicLink(),
  );
  return (await Promise.all(entries.map((entry) => filesAt(join(path, entry.name), `${name}/${entry.name}`)))).flat();
}

/** The files named on the command line, and those in the folders named there, as they are now. */
export async function offeredFiles(): Promise<OfferedFile[]> {
  const paths: string[] = [...new Set<string>(JSON.parse(process.env.BLIMP_FILES ?? "[]"))];
  const names = shortNames(paths);
  return (await Promise.all(paths.map((path, i) => filesAt(path, names[i])))).flat();
}
