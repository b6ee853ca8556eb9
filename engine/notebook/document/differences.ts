// What differs between two versions of a notebook, in words and line by line.

import { diffArrays } from "diff";
import type { Notebook, Paragraph } from "./document";
import { labelOf, paragraphOf } from "./edit";
import { sameJson } from "./same-json";

/** A list of more names than this is cut short. */
const MOST_NAMED = 3;

/** The search takes the square of the number of edits, so lists that differ by more count as replaced whole. */
const MOST_EDITS = 2000;

export type ChangedLine = Readonly<{ kind: "removed" | "added"; text: string }>;

/** The fewest items to take out of one list and put into it to make another, in their order. */
function edits(was: string[], now: string[]): ChangedLine[] {
  const whole = [
    { value: was, removed: true, added: false },
    { value: now, removed: false, added: true },
  ];
  const changes = diffArrays(was, now, { maxEditLength: MOST_EDITS }) ?? whole;
  return changes
    .filter(({ added, removed }) => added || removed)
    .flatMap(({ value, added }) => value.map((text): ChangedLine => ({ kind: added ? "added" : "removed", text })));
}

const differ = (a: unknown, b: unknown) => !sameJson(a, b);

function sentence(opening: string, names: readonly string[]): string[] {
  if (names.length === 0) return [];
  const named = names.slice(0, MOST_NAMED).map((name) => `“${name}”`);
  const rest = names.length - named.length;
  return [`${opening} ${named.join(", ")}${rest > 0 ? ` and ${rest} more` : ""}`];
}

/** The fewest paragraphs whose moving gives the new order. */
function movedOf(before: Notebook, after: Notebook): Paragraph[] {
  const [was, now] = [before.paragraphs, after.paragraphs].map((all) => all.map(({ id }) => id));
  const displaced = new Set(edits(was, now).map(({ text }) => text));
  return after.paragraphs.filter(({ id }) => displaced.has(id) && paragraphOf(before, id));
}

/** What was done to make `after` of `before`, most important first. Results count only if nothing else differs. */
export function describeChanges(before: Notebook, after: Notebook): string[] {
  const onlyIn = (one: Notebook, other: Notebook) => one.paragraphs.filter(({ id }) => !paragraphOf(other, id));
  const filesOnlyIn = (one: Notebook, other: Notebook) => {
    const others = new Set(other.files.map(({ path }) => path));
    return one.files.map(({ path }) => path).filter((path) => !others.has(path));
  };
  const changedIn = (...fields: (keyof Paragraph)[]) =>
    after.paragraphs.filter((paragraph) => {
      const old = paragraphOf(before, paragraph.id);
      return old && fields.some((field) => differ(old[field], paragraph[field]));
    });
  const about = (opening: string, paragraphs: readonly Paragraph[]) => sentence(opening, paragraphs.map(labelOf));
  const changes = [
    ...about("Removed", onlyIn(before, after)),
    ...about("Added", onlyIn(after, before)),
    ...about("Edited", changedIn("text")),
    ...about("Moved", movedOf(before, after)),
    ...about("Retitled", changedIn("title")),
    ...(before.title === after.title ? [] : [`Renamed the notebook from “${before.title}” to “${after.title}”`]),
    ...(before.timeZone === after.timeZone
      ? []
      : [`Changed the time zone from ${before.timeZone} to ${after.timeZone}`]),
    ...sentence("Removed from the files", filesOnlyIn(before, after)),
    ...sentence("Added to the files", filesOnlyIn(after, before)),
    ...(differ(before.forms, after.forms) ? ["Changed the notebook's forms"] : []),
    ...about("Changed the forms of", changedIn("forms")),
    ...about("Changed the chart of", changedIn("views")),
    ...about("Changed the layout of", changedIn("width", "hideCode", "hideOutput")),
  ];
  return changes.length > 0 ? changes : about("Changed the results of", changedIn("outputs"));
}

/** The lines that only one of two texts has, in their order. */
export function changedLines(before: string, after: string): ChangedLine[] {
  const [was, now] = [before, after].map((text) => (text === "" ? [] : text.split("\n")));
  return edits(was, now);
}

export type ChangedCode = Readonly<{ id: string; label: string; lines: readonly ChangedLine[] }>;

/** Each paragraph whose text differs. One that a version lacks counts as empty there. */
export function changedCode(before: Notebook, after: Notebook): ChangedCode[] {
  const all = new Map([...before.paragraphs, ...after.paragraphs].map((each) => [each.id, labelOf(each)]));
  const textIn = (notebook: Notebook, id: string) => paragraphOf(notebook, id)?.text ?? "";
  return [...all]
    .map(([id, label]) => ({ id, label, lines: changedLines(textIn(before, id), textIn(after, id)) }))
    .filter(({ lines }) => lines.length > 0);
}
