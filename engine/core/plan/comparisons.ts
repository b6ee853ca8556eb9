import { hexBytes } from "../values/text";
import type { Expr } from "./expr";
import type { Typed } from "./typed";

// What a condition looks for. Masking reads this from analyzed plans, and from code that gave no table.

type Term = Expr | Typed;

/** They look for a whole value, or for some of its text. */
const MATCHES = new Set(
  `= <=> in nullif startswith endswith contains like ilike rlike instr locate position find_in_set array_contains
  array_position array_remove arrays_overlap map_contains_key`.split(/\s+/),
);

export const isMatch = (name: string) => MATCHES.has(name);

/** Each of their arguments is data. In other functions, those after the first are formats, patterns and options. */
const JOINERS = new Set(["struct", "array", "map", "concat", "concat_ws", "format_string", "printf", "coalesce"]);

const uncast = <T extends Term>(term: T): T => (term.kind === "cast" ? uncast(term.input as T) : term);

function fieldsOf<T extends Term>(term: T): T[] | undefined {
  if (term.kind !== "call") return undefined;
  const args = term.args as T[];
  if (term.name === "named_struct") return args.filter((_, i) => i % 2 === 1);
  return term.name === "struct" ? args : undefined;
}

/** The operands that are compared with each other. Structs are compared field by field. */
export function comparedGroups<T extends Term>(operands: readonly T[]): (readonly T[])[] {
  const structs = operands.map((operand) => fieldsOf(uncast(operand)) ?? []);
  const [first = []] = structs;
  if (first.length === 0 || structs.some(({ length }) => length !== first.length)) return [operands];
  return first.flatMap((_, i) => comparedGroups(structs.map((fields) => fields[i])));
}

function isConstant(given: Term): boolean {
  const term = uncast(given);
  return term.kind === "literal" || (term.kind === "call" && term.args.every(isConstant));
}

/** The literals that an operand such as `'ann'` or `quote('ann')` is made of. There are none if it reads a column. */
export function literalsIn<T extends Term>(operand: T): Extract<T, { kind: "literal" }>[] {
  const term = uncast(operand);
  if (term.kind === "literal") return [term as Extract<T, { kind: "literal" }>];
  if (term.kind !== "call" || !isConstant(term)) return [];
  const args = term.args as T[];
  const data = fieldsOf(term) ?? (JOINERS.has(term.name) ? args : args.slice(0, 1));
  return data.flatMap(literalsIn);
}

/** A literal's value, or its items, as text. Bytes are in hexadecimal, as SQL writes them. */
export function textsOf(value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap(textsOf);
  if (value instanceof Uint8Array) return [hexBytes(value).join("")];
  return typeof value === "object" || value === "" ? [] : [String(value)];
}

/** Whether there is enough of a text to name someone, as there is not in an initial or a small number. */
export const couldName = (text: string) => text.length >= (/\p{L}/u.test(text) ? 3 : 6);
