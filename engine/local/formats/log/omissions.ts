// A table's columns are settled from samples of its files. These are the values that later lines had no place for.
import { isExactNumber } from "../reader/column-builder";
import type { Omissions } from "../reader/parser";
import { type Extras, isStandard } from "./columns";
import { isPlaceholder } from "./looks";
import type { Reading } from "./values";

/** Clients choose their headers, so there may be no end of names. */
const MOST_NAMES = 1000;

export class OmissionCounter {
  private counts = new Map<string, number>();

  /** Without `extras`, the columns are not yet known, and nothing is counted. */
  constructor(private readonly extras: Extras | undefined) {}

  addLine(readings: readonly Reading[], texts: readonly (string | undefined)[]): void {
    if (!this.extras) return;
    for (let i = 0; i < readings.length; i++) {
      const text = texts[i];
      const { name, columns } = readings[i];
      // Of the fields that fill no column, only those added to a line without a label hold anything.
      const column = columns[0] ?? (name?.startsWith("extra_") ? name : undefined);
      if (column === undefined || text === undefined || isStandard(column) || isPlaceholder(text)) continue;
      const storage = columns.length > 0 ? this.extras.get(column) : undefined;
      if (storage === undefined || (storage !== "text" && !isExactNumber(text))) this.add(column);
    }
  }

  addFormat(readings: readonly Reading[]): void {
    for (const [column] of readings.map(({ columns }) => columns)) {
      if (column !== undefined && !isStandard(column) && this.extras?.has(column) === false) this.add(column);
    }
  }

  take(): Omissions {
    const { counts } = this;
    this.counts = new Map();
    return counts;
  }

  private add(column: string): void {
    const count = this.counts.get(column) ?? 0;
    if (count > 0 || this.counts.size < MOST_NAMES) this.counts.set(column, count + 1);
  }
}
