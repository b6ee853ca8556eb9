import { column } from "@/engine/core/plan/build";
import { Runner } from "@/engine/notebook/display/source";
import type { TimeRange } from "@/engine/notebook/display/time-range";
import { timeSpan } from "@/engine/notebook/display/time-span";
import { paragraphOf } from "@/engine/notebook/document/edit";
import type { Edit } from "@/engine/notebook/explore/click";
import { wholeSeconds } from "@/engine/notebook/explore/log-span";
import { withLoaderCache } from "@/engine/notebook/explore/searched-log";
import { logTimeColumn } from "@/engine/notebook/explore/time-filter";
import {
  exclusionSql,
  otherFiltersIn,
  rangeSql,
  withoutFilters,
  withRangesReplaced,
  zoomOf,
} from "@/engine/notebook/explore/zoom";
import { zoomEdit } from "@/engine/notebook/explore/zoom-edit";
import type { Session } from "../notebook/session";
import { runSettingsOf } from "../notebook/start";
import { applyFilter, replaceFilters } from "./filter-actions";
import { loadedLog } from "./search-actions";

/** The range that a zoom started from, if any, and the filters that came with it, as a finding's cause does. */
type Step = Readonly<{ before?: TimeRange; filters: readonly string[] }>;

/** The zooms so far, the latest last. Only the present one is code, so these go with the tab. */
const steps = new WeakMap<Session, Step[]>();

export function isZoomedTo({ state }: Session, range: TimeRange | undefined): boolean {
  const zoom = zoomOf(state.notebook);
  return zoom?.from === range?.from && zoom?.to === range?.to;
}

/** Applies an edit that zooms, and remembers the way back. */
export function applyZoom(session: Session, edit: Edit): void {
  const { notebook } = session.state;
  const before = zoomOf(notebook);
  const edited = "id" in edit ? paragraphOf(notebook, edit.id) : undefined;
  const present = otherFiltersIn(edited?.text ?? "", notebook.timeZone);
  const filters = otherFiltersIn(edit.text, notebook.timeZone).filter((sql) => !present.includes(sql));
  applyFilter(session, edit);
  if (isZoomedTo(session, before)) return;
  steps.set(session, [...((before && steps.get(session)) ?? []), { before, filters }]);
}

export async function logAndTime(session: Session, signal?: AbortSignal) {
  const log = await loadedLog(session);
  const runner = new Runner(session.runtime.backend, runSettingsOf(session), { signal });
  return { log, runner, time: logTimeColumn(await runner.schema(log.plan)) };
}

export async function zoomTo(session: Session, range: TimeRange): Promise<void> {
  const { log, time } = await logAndTime(session);
  if (!session.closed) applyZoom(session, zoomEdit(session.state, log, { ...range, time }));
}

/**
 * The whole seconds from the log's first line to its last, before any filter and without its stray times. It is null
 * if no line has a time.
 */
export async function logSpan(session: Session, signal: AbortSignal): Promise<TimeRange | null> {
  const { log, runner, time } = await logAndTime(session, signal);
  const span = await timeSpan(withLoaderCache(session.state.notebook, log, log.plan), column(time), runner);
  return span ? wholeSeconds(span) : null;
}

/** Undoes the latest zoom, or else goes back to the whole log. It can exclude what was zoomed to. */
export function zoomBack(session: Session, { excludes = false } = {}): void {
  const { notebook } = session.state;
  const zoom = zoomOf(notebook);
  if (!zoom) return;
  const zone = notebook.timeZone;
  const text = paragraphOf(notebook, zoom.id)?.text ?? "";
  const { before, filters = [] } = steps.get(session)?.pop() ?? {};
  const stillThere = otherFiltersIn(text, zone).filter((sql) => filters.includes(sql));
  const replacements = [
    ...(excludes ? [exclusionSql(zoom, stillThere, zone)] : []),
    ...(before ? [rangeSql({ ...before, time: zoom.time }, zone)] : []),
  ];
  replaceFilters(session, zoom.id, withRangesReplaced(withoutFilters(text, stillThere), zoom.time, replacements, zone));
}

export function showWholeLog(session: Session): void {
  steps.delete(session);
  zoomBack(session);
}
