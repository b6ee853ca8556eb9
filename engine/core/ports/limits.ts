import { BlimpError } from "../plan/errors";
import type { Settings } from "../plan/settings";
import { formatMemory } from "../values/byte-size";
import { BATCH_ROWS } from "../vectors/vector";
import type { JobEvent } from "./backend";

/** The budget for caches, sorts, joins and groups together, as Spark writes sizes: `512m`, `4g`. */
export const MEMORY = "spark.blimp.memory";
/** Cuts batches to at most this many rows, so that small tests cross batch boundaries. */
export const BATCH_ROWS_KEY = "spark.blimp.batchRows";

const DEFAULT_MEMORY = "4g";
const UNITS = ["", "k", "m", "g", "t"];

export function memoryLimitOf(settings: Settings): number {
  const text = settings[MEMORY] ?? DEFAULT_MEMORY;
  const match = /^(\d+(?:\.\d+)?)\s*([kmgt]?)b?$/.exec(text.trim().toLowerCase());
  if (!match) throw invalidSetting(MEMORY, text, "Give a size such as 512m or 4g.");
  return Number(match[1]) * 1024 ** UNITS.indexOf(match[2]);
}

export function batchRowsOf(settings: Settings): number {
  const text = settings[BATCH_ROWS_KEY];
  if (text === undefined) return BATCH_ROWS;
  if (!/^[1-9]\d*$/.test(text)) throw invalidSetting(BATCH_ROWS_KEY, text, "Give a whole number above 0.");
  return Math.min(Number(text), BATCH_ROWS);
}

export const orRaise = (advice: string) => `${advice}; or, if this machine has more to give, raise ${MEMORY}.`;

export const cacheTooLarge = (what: string, budget: number, advice: string): JobEvent => ({
  kind: "warning",
  code: "CACHE_TOO_LARGE",
  message:
    `This ${what} does not fit in the memory budget of ${formatMemory(budget)}, so it is not cached, ` +
    `and each query reads it again. ${advice}`,
});

function invalidSetting(key: string, value: string, hint: string): BlimpError {
  return new BlimpError({ code: "INVALID_CONF_VALUE", message: `"${value}" is not a valid value for ${key}.`, hint });
}
