import type { Job } from "@/engine/core/ports/backend";
import type { Notebook } from "@/engine/notebook/document/document";
import { paragraphOf, updateParagraph } from "@/engine/notebook/document/edit";
import { withoutOptions } from "@/engine/notebook/files/read-calls";
import { unsuitableOptions } from "@/engine/notebook/files/unsuitable-options";
import type { Session } from "../notebook/session";
import { settingsOf } from "../notebook/start";
import { withAccessZone } from "./error-logs";
import { readOf } from "./reads";
import { callsIn } from "./swap-files";

/**
 * Takes the options that were meant for an earlier log out of each read that gets only `fresh` files. `note` tells the
 * user, if any went.
 */
export async function withSuitableOptions(session: Session, given: Notebook, fresh: readonly string[], job?: Job) {
  const asking = { backend: session.runtime.backend, settings: settingsOf(session), job };
  const dropped = new Set<string>();
  let notebook = given;
  // The last call is changed first, so that the places of the others in the text still hold.
  for (const { paragraph, call, files } of (await callsIn(given)).reverse()) {
    if (call.method !== "accessLog" || files.length === 0 || !files.every((path) => fresh.includes(path))) continue;
    const names = await unsuitableOptions({ ...readOf(call), paths: files }, asking);
    const keys = names.map((name) => name.toLowerCase());
    const { id, text } = paragraphOf(notebook, paragraph.id) ?? paragraph;
    notebook = updateParagraph(notebook, id, { text: withoutOptions(text, call, keys) });
    for (const name of names) dropped.add(name);
  }
  const list = new Intl.ListFormat("en-GB").format(dropped);
  const aligned = await withAccessZone(session, notebook, fresh, job);
  const notes = [
    list && `The code no longer sets ${list}, which the new log does not need.`,
    aligned.zone && `The error log is now read in ${aligned.zone}, as the access log is written.`,
  ];
  return { notebook: aligned.notebook, note: notes.filter(Boolean).join(" ") };
}
