import * as v from "valibot";
import { BlimpError } from "../../core/plan/errors";
import type { Attached } from "../share/attached";
import type { Stamp } from "../share/stamp";
import { GRID_COLUMNS, type Notebook, NotebookSchema, type Paragraph } from "./document";
import { outputInFile } from "./output";

export const NOTEBOOK_EXTENSION = ".blimp.json";

const FORMAT = "blimp-notebook";
const VERSION = 1;

/** The text is held whole, and parsed on the page's own thread. */
const MOST_BYTES = 250_000_000;
const MOST_PARAGRAPHS = 5000;
/** Only a chart's specification nests freely. Saving and drawing it recurse. */
const DEEPEST = 200;

const HeaderSchema = v.object({ format: v.literal(FORMAT), version: v.unknown() });

/** Reads the text of a `.blimp.json` file. */
export function parseNotebook(text: string): Notebook {
  checkNotebookSize(text.length);
  return notebookFrom(parseJson(text.replace(/^\uFEFF/, "")), MOST_PARAGRAPHS);
}

/** Reads a revision or a part of a backup, of any size: the browser held it when it was saved, and must give it back. */
export const parseSavedNotebook = (text: string): Notebook => notebookFrom(parseJson(text), Infinity);

function notebookFrom(json: unknown, mostParagraphs: number): Notebook {
  if (!v.is(HeaderSchema, json)) {
    throw new BlimpError({
      code: "NOT_A_NOTEBOOK",
      message: `This is not a Blimp notebook: it lacks "format": "${FORMAT}" or a "version".`,
      hint: "Open a file that was downloaded from a notebook's Share dialog.",
    });
  }
  checkVersion(json.version);
  checkShape(json, mostParagraphs);
  const result = v.safeParse(NotebookSchema, json, { abortEarly: true });
  if (!result.success) throw damaged(describeIssue(result.issues[0]));
  const { onSpark: _, ...notebook } = result.output;
  return notebook;
}

/** Can be called before a file is read. */
export function checkNotebookSize(bytes: number): void {
  if (bytes <= MOST_BYTES) return;
  throw tooLarge(`is over ${MOST_BYTES / 1e6} MB`, "Download it again without its outputs or its data.");
}

function checkShape(json: object, mostParagraphs: number): void {
  if ("paragraphs" in json && Array.isArray(json.paragraphs) && json.paragraphs.length > mostParagraphs) {
    throw tooLarge(`has more than ${mostParagraphs.toLocaleString("en-US")} paragraphs`, "Split it in a text editor.");
  }
  if (nestsBeyond(json, DEEPEST)) {
    throw tooLarge(`is nested more than ${DEEPEST} levels deep`, 'Remove its "outputs" in a text editor.');
  }
}

const nestsBeyond = (value: unknown, levels: number): boolean =>
  !isScalar(value) && (levels === 0 || Object.values(value as object).some((item) => nestsBeyond(item, levels - 1)));

const tooLarge = (what: string, hint: string) =>
  new BlimpError({ code: "NOTEBOOK_TOO_LARGE", message: `This notebook ${what}.`, hint });

type Contents = Readonly<{ outputs?: boolean; data?: readonly Attached[]; shared?: Stamp }>;

/** The text of a `.blimp.json` file. Fields at their defaults are left out, and the same notebook gives the same text. */
export function serializeNotebook(notebook: Notebook, { outputs = true, data = [], shared }: Contents = {}): string {
  const file = {
    format: FORMAT,
    version: VERSION,
    shared,
    title: notebook.title,
    timeZone: notebook.timeZone,
    files: unlessEmpty(notebook.files.map(({ path }) => ({ path }))),
    forms: unlessEmpty(notebook.forms),
    paragraphs: notebook.paragraphs.map((paragraph) => paragraphJson(paragraph, outputs)),
    data: unlessEmpty(data),
  };
  return `${layOut(file, "")}\n`;
}

/** A name that any file system accepts. */
export function notebookFileName(title: string, extension = NOTEBOOK_EXTENSION): string {
  const words = title.match(/[\p{L}\p{M}\p{N}_]+/gu) ?? ["notebook"];
  return [...words.join("-").toLowerCase()].slice(0, 60).join("") + extension;
}

function parseJson(text: string): unknown {
  if (text.trim() === "") throw damaged("the file is empty");
  try {
    return JSON.parse(text);
  } catch (error) {
    if (/^<{7} /m.test(text)) throw damaged("it has an unresolved merge conflict", "Resolve the conflict first.");
    throw damaged(`it is not valid JSON (${(error as Error).message})`);
  }
}

function checkVersion(version: unknown): void {
  if (version === VERSION) return;
  if (typeof version !== "number" || version < VERSION) throw damaged(`it has no known "version"`);
  throw new BlimpError({
    code: "NOTEBOOK_TOO_NEW",
    message: `This notebook was saved by a newer Blimp: its format is version ${version}, and this Blimp reads ${VERSION}.`,
    hint: "Update Blimp to open it.",
  });
}

function damaged(cause: string, hint = "Mend the file in a text editor, or download it again."): BlimpError {
  return new BlimpError({ code: "NOTEBOOK_DAMAGED", message: `This notebook is damaged: ${cause}.`, hint });
}

export function describeIssue(issue: v.BaseIssue<unknown>): string {
  const steps = issue.path?.map(({ key }) => (typeof key === "number" ? `[${key}]` : `.${String(key)}`)) ?? [];
  const place = steps.join("").slice(1);
  return issue.input === undefined ? `${place} is missing` : `${place} is wrong (${issue.message.slice(0, 200)})`;
}

const unlessEmpty = <T>(items: readonly T[]) => (items.length > 0 ? items : undefined);

function paragraphJson(paragraph: Paragraph, withOutputs: boolean) {
  const outputs = withOutputs ? unlessEmpty(paragraph.outputs.map(outputInFile)) : undefined;
  return {
    id: paragraph.id,
    title: paragraph.title || undefined,
    width: paragraph.width === GRID_COLUMNS ? undefined : paragraph.width,
    hideCode: paragraph.hideCode || undefined,
    hideOutput: paragraph.hideOutput || undefined,
    panel: paragraph.panel,
    text: paragraph.text.split("\n"),
    views: paragraph.views.some(Boolean) ? Array.from(paragraph.views, (view) => view ?? null) : undefined,
    forms: unlessEmpty(paragraph.forms),
    defaults: unlessEmpty(paragraph.defaults ?? []),
    stale: (outputs && paragraph.stale) || undefined,
    outputs,
  };
}

const isScalar = (value: unknown) => value === null || typeof value !== "object";

/** Indented JSON in which a list of scalars, such as a table's row, takes one line. A paragraph's lines take one each. */
function layOut(value: unknown, indent: string, spread = false): string {
  if (isScalar(value)) return JSON.stringify(value) ?? "null";
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    const items = value.map((item) => layOut(item, inner));
    if (!spread && value.every(isScalar)) return `[${items.join(", ")}]`;
    return `[\n${inner}${items.join(`,\n${inner}`)}\n${indent}]`;
  }
  const fields = Object.entries(value as object)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => `${JSON.stringify(key)}: ${layOut(item, inner, key === "text")}`);
  return fields.length === 0 ? "{}" : `{\n${inner}${fields.join(`,\n${inner}`)}\n${indent}}`;
}
