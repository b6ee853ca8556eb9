// What the user is told about the files of a read: that they are no logs, or look wrong, or repeat each other.
import { BlimpError, errorData } from "../../../core/plan/errors";
import { DOUBTFUL_FIELDS, type FieldMeanings } from "../../../core/plan/log-fields";
import { notLines } from "../../../core/values/not-lines";
import type { Account } from "../reader/ledger";
import type { Note, Part } from "../reader/source";
import type { Extras } from "./columns";
import type { Detected } from "./detect/detect";
import { listOf, optionFor } from "./detect/doubts";
import { MOST_KEYS } from "./detect/extras";
import { notALog } from "./errors";
import * as reasons from "./reasons";

export type Surveyed = Readonly<{ name: string; detected: Detected }>;

const surveyedOf = ({ part }: Account) => part as Part & Surveyed;

const SSL_REQUEST_LOG =
  "is Apache's ssl_request_log, which repeats the requests of ssl_access_log without their status";

/** What a file is, by the reason for which its first line was rejected, and what to do about it. */
const OTHER_LOGS = new Map([
  [reasons.ERROR_LOG, { what: "seems to be an error log", mend: "Read it with spark.read.errorLog" }],
  [
    reasons.SSL_REQUEST_LOG,
    {
      what: SSL_REQUEST_LOG,
      mend: "Read ssl_access_log in its place",
    },
  ],
]);

/** For files with no request between them. Empty files are no error. */
export function refuse(parts: readonly Surveyed[]): void {
  // A log that can be repaired is named before a picture that lies beside it.
  const isNoLog = ({ detected }: Surveyed) => Number(notLines(detected.firstRejected?.text ?? "") !== undefined);
  const [first, ...others] = parts
    .filter(({ detected }) => detected.firstRejected)
    .sort((a, b) => isNoLog(a) - isNoLog(b));
  const { firstRejected, layout } = first?.detected ?? {};
  if (!firstRejected) return;
  const { text, reason } = firstRejected;
  const error = notALog(first.name, text, others.length, layout.isDeclared ? reason : undefined);
  const other = layout.isDeclared ? undefined : OTHER_LOGS.get(reason);
  throw other ? new BlimpError({ ...errorData(error), hint: `It ${other.what}. ${other.mend}.` }) : error;
}

/** The note on a file with no request. `lines` is as in "its 3 lines count". */
export function notALogNote(detected: Detected | undefined, lines: string): string {
  const other = OTHER_LOGS.get(detected?.firstRejected?.reason ?? "");
  if (other) return `${other.what}: ${lines} as rejected. ${other.mend}`;
  if (!detected?.layout.isDeclared) return `is not an access log: ${lines} as rejected`;
  return `does not fit the logFormat: ${lines} as rejected. Add its format to that option, or read it apart`;
}

/** A stray README or error log among real logs does not stop the reading, but it is not passed over in silence. */
export function review(accounts: readonly Account[], extras: Extras, fields: FieldMeanings): void {
  if (accounts.every(({ rows }) => rows === 0)) refuse(accounts.map(surveyedOf));
  const seen = new Map<string, Account>();
  for (const account of accounts) {
    const { rows, rejected, notes } = account;
    const { detected } = surveyedOf(account);
    if (detected.layout.isRepeat) {
      notes.push({
        code: "REPEATED_REQUESTS",
        text: `${SSL_REQUEST_LOG}. Its lines were skipped, so that each request counts once`,
      });
    } else if (rows === 0 && rejected > 0) {
      const lines = rejected === 1 ? "its one line counts" : `its ${rejected.toLocaleString("en-US")} lines count`;
      notes.push({ code: "NOT_AN_ACCESS_LOG", text: notALogNote(detected, lines) });
    }
    notes.push(...detected.doubts, ...omissionsIn(account, extras));
    const twin = rows > 0 ? seen.get(detected.fingerprint) : undefined;
    if (twin) {
      const likeness =
        twin.rows === rows && twin.last === account.last ? "has the same content" : "begins with the same lines";
      notes.push({
        code: "DUPLICATE_FILE",
        text: `${likeness} as "${twin.part.name}", so those requests are counted twice`,
      });
    } else {
      seen.set(detected.fingerprint, account);
    }
  }
  const found = new Set(accounts.flatMap((account) => surveyedOf(account).detected.fieldsFound));
  const unknown = Object.keys(fields).filter((key) => fields[key] !== "other" && !found.has(key));
  if (unknown.length === 0) return;
  const text = `has no field ${namesOf(unknown)} in the lines that were sampled, though the option fields names it`;
  accounts.find(({ rows }) => rows > 0)?.notes.push({ code: DOUBTFUL_FIELDS, text });
}

const MOST_NAMED = 5;

function namesOf(names: readonly string[]): string {
  const shown = names.slice(0, MOST_NAMED).map((name) => `"${name}"`);
  return listOf(names.length > MOST_NAMED ? [...shown, `${names.length - MOST_NAMED} more`] : shown);
}

function omissionsIn(account: Account, extras: Extras): Note[] {
  const { keysLeftOut } = surveyedOf(account).detected;
  if (keysLeftOut > 0) {
    const text = `has ${keysLeftOut} keys beyond its ${MOST_KEYS} commonest, which are only in the _raw column`;
    return [{ code: "TOO_MANY_COLUMNS", text }];
  }
  // In a log of all headers, some client is always sending a new one.
  const isWorthSaying = ([column, count]: [string, number]) => !/headers_/.test(column) || count * 100 >= account.rows;
  const columns = [...account.omissions].filter(isWorthSaying).map(([column]) => column);
  const missing = columns.filter((column) => !extras.has(column));
  const mistyped = columns.filter((column) => extras.has(column));
  const texts = [
    missing.length > 0 &&
      `has ${namesOf(missing)} on later lines, but not on those from which its columns were chosen. To get a column, give the option ${optionFor(missing[0], "other")}`,
    mistyped.length > 0 &&
      `has values of ${namesOf(mistyped)} unlike those on its first lines. They are null, and only in the _raw column`,
  ];
  return texts.flatMap((text) => (text ? [{ code: "FIELD_LEFT_OUT", text }] : []));
}
