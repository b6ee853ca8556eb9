import { BlimpError } from "../../../core/plan/errors";
import { zoneOf } from "../../../core/time/zone";
import { checkEncoding, checkOptions } from "../../../language/functions/format-options";
import { asUtf8 } from "../files/encoding";
import { MAX_COLUMNS } from "../files/limits";
import type { OpenRequest, OpenTable } from "../format";
import type { Account } from "../reader/ledger";
import { LineTable } from "../reader/line-table";
import { type Part, survey } from "../reader/source";
import { addExtra, columnsWith, type Extras } from "./columns";
import { declaredFormats } from "./declared";
import { type Detected, detect, MOST_JSON_KEYS } from "./detect";
import { notALog } from "./errors";
import type { LogLayout } from "./parser";

type Surveyed = Readonly<{ name: string; detected: Detected }>;
type LogPart = Part & Surveyed;

export const openAccessLog: OpenTable = async (request) => {
  const { host, files, options } = request;
  const given = givenLayout(request);
  const { encoding } = options;

  const found = await survey(host, files, async (member): Promise<LogPart> => {
    const { chunks, isPlain } = asUtf8(member, encoding);
    const detected = await detect(chunks, given);
    const { layout, format, state: likelyState } = detected;
    const { name, bytes } = member;
    return { name, bytes, isPlain, format, parser: { kind: "log", layout }, likelyState, encoding, detected };
  });
  const parts = found.flat();
  // With more to read than the heads, a request may yet come: only a whole scan can tell.
  const { isExcerpt } = request;
  if (!isExcerpt && parts.every(({ format, detected }) => format === null && detected.isWhole)) refuse(parts);
  const sources = files.map((file, i) => ({ file, parts: found[i] }));
  return new LineTable(request, { sources, ...columnsOf(parts), review: isExcerpt ? () => {} : review });
};

/** Checks a read's options, and gives what they say of how to read. */
export function givenLayout({
  options,
  schema,
  timeZone: sessionZone,
}: Pick<OpenRequest, "options" | "schema" | "timeZone">): LogLayout {
  checkOptions("accessLog", options, ["logFormat", "timeZone", "encoding"]);
  if (schema) {
    throw new BlimpError({
      code: "USER_SPECIFIED_SCHEMA_NOT_SUPPORTED",
      message: "An access log's columns come from its format, so it takes no schema.",
      hint: "Read it without one, then select and cast.",
    });
  }
  const { logformat = "", timezone: timeZone = sessionZone, encoding } = options;
  zoneOf(timeZone);
  if (encoding !== undefined) checkEncoding(encoding);
  const isDeclared = logformat.trim() !== "";
  return { formats: isDeclared ? declaredFormats(logformat) : [], isDeclared, timeZone };
}

/** Files with different fields unite by name. */
export function columnsOf(parts: readonly Surveyed[]) {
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
  return columnsWith(extras);
}

/** For files with no request between them. Empty files are no error. */
export function refuse(parts: readonly Surveyed[]): void {
  const [first, ...others] = parts.filter(({ detected }) => detected.firstRejected);
  const { firstRejected, layout } = first?.detected ?? {};
  if (!firstRejected) return;
  throw notALog(first.name, firstRejected.text, others.length, layout.isDeclared ? firstRejected.reason : undefined);
}

/** A stray README or error log among real logs does not stop the reading, but it is not passed over in silence. */
function review(accounts: readonly Account[]): void {
  if (accounts.every(({ rows }) => rows === 0)) refuse(accounts.map(({ part }) => part as LogPart));
  const seen = new Map<string, Account>();
  for (const account of accounts) {
    const { rows, rejected, notes } = account;
    const { fingerprint, keysLeftOut } = (account.part as LogPart).detected;
    if (rows === 0 && rejected > 0) {
      const lines = rejected === 1 ? "its one line counts" : `its ${rejected.toLocaleString("en-US")} lines count`;
      notes.push({ code: "NOT_AN_ACCESS_LOG", text: `is not an access log: ${lines} as rejected` });
    }
    if (keysLeftOut > 0) {
      const text = `has ${keysLeftOut} keys beyond its ${MOST_JSON_KEYS} commonest, which are only in the _raw column`;
      notes.push({ code: "TOO_MANY_COLUMNS", text });
    }
    const twin = rows > 0 ? seen.get(fingerprint) : undefined;
    if (twin) {
      const likeness =
        twin.rows === rows && twin.last === account.last ? "has the same content" : "begins with the same lines";
      notes.push({
        code: "DUPLICATE_FILE",
        text: `${likeness} as "${twin.part.name}", so those requests are counted twice`,
      });
    } else {
      seen.set(fingerprint, account);
    }
  }
}
