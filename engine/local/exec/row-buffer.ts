import type { DataType } from "../../core/plan/types";
import { concatSteps } from "../../core/vectors/concat";
import type { Steps } from "../../core/vectors/steps";
import type { Batch, Vector } from "../../core/vectors/vector";
import { compactor } from "./compact";
import { Keeper } from "./keeper";
import type { Reservation } from "./memory";

/** Holds the batches of an operator that needs all its rows at once, within the memory budget. */
export class RowBuffer {
  length = 0;
  private parts: Vector[][];
  private keeper: Keeper;
  private readonly compact: (batch: Batch) => Batch;

  /** `workingBytes` is what the operator will need for each row besides. It is counted now, so as to refuse early. */
  constructor(
    private readonly types: readonly DataType[],
    private readonly reservation: Reservation,
    private readonly workingBytes: number,
  ) {
    this.parts = types.map(() => []);
    this.compact = compactor(types);
    this.keeper = new Keeper(reservation.limit, this.compact);
  }

  get byteLength(): number {
    return this.keeper.bytes + this.length * this.workingBytes;
  }

  add(batch: Batch): void {
    const compacted = this.keeper.add(batch);
    this.length += batch.length;
    this.reservation.resize(this.byteLength);
    for (const [i, vector] of compacted.columns.entries()) this.parts[i].push(vector);
  }

  /** Gives all the rows as one batch, and forgets them. Each column's parts can go as soon as it is copied. */
  *drain(): Steps<Batch> {
    const { length } = this;
    const columns: Vector[] = [];
    for (const [i, type] of this.types.entries()) columns.push(yield* concatSteps(type, this.parts[i].splice(0)));
    this.length = 0;
    this.keeper = new Keeper(this.reservation.limit, this.compact);
    return { length, columns };
  }
}
