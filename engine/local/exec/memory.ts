import { BlimpError } from "../../core/plan/errors";
import { MEMORY, orRaise } from "../../core/ports/limits";
import { formatMemory } from "../../core/values/byte-size";

/** The bytes that one backend holds, in caches and in running queries. */
export class Memory {
  used = 0;

  /** `evict` frees something that can be made again, or gives false if nothing is left. */
  constructor(private readonly evict: () => boolean) {}

  /** Makes room for `bytes` more, and takes them if it can. */
  take(bytes: number, limit: number): boolean {
    while (bytes > 0 && this.used + bytes > limit) if (!this.evict()) return false;
    this.used += bytes;
    return true;
  }
}

const ADVICE = {
  cache: "Cache fewer columns or rows",
  sort: "Add a limit, filter the rows first, or select fewer columns",
  join: "Filter or aggregate one side first, or select fewer of its columns",
  grouping: "Group by something with fewer values, or filter the rows first",
  window: "Filter or aggregate the rows first, or select fewer columns",
};

export type Work = keyof typeof ADVICE;

/** One operator's or one cache's share of the budget. */
export class Reservation {
  bytes = 0;

  constructor(
    private readonly memory: Memory,
    readonly limit: number,
    private readonly work: Work,
  ) {}

  get advice(): string {
    return orRaise(ADVICE[this.work]);
  }

  tryResize(bytes: number): boolean {
    if (!this.memory.take(bytes - this.bytes, this.limit)) return false;
    this.bytes = bytes;
    return true;
  }

  resize(bytes: number): void {
    if (this.tryResize(bytes)) return;
    const others = this.memory.used - this.bytes;
    const shared = others > this.limit / 10 ? `, of which ${formatMemory(others)} is already in use` : "";
    throw new BlimpError({
      code: "MEMORY_LIMIT_EXCEEDED",
      message: `This ${this.work} does not fit in the memory budget of ${formatMemory(this.limit)}${shared}.`,
      hint: this.advice,
    });
  }

  release(): void {
    this.tryResize(0);
  }
}

/** The budget may be set higher than the machine can give. */
export const isFailedAllocation = (error: unknown) =>
  error instanceof RangeError && /allocation|array length|array buffer/i.test(error.message);

export const outOfMemory = () =>
  new BlimpError({
    code: "MEMORY_LIMIT_EXCEEDED",
    message: "This query needs more memory than the machine will give.",
    hint: `Filter the rows first, select fewer columns, or unpersist a cached table. Lower ${MEMORY} to be told sooner.`,
  });
