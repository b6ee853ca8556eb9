export type Language = "typescript" | "sql" | "markdown" | "unsupported";

/** `name` is the header without its `%`, and the code begins at `start`. */
export type Header = Readonly<{ language: Language; name: string; start: number }>;

const HEADER = /^\s*%([a-z][\w.]*)(?:\([^)\n]*\))?/i;

const LANGUAGES: readonly (readonly [RegExp, Language])[] = [
  [/^(md|markdown)$/, "markdown"],
  [/^((spark2?|livy)\.?)?sql$/, "sql"],
  [/^(spark2?(\.spark)?|ts|typescript|js|javascript)$/, "typescript"],
];

/** Reads a paragraph's `%name` header, in Zeppelin's spellings too. Without one, it is TypeScript. */
export function headerOf(text: string): Header {
  const match = HEADER.exec(text);
  if (!match) return { language: "typescript", name: "", start: 0 };
  const name = match[1].toLowerCase();
  const language = LANGUAGES.find(([pattern]) => pattern.test(name))?.[1] ?? "unsupported";
  return { language, name, start: match[0].length };
}

/** The text with its header blanked out, so that every offset stays the same. */
export const withoutHeader = (text: string, { start }: Header) =>
  text.slice(0, start).replace(/[^\r\n]/g, " ") + text.slice(start);
