import { randomBytes } from "node:crypto";
import { mkdir, open, readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { replaceFile } from "@/engine/hosts/node/replace-file";
import { LEAST_CHARGED_BYTES, spaceForShares } from "./limits";
import { HEADER_BYTES, type Header, headerOf, recordOf } from "./record";

const ID = /^[0-9a-f]{32}$/;
const FILE_NAME = /^[0-9a-f]{32}\.share(\.tmp)?$/;
const HOUR = 3_600_000;

export type Receipt = Readonly<{ id: string; secret: string; expires?: number }>;

function folder(): string {
  const dataDir = process.env.BLIMP_DATA_DIR;
  if (!dataDir) throw new Error("BLIMP_DATA_DIR is not set.");
  return join(/* turbopackIgnore: true */ dataDir, "shares");
}

const inFolder = (name: string) => join(/* turbopackIgnore: true */ folder(), name);
const pathOf = (id: string) => inFolder(`${id}.share`);
const hasExpired = ({ expires = Number.POSITIVE_INFINITY }: { expires?: number }) => expires <= Date.now();

function unlessMissing(error: NodeJS.ErrnoException): undefined {
  if (error.code !== "ENOENT") throw error;
}

type Entry = Readonly<{ size: number; expires?: number; header?: Header }>;

async function entryAt(path: string): Promise<Entry | undefined> {
  const file = await open(/* turbopackIgnore: true */ path).catch(unlessMissing);
  if (!file) return undefined;
  try {
    const { size, mtimeMs } = await file.stat();
    // What a crash left half written is cleared away like an expired share.
    if (path.endsWith(".tmp")) return { size, expires: mtimeMs + HOUR };
    const { buffer, bytesRead } = await file.read(Buffer.alloc(HEADER_BYTES), 0, HEADER_BYTES, 0);
    const header = headerOf(buffer.subarray(0, bytesRead));
    return { size, expires: header?.expires, header };
  } finally {
    await file.close();
  }
}

/** A share never changes, so its file is read once. */
let entries = new Map<string, Entry>();

/** Deletes what has expired, and gives the space that the rest takes. */
export async function sweep(): Promise<number> {
  const names = (await readdir(/* turbopackIgnore: true */ folder()).catch(unlessMissing)) ?? [];
  const kept = new Map<string, Entry>();
  for (const path of names.filter((name) => FILE_NAME.test(name)).map(inFolder)) {
    const entry = entries.get(path) ?? (await entryAt(path));
    if (entry && hasExpired(entry)) await rm(path, { force: true });
    else if (entry) kept.set(path, entry);
  }
  entries = kept;
  return [...kept.values()].reduce((sum, { size }) => sum + Math.max(size, LEAST_CHARGED_BYTES), 0);
}

export async function hasRoomFor(bytes: number): Promise<boolean> {
  return (await sweep()) + Math.max(bytes + HEADER_BYTES, LEAST_CHARGED_BYTES) <= spaceForShares();
}

let writing: Promise<unknown> = Promise.resolve();

/** Nothing, if there is no room. Writes take turns, so that two cannot both have the last of it. */
export function writeShare(sealed: Uint8Array, expires?: number): Promise<Receipt | undefined> {
  const written = writing.then(async () => ((await hasRoomFor(sealed.length)) ? write(sealed, expires) : undefined));
  writing = written.catch(() => {});
  return written;
}

/** A crash leaves the whole share or none of it. */
async function write(sealed: Uint8Array, expires?: number): Promise<Receipt> {
  const [id, secret] = [randomBytes(16).toString("hex"), randomBytes(16).toString("hex")];
  await mkdir(folder(), { recursive: true, mode: 0o700 });
  await replaceFile(pathOf(id), `${pathOf(id)}.tmp`, recordOf(sealed, secret, expires), 0o600);
  return { id, secret, expires };
}

async function liveHeader(id: string): Promise<Header | undefined> {
  const header = ID.test(id) ? (await entryAt(pathOf(id)))?.header : undefined;
  if (!header || !hasExpired(header)) return header;
  await rm(pathOf(id), { force: true });
  return undefined;
}

export async function readShare(id: string): Promise<Uint8Array<ArrayBuffer> | undefined> {
  if (!(await liveHeader(id))) return undefined;
  return (await readFile(/* turbopackIgnore: true */ pathOf(id)).catch(unlessMissing))?.subarray(HEADER_BYTES);
}

/** False if the share is there and this is not its secret. One that is gone already counts as revoked. */
export async function revokeShare(id: string, secret: string): Promise<boolean> {
  const header = await liveHeader(id);
  if (!header) return true;
  if (!header.isRevokedBy(secret)) return false;
  await rm(pathOf(id), { force: true });
  return true;
}
