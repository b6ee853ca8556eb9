import type { Span } from "../../../core/plan/errors";
import { isAnsi, type Settings, timeZoneOf } from "../../../core/plan/settings";
import { type CastMode, constant, type Typed } from "../../../core/plan/typed";
import { type DataType, sameType, typeName } from "../../../core/plan/types";
import { toLocalMicros } from "../../../core/time/arithmetic";
import { namedTimestamp } from "../../../core/time/iso";
import { zoneOf } from "../../../core/time/zone";
import type { Call } from "../entry";
import { differentTypes, unexpectedType } from "../errors";
import { cannotCast } from "./caster";
import { canCast, canCastImplicitly, castCanGiveNull, isDatetime } from "./rules";
import { commonType } from "./widen";

export const castModeOf = (settings: Settings): CastMode => (isAnsi(settings) ? "ansi" : "legacy");

/** Checks that the cast is allowed. Gives the input itself if it has the type already. */
export function resolveCast(
  input: Typed,
  type: DataType,
  settings: Settings,
  { safe = false, span = input.span }: { safe?: boolean; span?: Span } = {},
): Typed {
  if (sameType(input.type, type)) return input;
  const mode = safe ? "try" : castModeOf(settings);
  if (!canCast(input.type, type, mode !== "legacy")) throw Object.assign(cannotCast(input.type, type), { span });
  const nullable = input.nullable || safe || castCanGiveNull(input.type, type);
  return namedDatetime(input, type, settings) ?? { kind: "cast", input, mode, type, nullable, span };
}

function namedDatetime(input: Typed, type: DataType, settings: Settings): Typed | undefined {
  if (input.kind !== "literal" || typeof input.value !== "string" || !isDatetime(type)) return undefined;
  const zone = zoneOf(timeZoneOf(settings));
  const micros = namedTimestamp(input.value, zone);
  if (micros === null) return undefined;
  if (type.kind === "timestamp" || micros === 0) return constant(micros, type);
  return constant(type.kind === "date" ? zone.dateOf(micros) : toLocalMicros(micros, zone), type);
}

/** Converts the argument `param` of the function `name`, if Spark would do so unasked. */
export function implicitCast(arg: Typed, type: DataType, call: Call, name: string, param: string): Typed {
  if (canCastImplicitly(arg.type, type, isAnsi(call.settings))) return resolveCast(arg, type, call.settings);
  throw unexpectedType(name, param, typeName(type), arg, call.span);
}

/** Converts values to their common type. `what` names them in the error: "The arguments of coalesce". */
export function unify({ args, settings, span }: Call, what: string, widen = commonType): Typed[] {
  const type = widen(
    args.map((arg) => arg.type),
    settings,
  );
  if (!type) throw differentTypes(what, args, span);
  return args.map((arg) => resolveCast(arg, type, settings));
}

/** The one type of values that `unify` has converted. They can still differ in where nulls may be nested. */
export function unifiedType({ args, settings }: Call): DataType {
  const types = args.map((arg) => arg.type);
  return commonType(types, settings) ?? types[0];
}
