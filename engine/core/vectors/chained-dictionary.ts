import type { Value } from "../plan/values";
import type { Dictionary } from "./vector";

/** Several dictionaries as one, with nothing copied: the codes of each follow those of the one before. */
export class ChainedDictionary implements Dictionary {
  readonly size: number;
  readonly byteLength = 0;
  /** The code of each part's first entry. */
  readonly starts: readonly number[];

  constructor(readonly sources: readonly Dictionary[]) {
    let size = 0;
    this.starts = sources.map((part) => {
      size += part.size;
      return size - part.size;
    });
    this.size = size;
  }

  get(code: number): Value {
    const { starts } = this;
    let low = 0;
    for (let high = starts.length - 1; low < high; ) {
      const middle = (low + high + 1) >>> 1;
      if (starts[middle] <= code) low = middle;
      else high = middle - 1;
    }
    return this.sources[low].get(code - starts[low]);
  }
}
