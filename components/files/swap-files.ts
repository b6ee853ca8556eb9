// Points a notebook's code at other files.

import { BlimpError } from "@/engine/core/plan/errors";
import { BlobFiles } from "@/engine/hosts/browser/files";
import { listFiles } from "@/engine/local/formats/files/list";
import type { Notebook, Paragraph } from "@/engine/notebook/document/document";
import { needsRewrite } from "@/engine/notebook/document/language";
import type { Dropped } from "@/engine/notebook/files/dropped";
import { type ReadCall, readCalls, withPaths } from "@/engine/notebook/files/read-calls";
import { namesFile, titleOf } from "@/engine/notebook/files/titles";
import { isNamedAfter } from "./titles";

/** Whatever reads any of `from` reads `to` in their place, but for the method `except`: an archive may hold both kinds of log. */
export type Swap = Readonly<{ from: readonly string[]; to: readonly string[]; except?: string }>;

/** The files that a read of `paths` would get, each path's own mistakes aside. */
export async function filesNamed(paths: readonly string[], among: readonly string[]): Promise<string[]> {
  const system = new BlobFiles();
  const blob = new Blob();
  system.set(among.map((path) => ({ path, blob, version: "" })));
  const found = await Promise.all(paths.map((path) => listFiles(system, [path]).catch(() => [])));
  return [...new Set(found.flat().map(({ path }) => path))];
}

const sameFiles = (a: readonly string[], b: readonly string[]) =>
  a.length === b.length && new Set([...a, ...b]).size === a.length;

const quotations = (path: string) => [JSON.stringify(path), `'${path}'`, `\`${path}\``];

/** Whether code that can run has this very path in it, wherever that may be. */
export const spellsOut = ({ paragraphs }: Notebook, path: string) =>
  paragraphs.some(({ text }) => !needsRewrite(text) && quotations(path).some((quoted) => text.includes(quoted)));

/** `before` and `after` are the notebook's files. A glob or a folder stays wherever it still names the right ones. */
export async function swapInCode(
  text: string,
  swaps: readonly Swap[],
  before: readonly string[],
  after: readonly string[],
): Promise<string> {
  let changed = text;
  for (const call of readCalls(text).reverse()) {
    if (!call.paths) continue;
    const named = await filesNamed(call.paths, before);
    const own = swaps.filter(({ except }) => except !== call.method);
    const swapped = named.flatMap((path) => own.find(({ from }) => from.includes(path))?.to ?? [path]);
    const wanted = [...new Set(swapped)];
    if (wanted.length === 0) continue;
    const each = await Promise.all(call.paths.map((path) => filesNamed([path], after)));
    const holds = each.every((files) => files.length > 0) && sameFiles([...new Set(each.flat())], wanted);
    if (!holds) changed = withPaths(changed, call, wanted);
  }
  // A path in a variable, or in SQL.
  for (const { from, to, except } of swaps) {
    if (to.length !== 1 || from.length !== 1 || after.includes(from[0])) continue;
    if (readCalls(changed).some(({ method, paths }) => method === except && paths?.includes(from[0]))) continue;
    const [double, single, backticks] = quotations(from[0]);
    changed = changed.replaceAll(double, () => JSON.stringify(to[0])).replaceAll(single, () => JSON.stringify(to[0]));
    if (!/[`\\]|\$\{/.test(to[0])) changed = changed.replaceAll(backticks, () => `\`${to[0]}\``);
  }
  return changed;
}

/** The notebook as it would be with the files `after`. A title that was made from a file's name follows the file. */
export async function swapped(notebook: Notebook, swaps: readonly Swap[], after: readonly string[]): Promise<Notebook> {
  const before = notebook.files.map(({ path }) => path);
  const filled = swaps.filter(({ to }) => to.length > 0);
  const paragraphs = notebook.paragraphs.map(async (each) => {
    const swap = filled.find(({ from }) => namesFile(each.title, from));
    const text = await swapInCode(each.text, swaps, before, after);
    return { ...each, text, title: swap ? titleOf(swap.to) : each.title };
  });
  const isNamedAfterAll = before.length > 0 && notebook.title === titleOf(before);
  const namesakes = isNamedAfterAll ? after : (filled.find(({ from }) => isNamedAfter(notebook.title, from))?.to ?? []);
  return {
    ...notebook,
    title: namesakes.length > 0 ? titleOf(namesakes) : notebook.title,
    paragraphs: await Promise.all(paragraphs),
    files: after.map((path) => ({ path })),
  };
}

export type PlacedCall = Readonly<{ paragraph: Paragraph; call: ReadCall; files: readonly string[] }>;

/** Every read that is written out in the notebook, with the files that it gets. */
export function callsIn(notebook: Notebook): Promise<PlacedCall[]> {
  const paths = notebook.files.map(({ path }) => path);
  const calls = notebook.paragraphs.flatMap((paragraph) =>
    readCalls(paragraph.text).map((call) => ({ paragraph, call })),
  );
  return Promise.all(calls.map(async (each) => ({ ...each, files: await filesNamed(each.call.paths ?? [], paths) })));
}

const unclear = (message: string) =>
  new BlimpError({ code: "AMBIGUOUS_REPLACEMENT", message, hint: "Use Replace beside the file that should go." });

/** New logs take the place of all the old ones of their kind. A table takes that of its namesake, or of the only one there is. */
export function matchUp(old: Dropped, fresh: Dropped, calls: readonly PlacedCall[]): Swap[] {
  const [oldTables, freshTables] = [old.tables.flat(), fresh.tables.flat()];
  const swaps: Swap[] = [];
  if (fresh.logs.length > 0) {
    const groups = calls
      .filter(({ call }) => call.method !== "errorLog")
      .map(({ files }) => files.filter((path) => old.logs.includes(path)))
      .filter((g) => g.length > 0);
    const areApart = groups.some((group) => !sameFiles(group, groups[0]));
    if (old.logs.length === 0 && old.errors.length > 0) {
      throw unclear(`"${fresh.logs[0]}" is not an error log, and this notebook reads no access log.`);
    }
    if (old.logs.length === 0) throw unclear(`"${fresh.logs[0]}" is not a table, and this notebook has only tables.`);
    if (areApart && !fresh.logs.every((path) => old.logs.includes(path))) {
      throw unclear("This notebook reads different logs in different places, so it is not clear which these replace.");
    }
    if (!areApart) swaps.push({ from: groups[0] ?? old.logs, to: fresh.logs, except: "errorLog" });
  }
  if (fresh.errors.length > 0 && old.errors.length > 0) {
    swaps.push({ from: old.errors, to: fresh.errors, except: "accessLog" });
  } else if (fresh.errors.length > 0 && fresh.logs.length === 0) {
    throw unclear(`"${fresh.errors[0]}" is an error log, and this notebook reads none.`);
  }
  const strangers = freshTables.filter((path) => !oldTables.includes(path));
  if (strangers.length > 0 && old.tables.length === 1 && fresh.tables.length === 1) {
    swaps.push({ from: oldTables, to: freshTables });
  } else if (strangers.length > 0 && fresh.logs.length + fresh.errors.length === 0) {
    throw unclear(`"${strangers[0]}" is not a log, and no table here has its name.`);
  }
  return swaps;
}
