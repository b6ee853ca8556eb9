import { headerOf, type Language } from "./header";

export type { Language };

export const languageOf = (text: string): Language => headerOf(text).language;

/** Code in a language that Blimp cannot run, such as an imported note's Scala or Python. */
export const needsRewrite = (text: string) => languageOf(text) === "unsupported";

/** The text after a header such as `%sql`. */
export const bodyOf = (text: string) => text.slice(headerOf(text).start).replace(/^[ \t]*(\r?\n)?/, "");

/** Markdown without forms: there is nothing to run, and it is shown straight from its text. */
export const isProse = (text: string) => languageOf(text) === "markdown" && !/\$\{.+\}/.test(text);
