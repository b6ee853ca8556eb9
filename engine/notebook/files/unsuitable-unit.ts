// Whether the unit that `fields` gives a duration was meant for another log.

import { BlimpError } from "../../core/plan/errors";
import { overlaps } from "../../core/plan/field-overlap";
import { type FieldMeaning, type FieldMeanings, givenFields, oddDuration } from "../../core/plan/log-fields";
import type { Read } from "../../core/plan/plan";
import { type Asking, rowsOf, select } from "./repair";
import { samplesOf } from "./unsuitable-options";

const PER_SECOND: ReadonlyMap<FieldMeaning, number> = new Map([
  ["response_time in s", 1],
  ["response_time in ms", 1e3],
  ["response_time in us", 1e6],
  ["response_time in ns", 1e9],
]);

/** Fewer numbers than this may all be whole by chance. */
const FEWEST_WHOLE = 10;

/** How one file writes the duration that the option names. */
export type Timing = Readonly<{
  /** The seconds that its middle request takes, in the option's unit. */
  typical: number;
  /** Undefined if the numbers are mixed, or too few to tell. */
  numbers?: "whole numbers" | "fractions";
  /** The unit that the reader takes without the option, from the format, the key or the values' size. */
  ownUnit?: FieldMeaning;
  /** Whether the durations are the same in any unit and without the option, as `18ms` is. */
  isNeedless: boolean;
}>;

/** The field that the option names as the duration, its meaning, and the option's other fields. */
function durationOf(read: Read) {
  const entries = Object.entries(givenFields(read));
  const found = entries.find(([, meaning]) => overlaps(meaning, "response_time in s"));
  if (!found) return undefined;
  return { field: found[0], meaning: found[1], others: Object.fromEntries(entries.filter((each) => each !== found)) };
}

/** In rising order. Zero is the same in every unit, so it is left out. There are none if the file does not read. */
async function secondsIn(read: Read, fields: FieldMeanings, asking: Asking): Promise<number[]> {
  const [sample] = samplesOf({ ...read, options: { ...read.options, fields: JSON.stringify(fields) } });
  try {
    const rows = await rowsOf(asking, select(sample, "response_time"));
    const seconds = rows.map(([value]) => Number(value)).filter((value) => value > 0);
    return seconds.sort((a, b) => a - b);
  } catch (error) {
    if (!(error instanceof BlimpError) || error.code === "CANCELLED") throw error;
    return [];
  }
}

const middleOf = (sorted: readonly number[]) => sorted[sorted.length >> 1];
const isNear = (a: number, b: number) => Math.abs(a / b - 1) < 1e-9;

function kindOf(numbers: readonly number[]): Timing["numbers"] {
  const fractions = numbers.filter((number) => !Number.isInteger(number)).length;
  if (fractions * 2 > numbers.length) return "fractions";
  return fractions === 0 && numbers.length >= FEWEST_WHOLE ? "whole numbers" : undefined;
}

/** One for each sampled file that has durations, if the read's `fields` names one. */
export async function timingsOf(read: Read, asking: Asking): Promise<Timing[]> {
  const duration = durationOf(read);
  if (!duration) return [];
  const { field, meaning, others } = duration;
  const timings: Timing[] = [];
  for (const path of read.paths.slice(0, samplesOf(read).length)) {
    const file = { ...read, paths: [path] };
    // Read as seconds, the numbers come as they were logged.
    const logged = await secondsIn(file, { ...others, [field]: "response_time in s" }, asking);
    if (logged.length === 0) continue;
    const middle = middleOf(logged);
    const asMilliseconds = middleOf(await secondsIn(file, { ...others, [field]: "response_time in ms" }, asking));
    const own = middleOf(await secondsIn(file, others, asking));
    if (isNear(middle, asMilliseconds)) {
      timings.push({ typical: middle, isNeedless: isNear(own, middle) });
      continue;
    }
    timings.push({
      typical: middle / (PER_SECOND.get(meaning) ?? 1),
      numbers: kindOf(logged),
      ownUnit: [...PER_SECOND].find(([, perSecond]) => isNear(own, middle / perSecond))?.[0],
      isNeedless: false,
    });
  }
  return timings;
}

const OWN_UNIT = "the new log has a unit of its own";

/** The user chose the unit for the `earlier` files, so nothing that was true of those counts against it. */
function objectionTo(meaning: FieldMeaning, timing: Timing, earlier: readonly Timing[]): string | undefined {
  if (timing.isNeedless) return undefined;
  const taken = oddDuration(timing.typical);
  if (taken && !earlier.some((each) => oddDuration(each.typical) === taken)) return `most requests would take ${taken}`;
  if (earlier.length === 0) return undefined;
  const { ownUnit, numbers } = timing;
  if (ownUnit && ownUnit !== meaning && earlier.every((each) => each.ownUnit !== ownUnit)) return OWN_UNIT;
  const isUnlike = numbers && earlier.every((each) => each.numbers && each.numbers !== numbers);
  return isUnlike ? `the new log has ${numbers} where the old one had ${earlier[0].numbers}` : undefined;
}

/**
 * The duration that should be taken out of `fields`, with the reason and the fields that stay. `earlier` is empty where
 * the old files are not at hand.
 */
export async function unsuitableUnit(read: Read, earlier: readonly Timing[], asking: Asking) {
  const duration = durationOf(read);
  const timings = await timingsOf(read, asking);
  if (!duration || timings.length === 0) return undefined;
  const objections = timings.map((timing) => objectionTo(duration.meaning, timing, earlier));
  const reason = timings.every(({ isNeedless }) => isNeedless) ? OWN_UNIT : objections.find(Boolean);
  return reason ? { ...duration, reason } : undefined;
}
