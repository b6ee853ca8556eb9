import * as v from "valibot";
import { BlimpError } from "../../core/plan/errors";
import { describeIssue } from "../document/file";

// Zeppelin's versions differ, and it checks little. So a setting of the wrong shape is dropped; text never is.

const loose = <T extends v.GenericSchema>(schema: T) => v.fallback(v.optional(schema), undefined);
const text = loose(v.string());
const flag = loose(v.boolean());

/** Entries by name or index. Valibot's records drop names such as `constructor`, which a form may have. */
const entries = <T extends v.GenericSchema>(schema: T) =>
  v.pipe(
    v.optional(v.unknown(), {}),
    v.transform((input) => new Map(typeof input === "object" && input ? Object.entries(input) : [])),
    v.map(v.string(), loose(schema)),
  );

const FieldSchema = v.object({ name: v.string(), aggr: text });
const fields = loose(v.array(FieldSchema));
const AxesSchema = v.object({ xAxis: loose(FieldSchema), yAxis: loose(FieldSchema), group: loose(FieldSchema) });

const GraphSchema = v.object({
  mode: text,
  keys: fields,
  groups: fields,
  values: fields,
  scatter: loose(AxesSchema),
  setting: loose(v.object({ multiBarChart: loose(v.object({ stacked: flag })), scatterChart: loose(AxesSchema) })),
});

const FormSchema = v.object({
  type: text,
  displayName: text,
  defaultValue: v.optional(v.unknown()),
  hidden: flag,
  options: loose(v.array(v.object({ value: v.unknown(), displayName: text }))),
});

const ParagraphSchema = v.object({
  title: text,
  text: v.nullish(v.string(), ""),
  config: loose(
    v.object({
      colWidth: loose(v.union([v.number(), v.string()])),
      editorHide: flag,
      tableHide: flag,
      editorMode: text,
      graph: loose(GraphSchema),
      results: entries(v.object({ graph: loose(GraphSchema) })),
    }),
  ),
  settings: loose(v.object({ params: entries(v.unknown()), forms: entries(FormSchema) })),
  /** Before 0.7 there was one result. */
  result: loose(v.object({ code: text, type: text, msg: text })),
  results: loose(v.object({ code: text, msg: loose(v.array(v.object({ type: text, data: text }))) })),
});

const NoteSchema = v.object({
  name: text,
  defaultInterpreterGroup: text,
  noteParams: entries(v.unknown()),
  noteForms: entries(FormSchema),
  paragraphs: v.array(ParagraphSchema),
});

export type Note = v.InferOutput<typeof NoteSchema>;
export type NoteParagraph = v.InferOutput<typeof ParagraphSchema>;
export type NoteForm = v.InferOutput<typeof FormSchema>;
export type Graph = v.InferOutput<typeof GraphSchema>;

const TELLTALE =
  /"(jobName|colWidth|editorMode|angularObjects|noteParams|defaultInterpreterGroup)"\s*:|"text"\s*:\s*"%\w/;

/** Tells a note from JSON data, by the start of its text. */
export const looksLikeZeppelinNote = (head: string) =>
  /^\s*\{/.test(head) && /"paragraphs"\s*:\s*\[/.test(head) && TELLTALE.test(head);

export function parseNote(source: string): Note {
  let json: unknown;
  try {
    json = JSON.parse(source.replace(/^\uFEFF/, ""));
  } catch (error) {
    throw damaged(`it is not valid JSON (${(error as Error).message})`);
  }
  const result = v.safeParse(NoteSchema, json, { abortEarly: true });
  if (!result.success) throw damaged(result.issues[0].path ? describeIssue(result.issues[0]) : "it is not an object");
  return result.output;
}

const damaged = (cause: string) =>
  new BlimpError({
    code: "NOTEBOOK_DAMAGED",
    message: `This Zeppelin note is damaged: ${cause}.`,
    hint: "Export it from Zeppelin again.",
  });
