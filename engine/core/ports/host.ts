/** What the engine needs from the place where it runs. */
export interface Host extends ByteReader {
  readonly files: FileSystem;
  /** How many reader threads are worth starting. With none, files are parsed in the calling thread. */
  readonly readerCount: number;
  startReader(listener: ReaderListener): ReaderThread;
  /** A quicker gzip decoder than the portable one. See `Gunzip` for what it may leave undone. */
  readonly gunzip?: Gunzip;
  /** The whole of a MaxMind-format file, by the id that a query's settings give it. */
  readLookup(id: string): Promise<Uint8Array>;
  /** Lets waiting messages in, a cancel among them. */
  pause(): Promise<void>;
  /** Ends the reader threads. */
  close(): void;
}

/** What a thread needs to take the compression off a file. */
export type Unpacking = Pick<Host, "read" | "gunzip" | "pause">;

/** Where a file's bytes are, in a form that can be sent to another thread: a path on disk, or a Blob. */
export type FileSource = string | Blob;

/** A file as it was when it was looked up. Bytes written beyond `size` since then are not read. */
export type FileInfo = Readonly<{
  /** As the user would write it. */
  path: string;
  size: number;
  /** Differs whenever the content could. */
  version: string;
  source: FileSource;
}>;

export type FolderEntry = Readonly<{ name: string; isFolder: boolean }>;

/** Paths are separated by `/`, and the empty path is the working folder. */
export interface FileSystem {
  /** Paths may then begin with a drive or a share, and be written with `\` too. Names match in any case. */
  readonly isWindows?: boolean;
  find(path: string): Promise<FileInfo | "folder" | undefined>;
  /** Empty for a folder that does not exist. */
  list(folder: string): Promise<FolderEntry[]>;
  /** One spelling for all the paths that lead to the same file or folder, which must exist. */
  canonical(path: string): Promise<string>;
  /** Starts on new files for a folder, which need not exist. */
  draft(path: string): Promise<FolderDraft>;
}

type Chunk = Uint8Array<ArrayBuffer>;

/** The files and folders that a write removes, as paths within its folder. */
export type Replaced = readonly string[] | "all";

/** Files that are being written. None of them can be found until `commit`. Names are paths within their folder. */
export interface FolderDraft {
  /** Adds to a file, which it makes if need be. */
  append(name: string, chunks: readonly Chunk[]): Promise<void>;
  /** Gets the files from memory to the disk, so that a power cut after the commit cannot leave them empty. */
  flush?(): Promise<void>;
  /** Removes what is replaced, and puts the new files in place. If it fails, nothing has changed. */
  commit(replaced: Replaced): Promise<void>;
  /** Clears up, whether or not there was a commit. */
  close(): Promise<void>;
}

export interface ByteReader {
  /**
   * The bytes in `[start, end)`, which must lie within the file. `spare` is a buffer that the caller has done with:
   * the result may use it, or it may be left detached.
   */
  read(file: FileInfo, start: number, end: number, spare?: ArrayBuffer): Promise<Uint8Array<ArrayBuffer>>;
}

/** May fail on anything but whole, well-formed gzip data: the portable decoder then takes over, and says what is wrong. */
export type Gunzip = (chunks: AsyncIterable<Uint8Array>) => AsyncIterable<Uint8Array>;

/** A thread that runs `serveReader`. It answers every message once. */
export interface ReaderThread {
  post(message: unknown, transfer: ArrayBuffer[]): void;
}

export interface ReaderListener {
  onMessage(message: unknown): void;
  /** The thread is gone, and will answer nothing more. */
  onEnd(reason: string): void;
}

/** Beyond this, the disk or the engine's own thread is the limit, and each reader still costs its dictionaries. */
export const MOST_READERS = 8;
