// The Findings panel and the Timeline are separate paragraphs. This is all that ties them together.

import type { DataOutput } from "../display/data-output";
import { flowsOf } from "../document/dependencies";
import type { Notebook, Paragraph } from "../document/document";
import { paragraphOf } from "../document/edit";
import { isFileKey } from "../document/flow/effects";
import type { Output } from "../document/output";
import { FINDINGS } from "./panels";
import { TIMELINE } from "./time-panels";

const isFindings = (output: Output): output is DataOutput => output.kind === "data" && output.view.chart === "findings";

const isChartOfTime = (output: Output) => output.kind === "data" && output.view.bucket !== undefined;

/** It is known by its title, or once that is changed, by its code. */
const isTimeline = ({ panel, title, text }: Paragraph) =>
  Boolean(panel) && (title === TIMELINE.title || text === TIMELINE.text);

/** The variables, views and files that a paragraph reads, each with the paragraph that gives it. */
function sourcesOf(notebook: Notebook, id: string): string {
  const takes = [...(flowsOf(notebook).get(id)?.takes ?? [])];
  const sources = takes.filter(([key, provider]) => (provider ? /^(name|view) /.test(key) : isFileKey(key)));
  return sources.map(String).sort().join("\n");
}

/** The findings that a paragraph's chart should mark: none, unless it is the Timeline and both are fresh and of one log. */
export function findingsToMark(notebook: Notebook, id: string, isStale: (id: string) => boolean) {
  const timeline = paragraphOf(notebook, id);
  if (!timeline || !isTimeline(timeline) || isStale(id)) return undefined;
  const panel = notebook.paragraphs.find(
    (each) =>
      each.panel &&
      each.outputs.some(isFindings) &&
      !each.hideOutput &&
      !isStale(each.id) &&
      sourcesOf(notebook, each.id) === sourcesOf(notebook, id),
  );
  const shown = panel?.outputs.filter(isFindings) ?? [];
  // With more than one list or chart, which of them are of the same rows is not known.
  return shown.length === 1 && timeline.outputs.filter(isChartOfTime).length === 1 ? shown[0] : undefined;
}

/** Findings stand above the Timeline but take several passes over the log, so they run just after it. */
export function timelineFirst(notebook: Notebook, ids: readonly string[]): readonly string[] {
  const paragraphs = ids.map((id) => paragraphOf(notebook, id));
  const at = paragraphs.findIndex((each) => each?.panel && each.text === FINDINGS.text);
  const next = at < 0 ? undefined : paragraphs[at + 1];
  return next && isTimeline(next) ? ids.toSpliced(at, 2, next.id, ids[at]) : ids;
}
