import { BOOLEAN, DATE, type DataType, STRING, TIMESTAMP } from "../../../core/plan/types";
import { CURRENCY, NumberRange } from "./numbers";
import { isMissing, type Spelling } from "./spellings";

export type Sighting = Readonly<{ line: number; text: string }>;

/** How well one spelling has done on a column. */
export type Trial = {
  readonly spelling: Spelling;
  readonly range: NumberRange;
  hasTimes: boolean;
  misses: number;
  firstMiss?: Sighting;
};

/** A spelling that has missed more values than this is given up. Until then, the misses may be strays worth a note. */
const MOST_STRAYS = 3;

/** What one file's column could be, given all of its values. */
export class ColumnProfile {
  trials: Trial[];
  /** How many cells were not empty, and how many of those hold more than a mark for a missing value. */
  filled = 0;
  count = 0;
  first: Sighting | undefined;
  /** For each family, the first value that its spellings read differently. */
  readonly disputes = new Map<Spelling["family"], Sighting>();
  private currency: string | undefined;

  constructor(spellings: readonly Spelling[]) {
    this.trials = spellings.map((spelling) => ({ spelling, range: new NumberRange(), hasTimes: false, misses: 0 }));
  }

  add(text: string, line: number): void {
    this.filled++;
    if (this.trials.length === 0 || text === "" || isMissing(text)) return;
    this.count++;
    this.first ??= { line, text };
    let [lastFamily, lastPlain, isAnyOut] = ["", "", false];
    for (const trial of this.trials) {
      const { family } = trial.spelling;
      const plain = trial.spelling.plain(text);
      if (plain === null || (family === "number" && plain !== text && !this.hasSameCurrency(text))) {
        trial.firstMiss ??= { line, text };
        isAnyOut = ++trial.misses > MOST_STRAYS || isAnyOut;
        continue;
      }
      if (family === "number") trial.range.add(plain);
      else if (plain.includes(":")) trial.hasTimes = true;
      if (family === lastFamily && plain !== lastPlain && !this.disputes.has(family)) {
        this.disputes.set(family, { line, text });
      }
      [lastFamily, lastPlain] = [family, plain];
    }
    if (isAnyOut) this.trials = this.trials.filter(({ misses }) => misses <= MOST_STRAYS);
  }

  /** The spellings, all of one family, that read every value. */
  get fits(): Trial[] {
    const fits = this.count === 0 ? [] : this.trials.filter(({ misses }) => misses === 0);
    return fits.filter(({ spelling }) => spelling.family === fits[0].spelling.family);
  }

  /** Dollars and euros must not be added up. */
  private hasSameCurrency(text: string): boolean {
    const sign = CURRENCY.exec(text)?.[0];
    this.currency ??= sign;
    return sign === undefined || sign === this.currency;
  }
}

/** The type of a column, given how each file that has values in it spells them. Undefined stands for text. */
export function typeOf(trials: readonly (Trial | undefined)[]): DataType {
  const family = trials[0]?.spelling.family;
  if (family === undefined || trials.some((trial) => trial?.spelling.family !== family)) return STRING;
  if (family === "boolean") return BOOLEAN;
  if (family === "date") return trials.some((trial) => trial?.hasTimes) ? TIMESTAMP : DATE;
  const range = new NumberRange();
  for (const trial of trials) if (trial) range.addAll(trial.range);
  return range.type ?? STRING;
}
