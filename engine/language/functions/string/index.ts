import type { Entry } from "../entry";
import { encodingFunctions } from "./encoding";
import { formatNumberFunction } from "./format-number";
import { formatStringFunctions } from "./format-string";
import { luhnCheck } from "./luhn";
import { picturedFunctions } from "./pictured";
import { rewriteFunctions } from "./rewrite";
import { searchFunctions } from "./search";
import { sliceFunctions } from "./slices";
import { toBinaryFunctions } from "./to-binary";
import { utf8Functions } from "./utf8";

export const stringFunctions: readonly Entry[] = [
  ...searchFunctions,
  ...sliceFunctions,
  ...rewriteFunctions,
  formatNumberFunction,
  ...picturedFunctions,
  ...formatStringFunctions,
  ...encodingFunctions,
  ...toBinaryFunctions,
  ...utf8Functions,
  luhnCheck,
];
