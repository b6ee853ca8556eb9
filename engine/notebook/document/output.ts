import * as v from "valibot";
import { foreignCode } from "../../core/plan/error-codes";
import { credited, DataOutputSchema, OriginsSchema, VegaOutputSchema } from "../display/data-output";
import { WritesSchema, writesText } from "./writes";

const count = v.pipe(v.number(), v.integer(), v.minValue(0));

export const ErrorSchema = v.object({
  code: v.pipe(v.string(), v.transform(foreignCode)),
  message: v.string(),
  hint: v.optional(v.string()),
  span: v.optional(v.object({ text: v.string(), start: count, end: count })),
  position: v.optional(
    v.object({ line: count, column: count, length: v.optional(count), paragraph: v.optional(v.string()) }),
  ),
});

/** A control whose value the paragraph read. `value` is a list for checkboxes, and text for the others. */
export const FormSchema = v.object({
  kind: v.literal("form"),
  control: v.picklist(["textbox", "select", "checkbox"]),
  scope: v.picklist(["paragraph", "notebook"]),
  name: v.string(),
  label: v.string(),
  value: v.union([v.string(), v.array(v.string())]),
  options: v.array(v.object({ value: v.string(), label: v.string() })),
});

export type Form = v.InferOutput<typeof FormSchema>;

/** A table that `show()` printed, from `start` up to `end` of an output's text. */
const PrintedTableSchema = v.object({ start: count, end: count, origins: OriginsSchema });

export type PrintedTable = v.InferOutput<typeof PrintedTableSchema>;

/** What a paragraph shows. It is JSON, it is saved with the notebook, and it is untrusted wherever it comes from. */
export const OutputSchema = v.variant("kind", [
  v.object({ kind: v.literal("text"), text: v.string(), tables: v.optional(v.array(PrintedTableSchema)), ...credited }),
  v.object({ kind: v.literal("markdown"), text: v.string() }),
  /** As the code gave it: whatever draws it must sanitise it. */
  v.object({ kind: v.literal("html"), html: v.string(), ...credited }),
  FormSchema,
  v.object({ kind: v.literal("warning"), code: v.string(), message: v.string() }),
  v.object({ kind: v.literal("error"), error: ErrorSchema }),
  DataOutputSchema,
  VegaOutputSchema,
  WritesSchema,
]);

export type Output = v.InferOutput<typeof OutputSchema>;

/**
 * A reader of version 1 may refuse a file for a kind of output that it does not know, but it ignores a field. So a
 * file spells writes as text, with their figures beside it.
 */
export const outputInFile = (output: Output) =>
  output.kind === "writes" ? { kind: "text", text: writesText(output), writes: output } : output;

export const OutputInFileSchema = v.pipe(
  v.unknown(),
  v.transform((json) => (typeof json === "object" && json !== null && "writes" in json ? json.writes : json)),
  OutputSchema,
);

export const creditsOf = (output: Output) => ("credits" in output && output.credits) || [];

/** It closes a paragraph that used some data, and showed the results in no table, chart or printed text. */
export const isCreditAlone = (output: Output) => output.kind === "text" && !output.text && creditsOf(output).length > 0;

/** A table with no rows, a chart with no values, or no text. */
export function showsNothing(output: Output): boolean {
  if (output.kind === "text") return output.text === "";
  // A chart that the reader has filtered must stay, or its filters could not be removed.
  if (output.kind !== "data" || output.view.filters) return false;
  // That nothing stands out is itself an answer.
  if (output.view.chart === "findings") return false;
  if (!output.chart) return output.total === 0;
  const { fields, points } = output.chart;
  return points.every((point) => fields.every(({ role }, at) => role !== "value" || point[at] === null));
}
