import { BlimpError } from "../../core/plan/errors";
import type { ByteReader, FileInfo, FileSystem, FolderDraft, FolderEntry } from "../../core/ports/host";
import { blobFile, readBlob } from "../../local/formats/files/blob";

/** `version` differs whenever the content could. */
export type NotebookFile = Readonly<{ path: string; blob: Blob; version: string }>;

/** Stores the outcome of a write, all or nothing, and gives all the written files that there then are. */
export type KeepWritten = (added: readonly NotebookFile[], removed: readonly string[]) => Promise<NotebookFile[]>;

/** A notebook has one root, so `/a`, `./a` and `a` are the same file. */
const partsOf = (path: string) => path.split("/").filter((part) => part !== "" && part !== ".");

/** The path as a notebook's files spell it. */
export const plainPath = (path: string) => partsOf(path).join("/");

/** A notebook's files. Folders exist only as parts of their paths. */
export class BlobFiles implements FileSystem {
  private files = new Map<string, FileInfo>();
  private folders = new Map<string, Map<string, FolderEntry>>();
  private given: readonly NotebookFile[] = [];
  private written: readonly NotebookFile[] = [];
  /** Unless the page has somewhere to keep them, what paragraphs write lasts as long as the engine does. */
  keep: KeepWritten = async (added, removed) => [
    ...this.written.filter(({ path }) => !removed.includes(path)),
    ...added,
  ];

  setWritten(files: readonly NotebookFile[]): void {
    this.written = files;
    this.set(this.given);
  }

  set(files: readonly NotebookFile[]): void {
    this.given = files;
    const before = this.files;
    this.files = new Map();
    this.folders = new Map();
    for (const { path, blob, version } of [...this.written, ...files]) {
      const parts = partsOf(path);
      const [file, known] = [blobFile(path, blob, version), before.get(parts.join("/"))];
      // Tables that are open hold the old object, and must turn to the stored copy: the original may have grown since.
      this.files.set(parts.join("/"), known?.version === file.version ? Object.assign(known, file) : file);
      parts.forEach((name, depth) => {
        const folder = parts.slice(0, depth).join("/");
        const entries = this.folders.get(folder) ?? new Map<string, FolderEntry>();
        this.folders.set(folder, entries.set(name, { name, isFolder: depth < parts.length - 1 }));
      });
    }
  }

  async find(path: string): Promise<FileInfo | "folder" | undefined> {
    const key = plainPath(path);
    return this.files.get(key) ?? (this.folders.has(key) ? "folder" : undefined);
  }

  async list(folder: string): Promise<FolderEntry[]> {
    return [...(this.folders.get(plainPath(folder))?.values() ?? [])];
  }

  async canonical(path: string): Promise<string> {
    return `/${plainPath(path)}`;
  }

  async draft(folder: string): Promise<FolderDraft> {
    const parts = partsOf(folder);
    const isBelowFile = parts.some((_, depth) => this.files.has(parts.slice(0, depth).join("/")));
    if (parts.length === 0 || parts.includes("..") || isBelowFile) {
      throw cannotWrite(folder, "it is not a folder within the notebook's files");
    }
    const pathOf = (name: string) => [...parts, name].join("/");
    // The browser moves blobs to disk as they grow.
    const pieces = new Map<string, Blob[]>();
    return {
      async append(name, chunks) {
        if (!pieces.has(name)) pieces.set(name, []);
        pieces.get(name)?.push(new Blob([...chunks]));
      },
      commit: (replaced) => {
        const added = [...pieces].map(([name, blobs]) => ({
          path: pathOf(name),
          blob: new Blob(blobs),
          version: newVersion(),
        }));
        const places = replaced === "all" ? [parts.join("/")] : [...replaced, ...pieces.keys()].map(pathOf);
        return this.replace(folder, new Set(places), added);
      },
      close: async () => pieces.clear(),
    };
  }

  private async replace(folder: string, places: ReadonlySet<string>, added: readonly NotebookFile[]): Promise<void> {
    const isReplaced = ({ path }: NotebookFile) =>
      partsOf(path).some((_, depth, parts) => places.has(parts.slice(0, depth + 1).join("/")));
    const given = this.given.find(isReplaced);
    if (given) throw cannotWrite(folder, `it holds "${given.path}", which was added to the notebook`);
    const removed = this.written.filter(isReplaced).map(({ path }) => path);
    try {
      this.setWritten(await this.keep(added, removed));
    } catch (error) {
      const hint = "Delete some written files in the files panel, or free some disk space.";
      throw cannotWrite(folder, `the browser did not store it. ${(error as Error).message.replace(/\.$/, "")}`, hint);
    }
  }
}

const newVersion = () => `written-${crypto.getRandomValues(new Uint32Array(2)).join("-")}`;

function cannotWrite(path: string, cause: string, hint = 'Choose a path of its own, such as "out/logs".'): BlimpError {
  return new BlimpError({ code: "CANNOT_WRITE", message: `"${path}" cannot be written: ${cause}.`, hint });
}

export const readFromBlob: ByteReader["read"] = ({ path, source }, start, end) =>
  readBlob(path, source as Blob, start, end);
