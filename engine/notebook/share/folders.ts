// A folder's name can tell of a user, a customer or a server, and means nothing on the recipient's machine.

import type { Notebook } from "../document/document";
import type { Output } from "../document/output";
import { readCalls } from "../files/read-calls";
import { withTexts } from "../mask/with-texts";

const SEPARATOR = /[\\/]/;
const FOLLOWED = /\.\s*tailStream\(\s*(["'])((?:(?!\1).)+)\1/g;

export const nameOf = (path: string) => path.split(SEPARATOR).at(-1) ?? path;
const literally = (text: string) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

/** Files of one name are numbered as in a drop, so that they stay apart. Each path is given as code spells it too. */
function shortNames(paths: readonly string[], others: readonly string[]): Map<string, string> {
  const taken = new Set([...others, ...paths].filter((path) => !SEPARATOR.test(path)));
  const names = new Map<string, string>();
  for (const path of new Set(paths.filter((each) => SEPARATOR.test(each)))) {
    let name = nameOf(path);
    for (let copy = 2; taken.has(name); copy++) name = `${copy}-${nameOf(path)}`;
    taken.add(name);
    names.set(path, name).set(JSON.stringify(path).slice(1, -1), name);
  }
  return names;
}

/** The notebook with each of `paths` cut to its last part, everywhere. One that ends in a slash is a folder to leave out. */
export function withoutFolders(notebook: Notebook, paths: readonly string[]): Notebook {
  const own = notebook.files.map(({ path }) => path);
  const names = shortNames(paths, own);
  if (names.size === 0) return notebook;
  const longestFirst = [...names.keys()].sort((a, b) => b.length - a.length);
  const patterns = longestFirst.map((path) => literally(path) + (nameOf(path) ? String.raw`(?![\w-]|\.\w)` : ""));
  const anyPath = new RegExp(String.raw`(?:\bfile:(?=/)/*)?(?<![\w.-]|[\w.-]/)(${patterns.join("|")})`, "g");
  const shorten = (text: string) => text.replace(anyPath, (_, path: string) => names.get(path) ?? path);

  /** A cell keeps its width, and `show()` may have cut it in the middle of a folder. */
  function shortenCell(cell: string): string {
    const start = /^(.{8,})\.\.\.$/.exec(cell.trim())?.[1];
    const isCut = start !== undefined && longestFirst.some((path) => path.startsWith(start));
    return (isCut ? "..." : shorten(cell)).padEnd(cell.length);
  }

  function shortenOutput(output: Output): Output {
    if (output.kind === "text") return shortenPrinted(output, shorten, shortenCell);
    const shortened = withTexts(output, shorten) as Output;
    if (output.kind !== "error" || shortened.kind !== "error") return shortened;
    // A span counts characters of the text that it quotes.
    const { span } = output.error;
    return {
      ...shortened,
      error: { ...shortened.error, span: span?.text === shortened.error.span?.text ? span : undefined },
    };
  }

  const { paragraphs, ...head } = notebook;
  return {
    ...(withTexts(head, shorten) as typeof head),
    paragraphs: paragraphs.map(({ outputs, ...rest }) => ({
      ...(withTexts(rest, shorten) as typeof rest),
      outputs: outputs.map(shortenOutput),
    })),
  };
}

type Printed = Extract<Output, { kind: "text" }>;

/** Masking finds a printed table by its place in the text, so the places move with it. */
function shortenPrinted(output: Printed, shorten: (text: string) => string, shortenCell: (cell: string) => string) {
  let text = "";
  let from = 0;
  const tables = output.tables?.map((table) => {
    text += shorten(output.text.slice(from, table.start));
    const start = text.length;
    text += output.text.slice(table.start, table.end).replace(/[^|\n]+/g, shortenCell);
    from = table.end;
    return { ...(withTexts(table, shorten) as typeof table), start, end: text.length };
  });
  return { ...output, text: text + shorten(output.text.slice(from)), tables };
}

/**
 * The paths of the files that a notebook has or follows, where the code would still run without their folders. It would
 * not if it names a folder, or reaches into one with a wildcard.
 */
export function detachablePaths({ files, paragraphs }: Notebook): string[] {
  const texts = paragraphs.map(({ text }) => text);
  const paths = files.map(({ path }) => path);
  const followed = texts.flatMap((text) => Array.from(text.matchAll(FOLLOWED), ([, , path]) => path));
  const patterns = texts.flatMap((text) => readCalls(text).flatMap((call) => call.paths ?? []));
  if (patterns.some((pattern) => !paths.includes(pattern) && /^[*?[{]/.test(pattern))) return followed;
  const literals = texts.flatMap((text) => Array.from(text.matchAll(/(?<=["'`])[^"'`\n]+(?=["'`])/g), String));
  const topOf = (path: string) => path.replace(/^\.?\//, "").split("/")[0];
  const named = new Set(literals.filter((literal) => !paths.includes(literal)).map(topOf));
  return [...followed, ...paths.filter((path) => !named.has(topOf(path)))];
}
