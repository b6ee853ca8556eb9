import type { Batch } from "../../../core/vectors/vector";
import { Keeper } from "../keeper";
import type { Reservation } from "../memory";
import type { Batches, Run } from "../run";

/** An input whose first batches can be read before it is decided what to do with them. */
export class ReadAhead {
  rows = 0;
  ended = false;
  private readonly source: AsyncIterator<Batch>;
  private readonly held: Batch[] = [];
  private readonly keeper: Keeper;
  private readonly reservation: Reservation;

  constructor(input: Batches, run: Run) {
    this.source = input[Symbol.asyncIterator]();
    this.reservation = run.reserve("join");
    this.keeper = new Keeper(run.memoryLimit);
  }

  async readOne(): Promise<void> {
    const next = await this.source.next();
    if (next.done) {
      this.ended = true;
      return;
    }
    this.held.push(this.keeper.add(next.value));
    this.rows += next.value.length;
    this.reservation.resize(this.keeper.bytes);
  }

  /** All the batches, from the first. */
  async *batches(): Batches {
    this.reservation.release();
    for (let batch = this.held.shift(); batch; batch = this.held.shift()) yield batch;
    for (let next = await this.source.next(); !next.done; next = await this.source.next()) yield next.value;
  }

  async close(): Promise<void> {
    await this.source.return?.();
  }
}
