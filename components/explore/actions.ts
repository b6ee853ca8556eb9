import { cardEdit } from "@/engine/notebook/card/card-edit";
import { newParagraph } from "@/engine/notebook/document/document";
import type { Addition, Click, Scene } from "@/engine/notebook/explore/click";
import { filterEdit } from "@/engine/notebook/explore/filter-edit";
import { findingExclusionEdit, findingZoomEdit } from "@/engine/notebook/explore/finding-edit";
import { followedLog } from "@/engine/notebook/explore/followed-range";
import {
  beforeAndAfterEdit,
  compareEdit,
  compareLastEdit,
  explainEdit,
  sameAnswer,
} from "@/engine/notebook/explore/window-edit";
import { pickedZoomEdit } from "@/engine/notebook/explore/zoom-edit";
import { changeAndFollow, focusParagraph } from "../notebook/actions";
import type { Session } from "../notebook/session";
import { insert } from "../notebook/state";
import type { Verb } from "./explorer";
import { applyFilter } from "./filter-actions";
import { applyZoom, isZoomedTo, logAndTime, zoomBack } from "./zoom-actions";

const ANSWERS = { card: cardEdit, explain: explainEdit, compare: compareEdit, beforeAndAfter: beforeAndAfterEdit };

async function showAnswer(session: Session, answer: Addition): Promise<void> {
  const { index, ...fields } = answer;
  const existing = sameAnswer(session.state.notebook, answer);
  const paragraph = existing ?? newParagraph(fields);
  changeAndFollow(session, (state) => (existing ? { selected: existing.id } : insert(state, index, paragraph)));
  await session.runner.run([paragraph.id]);
  if (session.state.selected === paragraph.id) focusParagraph(paragraph.id, "center");
}

/** Sets the end of the notebook's log, of some length in milliseconds, against as long a time before it. */
export async function compareLast(session: Session, length: number): Promise<void> {
  const { log, time } = await logAndTime(session);
  if (!session.closed) void showAnswer(session, compareLastEdit(session.state.notebook, log, time, length));
}

export async function explore(session: Session, verb: Verb, click: Click, onAccepted?: () => void): Promise<void> {
  const { finding } = click.picked;
  // To exclude a finding while zoomed to it would leave nothing to see.
  if (verb === "exclude" && finding && isZoomedTo(session, finding)) zoomBack(session);
  // A paragraph that is running has yet to say what it names.
  await session.runner.run([]);
  const { notebook, runs } = session.state;
  const scene: Scene = { ...click, notebook, runs, backend: session.runtime.backend };
  if (verb === "zoom") {
    const edit = await (finding ? findingZoomEdit(scene, finding) : pickedZoomEdit(scene));
    onAccepted?.();
    return applyZoom(session, edit);
  }
  // Excluding all that is in view would leave nothing to see, so the notebook zooms back out as well.
  if (verb === "exclude" && click.picked.range?.isZoom && isZoomedTo(session, click.picked.range)) {
    // Errors that follow the access log's range are excluded in a filter of their own, and the requests stay.
    const own = (await followedLog(scene)) && (await filterEdit(scene, false));
    onAccepted?.();
    if (own) applyFilter(session, own);
    return zoomBack(session, { excludes: !own });
  }
  if (verb === "keep" || verb === "exclude") {
    const edit = await (finding && verb === "exclude"
      ? findingExclusionEdit(scene, finding)
      : filterEdit(scene, verb === "keep"));
    onAccepted?.();
    return applyFilter(session, edit);
  }
  const answer = await ANSWERS[verb](scene);
  onAccepted?.();
  void showAnswer(session, answer);
}
