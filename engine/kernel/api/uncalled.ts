import { BlimpError } from "../../core/plan/errors";

/** For each method of the API, how a call of it is written. */
const calls = new WeakMap<object, string>();

/** The actions whose result is wanted, so that their call needs `await`. */
const GIVES_RESULT =
  /^(count\w*|collect\w*|take\w*|first|head|tail|top|columns|dtypes|schema|isEmpty|stats|sum|mean|min|max|stdev|variance)$/;

/** How to call `value`, if it is a method of the API. Scala leaves out empty brackets, and PySpark those of `columns`. */
export const callOf = (value: unknown): string | undefined => calls.get(value as object);

export function missingCall(method: unknown): BlimpError {
  return new BlimpError({
    code: "MISSING_CALL",
    message: `${(method as () => unknown).name} is a method, which was used as if it were its result.`,
    hint: `Call it: ${callOf(method)}.`,
  });
}

/** Makes it an error to use a method of this class as a value, which would otherwise give Blimp's own source. */
export function requireCalls(prototype: object, owner: string): object[] {
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  const methods = members.filter(([name, { value }]) => typeof value === "function" && name !== "constructor");
  return methods.map(([name, { value: method }]) => {
    const isAction = (owner === "DataFrame" || owner === "RDD") && GIVES_RESULT.test(name);
    calls.set(method, `${isAction ? "await " : ""}….${name}()`);
    const refuse = () => {
      throw missingCall(method);
    };
    for (const key of [Symbol.toPrimitive, Symbol.iterator]) Object.defineProperty(method, key, { value: refuse });
    return method;
  });
}
