import { randomUUID } from "node:crypto";
import { access, constants, readFile, realpath, stat, writeFile } from "node:fs/promises";
import { homedir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { DRAFT_PREFIX } from "../../local/formats/write/destination";
import type { Notebook } from "../../notebook/document/document";
import { withoutFolders } from "../../notebook/share/folders";
import { maskedForSharing } from "../../notebook/share/masked";
import { withVisibleResults } from "../../notebook/share/outgoing";
import { reportHtml } from "../../notebook/share/report";
import { clearIfAbandoned } from "./janitor";
import { replaceFile } from "./replace-file";
import { type ReportTarget, usageError } from "./run-arguments";

const cannotWrite = (path: string, cause: string) =>
  usageError(
    `The report cannot be written to ${path}: ${cause}.`,
    "Give --html a file in a folder that you can write.",
  );

/** Before the run, which may be long. */
export async function checkTarget({ path }: ReportTarget): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (found?.isDirectory()) throw cannotWrite(path, "that is a folder");
  if (found && !found.isFile()) return;
  await access(dirname(found ? await realpath(path) : path), constants.W_OK).catch(
    ({ code }: NodeJS.ErrnoException) => {
      throw cannotWrite(path, code === "ENOENT" ? "its folder does not exist" : "its folder is not writable");
    },
  );
}

/** The paths among a command's arguments. A pattern stands for its folder, and a folder for itself and what is in it. */
export async function pathsAmong(args: readonly string[]): Promise<string[]> {
  const found = args.map(async (arg) => {
    const value = arg.replace(/^[\w-]+=/, "");
    const path = value.replace(/[^\\/]*[*?[{].*/s, "");
    const bare = path.replace(/[\\/]+$/, "");
    // On its own, /home or /media is as likely to be the start of a URL.
    if (path === value && !/.[\\/]/.test(bare)) return [];
    const stats = await stat(bare.replace(/^~(?=\/|$)/, homedir())).catch(() => undefined);
    if (!stats || bare === ".") return [];
    return stats.isDirectory() ? [`${bare}/`, bare] : [bare];
  });
  return (await Promise.all(found)).flat();
}

/** A web server that serves the file sends the last report or this one, never a part. */
export async function writeReport(
  notebook: Notebook,
  { path, masked }: ReportTarget,
  args: readonly string[],
): Promise<void> {
  const built = (name: string) => readFile(new URL(name, import.meta.url), "utf8");
  const viewer = { script: await built("./report.js"), style: await built("./report.css") };
  const paths = await pathsAmong(args);
  const shown = withVisibleResults(masked ? maskedForSharing(notebook, paths) : withoutFolders(notebook, paths));
  const html = reportHtml(shown, viewer, { masked, made: new Date().toISOString() });
  await save(path, html).catch(({ message }: Error) => {
    throw cannotWrite(path, message);
  });
}

/** A link to the report, and its permissions, stay as they are. A pipe or a device is written to, and never replaced. */
async function save(path: string, html: string): Promise<void> {
  const found = await stat(path).catch(() => undefined);
  if (found && !found.isFile()) return writeFile(path, html);
  const file = found ? await realpath(path) : resolve(path);
  const draft = join(dirname(file), DRAFT_PREFIX + randomUUID());
  const callOff = clearIfAbandoned(draft);
  await replaceFile(file, draft, html, found?.mode).finally(callOff);
}
