import type { TracedValue } from "../../core/plan/origin";
import { escaped } from "../display/print";
import type { ValueMasker } from "./values";

/** An underscore is part of a word here, so that a user called "user" leaves `user_id` alone. */
const INSIDE_WORD = /^[\p{L}\p{N}_]{2}$/u;

const splitsWord = (text: string, at: number) => at > 0 && INSIDE_WORD.test(text.slice(at - 1, at + 1));

/** Masks the values that Blimp's own text quotes, each by its origin, and keeps the words around them. */
export class QuotedValues {
  /** Longest first, since one value may begin with another. */
  private readonly spellings: Readonly<{ text: string; masked: string }>[];

  constructor(quoted: readonly TracedValue[], values: ValueMasker) {
    this.spellings = quoted
      .filter(({ text }) => text !== "")
      .flatMap(({ text, origin }) => {
        const masked = values.mask(text, origin);
        // `show()` writes control characters as escapes.
        return [
          { text, masked },
          { text: escaped(text), masked: escaped(masked) },
        ];
      })
      .sort((a, b) => b.text.length - a.text.length);
  }

  /** Text that `isCut` may end in the middle of a value, and then loses that part. */
  replace(given: string, isCut: boolean): string {
    const text = isCut ? given.replace(/\.\.\.$/, "") : given;
    let result = "";
    for (let at = 0; at < text.length; ) {
      const candidates = splitsWord(text, at) ? [] : this.spellings;
      const rest = text.slice(at);
      if (isCut && candidates.some((each) => each.text.length > rest.length && each.text.startsWith(rest))) break;
      const found = candidates.find((each) => rest.startsWith(each.text) && !splitsWord(rest, each.text.length));
      result += found?.masked ?? text[at];
      at += found?.text.length ?? 1;
    }
    return result + given.slice(text.length);
  }
}
