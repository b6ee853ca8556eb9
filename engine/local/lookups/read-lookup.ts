import type { Lookup } from "../../core/plan/lookups";
import type { FileInfo, Unpacking } from "../../core/ports/host";
import { crc32 } from "../../language/functions/hash/crc32";
import { concat } from "../formats/files/bytes";
import { type Member, membersOf } from "../formats/files/members";
import { describeMmdb } from "./describe-mmdb";
import { badLookupFile, isMmdb } from "./mmdb";

/** A file that the user has added. `content` is unpacked, and empty for a list of ranges. */
export type LookupFile = Readonly<{ name: string; lookup: Lookup; content: Blob }>;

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

/** Reads a MaxMind-format file as it is downloaded: plain, compressed, or in an archive beside its licence. */
export async function readLookups(host: Unpacking, file: FileInfo): Promise<LookupFile[]> {
  const found: LookupFile[] = [];
  let isCutShort = false;
  const members = membersOf(host, file, (flaw) => {
    isCutShort ||= flaw === "cutShort";
  });
  for await (const member of members) {
    const [name, bytes] = [nameOf(member), await bytesOf(member)];
    if (isCutShort || !isMmdb(bytes)) continue;
    const lookup = { id: `${bytes.length}-${crc32(bytes)}`, ...describeMmdb(name, bytes) };
    found.push({ name, lookup, content: new Blob([bytes]) });
  }
  if (isCutShort) throw badLookupFile(file.path, "is cut short");
  if (found.length > 0) return found;
  throw badLookupFile(
    file.path,
    "is not a MaxMind-format database, or is cut short",
    "Download the file in the MMDB format, and not as CSV.",
  );
}
