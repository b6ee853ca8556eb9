import { column } from "@/engine/core/plan/build";
import { Runner } from "@/engine/notebook/display/source";
import type { TimeRange } from "@/engine/notebook/display/time-range";
import { timeSpan } from "@/engine/notebook/display/time-span";
import { paragraphOf } from "@/engine/notebook/document/edit";
import type { Edit } from "@/engine/notebook/explore/click";
import { wholeSeconds } from "@/engine/notebook/explore/log-span";
import { withLoaderCache } from "@/engine/notebook/explore/searched-log";
import { rangeSql, withRangesReplaced, type Zoom, zoomOf } from "@/engine/notebook/explore/zoom";
import { logTimeColumn, zoomEdit } from "@/engine/notebook/explore/zoom-edit";
import type { Session } from "../notebook/session";
import { runSettingsOf } from "../notebook/start";
import { applyFilter, replaceFilters } from "./filter-actions";
import { loadedLog } from "./search-actions";

/** The ranges that were zoomed in from, the latest last. Only the present one is code, so these go with the tab. */
const earlier = new WeakMap<Session, TimeRange[]>();

export function isZoomedTo({ state }: Session, range: TimeRange | undefined): boolean {
  const zoom = zoomOf(state.notebook);
  return zoom?.from === range?.from && zoom?.to === range?.to;
}

/** Applies an edit that zooms, and remembers the way back. */
export function applyZoom(session: Session, edit: Edit): void {
  const before = zoomOf(session.state.notebook);
  applyFilter(session, edit);
  if (isZoomedTo(session, before)) return;
  earlier.set(session, before ? [...(earlier.get(session) ?? []), before] : []);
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

/** The whole seconds from the log's first line to its last, before any filter and without its stray times. */
export async function logSpan(session: Session, signal: AbortSignal): Promise<TimeRange | undefined> {
  const { log, runner, time } = await logAndTime(session, signal);
  const span = await timeSpan(withLoaderCache(session.state.notebook, log, log.plan), column(time), runner);
  return span && wholeSeconds(span);
}

function replaceZoom(session: Session, { id, time }: Zoom, filters: readonly string[]): void {
  const { notebook } = session.state;
  replaceFilters(
    session,
    id,
    withRangesReplaced(paragraphOf(notebook, id)?.text ?? "", time, filters, notebook.timeZone),
  );
}

/** Goes back to the range before, or else to the whole log. It can exclude the range that it leaves. */
export function zoomBack(session: Session, { excludes = false } = {}): void {
  const { notebook } = session.state;
  const zoom = zoomOf(notebook);
  if (!zoom) return;
  const previous = earlier.get(session)?.pop();
  replaceZoom(session, zoom, [
    ...(excludes ? [rangeSql(zoom, notebook.timeZone, false)] : []),
    ...(previous ? [rangeSql({ ...previous, time: zoom.time }, notebook.timeZone)] : []),
  ]);
}

export function showWholeLog(session: Session): void {
  earlier.delete(session);
  zoomBack(session);
}
