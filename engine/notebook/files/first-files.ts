// Whether a notebook reads its first files unasked, and under which name.

import { isEmpty } from "../document/blank";
import { footprintOf } from "../document/dependencies";
import type { Notebook } from "../document/document";
import { freeName } from "../document/free-name";
import { needsRewrite } from "../document/language";
import { readCalls } from "./read-calls";

/** Whether it has no data yet, and no code that may mean to read `paths` in a way of its own. */
export function awaitsData(notebook: Notebook, paths: readonly string[]): boolean {
  if (isEmpty(notebook)) return true;
  const mayRead = (text: string) =>
    needsRewrite(text) || readCalls(text).length > 0 || paths.some((path) => text.includes(path));
  return notebook.files.length === 0 && !notebook.onSpark && !notebook.paragraphs.some(({ text }) => mayRead(text));
}

/** The name for a log that is read at the top. Code that uses `logs` before anything makes it is waiting for that log. */
export function firstLogName(notebook: Notebook): string {
  const hasLogs = (keys: ReadonlySet<string>) => keys.has("name logs") || keys.has("view logs");
  const first = notebook.paragraphs.map(footprintOf).find(({ gives, takes }) => hasLogs(gives) || hasLogs(takes));
  return first && hasLogs(first.takes) ? "logs" : freeName(notebook, "logs");
}
