import { BlimpError } from "../../../core/plan/errors";
import type { Typed } from "../../../core/plan/typed";
import { type DataType, sameType, typeName } from "../../../core/plan/types";
import type { Call, Param } from "../entry";
import { typeMismatch } from "../errors";

export const lambdaParam = (name: string, more?: Partial<Param>): Param => ({ name, type: "lambda", ...more });

/** Checks that the lambda at `index`, if there is one, has enough parameters and gives the type that is needed. */
export function checkLambda(
  name: string,
  call: Call,
  index: number,
  least: number,
  gives?: DataType,
): readonly Typed[] {
  const lambda = call.args[index];
  if (lambda?.kind !== "lambda") return call.args;
  const span = lambda.span ?? call.span;
  if (lambda.params.length < least) {
    const message = `The lambda of ${name} takes ${least} parameters, but has ${lambda.params.length}.`;
    throw new BlimpError({ code: "INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH", message, span });
  }
  if (!gives || lambda.type.kind === "void" || sameShape(lambda.type, gives)) return call.args;
  const message = `The lambda of ${name} must give ${typeName(gives)}, but gives ${typeName(lambda.type)}.`;
  throw typeMismatch("UNEXPECTED_INPUT_TYPE", message, span, "Make the types agree with CAST.");
}

/** The same type, but for the names of fields. */
function sameShape(a: DataType, b: DataType): boolean {
  if (a.kind === "array" && b.kind === "array") return sameShape(a.element, b.element);
  if (a.kind !== "struct" || b.kind !== "struct") return sameType(a, b);
  return a.fields.length === b.fields.length && a.fields.every(({ type }, i) => sameShape(type, b.fields[i].type));
}
