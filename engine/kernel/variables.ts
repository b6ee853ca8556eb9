import { BlimpError } from "../core/plan/errors";
import { closest } from "../core/plan/suggest";
import { foreignNameHint } from "../notebook/habits/foreign-names";
import { SIGNATURES } from "./api/generated/signatures";
import type { Store } from "./paragraph-values";

/** The variables of one notebook: its globals, and all that its paragraphs have declared. */
export class Variables implements Store {
  /** Compiled code reads and writes this. A name that it lacks falls through to the trap, so the rest stay fast. */
  readonly scope: Record<string, unknown>;
  readonly #declared = new Set<string>();

  constructor(globals: object) {
    const trap = new Proxy(Object.create(null), {
      get: (_, name) => {
        throw this.#notDefined(String(name));
      },
      set: (_, name, value) => {
        if (!this.#declared.has(String(name))) throw notDeclared(String(name));
        return Reflect.defineProperty(this.scope, name, {
          value,
          writable: true,
          enumerable: true,
          configurable: true,
        });
      },
    });
    this.scope = Object.create(trap, Object.getOwnPropertyDescriptors(globals));
  }

  has(name: string): boolean {
    return Object.hasOwn(this.scope, name);
  }

  get(name: string): unknown {
    return this.scope[name];
  }

  set(name: string, value: unknown): void {
    this.#declared.add(name);
    this.scope[name] = value;
  }

  delete(name: string): void {
    this.#declared.delete(name);
    delete this.scope[name];
  }

  keys(): string[] {
    return Object.keys(this.scope);
  }

  declare(names: Iterable<string>): void {
    for (const name of names) this.#declared.add(name);
  }

  #notDefined(name: string): BlimpError {
    return new BlimpError({ code: "ReferenceError", message: `${name} is not defined.`, hint: this.#hint(name) });
  }

  #hint(name: string): string {
    if (this.#declared.has(name)) return "The code that gives it a value has not run yet, or has failed.";
    const foreign = foreignNameHint(name);
    if (foreign) return foreign;
    if (Object.hasOwn(SIGNATURES, name) || /^(col|lit|expr|when|udf|asc|desc)$/.test(name))
      return `For Spark's function, write F.${name}.`;
    const guess = name.length > 3 ? closest(name, this.keys()) : undefined;
    return guess ? `Try "${guess}".` : "Declare it here, or in a paragraph above this one.";
  }
}

function notDeclared(name: string): BlimpError {
  return new BlimpError({
    code: "ReferenceError",
    message: `${name} is not declared.`,
    hint: `Write let ${name} = ..., or for a keyword argument, a last object: { ${name}: ... }.`,
  });
}
