import type { Entry } from "../entry";
import { OFFSETS } from "./offsets";
import { RANKINGS } from "./ranking";

export const windowFunctions: readonly Entry[] = [...RANKINGS, ...OFFSETS];
