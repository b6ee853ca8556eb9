import { BlimpError } from "../../../core/plan/errors";
import type { FileInfo } from "../../../core/ports/host";
import { asUtf8 } from "../files/encoding";
import { MAX_COLUMNS } from "../files/limits";
import type { Member } from "../files/members";
import type { OpenTable } from "../format";
import type { Account } from "../reader/ledger";
import { LineTable } from "../reader/line-table";
import { type Part, survey } from "../reader/source";
import { addExtra, columnsWith, type Extras, ownColumn } from "./columns";
import { detect } from "./detect/detect";
import { laterLines } from "./detect/head";
import { givenLayout } from "./options";
import { refuse, review, type Surveyed } from "./review";

/** Among more files than this, a field that begins within one is at the head of the next. */
const MOST_SAMPLED_THROUGHOUT = 16;

export const openAccessLog: OpenTable = async (request) => {
  const { host, files, options, isExcerpt } = request;
  const given = givenLayout(request);
  const { encoding } = options;
  const latest = new Set(files.slice(-MOST_SAMPLED_THROUGHOUT));

  async function look(member: Member, file: FileInfo): Promise<Omit<Part, "parser"> & Surveyed> {
    const { chunks, isPlain } = asUtf8(member, encoding);
    const later = isPlain && latest.has(file) ? () => laterLines(host, file) : undefined;
    const { detected } = await detect(chunks, given, later);
    const { format, joining, state: likelyState } = detected;
    const { name, bytes } = member;
    return { name, bytes, isPlain: isPlain && !joining, joining, format, likelyState, encoding, detected };
  }

  const found = await survey(host, files, look);
  const surveyed = found.flat();
  // With more to read than the heads, a request may yet come: only a whole scan can tell.
  if (!isExcerpt && surveyed.every(({ format, detected }) => format === null && detected.isWhole)) refuse(surveyed);
  const extras = extrasOf(surveyed);
  const sources = files.map((file, i) => ({
    file,
    parts: found[i].map(
      (part): Part => ({ ...part, parser: { kind: "log", layout: { ...part.detected.layout, extras } } }),
    ),
  }));
  const reviewed = (accounts: readonly Account[]) => review(accounts, extras, given.fields ?? {});
  return new LineTable(request, { sources, ...columnsWith(extras), review: isExcerpt ? undefined : reviewed });
};

/** Files with different fields unite by name. A field that the user calls "other" has a column even if no sample had it. */
export function extrasOf(parts: readonly Surveyed[]): Extras {
  const extras: Extras = new Map();
  for (const { name, detected } of parts) {
    for (const [column, storage] of detected.extras) addExtra(extras, column, storage);
    if (extras.size <= MAX_COLUMNS) continue;
    throw new BlimpError({
      code: "TOO_MANY_COLUMNS",
      message: `With "${name}", the logs have more than ${MAX_COLUMNS.toLocaleString("en-US")} different fields.`,
      hint: "Read fewer files at once, or read them with spark.read.text.",
    });
  }
  for (const [key, meaning] of Object.entries(parts[0]?.detected.layout.fields ?? {})) {
    const isFound = parts.some(({ detected }) => detected.fieldsFound.includes(key) && detected.keysLeftOut === 0);
    if (meaning === "other" && !isFound && !extras.has(ownColumn(key))) extras.set(ownColumn(key), "text");
  }
  return extras;
}
