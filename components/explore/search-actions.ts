import { search } from "@/engine/core/plan/build";
import type { Query } from "@/engine/core/plan/plan";
import { cannotExplore } from "@/engine/core/plan/refusals";
import { withOffsets } from "@/engine/language/search/condition";
import { checkSlips } from "@/engine/language/search/slips";
import { parseSearch } from "@/engine/language/search/terms";
import { isCurrent } from "@/engine/notebook/catalog/listed-frames";
import { Runner } from "@/engine/notebook/display/source";
import { dependentsOf } from "@/engine/notebook/document/dependencies";
import { labelOf, paragraphOf } from "@/engine/notebook/document/edit";
import { filtersIn, withFilterReplaced } from "@/engine/notebook/explore/filter-code";
import { framesGivenBy, type NamedFrame } from "@/engine/notebook/explore/named-frames";
import { checkWholeValues } from "@/engine/notebook/explore/partial-values";
import {
  filterParagraphsOf,
  logFilterEdit,
  logLoader,
  searchedLog,
  withLoaderCache,
} from "@/engine/notebook/explore/searched-log";
import type { Session } from "../notebook/session";
import { runSettingsOf } from "../notebook/start";
import { ranOf } from "../panel/ran";
import { applyFilter, removeFilter } from "./filter-actions";

export const SEARCH_ID = "search-box";

export const focusSearch = () => document.getElementById(SEARCH_ID)?.focus();

/** A chip that is being edited in the bar. It is known by its code, since others may come and go meanwhile. */
export type EditedChip = Readonly<{ paragraph: string; code: string }>;

/** Settles once a paragraph is neither running nor waiting, whatever else is in the queue. */
function turnEnded({ store }: Session, id: string): Promise<void> {
  return new Promise((resolve) => {
    const stopListening = store.subscribe(check);
    function check() {
      const { running, queue } = store.getState();
      if (running?.id === id || queue.includes(id)) return;
      stopListening();
      resolve();
    }
    check();
  });
}

/** Runs a paragraph unless what it last named is still right. */
async function makeCurrent(session: Session, id: string): Promise<void> {
  await turnEnded(session, id);
  if (isCurrent(ranOf(session.state), id)) return;
  void session.runner.run([id]);
  await turnEnded(session, id);
  const paragraph = paragraphOf(session.state.notebook, id);
  if (!paragraph || session.state.runs.get(id)?.ended?.status === "finished") return;
  throw cannotExplore(
    `“${labelOf(paragraph)}” did not finish, so there are no rows.`,
    "See its output, and try again.",
  );
}

/** The notebook's log, once the paragraph that reads it has run. */
export async function loadedLog(session: Session): Promise<NamedFrame> {
  const loader = logLoader(session.state.notebook);
  if (loader !== undefined) await makeCurrent(session, loader);
  await session.runtime.ready();
  const log = searchedLog(session.state);
  if (log) return log;
  throw cannotExplore(
    "No paragraph gives the log's rows a name, so there is nowhere to put a filter.",
    "Read the file in a paragraph of its own, as in const logs = spark.read.accessLog(…).",
  );
}

function findChip(session: Session, { paragraph, code }: EditedChip) {
  const text = paragraphOf(session.state.notebook, paragraph)?.text ?? "";
  const calls = filtersIn(text)?.calls ?? [];
  const index = calls.findIndex((call) => call.code === code);
  return index < 0 ? undefined : { id: paragraph, text, index, call: calls[index] };
}

/** Leaves a search as code, in place of `edited` if that is given. A bad search fails with why, and writes nothing. */
export async function submitSearch(session: Session, typed: string, edited?: EditedChip): Promise<void> {
  if (parseSearch(typed).length === 0) {
    const emptied = edited && findChip(session, edited);
    if (emptied) removeFilter(session, emptied.id, emptied.index);
    return;
  }
  const log = await loadedLog(session);
  const runner = new Runner(session.runtime.backend, runSettingsOf(session));
  const searched = { columns: await runner.schema(log.plan), timeZone: session.state.notebook.timeZone };
  checkSlips(typed, searched);
  await runner.schema(search(log.plan, typed));
  await checkWholeValues(typed, withLoaderCache(session.state.notebook, log, log.plan), runner);
  if (session.closed) return;
  const text = withOffsets(typed.trim(), searched);
  const old = edited && findChip(session, edited);
  if (old) applyFilter(session, { id: old.id, text: withFilterReplaced(old.text, old.call, text, "search") });
  else applyFilter(session, logFilterEdit(session.state, log, text, "search"));
}

/** The rows that the log's filters leave, and a paragraph that reads the log, on whose behalf a line's Keep can act. */
export async function filteredLog(session: Session): Promise<Readonly<{ query: Query; reader: string }>> {
  const log = await loadedLog(session);
  const last = filterParagraphsOf(session.state.notebook, log).at(-1)?.id;
  if (last !== undefined) await makeCurrent(session, last);
  const { notebook } = session.state;
  const { plan } = framesGivenBy(session.state, last ?? log.paragraph).find(({ name }) => name === log.name) ?? log;
  const [reader = log.paragraph] = last === undefined ? dependentsOf(notebook, log.paragraph) : [last];
  return { query: { plan: withLoaderCache(notebook, log, plan), settings: runSettingsOf(session) }, reader };
}
