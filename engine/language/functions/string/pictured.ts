import { BlimpError } from "../../../core/plan/errors";
import { constant } from "../../../core/plan/typed";
import { STRING } from "../../../core/plan/types";
import { implicitCast } from "../cast/convert";
import { asDecimal, isDatetime } from "../cast/rules";
import type { ResolvingCall } from "../entry";
import { type Call, defineMacro, defineScalar, type Entry } from "../entry";
import { scaleOf } from "./format-number";
import { pictureOf, pictureReader, writePictured } from "./number-picture";
import { TEXT, textParam } from "./params";

const FORMAT = textParam("format", { constant: true });

/** With a null format the result is null, so any picture will do. */
function pictureIn({ args: [, format], span }: Call) {
  return pictureOf(format.kind === "literal" && format.value !== null ? String(format.value) : "9999999999", span);
}

const defineReader = (name: string, doc: string, sql: string, result: string | null) =>
  defineScalar({
    name,
    params: [TEXT, FORMAT],
    returns: (call) => pictureIn(call).type,
    nullable: ({ args }) => name !== "to_number" || args.some((arg) => arg.nullable),
    doc,
    example: { sql, result },
    row(call) {
      const read = pictureReader(pictureIn(call));
      return (text: string, format: string) => {
        const number = read(text);
        if (number !== null || name !== "to_number") return number;
        const [message, hint] = [`"${text}" does not match "${format}".`, "Use try_to_number to get null instead."];
        throw new BlimpError({ code: "INVALID_FORMAT.MISMATCH_INPUT", message, hint, span: call.span });
      };
    },
  });

function binaryText({ args: [data, format], apply, span }: ResolvingCall) {
  const name = format.kind === "literal" ? String(format.value).trim().toLowerCase() : "";
  if (name === "base64" || name === "hex") return apply(name, data);
  if (name === "utf-8") return apply("decode_bytes", data, constant(name, STRING));
  const message = "The format of binary data is 'base64', 'hex' or 'utf-8'.";
  throw new BlimpError({ code: "INVALID_PARAMETER_VALUE.BINARY_FORMAT", message, span });
}

export const picturedFunctions: readonly Entry[] = [
  defineReader(
    "to_number",
    "Reads a decimal by a format: `9` is a digit that may be absent, `0` one that must be there, and `S`, `MI` or `PR` a sign.",
    "to_number('$1,234.5', '$9,999.99')",
    "1234.50",
  ),
  defineReader(
    "try_to_number",
    "`to_number`, or null where the text does not match.",
    "try_to_number('-', '999')",
    null,
  ),
  defineScalar({
    name: "pictured_number",
    internal: true,
    params: [{ name: "value", type: "any" }, FORMAT],
    coerce(call) {
      pictureIn(call);
      const [value, format] = call.args;
      return [implicitCast(value, asDecimal(value.type), call, "to_char", "value"), format];
    },
    returns: STRING,
    doc: "The form of to_char that takes a number.",
    row(call) {
      const [picture, scale] = [pictureIn(call), scaleOf(call.args[0].type)];
      return (unscaled: bigint) => writePictured({ unscaled, scale }, picture);
    },
  }),
  defineMacro({
    name: "to_char",
    aliases: ["to_varchar"],
    params: [{ name: "value", type: "any" }, textParam("format")],
    doc: "A number in a format of `to_number`, a date or a timestamp in one of `date_format`, or binary data as `'base64'`, `'hex'` or `'utf-8'`.",
    example: { sql: "to_char(1234.5, '9,999.00')", result: "1,234.50" },
    display(args, name, typed) {
      const type = typed?.[0].type;
      if (type && isDatetime(type)) return `date_format(${args.join(", ")})`;
      if (type?.kind !== "binary") return `to_char(${args.join(", ")})`;
      const isText = /utf/i.test(args[1]);
      // Spark names the function that does the work, unless the call used the alias.
      const shown = name === "to_varchar" ? name : isText ? "decode" : args[1].trim().toLowerCase();
      return `${shown}(${isText ? args.join(", ") : args[0]})`;
    },
    expand(call) {
      const { args, apply } = call;
      if (args[0].type.kind === "binary") return binaryText(call);
      return apply(isDatetime(args[0].type) ? "date_format" : "pictured_number", ...args);
    },
  }),
];
