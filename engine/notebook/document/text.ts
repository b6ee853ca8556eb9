import type { Position } from "../../core/plan/errors";

/** Replaces `[start, end)`. Edits at one place apply in the order given. */
export type Edit = Readonly<{ start: number; end: number; text: string }>;

export const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

export type Edited = Readonly<{
  text: string;
  /** Where an offset of `text` was before the edits. One inside new text gives the place of its edit. */
  originalOffset(offset: number): number;
}>;

export function applyEdits(source: string, unordered: readonly Edit[]): Edited {
  const edits = unordered.toSorted((a, b) => a.start - b.start);
  let text = "";
  let from = 0;
  for (const edit of edits) {
    text += source.slice(from, edit.start) + edit.text;
    from = edit.end;
  }
  return {
    text: text + source.slice(from),
    originalOffset(offset) {
      let growth = 0;
      for (const edit of edits) {
        if (offset < edit.start + growth) break;
        if (offset < edit.start + growth + edit.text.length) return edit.start;
        growth += edit.text.length - (edit.end - edit.start);
      }
      return offset - growth;
    },
  };
}

export function positionAt(text: string, offset: number): Position {
  const before = text.slice(0, offset).split("\n");
  return { line: before.length, column: before[before.length - 1].length + 1 };
}

export function offsetAt(text: string, { line, column }: Position): number {
  const before = text.split("\n", line - 1);
  return before.reduce((offset, each) => offset + each.length + 1, column - 1);
}

/** The position of `[start, end)`, whose length stops at the end of its first line. */
export function rangeAt(text: string, start: number, end: number): Position {
  const length = text.slice(start, end).split("\n", 1)[0].length;
  return { ...positionAt(text, start), length: Math.max(length, 1) };
}
