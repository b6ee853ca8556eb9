import * as v from "valibot";

const StampSchema = v.object({ made: v.pipe(v.string(), v.isoTimestamp()), masked: v.boolean() });

/** When a share was made, and whether it was masked. It tells of one share, so a copy does not keep it. */
export type Stamp = Readonly<v.InferOutput<typeof StampSchema>>;

/** The stamp in the text of a notebook, which `parseNotebook` has accepted. Older shares have none. */
export function stampIn(text: string): Stamp | undefined {
  const result = v.safeParse(v.object({ shared: StampSchema }), JSON.parse(text.trimStart()));
  return result.success && !Number.isNaN(Date.parse(result.output.shared.made)) ? result.output.shared : undefined;
}
