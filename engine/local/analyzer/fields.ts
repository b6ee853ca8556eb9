import type { Span } from "../../core/plan/errors";
import { sameName } from "../../core/plan/names";
import { suggest } from "../../core/plan/suggest";
import { ref, type Typed } from "../../core/plan/typed";
import { arrayOf, type StructType, typeName } from "../../core/plan/types";
import { resolveCall } from "../../language/functions/resolve";
import { fail } from "./errors";
import type { Env } from "./relation";

export function fieldIndex({ fields }: StructType, name: string, span?: Span): number {
  const isIt = (field: { name: string }) => sameName(field.name, name);
  const index = fields.findIndex(isIt);
  if (index < 0) {
    const names = fields.map((field) => field.name);
    fail("FIELD_NOT_FOUND", `This struct has no field "${name}".`, span, suggest(name, names));
  }
  if (fields.findLastIndex(isIt) !== index) {
    fail("AMBIGUOUS_REFERENCE_TO_FIELDS", `This struct has more than one field "${name}".`, span);
  }
  return index;
}

export function fieldAt(input: Typed, { fields }: StructType, index: number): Typed {
  return { kind: "field", input, index, type: fields[index].type, nullable: input.nullable || fields[index].nullable };
}

/** `input[key]` or `input.key`. A field of an array of structs is the array of that field. */
export function extract(input: Typed, key: Typed, env: Env, span?: Span): Typed {
  const { type } = input;
  const name =
    key.kind === "literal" && key.type.kind === "string" && key.value !== null ? String(key.value) : undefined;
  if (type.kind === "struct") {
    if (name !== undefined) return fieldAt(input, type, fieldIndex(type, name, span));
    fail("INVALID_EXTRACT_FIELD_TYPE", "A field of a struct is picked by its name, as a constant string.", span);
  }
  if (type.kind === "array" && type.element.kind === "struct" && name !== undefined) {
    const item = env.attribute({ name: "item", type: type.element, nullable: type.containsNull });
    const body = fieldAt(ref(item), type.element, fieldIndex(type.element, name, span));
    const lambda: Typed = { kind: "lambda", params: [item], body, type: body.type, nullable: body.nullable };
    return {
      ...resolveCall("transform", [input, lambda], env.settings, span),
      type: arrayOf(body.type, body.nullable),
    };
  }
  if (type.kind === "array" || type.kind === "map") return resolveCall("[]", [input, key], env.settings, span);
  const message = `Only a struct, an array or a map has parts, and this is of type ${typeName(type)}.`;
  return fail("INVALID_EXTRACT_BASE_FIELD_TYPE", message, span);
}
