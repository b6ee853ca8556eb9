import { constant } from "../../../core/plan/typed";
import { BINARY, INT, STRING } from "../../../core/plan/types";
import { implicitCast } from "../cast/convert";
import type { Call, Param } from "../entry";

export const textParam = (name: string, more?: Partial<Param>): Param => ({ name, type: STRING, ...more });
export const intParam = (name: string, more?: Partial<Param>): Param => ({ name, type: INT, ...more });

export const TEXT = textParam("text");
export const ONLY_TEXT = textParam("text", { exact: true });
export const BYTES: Param = { name: "data", type: BINARY };
/** With `textOrBytes` as the entry's `coerce`. */
export const TEXT_OR_BYTES: Param = { name: "text", type: "any" };

export const textDefault = (value: string | null) => ({ default: constant(value, STRING) });
export const intDefault = (value: number) => ({ default: constant(value, INT) });

export const takesBytes = ({ args }: Call) => args[0].type.kind === "binary";

/** Makes the first argument a string, unless it is binary. */
export const textOrBytes = (name: string) => (call: Call) =>
  takesBytes(call) ? call.args : call.args.with(0, implicitCast(call.args[0], STRING, call, name, "text"));
