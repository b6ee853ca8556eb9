import type { Notebook, Paragraph } from "./document";
import { bodyOf } from "./language";

/** A header such as `%sql` is not yet code. */
export const isBlank = ({ text, outputs }: Paragraph) => outputs.length === 0 && bodyOf(text).trim() === "";

export const isEmpty = ({ paragraphs }: Notebook) => paragraphs.every(isBlank);

/** Where a paragraph goes that is to follow all the code. Blank ones at the end stay at the end. */
export const endOfCode = ({ paragraphs }: Notebook) => paragraphs.findLastIndex((each) => !isBlank(each)) + 1;
