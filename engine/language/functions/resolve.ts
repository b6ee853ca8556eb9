import { BlimpError, type Span } from "../../core/plan/errors";
import { isPlaceTopic } from "../../core/plan/lookups";
import type { Settings } from "../../core/plan/settings";
import { suggest } from "../../core/plan/suggest";
import { constant, type Typed } from "../../core/plan/typed";
import {
  arrayOf,
  type DataType,
  DOUBLE,
  INT,
  isAnyTimestamp,
  isIntegral,
  isNumeric,
  mapOf,
  sameType,
  TIMESTAMP,
  typeName,
  VOID,
} from "../../core/plan/types";
import { isOrderable } from "../../core/values/compare";
import { implicitCast, resolveCast } from "./cast/convert";
import type { Call, Entry, Param, ResolvingCall, Returns, Signature } from "./entry";
import { typeMismatch, unexpectedType, wrongArgumentCount } from "./errors";
import { checkLookup } from "./log/places";
import { FUNCTION_GROUPS, findFunction } from "./registry";
import { constantValue, isConstant } from "./row";

/** Checks the number of arguments, fills in defaults, and converts each to what the function takes. */
export function resolveArguments(entry: Signature, call: Call): Call {
  const args = bindParams(entry, call).map(([param, arg]) => {
    const converted = convertArgument(entry.name, param, arg, call);
    return param.constant ? foldArgument(entry.name, param, converted, call) : converted;
  });
  return { ...call, args: entry.coerce?.(resolving({ ...call, args })) ?? args };
}

function resolving(call: Call): ResolvingCall {
  const { settings, span } = call;
  return {
    ...call,
    apply: (name, ...args) => resolveCall(name, args, settings, span),
    constantOf: (arg) => (isConstant(arg) ? constantValue(arg, settings) : undefined),
  };
}

const isRequired = (param: Param) => !param.optional && !param.default && !param.rest;

function bindParams({ name, params }: Signature, { args, span }: Call): [Param, Typed][] {
  const rest = params.find((param) => param.rest);
  const least = params.filter(isRequired).length;
  if (args.length < least || (!rest && args.length > params.length)) {
    const range = `${least} ${params.length === least + 1 ? "or" : "to"} ${params.length}`;
    const expected = rest ? `at least ${least}` : least === params.length ? `${least}` : range;
    const usage = params.map((param) =>
      param.rest ? `${param.name}...` : isRequired(param) ? param.name : `[${param.name}]`,
    );
    throw wrongArgumentCount(name, expected, args.length, span, `Write ${name}(${usage.join(", ")}).`);
  }
  const bound = args.map((arg, i): [Param, Typed] => [params[i] ?? rest, arg]);
  for (const param of params.slice(args.length)) {
    if (!param.default) break;
    bound.push([param, param.default]);
  }
  return bound;
}

function convertArgument(name: string, param: Param, arg: Typed, call: Call): Typed {
  const refuse = (wanted: string) => unexpectedType(name, param.name, wanted, arg, call.span);
  if (param.type === "lambda") {
    if (arg.kind === "lambda") return arg;
    throw refuse("a lambda, such as x -> x + 1");
  }
  if (param.typed && arg.type.kind === "void") throw refuse("a value with a type, such as CAST(NULL AS ARRAY<INT>)");
  if (typeof param.type !== "string") {
    if (param.exact && arg.type.kind !== "void" && !sameType(arg.type, param.type)) throw refuse(typeName(param.type));
    return implicitCast(arg, param.type, call, name, param.name);
  }
  const member = (belongs: boolean, wanted: string, forNull: DataType) => {
    if (belongs) return arg;
    if (arg.type.kind === "void") return resolveCast(arg, forNull, call.settings);
    throw refuse(wanted);
  };
  switch (param.type) {
    case "any":
      return arg;
    case "numeric":
      if (arg.type.kind === "string") return resolveCast(arg, DOUBLE, call.settings);
      return member(isNumeric(arg.type), "a number", DOUBLE);
    case "integral":
      return member(isIntegral(arg.type), "a whole number", INT);
    case "anyTimestamp":
      return isAnyTimestamp(arg.type) ? arg : implicitCast(arg, TIMESTAMP, call, name, param.name);
    case "array":
      return member(arg.type.kind === "array", "an array", arrayOf(VOID));
    case "map":
      return member(arg.type.kind === "map", "a map", mapOf(VOID, VOID));
    case "struct":
      if (arg.type.kind === "struct") return arg;
      throw refuse("a struct");
    case "orderable":
      if (isOrderable(arg.type)) return arg;
      throw typeMismatch(
        "INVALID_ORDERING_TYPE",
        `${name} cannot put ${typeName(arg.type)} values in order.`,
        call.span,
      );
  }
}

function foldArgument(name: string, param: Param, arg: Typed, { settings, span }: Call): Typed {
  if (arg.kind === "literal") return arg;
  if (isConstant(arg)) return constant(constantValue(arg, settings), arg.type);
  const message = `The "${param.name}" argument of ${name} must be the same for all rows.`;
  throw typeMismatch("NON_FOLDABLE_INPUT", message, arg.span ?? span, "Pass a literal in place of a column.");
}

/** The type of a call whose arguments are resolved. */
export function resultOf(entry: Entry & Returns, call: Call): { type: DataType; nullable: boolean } {
  const type = typeof entry.returns === "function" ? entry.returns(call) : entry.returns;
  const declared = typeof entry.nullable === "function" ? entry.nullable(call) : entry.nullable;
  const propagates = entry.kind === "scalar" && entry.nulls !== "own";
  return { type, nullable: declared ?? (!propagates || call.args.some((arg) => arg.nullable)) };
}

export function unknownFunction(name: string, span?: Span): BlimpError {
  const entries = FUNCTION_GROUPS.flatMap((group) => group.entries).filter((entry) => !entry.internal);
  const names = entries.flatMap((entry) => [entry.name, ...(entry.aliases ?? [])]);
  const hint = suggest(name, names)?.replace(/^Pick.*/, "SHOW FUNCTIONS lists them all.");
  return new BlimpError({ code: "UNRESOLVED_ROUTINE", message: `Blimp has no function "${name}".`, hint, span });
}

/** A call of a scalar function or a macro. */
export function resolveCall(name: string, args: readonly Typed[], settings: Settings, span?: Span): Typed {
  const entry = findFunction(name);
  if (!entry) throw unknownFunction(name, span);
  const call = resolveArguments(entry, { args, settings, span });
  if (entry.kind === "macro") return entry.expand(resolving(call));
  if (entry.kind !== "scalar") throw new Error(`${name} is not a scalar function`);
  for (const topic of entry.needs?.filter(isPlaceTopic) ?? []) checkLookup(entry.name, topic, settings, span);
  return { kind: "call", name: entry.name, args: call.args, ...resultOf(entry, call), span };
}
