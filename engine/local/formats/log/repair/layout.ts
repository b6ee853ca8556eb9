// The shape that most lines of a sample share, and the `logFormat` that reads it.
import { FIELD_VARIABLES, type FieldMeaning } from "../../../../core/plan/log-fields";
import { commonestFirst } from "../detect/detect";
import { UNITS } from "../values";
import { type Piece, piecesOf, SPACES } from "./pieces";

export type Column = Readonly<{
  values: readonly string[];
  /** What every line writes before the value, such as `rt=`, and after it, such as `ms`. */
  label: string;
  unit?: string;
}>;

export type Layout = Readonly<{
  /** The lines that have this shape. */
  lines: readonly string[];
  columns: readonly Column[];
  /** The text before, between and after the fields. There are several where only some lines quote a field. */
  frames: readonly (readonly string[])[];
}>;

const MOST_FRAMES = 4;

/** Neither `$` nor `%` is among the marks, so no literal text can pass for a variable. */
const MARK = /^(?:[|:;,/]|[-=]+>)$/;

/** Many writers quote a value only when it needs it, so quotes are no part of a shape. */
const shapeOf = (pieces: readonly Piece[]) => pieces.map(({ open }) => (open === '"' ? "" : open)).join();

/** `lines` must not be empty. */
export function layoutOf(lines: readonly string[], separator: RegExp): Layout {
  const cut = lines.map((line) => ({ line, pieces: piecesOf(line, separator) }));
  const [usual] = commonestFirst(cut, ({ pieces }) => shapeOf(pieces));
  const columns: Column[] = [];
  const frames = usual.map(() => [""]);
  const extend = (row: number, text: string) => {
    frames[row][columns.length] += text;
  };
  for (const at of usual[0].pieces.keys()) {
    const pieces = settled(usual.map((each) => each.pieces[at]));
    const constant = separator === SPACES && at > 0 ? constantOf(pieces) : "";
    const isUnit = Object.hasOwn(UNITS, constant);
    if (isUnit || MARK.test(constant)) {
      for (const [row, { text, close, gap }] of pieces.entries()) extend(row, text + close + gap);
      if (isUnit) columns[columns.length - 1] = { ...columns[columns.length - 1], unit: constant };
      continue;
    }
    for (const [row, { label, open, close, gap }] of pieces.entries()) {
      extend(row, label + open);
      frames[row].push(close + gap);
    }
    columns.push({ values: pieces.map(({ text }) => text), label: pieces[0].label });
  }
  return { lines: usual.map(({ line }) => line), columns, frames: mergedFrames(frames) };
}

/** The bare word that every line has here, if there is one. */
function constantOf(pieces: readonly Piece[]): string {
  const { text } = pieces[0];
  return pieces.every((piece) => piece.label + piece.open === "" && piece.text === text) ? text : "";
}

/** A label, or punctuation after the value, belongs to the layout only if every line has it. */
function settled(pieces: readonly Piece[]): Piece[] {
  const isLabelled = pieces.every(({ label }) => label === pieces[0].label);
  const mark = /[^,;:]([,;:])$/.exec(pieces[0].text)?.[1];
  const isMarked = mark !== undefined && pieces.every(({ text, close }) => close === "" && text.endsWith(mark));
  return pieces.map((piece) => {
    const { label, open, text, close, gap } = piece;
    const value = isMarked ? { text: text.slice(0, -1), close: mark } : { text, close };
    if (isLabelled || label === "") return { ...piece, ...value };
    if (open === "") return { ...piece, ...value, label: "", text: label + value.text };
    return { label: "", open: "", text: label + open + text + close, close: "", gap };
  });
}

/** Those with more quotes come first, since a field without them would take the quotes for part of its value. */
function mergedFrames(frames: readonly string[][]): string[][] {
  const quotesIn = (frame: readonly string[]) => frame.join("").split('"').length;
  return commonestFirst(frames, (frame) => frame.join("\n").replace(/ +/g, " "))
    .slice(0, MOST_FRAMES)
    .map((alike) => alike[0].map((_, at) => withPadding(alike.map((frame) => frame[at]))))
    .sort((a, b) => quotesIn(b) - quotesIn(a));
}

/** The texts differ only in their runs of spaces. In a format, two spaces stand for a run of any length. */
function withPadding(texts: readonly string[]): string {
  const runs = texts.map((text) => text.match(/ +/g) ?? []);
  let at = -1;
  return texts[0].replace(/ +/g, () => {
    at++;
    return runs.some((each) => each[at].length > 1) ? "  " : " ";
  });
}

/** nginx's directive for a template. Several can stand in one `logFormat`, and a bare template cannot. */
export function directiveOf(template: string): string {
  const escaped = template.replace(/['\\]/g, "\\$&").replaceAll("\t", "\\t");
  return `log_format custom '${escaped}';`;
}

/** The reader takes any usual time under either name, but the user knows this spelling as `$time_local`. */
const LOCAL_TIME = /^\d\d?\/[A-Za-z]{3}\/\d{4}/;

/** The `logFormat` that gives each column its meaning. The others are numbered from `firstExtra`. */
export function logFormatOf({ columns, frames }: Layout, meanings: readonly FieldMeaning[], firstExtra = 1): string {
  let extra = firstExtra;
  const variables = meanings.map((meaning, at) => {
    if (meaning === "ts" && columns[at].values.some((value) => LOCAL_TIME.test(value))) return "$time_local";
    if (meaning !== "other") return `$${FIELD_VARIABLES[meaning]}`;
    // Nothing says where such a field ends, so a time in it needs a variable for each of its words.
    const words = frames[0][at + 1] === " " ? wordsInEach(columns[at].values) : 1;
    return Array.from({ length: words }, () => `$extra_${extra++}`).join(" ");
  });
  const templates = frames.map((frame) => frame.map((text, at) => text + (variables[at] ?? "")).join(""));
  return templates.map(directiveOf).join("\n");
}

const wordsInEach = (values: readonly string[]) => Math.min(...values.map((value) => value.split(" ").length));
