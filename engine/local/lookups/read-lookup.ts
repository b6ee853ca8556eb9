import type { Lookup } from "../../core/plan/lookups";
import type { FileInfo, Unpacking } from "../../core/ports/host";
import { crc32 } from "../../language/functions/hash/crc32";
import { concat } from "../formats/files/bytes";
import { type Member, membersOf } from "../formats/files/members";
import { describeMmdb } from "./describe-mmdb";
import { badLookupFile } from "./errors";
import { describeRangeList } from "./range-lists";
import { endsAsMmdb, listText } from "./recognize";

/** A file that the user has added. `content` is unpacked. `note` says what was left out of a list of ranges. */
export type LookupFile = Readonly<{ name: string; lookup: Lookup; content: Blob; note?: string }>;

/** The largest free file, DB-IP's cities, is about an eighth of this. */
const MOST_BYTES = 2 ** 30;

async function bytesOf({ name, chunks }: Member): Promise<Uint8Array<ArrayBuffer>> {
  const pieces: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    if (size > MOST_BYTES)
      throw badLookupFile(name, "is over 1 GB, too large to hold in memory", "Use a Lite edition.");
    pieces.push(chunk);
  }
  return concat(pieces);
}

const nameOf = ({ name }: Member) => name.split(/[\\/]/).at(-1) ?? name;

function lookupIn(name: string, bytes: Uint8Array<ArrayBuffer>): LookupFile | undefined {
  const isDatabase = endsAsMmdb(bytes);
  if (!isDatabase && !/^\s*\{/.test(listText(bytes.subarray(0, 100)))) return undefined;
  const id = `${bytes.length}-${crc32(bytes)}`;
  if (isDatabase) return { name, lookup: { id, ...describeMmdb(name, bytes) }, content: new Blob([bytes]) };
  const { note, ...described } = describeRangeList(name, bytes);
  return { name, lookup: { id, ...described }, content: new Blob([bytes]), note };
}

/** Reads a database or a list as it is downloaded: plain, compressed, or in an archive beside its licence. */
export async function readLookups(host: Unpacking, file: FileInfo): Promise<LookupFile[]> {
  const found: LookupFile[] = [];
  let isCutShort = false;
  const members = membersOf(host, file, (flaw) => {
    isCutShort ||= flaw === "cutShort";
  });
  for await (const member of members) {
    const bytes = await bytesOf(member);
    const read = isCutShort ? undefined : lookupIn(nameOf(member), bytes);
    if (read) found.push(read);
  }
  if (isCutShort) throw badLookupFile(file.path, "is cut short");
  if (found.length > 0) return found;
  throw badLookupFile(
    file.path,
    "is not a MaxMind-format database or a list of ranges, or is cut short",
    "Download a database in the MMDB format, and a list as JSON.",
  );
}
