import { needText, wrongArgument } from "./arguments";

export type OptionValue = string | number | boolean | null | undefined;

/** Keeps an option of a reader or a writer as text, by its lower-case name. Null takes it away. */
export function setOption(options: Map<string, string>, key: string, value: OptionValue): void {
  const name = needText("option()", key).toLowerCase();
  if (value === null || value === undefined) options.delete(name);
  else if (typeof value === "object" || typeof value === "function")
    throw wrongArgument(`The option "${key}"`, "text, a number or a boolean", value);
  else options.set(name, String(value));
}
