import type { Stats } from "node:fs";
import { open, readdir, realpath, stat } from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve, sep } from "node:path";
import { buffer } from "node:stream/consumers";
import { fileURLToPath } from "node:url";
import type { ByteReader, FileInfo, FileSystem, FolderDraft, FolderEntry } from "../../core/ports/host";
import { blobFile, readBlob } from "../../local/formats/files/blob";
import { fileChanged, unreadable } from "../../local/formats/files/errors";
import { isPartition } from "../../local/formats/files/list";
import { withSlashes } from "../../local/formats/files/windows-paths";
import { diskDraft } from "./draft";
import { awaitWholeTable } from "./swap-lock";

const codeOf = (error: unknown) => (error as NodeJS.ErrnoException).code;
const isAbsent = (error: unknown) =>
  ["ENOENT", "ENOTDIR", "ENAMETOOLONG", "ELOOP", "ERR_INVALID_ARG_VALUE"].includes(codeOf(error) ?? "");

function readFailure(path: string, error: unknown): unknown {
  if (isAbsent(error)) return fileChanged(path);
  if (codeOf(error) === "EACCES" || codeOf(error) === "EPERM") {
    return unreadable(path, "permission denied", "Run as a user who may read it, or read a copy.");
  }
  return codeOf(error) ? unreadable(path, (error as Error).message) : error;
}

/** The disk. An alias gives a name, as a notebook knows it, to a file or folder anywhere. */
export class DiskFiles implements FileSystem {
  readonly isWindows = sep === "\\";
  private readonly aliases: ReadonlyMap<string, string>;
  private readonly pipes = new Map<string, Promise<FileInfo>>();

  constructor(
    private readonly cwd: string,
    aliases: ReadonlyMap<string, string>,
  ) {
    this.aliases = new Map([...aliases].map(([name, target]) => [withSlashes(this, name), target]));
  }

  async find(path: string): Promise<FileInfo | "folder" | undefined> {
    const source = this.locate(path);
    await awaitWholeTable(source);
    const stats = await this.stat(path, source);
    if (!stats) return this.aliasesIn(path).length > 0 ? "folder" : undefined;
    if (stats.isDirectory()) return "folder";
    if (stats.isFIFO()) return this.drain(path, source);
    if (!stats.isFile()) throw unreadable(path, "it is not a regular file");
    return { path, size: stats.size, version: `${source}:${stats.ino}:${stats.size}:${stats.mtimeMs}`, source };
  }

  async list(folder: string): Promise<FolderEntry[]> {
    const entries = new Map(this.aliasesIn(folder).map((entry) => [entry.name, entry]));
    const source = this.locate(folder);
    await awaitWholeTable(source);
    try {
      for (const entry of await readdir(source, { withFileTypes: true })) {
        const kind = entry.isSymbolicLink() ? await this.follow(folder, source, entry.name) : entry;
        if (entries.has(entry.name) || !(kind?.isFile() || kind?.isDirectory())) continue;
        entries.set(entry.name, { name: entry.name, isFolder: kind.isDirectory() });
      }
    } catch (error) {
      if (!isAbsent(error)) throw readFailure(folder, error);
    }
    return [...entries.values()];
  }

  async canonical(path: string): Promise<string> {
    const source = this.locate(path);
    return withSlashes(this, await realpath(source).catch(() => source));
  }

  draft(path: string): Promise<FolderDraft> {
    return diskDraft(path, this.locate(path));
  }

  /** Where a path is on the disk. */
  locate(written: string): string {
    const path = withSlashes(this, written);
    for (const [name, target] of this.aliases) {
      if (path === name || path.startsWith(`${name}/`)) return resolve(this.cwd, target + path.slice(name.length));
    }
    if (path.startsWith("file:///")) return fileURLToPath(path);
    return path === "~" || path.startsWith("~/") ? join(homedir(), path.slice(1)) : resolve(this.cwd, path);
  }

  /**
   * A link to a folder is followed only if it is a partition, without which a table would lack rows. Any other, such as
   * `current`, is as a rule a second name for files that are read anyway. A link to a folder above it is a loop.
   */
  private async follow(folder: string, source: string, name: string): Promise<Stats | undefined> {
    const target = await this.stat(folder, join(source, name));
    if (!target?.isDirectory()) return target;
    if (!isPartition(name)) return undefined;
    const [here, there] = await Promise.all([realpath(source), realpath(join(source, name))]);
    return join(here, sep).startsWith(join(there, sep)) ? undefined : target;
  }

  private aliasesIn(folder: string): FolderEntry[] {
    const prefix = folder === "" ? "" : `${folder.replace(/\/$/, "")}/`;
    return [...this.aliases.keys()]
      .filter((name) => name.startsWith(prefix))
      .map((name) => name.slice(prefix.length).split("/"))
      .map(([name, ...below]) => ({ name, isFolder: below.length > 0 }));
  }

  private async stat(path: string, source: string): Promise<Stats | undefined> {
    try {
      return await stat(source);
    } catch (error) {
      if (isAbsent(error)) return undefined;
      throw readFailure(path, error);
    }
  }

  /** A pipe gives its bytes once, and every query reads from the start: so they are kept. */
  private drain(path: string, source: string): Promise<FileInfo> {
    const read = async () => blobFile(path, new Blob([await buffer((await open(source)).createReadStream())]), source);
    const file = this.pipes.get(source) ?? read();
    this.pipes.set(source, file);
    return file;
  }
}

export const readFromDisk: ByteReader["read"] = async ({ path, source }, start, end, spare) => {
  if (typeof source !== "string") return readBlob(path, source, start, end);
  const length = end - start;
  const bytes = spare && spare.byteLength >= length ? new Uint8Array(spare, 0, length) : new Uint8Array(length);
  try {
    const handle = await open(source);
    try {
      for (let done = 0; done < length; ) {
        const { bytesRead } = await handle.read(bytes, done, length - done, start + done);
        if (bytesRead === 0) throw fileChanged(path);
        done += bytesRead;
      }
    } finally {
      await handle.close();
    }
  } catch (error) {
    throw error instanceof Error && "syscall" in error ? readFailure(path, error) : error;
  }
  return bytes;
};
