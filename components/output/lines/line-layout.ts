import type { Line } from "@/engine/notebook/display/lines/line";
import { visibleText } from "@/engine/notebook/display/lines/pieces";
import { widthOf } from "@/engine/notebook/display/print";

// Letters are all one width, so the room that a line takes is known without drawing it. These match the stylesheet.

export const LETTER = 7.2;
const TEXT_ROW = 18;
const PADDING = 4;
export const UNWRAPPED = TEXT_ROW + PADDING;

/** The letters that the label of a rejected line takes. */
const REJECTED_LABEL = 10;

export const lettersOf = ({ text, isCut, reason }: Line) =>
  widthOf(visibleText(text)) + Number(isCut) + (reason === undefined ? 0 : REJECTED_LABEL);

/** The height of a line that is wrapped to `width` pixels. */
export function wrappedHeight(line: Line, width: number): number {
  const lettersInRow = Math.max(1, Math.floor(width / LETTER));
  return Math.max(1, Math.ceil(lettersOf(line) / lettersInRow)) * TEXT_ROW + PADDING;
}

/** The place, in lines and parts of one, that is at the top of the viewport when line `last` ends at its bottom. */
export function topWhenLast(last: number, viewport: number, heightAt: (index: number) => number): number {
  let room = viewport;
  for (let index = last; index >= 0; index--) {
    const height = heightAt(index);
    if (height >= room) return index + 1 - room / height;
    room -= height;
  }
  return 0;
}
