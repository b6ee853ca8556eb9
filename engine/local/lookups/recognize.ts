// Tells a file to look addresses up in from a log or a table, cheaply enough to try on all that is dropped.

import { utf16Of } from "../formats/files/encoding";

const HEAD_BYTES = 2048;
const MOST_METADATA_BYTES = 128 << 10;

const DATABASE_NAME = /\.mmdb( \(\d+\))?(\.\w{2,3})?$|(^|\/)Geo(Lite|IP)2-[^/]*\.(tar|tar( \(\d+\))?\.gz|tgz)$/i;

/** How the lists of AWS and Google, of Cloudflare, and of Fastly open. */
const LIST_OPENINGS = [
  /^\s*\{[^{[]*"prefixes"\s*:\s*\[\s*\{[^}]*"(ip_prefix|ipv[46]Prefix)"/,
  /^\s*\{[^{]*"result"\s*:\s*\{[^{]*"ipv[46]_cidrs"/,
  /^\s*\{\s*"addresses"\s*:\s*\[\s*"[\d.]+\/\d+"/,
];

/** Whether these bytes end as a MaxMind-format file does: with its description, which follows a mark. */
export const endsAsMmdb = (bytes: Uint8Array) =>
  new TextDecoder("latin1").decode(bytes.subarray(-MOST_METADATA_BYTES)).includes("\xab\xcd\xefMaxMind.com");

/** PowerShell saves a download as UTF-16. */
export const listText = (bytes: Uint8Array) => new TextDecoder(utf16Of(bytes)).decode(bytes);

export async function isLookupFile(path: string, content: Blob): Promise<boolean> {
  if (DATABASE_NAME.test(path)) return true;
  try {
    const head = listText(new Uint8Array(await content.slice(0, HEAD_BYTES).arrayBuffer()));
    if (LIST_OPENINGS.some((opening) => opening.test(head))) return true;
    return head.includes("\0") && endsAsMmdb(new Uint8Array(await content.slice(-MOST_METADATA_BYTES).arrayBuffer()));
  } catch {
    // Whatever reads it as a log says what is wrong.
    return false;
  }
}
