import * as v from "valibot";
import { type DataType, type Schema, structOf } from "../../../core/plan/types";
import { type Meaning, meaningOf, type TimeUnit, withMeaning } from "../lake/meaning";

/** What the writer's own schema, which it keeps in the footer, says of a field. A map's parts are its key and value. */
export type Hint = Readonly<{ name: string; meaning?: Meaning; parts?: readonly Hint[] }>;

/** Marks the stored types with what their hints add. */
export function withHints(schema: Schema, hints: readonly Hint[] = []): Schema {
  const byName = new Map(hints.map((hint) => [hint.name, hint]));
  return schema.map((field) => ({ ...field, type: hinted(field.type, byName.get(field.name)) }));
}

function hinted(type: DataType, hint: Hint | undefined): DataType {
  const stated = meaningOf(type);
  if (!hint || stated?.kind === "refused") return type;
  if (hint.meaning) return withMeaning(type, stated ? refined(stated, hint.meaning) : suited(hint.meaning, type));
  const [first, second] = hint.parts ?? [];
  if (type.kind === "array") return { ...type, element: hinted(type.element, first) };
  if (type.kind === "map") return { ...type, key: hinted(type.key, first), value: hinted(type.value, second) };
  return type.kind === "struct" ? structOf(withHints(type.fields, hint.parts)) : type;
}

/** Where Parquet's own schema gives a meaning, its unit is the one in which the values are stored. */
function refined(stated: Meaning, hint: Meaning): Meaning {
  // Arrow's times have no zone, though it long marked them as UTC.
  if (stated.kind === "time" && hint.kind === "time") return { kind: "time", unit: stated.unit };
  if (stated.kind === "time" && hint.kind === "duration") {
    // fastparquet stores durations as times in microseconds, but does not scale those that had a coarser unit.
    const isScaled = hint.unit === "us" || hint.unit === "ns";
    return isScaled
      ? { kind: "duration", unit: stated.unit }
      : { kind: "refused", what: "durations of uncertain unit" };
  }
  return stated.kind === hint.kind ? hint : stated;
}

/** The kinds of type that each hint can be about. A writer that stored another has converted the values already. */
const STORED_AS: Readonly<Partial<Record<Meaning["kind"], readonly DataType["kind"][]>>> = {
  time: ["int", "bigint"],
  duration: ["bigint"],
  timestamp: ["bigint"],
  date: ["bigint"],
  boolean: ["tinyint"],
  uuid: ["binary"],
};

const suited = (hint: Meaning, { kind }: DataType) =>
  hint.kind === "refused" || STORED_AS[hint.kind]?.includes(kind) ? hint : undefined;

export const PANDAS_SCHEMA = "pandas";

const PandasSchema = v.pipe(
  v.string(),
  v.parseJson(),
  v.object({
    columns: v.array(v.object({ field_name: v.nullish(v.string()), name: v.unknown(), numpy_type: v.unknown() })),
  }),
);

/** pandas notes the type that each column had. Files that fastparquet wrote for it have no other sign of a duration. */
export function pandasHints(text: string | undefined): Hint[] {
  const parsed = v.safeParse(PandasSchema, text);
  return (parsed.success ? parsed.output.columns : []).flatMap(({ field_name, name, numpy_type }) => {
    const unit = /^(?:timedelta64|duration)\[(s|ms|us|ns)\]/.exec(String(numpy_type))?.[1] as TimeUnit | undefined;
    return unit ? { name: field_name ?? String(name), meaning: { kind: "duration", unit } } : [];
  });
}
