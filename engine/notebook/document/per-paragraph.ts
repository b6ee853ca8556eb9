import type { Paragraph } from "./document";

/** Remembers a test's answer for each paragraph. The page asks at every keystroke, and only one paragraph is new. */
export function oncePerParagraph(test: (paragraph: Paragraph) => boolean): (paragraph: Paragraph) => boolean {
  const known = new WeakMap<Paragraph, boolean>();
  return (paragraph) => {
    const answer = known.get(paragraph) ?? test(paragraph);
    known.set(paragraph, answer);
    return answer;
  };
}
