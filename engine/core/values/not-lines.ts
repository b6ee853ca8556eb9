// Files that a log reader is given by mistake, told by their first line, which is all that a rejection keeps.

export type NotLines = "picture" | "PDF" | "markup" | "binary";

/** A picture's header may hold a line feed, so that its first line is no more than these few letters. */
const PICTURE =
  /^(?:\uFFFDPNG|GIF8[79]a|RIFF(?:.{0,3}$|.{1,4}WEBP)|\uFFFD{3}.{1,3}(?:JFIF|Exif)|\uFFFD{4}\0C|II\*\0|MM\0\*|.{0,4}ftyp(?:avif|heic)|(?:<\?xml[^>]*>\s*)?<(?:!DOCTYPE )?svg\b)/s;
const MARKUP = /^\s*<(?:\?xml|!doctype|!--|html)/i;

const JUDGED_CHARACTERS = 200;

/** Tabs, and the escape that begins a terminal's colour codes, belong in text. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const NOT_TEXT = /[^\P{Cc}\t\x1b]|\uFFFD/gu;

export function isBinary(line: string): boolean {
  const start = line.slice(0, JUDGED_CHARACTERS);
  return (start.match(NOT_TEXT)?.length ?? 0) * 8 > start.length;
}

/** Undefined for what may be lines of fields. */
export function notLines(firstLine: string): NotLines | undefined {
  if (PICTURE.test(firstLine)) return "picture";
  if (firstLine.startsWith("%PDF-")) return "PDF";
  if (MARKUP.test(firstLine)) return "markup";
  return isBinary(firstLine) ? "binary" : undefined;
}
