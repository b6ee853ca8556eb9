import type { Dictionary } from "./vector";

/** Texts of times that can be compared without being written out, which makes parsing them quick. */
export interface ClockDictionary extends Dictionary {
  /** The seconds past the hour of `code`, if its text differs from that of `model` only in `mm:ss` at `at`; or -1. */
  secondsIfSameHour(code: number, model: number, at: number): number;
}

export const isClockDictionary = (dictionary: Dictionary): dictionary is ClockDictionary =>
  "secondsIfSameHour" in dictionary;
