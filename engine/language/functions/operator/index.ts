import type { Entry } from "../entry";
import { arithmeticOperators } from "./arithmetic";
import { bitwiseOperators } from "./bitwise";
import { comparisonOperators } from "./comparison";
import { logicOperators } from "./logic";
import { shiftOperators } from "./shift";

export const operators: readonly Entry[] = [
  ...arithmeticOperators,
  ...comparisonOperators,
  ...logicOperators,
  ...bitwiseOperators,
  ...shiftOperators,
];
