import * as v from "valibot";
import { ViewSchema } from "../display/data-output";
import { OutputInFileSchema } from "./output";

export const GRID_COLUMNS = 12;
export const UNTITLED = "Untitled notebook";

/** A file spells text as a list of lines, so that a diff shows the line that changed. One string is accepted too. */
const LinesSchema = v.pipe(
  v.union([v.string(), v.array(v.string())], "Expected text or a list of lines"),
  v.transform((text) => (typeof text === "string" ? text : text.join("\n"))),
);

/** A list rather than an object, since a form may be called `__proto__`. */
const FormValuesSchema = v.optional(
  v.array(v.object({ name: v.string(), value: v.union([v.string(), v.array(v.string())]) })),
  () => [],
);

export const ParagraphSchema = v.object({
  id: v.pipe(v.string(), v.regex(/^[\w-]{1,64}$/, "Expected up to 64 letters, digits, dashes or underscores")),
  title: v.optional(v.string(), ""),
  text: LinesSchema,
  width: v.optional(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(GRID_COLUMNS)), GRID_COLUMNS),
  hideCode: v.optional(v.boolean(), false),
  hideOutput: v.optional(v.boolean(), false),
  /** It was made as a panel of the overview, and so folds away while it has nothing to show. */
  panel: v.optional(v.literal(true)),
  /** Views chosen by hand, in the order of the `z.show` calls. Null leaves the choice to the code. */
  views: v.optional(v.array(v.nullable(ViewSchema)), () => []),
  forms: FormValuesSchema,
  /** What the code asked for where the user chose otherwise. `choices.ts` says why. */
  defaults: v.optional(v.array(v.object({ choice: v.string(), json: v.nullable(v.string()) }))),
  /** The outputs no longer followed from the notebook when it was saved. */
  stale: v.optional(v.boolean(), false),
  outputs: v.optional(v.array(OutputInFileSchema), () => []),
});

const isTimeZone = (name: string) => /^[\w+\-:/]{1,64}$/.test(name);

export const NotebookSchema = v.object({
  title: v.optional(v.string(), UNTITLED),
  timeZone: v.optional(v.pipe(v.string(), v.check(isTimeZone, "Expected a time zone such as Europe/Paris")), "UTC"),
  /** The files that the paragraphs read. Only their names are here, never their contents. */
  files: v.optional(v.array(v.object({ path: v.string() })), () => []),
  /** It came from a link or a file, so its code may be someone else's. Only the browser that holds it says so. */
  foreign: v.optional(v.literal(true)),
  /** Its queries go to the cluster of `blimp --spark`. This too is one browser's choice, which no file can make. */
  onSpark: v.optional(v.literal(true)),
  /** The values of notebook-wide forms. */
  forms: FormValuesSchema,
  paragraphs: v.pipe(
    v.array(ParagraphSchema),
    v.check((all) => new Set(all.map(({ id }) => id)).size === all.length, "Two paragraphs have the same id"),
  ),
});

export type Notebook = v.InferOutput<typeof NotebookSchema>;
export type Paragraph = v.InferOutput<typeof ParagraphSchema>;
export type FormValues = Paragraph["forms"];

/** Random, so that paragraphs added on two branches of a repository merge. `randomUUID` is absent over plain http. */
export function randomId(length = 8): string {
  const alphabet = "abcdefghijkmnpqrstuvwxyz23456789";
  return Array.from(crypto.getRandomValues(new Uint8Array(length)), (byte) => alphabet[byte % 32]).join("");
}

export function newParagraph(fields: Partial<Paragraph> = {}): Paragraph {
  return { ...v.parse(ParagraphSchema, { id: randomId(), text: "" }), ...fields };
}

export function newNotebook(fields: Partial<Notebook> = {}): Notebook {
  return { ...v.parse(NotebookSchema, { paragraphs: [] }), ...fields };
}
