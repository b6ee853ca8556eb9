import * as v from "valibot";
import { BlimpError, errorData } from "../../core/plan/errors";
import type { Notebook } from "./document";
import { describeIssue, parseSavedNotebook } from "./file";

const FORMAT = "blimp-backup";
const VERSION = 1;

/** One notebook of a backup. `Content` is text on the way out: that of a `.blimp.json` file. */
export type BackedUp<Content = Notebook> = Readonly<{
  id: string;
  savedAt: number;
  trashedAt?: number;
  notebook: Content;
  revisions: readonly Readonly<{ id: string; at: number; name?: string; notebook: Content }>[];
}>;

const id = v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/, "Expected up to 64 letters, digits, dashes or underscores"));
const time = v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(8.64e15));

const HeaderSchema = v.object({ format: v.literal(FORMAT), version: v.number() });
const RevisionSchema = v.object({ id, at: time, name: v.optional(v.string()), notebook: v.looseObject({}) });
const BackupSchema = v.object({
  notebooks: v.array(
    v.object({
      id,
      savedAt: time,
      trashedAt: v.optional(time),
      notebook: v.looseObject({}),
      revisions: v.optional(v.array(RevisionSchema), () => []),
    }),
  ),
});

export const opensLikeBackup = (head: string) => /^\s*\{\s*"format":\s*"blimp-backup"/.test(head);

/** An object's fields, with the brace left open for more. */
const opening = (fields: object) => JSON.stringify(fields).slice(0, -1);

const joined = (items: readonly string[][]) => items.flatMap((parts, index) => (index > 0 ? [",\n", ...parts] : parts));

/** The file's text, in pieces: notebooks are text already, and need not be parsed or joined to be written. */
export function backupParts(notebooks: readonly BackedUp<string>[]): string[] {
  const entries = notebooks.map(({ notebook, revisions, ...fields }) => [
    `${opening(fields)},"notebook":`,
    notebook,
    ',"revisions":[',
    ...joined(revisions.map(({ notebook, ...fields }) => [`${opening(fields)},"notebook":`, notebook, "}"])),
    "]}",
  ]);
  return [`${opening({ format: FORMAT, version: VERSION })},"notebooks":[\n`, ...joined(entries), "\n]}\n"];
}

export function parseBackup(text: string): BackedUp[] {
  const json = parseJson(text.replace(/^\uFEFF/, ""));
  if (!v.is(HeaderSchema, json)) throw notBackup();
  if (json.version > VERSION) {
    throw new BlimpError({
      code: "BACKUP_TOO_NEW",
      message: `This backup was made by a newer Blimp: its format is version ${json.version}, and this Blimp reads ${VERSION}.`,
      hint: "Nothing was changed. Update Blimp to restore it.",
    });
  }
  if (json.version !== VERSION) throw damaged('it has no known "version"');
  const result = v.safeParse(BackupSchema, json, { abortEarly: true });
  if (!result.success) throw damaged(describeIssue(result.issues[0]));
  return result.output.notebooks.map((entry, index) => ({
    ...entry,
    notebook: notebookAt(`notebooks[${index}]`, entry.notebook),
    revisions: entry.revisions.map((revision, at) => ({
      ...revision,
      notebook: notebookAt(`notebooks[${index}].revisions[${at}]`, revision.notebook),
    })),
  }));
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw opensLikeBackup(text) ? damaged("it is not valid JSON, and may have been cut short") : notBackup();
  }
}

function notebookAt(place: string, json: object): Notebook {
  try {
    return parseSavedNotebook(JSON.stringify(json));
  } catch (error) {
    const { code, message, hint } = errorData(error);
    const mend = code === "NOTEBOOK_TOO_NEW" ? hint : "Try another backup.";
    throw new BlimpError({
      code,
      message: `In this backup, at ${place}: ${message}`,
      hint: `Nothing was changed. ${mend}`,
    });
  }
}

const notBackup = () =>
  new BlimpError({
    code: "NOT_A_BACKUP",
    message: "This is not a Blimp backup.",
    hint: "Choose a file made by “Back up all”. To open one notebook, drop it on the page.",
  });

const damaged = (cause: string) =>
  new BlimpError({
    code: "BACKUP_DAMAGED",
    message: `This backup is damaged: ${cause}.`,
    hint: "Nothing was changed. Try another backup.",
  });
