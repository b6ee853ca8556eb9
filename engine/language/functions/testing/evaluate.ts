import type { Settings } from "../../../core/plan/settings";
import type { Typed } from "../../../core/plan/typed";
import { resolveCall } from "../resolve";
import { constantValue } from "../row";

/** Calls a function on constants, without a session. */
export const evaluate = (name: string, args: readonly Typed[], settings: Settings = {}) =>
  constantValue(resolveCall(name, args, settings), settings);
