// Error logs among a notebook's files: the code that reads them, and the zone that it reads them in.

import type { Job } from "@/engine/core/ports/backend";
import { type Notebook, newParagraph } from "@/engine/notebook/document/document";
import { insertParagraphs, paragraphOf, updateParagraph } from "@/engine/notebook/document/edit";
import { numberedUntilFree } from "@/engine/notebook/document/free-name";
import { isGuessedZone, withTimeZone } from "@/engine/notebook/files/error-zone";
import { logOffsets } from "@/engine/notebook/files/log-offsets";
import { takenNames, withLoader } from "@/engine/notebook/files/placing";
import { withPaths } from "@/engine/notebook/files/read-calls";
import { errorLoader, LOAD_ERRORS_TITLE } from "@/engine/notebook/overview/error-panel";
import { isErrorPanel, withErrorPanel } from "@/engine/notebook/overview/place-errors";
import type { Session } from "../notebook/session";
import { callsIn, filesNamed } from "./swap-files";

/** The commonest offset in the access logs that the notebook reads. */
async function accessZone(session: Session, notebook: Notebook, job?: Job): Promise<string | undefined> {
  const calls = (await callsIn(notebook)).filter(({ call }) => call.method === "accessLog");
  const paths = [...new Set(calls.flatMap(({ files }) => files))];
  if (paths.length === 0) return undefined;
  const [commonest] = await logOffsets(paths, session.runtime.backend, job?.signal);
  return commonest;
}

/**
 * Error logs join those that the notebook reads, or else get a paragraph and a panel, at `index` if that is given.
 * Gives the paragraphs to run.
 */
export async function addErrorLogs(session: Session, paths: readonly string[], index?: number): Promise<string[]> {
  if (paths.length === 0) return [];
  const zone = await accessZone(session, session.state.notebook);
  const load = (await callsIn(session.state.notebook)).find(({ call }) => call.method === "errorLog" && call.paths);
  if (session.closed) return [];
  if (load) {
    const { paragraph, call, files } = load;
    const present = session.state.files.map(({ path }) => path);
    const found = await Promise.all((call.paths ?? []).map((path) => filesNamed([path], present)));
    const standing = (call.paths ?? []).filter((_, at) => found[at].length > 0);
    const more = paths.filter((path) => !files.includes(path));
    const text = more.length > 0 ? withPaths(paragraph.text, call, [...standing, ...more]) : paragraph.text;
    session.update(({ notebook }) => ({ notebook: updateParagraph(notebook, paragraph.id, { text }) }));
    return [paragraph.id, ...panelIds(session)];
  }
  const taken = takenNames(session.state.notebook);
  const name = numberedUntilFree("errors", (each) => taken.includes(each));
  const loader = newParagraph({ ...errorLoader(name, paths, zone), hideCode: true });
  const placed = (notebook: Notebook) =>
    index === undefined ? withLoader(notebook, loader) : insertParagraphs(notebook, index, loader);
  session.update(({ notebook }) => ({ notebook: withErrorPanel(placed(notebook)) }));
  return [loader.id, ...panelIds(session)];
}

const panelIds = ({ state }: Session) => state.notebook.paragraphs.filter(isErrorPanel).map(({ id }) => id);

/**
 * Gives the access logs' zone to the read in "Load the error log" if it names none, or if it gets only `fresh` files and has an
 * earlier log's offset. `zone` is set if that changed it.
 */
export async function withAccessZone(session: Session, given: Notebook, fresh: readonly string[], job?: Job) {
  const reads = (await callsIn(given)).filter(({ paragraph, call, files }) => {
    const isFresh = files.every((path) => fresh.includes(path));
    const mayChange = isFresh ? isGuessedZone(call.options.timezone) : call.options.timezone === undefined;
    return paragraph.title === LOAD_ERRORS_TITLE && call.method === "errorLog" && files.length > 0 && mayChange;
  });
  const zone = reads.length > 0 ? await accessZone(session, given, job) : undefined;
  let notebook = given;
  // The last call is changed first, so that the places of the others in the text still hold.
  for (const { paragraph, call } of reads.reverse()) {
    if (zone === undefined || zone === call.options.timezone) continue;
    const { id, text } = paragraphOf(notebook, paragraph.id) ?? paragraph;
    notebook = updateParagraph(notebook, id, { text: withTimeZone(text, call, zone) });
  }
  return { notebook, zone: notebook === given ? undefined : zone };
}
