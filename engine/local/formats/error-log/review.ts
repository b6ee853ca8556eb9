// What the user is told about the files, once their lines are accounted for.

import { BlimpError } from "../../../core/plan/errors";
import type { Account } from "../reader/ledger";
import type { Note, Part } from "../reader/source";

/** `opening` is the file's first text. `isWhole` if its head was all of it, and `hasRequests` if it is an access log. */
export type ErrorLogPart = Part & Readonly<{ opening: string; isWhole: boolean; hasRequests: boolean }>;

const SHOWN_CHARACTERS = 200;

/** For files with no message between them. Empty files are no error. */
export function refuse(parts: readonly ErrorLogPart[]): void {
  // The error log of a server that has had no errors is empty, and may lie beside its access log.
  if (parts.some(({ opening, hasRequests }) => opening === "" && !hasRequests)) return;
  const [first, ...others] = parts.filter(({ opening }) => opening !== "");
  if (!first) return;
  const [line] = first.opening.split(/\r?\n/);
  const shown = line.slice(0, SHOWN_CHARACTERS).replace(/\p{Cc}/gu, "\uFFFD");
  const rest = others.length === 0 ? "" : ", nor is any of the other files";
  throw new BlimpError({
    code: "NOT_AN_ERROR_LOG",
    message: `"${first.name}" is not an error log of Apache or nginx${rest}. Its first line is: ${shown}`,
    hint: first.hasRequests
      ? "It is an access log: read it with spark.read.accessLog."
      : "Each message must begin with its time and level. Read other files with spark.read.file or spark.read.text.",
  });
}

export function review(accounts: readonly Account[]): void {
  if (accounts.every(({ rows }) => rows === 0)) refuse(accounts.map(({ part }) => part as ErrorLogPart));
  const seen = new Map<string, string>();
  for (const account of accounts) {
    const { name, opening } = account.part as ErrorLogPart;
    const content = `${account.rows} ${account.last} ${opening}`;
    const note = account.rows > 0 ? noteOnTwin(seen.get(content)) : noteOnStray(account);
    if (note) account.notes.push(note);
    if (!seen.has(content)) seen.set(content, name);
  }
}

function noteOnTwin(twin: string | undefined): Note | undefined {
  if (twin === undefined) return undefined;
  return { code: "DUPLICATE_FILE", text: `has the same content as "${twin}", so those errors are counted twice` };
}

function noteOnStray({ part, rejected }: Account): Note | undefined {
  const { opening, hasRequests } = part as ErrorLogPart;
  if (rejected > 0) return { code: "NOT_AN_ERROR_LOG", text: "is not an error log: its lines count as rejected" };
  if (!hasRequests || opening === "") return undefined;
  return { code: "NOT_AN_ERROR_LOG", text: "is an access log, so its lines are no part of the errors" };
}
