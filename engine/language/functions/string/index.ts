import type { Entry } from "../entry";
import { encodingFunctions } from "./encoding";
import { formatNumberFunction } from "./format-number";
import { formatStringFunctions } from "./format-string";
import { picturedFunctions } from "./pictured";
import { rewriteFunctions } from "./rewrite";
import { searchFunctions } from "./search";
import { sliceFunctions } from "./slices";

export const stringFunctions: readonly Entry[] = [
  ...searchFunctions,
  ...sliceFunctions,
  ...rewriteFunctions,
  formatNumberFunction,
  ...picturedFunctions,
  ...formatStringFunctions,
  ...encodingFunctions,
];
