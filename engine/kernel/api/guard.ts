import { BlimpError, unsupported } from "../../core/plan/errors";
import { closest } from "../../core/plan/suggest";
import { missingCall, requireCalls } from "./uncalled";

/** Names that libraries and the runtime look for on any object. */
const PROBED = /^(then|toJSON|inspect|asymmetricMatch|nodeType|tagName|hasAttribute|[$@_].*)$/;

/** Makes reading a member that `target` lacks an error. The trap is a prototype, so real members cost nothing more. */
export function guardMembers(target: object, explain: (name: string, receiver: object) => Error): void {
  const base = Object.create(Object.getPrototypeOf(target));
  const trap = new Proxy(base, {
    get(_, name, receiver) {
      if (typeof name === "symbol" || name in base || PROBED.test(name)) return Reflect.get(base, name, receiver);
      throw explain(name, receiver);
    },
  });
  Object.setPrototypeOf(target, trap);
}

/** Guards the methods of a class, so that one without its brackets, as in `df.cache.count()`, says what to write. */
export function guardMethods(prototype: object, owner: string): void {
  for (const method of requireCalls(prototype, owner)) guardMembers(method, () => missingCall(method));
}

/** Members that Spark has and Blimp lacks: the keys are names parted by spaces, the values what to write instead. */
export type Lacking = Readonly<Record<string, string>>;

/** Guards an object of the API, so that a wrong name says what to write. */
export function explainMembers(
  target: object,
  owner: string,
  lacking: Lacking = {},
  otherwise: (name: string) => string | undefined = () => undefined,
): void {
  if (Object.hasOwn(target, "constructor")) guardMethods(target, owner);
  guardMembers(target, (name, receiver) => {
    const known = Object.entries(lacking).find(([names]) => names.split(" ").includes(name));
    if (known) return unsupported(`${owner}.${name}`, known[1]);
    const guess = closest(name, membersOf(receiver));
    const hints = [guess && `Try "${guess}".`, otherwise(name)].filter(Boolean);
    return new BlimpError({
      code: "ATTRIBUTE_NOT_SUPPORTED",
      message: `${owner} has no "${name}".`,
      hint: hints.join(" ") || undefined,
    });
  });
}

function membersOf(object: object): string[] {
  if (object === Object.prototype || object === Function.prototype) return [];
  const own = Object.getOwnPropertyNames(object).filter((name) => name !== "constructor");
  return [...own, ...membersOf(Object.getPrototypeOf(object))];
}
