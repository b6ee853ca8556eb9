import type { Entry } from "../entry";
import { arrayLambdaFunctions } from "./arrays";
import { mapLambdaFunctions } from "./maps";

export const lambdaFunctions: readonly Entry[] = [...arrayLambdaFunctions, ...mapLambdaFunctions];
