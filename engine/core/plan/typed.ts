import type { Span } from "./errors";
import type { ClosureRef } from "./expr";
import type { DataType, Field } from "./types";
import type { Value } from "./values";

/** A column of an analyzed plan. Its `id` is unique in the query, so rules can move nodes without renumbering. */
export type Attribute = Field & Readonly<{ id: number }>;

/** An expression after analysis: names are ids, every conversion is explicit, and it needs only the current row. */
export type Typed = Readonly<{ type: DataType; nullable: boolean; span?: Span }> &
  Readonly<
    | { kind: "literal"; value: Value }
    /** An attribute of the input, or a parameter of an enclosing lambda. */
    | { kind: "ref"; id: number; name: string }
    /** A scalar function, by the main name of its entry. */
    | { kind: "call"; name: string; args: readonly Typed[] }
    | { kind: "cast"; input: Typed; mode: CastMode }
    | { kind: "case"; branches: readonly Readonly<{ when: Typed; value: Typed }>[]; otherwise: Typed }
    | { kind: "field"; input: Typed; index: number }
    /** Its type is that of its body. */
    | { kind: "lambda"; params: readonly Attribute[]; body: Typed }
    | { kind: "udf"; name: string; closure: ClosureRef; args: readonly Typed[] }
  >;

/** On a value that does not fit, `legacy` wraps or gives null, `ansi` fails, and `try` always gives null. */
export type CastMode = "legacy" | "ansi" | "try";

export const ref = ({ id, name, type, nullable }: Attribute): Typed => ({ kind: "ref", id, name, type, nullable });

export function constant(value: Value, type: DataType): Typed {
  return { kind: "literal", value, type, nullable: value === null };
}
