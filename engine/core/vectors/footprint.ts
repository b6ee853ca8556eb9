import { sizeOfValue } from "./value-dictionary";
import type { Batch, Dictionary, Vector } from "./vector";

/** Counts the memory that a set of batches keeps alive. What several of them share counts once. */
export class Footprint {
  private readonly buffers = new WeakSet<ArrayBufferLike>();
  private readonly dictionaries = new WeakMap<Dictionary, number>();
  bytes = 0;

  add(batch: Batch): void {
    for (const vector of batch.columns) this.bytes += this.newBytes(vector);
  }

  has(dictionary: Dictionary): boolean {
    return this.dictionaries.has(dictionary);
  }

  private newBytes(vector: Vector): number {
    switch (vector.encoding) {
      case "numbers":
        return this.bufferBytes(vector.values) + (vector.nulls ? this.bufferBytes(vector.nulls) : 0);
      case "booleans":
        return this.bufferBytes(vector.values);
      case "constant":
        return sizeOfValue(vector.value);
      case "values":
        return vector.values.reduce((bytes: number, value) => bytes + sizeOfValue(value), 0);
      case "coded":
        return this.bufferBytes(vector.codes) + this.dictionaryBytes(vector.dictionary);
    }
  }

  private dictionaryBytes(dictionary: Dictionary): number {
    let bytes = dictionary.byteLength - (this.dictionaries.get(dictionary) ?? 0);
    this.dictionaries.set(dictionary, dictionary.byteLength);
    for (const source of dictionary.sources ?? []) {
      bytes += ArrayBuffer.isView(source) ? this.bufferBytes(source) : this.dictionaryBytes(source);
    }
    return bytes;
  }

  private bufferBytes({ buffer }: ArrayBufferView): number {
    if (this.buffers.has(buffer)) return 0;
    this.buffers.add(buffer);
    return buffer.byteLength;
  }
}
