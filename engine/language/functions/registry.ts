import { aggregateFunctions } from "./aggregate";
import { conversionFunctions } from "./cast";
import { arrayFunctions, mapFunctions } from "./collection";
import { conditionalFunctions } from "./conditional";
import { csvFunctions } from "./csv";
import { datetimeFunctions } from "./datetime";
import type { Entry } from "./entry";
import { generatorFunctions } from "./generator";
import { hashFunctions } from "./hash";
import { jsonFunctions } from "./json";
import { lambdaFunctions } from "./lambda";
import { logFunctions } from "./log";
import { mathFunctions } from "./math";
import { operators } from "./operator";
import { regexFunctions } from "./regex";
import { stringFunctions } from "./string";
import { urlFunctions } from "./url";
import { windowFunctions } from "./window";

export type FunctionGroup = Readonly<{ title: string; entries: readonly Entry[] }>;

/** Every function, in the order of the reference page. */
export const FUNCTION_GROUPS: readonly FunctionGroup[] = [
  { title: "Operators", entries: operators },
  { title: "Aggregate", entries: aggregateFunctions },
  { title: "Window", entries: windowFunctions },
  { title: "Conditional and null", entries: conditionalFunctions },
  { title: "Conversion", entries: conversionFunctions },
  { title: "Date and time", entries: datetimeFunctions },
  { title: "Maths and bits", entries: mathFunctions },
  { title: "String", entries: stringFunctions },
  { title: "Regex", entries: regexFunctions },
  { title: "URL", entries: urlFunctions },
  { title: "JSON and CSV", entries: [...jsonFunctions, ...csvFunctions] },
  { title: "Hash", entries: hashFunctions },
  { title: "Array", entries: arrayFunctions },
  { title: "Map and struct", entries: mapFunctions },
  { title: "Higher-order", entries: lambdaFunctions },
  { title: "Generator", entries: generatorFunctions },
  { title: "Logs", entries: logFunctions },
];

const byName = new Map<string, Entry>();
for (const entry of FUNCTION_GROUPS.flatMap((group) => group.entries)) {
  for (const name of [entry.name, ...(entry.aliases ?? [])]) byName.set(name.toLowerCase(), entry);
}

/** By name or alias, in any case. */
export const findFunction = (name: string): Entry | undefined => byName.get(name.toLowerCase());

/** The entry behind a name that the analyzer has already resolved. */
export function entryOf<Kind extends Entry["kind"]>(name: string, kind: Kind): Extract<Entry, { kind: Kind }> {
  const entry = findFunction(name);
  if (entry?.kind !== kind) throw new Error(`"${name}" is not a function of the kind "${kind}".`);
  return entry as Extract<Entry, { kind: Kind }>;
}
