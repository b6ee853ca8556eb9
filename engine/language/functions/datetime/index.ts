import type { Entry } from "../entry";
import { calendarFunctions } from "./calendar";
import { epochFunctions } from "./epoch";
import { extractFunctions } from "./extract";
import { fieldFunctions } from "./fields";
import { makeFunctions } from "./make";
import { textFunctions } from "./text";
import { windowFunctions } from "./window";

export const datetimeFunctions: readonly Entry[] = [
  ...textFunctions,
  ...fieldFunctions,
  ...extractFunctions,
  ...calendarFunctions,
  ...epochFunctions,
  ...makeFunctions,
  ...windowFunctions,
];
