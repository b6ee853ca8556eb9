import type { Entry } from "../entry";
import { buildFunctions } from "./build";
import { compareFunctions } from "./compare";
import { itemFunctions } from "./items";
import { sequence } from "./sequence";

export { mapFunctions } from "./maps";

export const arrayFunctions: readonly Entry[] = [...buildFunctions, sequence, ...itemFunctions, ...compareFunctions];
