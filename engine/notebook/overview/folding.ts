// A panel with nothing to show folds away, and its neighbours close the gap.

import { GRID_COLUMNS, type Paragraph } from "../document/document";
import { isCreditAlone, type Output, showsNothing } from "../document/output";
import { FINDINGS } from "./panels";

/** Notes, forms, warnings and credits go with the tables and charts that they are about. */
const isAside = (output: Output) => ["markdown", "form", "warning"].includes(output.kind) || isCreditAlone(output);

/**
 * A panel whose code is open stays, and so does one with a choice in a form, which may be why it is empty. One that has
 * not run has no outputs at all, and is not yet known to be empty.
 */
export function isFolded({ panel, hideCode, forms, outputs, text }: Paragraph): boolean {
  // That nothing stands out is an answer, even if the reader has chosen to see findings as a table.
  if (text === FINDINGS.text) return false;
  const results = outputs.filter((output) => !isAside(output));
  return Boolean(panel) && hideCode && forms.length === 0 && results.length > 0 && results.every(showsNothing);
}

/** Wherever the notebook goes, this tells a panel that had nothing to show from one that has yet to run. */
export function finishedOutputs({ panel }: Paragraph, outputs: readonly Output[]): Output[] {
  const isSilent = panel && outputs.every((output) => output.kind === "warning" || isCreditAlone(output));
  return isSilent ? [...outputs, { kind: "text", text: "" }] : [...outputs];
}

/** Gives a row's spare columns to its narrowest panels. */
function fill(row: readonly Paragraph[], widths: Map<string, number>): void {
  const widthOf = ({ id }: Paragraph) => widths.get(id) ?? GRID_COLUMNS;
  const panels = row.filter(({ panel }) => panel);
  let spare = row.reduce((left, paragraph) => left - widthOf(paragraph), GRID_COLUMNS);
  for (; spare > 0 && panels.length > 0; spare--) {
    const narrowest = panels.reduce((a, b) => (widthOf(b) < widthOf(a) ? b : a));
    widths.set(narrowest.id, widthOf(narrowest) + 1);
  }
}

/** The width of each paragraph that is not folded. Rows that no folding has disturbed stay as the user set them. */
export function shownWidths(paragraphs: readonly Paragraph[]): Map<string, number> {
  const widths = new Map<string, number>();
  let row: Paragraph[] = [];
  let used = 0;
  let isDisturbed = false;
  for (const paragraph of paragraphs) {
    if (isFolded(paragraph)) {
      isDisturbed = true;
      continue;
    }
    if (used + paragraph.width > GRID_COLUMNS) {
      if (isDisturbed) fill(row, widths);
      [row, used] = [[], 0];
    }
    // Nothing flows past a paragraph of the full width.
    if (paragraph.width === GRID_COLUMNS) isDisturbed = false;
    widths.set(paragraph.id, paragraph.width);
    row.push(paragraph);
    used += paragraph.width;
  }
  if (isDisturbed) fill(row, widths);
  return widths;
}
