import type { JobEvent } from "../../core/ports/backend";
import { isText } from "../../core/vectors/flat";
import { Footprint } from "../../core/vectors/footprint";
import { TextInterner } from "../../core/vectors/keys/text-interners";
import type { Steps } from "../../core/vectors/steps";
import type { Batch, Vector } from "../../core/vectors/vector";
import type { Reservation } from "./memory";
import type { Run } from "./run";

/** Beyond this, a query that wants only a few rows would wait too long for a merge. */
const MOST_MERGED_BYTES = 2 ** 28;

/** The rows of one cache. */
export class CachedTable {
  readonly rows: number;
  /** While a query reads it, dropping it would free nothing. */
  readonly readers = new Set<Run>();
  private released = false;

  /** `warnings` is what the reading said, which holds for as long as its rows are used. */
  constructor(
    public batches: readonly Batch[],
    readonly reservation: Reservation,
    readonly warnings: readonly JobEvent[],
  ) {
    this.rows = batches.reduce((sum, batch) => sum + batch.length, 0);
  }

  release(): void {
    this.released = true;
    this.reservation.release();
  }

  /**
   * Each reader has its own dictionary for a column, so a query that groups by it must find their equal entries, which
   * takes longer than the counting. This does so once, if there is room, and keeps the one dictionary in their place.
   */
  async mergeDictionaries(column: number, run: Run): Promise<void> {
    const vectors = this.batches.map(({ columns }) => columns[column]);
    const dictionaries = [...new Set(vectors.filter(isText).map(({ dictionary }) => dictionary))];
    const textBytes = dictionaries.reduce((sum, { byteLength }) => sum + byteLength, 0);
    const isMerged = dictionaries.length <= 1 && dictionaries.every(({ isDistinct }) => isDistinct);
    if (isMerged || textBytes > MOST_MERGED_BYTES) return;
    const room = run.reserve("cache");
    if (!room.tryResize(3 * textBytes + 4 * this.rows)) return;
    const merged = await run.perform(recoded(vectors));
    room.release();
    const batches = this.batches.map((batch, i) => ({ ...batch, columns: batch.columns.with(column, merged[i]) }));
    const footprint = new Footprint();
    for (const batch of batches) footprint.add(batch);
    if (!this.released && this.reservation.tryResize(footprint.bytes)) this.batches = batches;
  }
}

function* recoded(vectors: readonly Vector[]): Steps<Vector[]> {
  const interner = new TextInterner();
  const merged: Vector[] = [];
  for (const vector of vectors) {
    merged.push(interner.recode(vector));
    yield;
  }
  interner.dictionary.trim();
  return merged;
}
