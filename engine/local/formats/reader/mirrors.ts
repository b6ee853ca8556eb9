// A reader codes text by dictionaries of its own, and sends their new entries with each batch. A mirror is the
// engine's side of one such dictionary.
import { codedVector } from "../../../core/vectors/build";
import { codesFor, grown, Scratch } from "../../../core/vectors/grow";
import { sequence } from "../../../core/vectors/take";
import { TextDictionary } from "../../../core/vectors/text-dictionary";
import type { CodedVector, Codes } from "../../../core/vectors/vector";
import type { Entries } from "./protocol";
import type { Pointer, Scanner } from "./scanner";

export interface Mirror {
  /** Where the text lies. Only in a `CopyingMirror` are its codes the reader's. */
  readonly dictionary: TextDictionary;
  learn(entries: Entries): void;
  get(code: number): string | null;
  /** May overwrite `codes`. */
  vectorOf(codes: Codes): CodedVector;
}

export class CopyingMirror implements Mirror {
  dictionary = new TextDictionary();

  /** Whole lines come only once for each dictionary, so the first entries are taken over and not copied. */
  learn({ bytes, ends }: Entries): void {
    if (this.dictionary.size === 1) this.dictionary = TextDictionary.of(bytes, ends);
    else this.dictionary.append(bytes, ends);
  }

  get(code: number): string | null {
    return this.dictionary.get(code);
  }

  vectorOf(codes: Codes): CodedVector {
    return codedVector(codes, this.dictionary);
  }
}

/** Turns a reader's codes into those of a dictionary that all the readers share, so that no query need match them. */
export class MergingMirror implements Mirror {
  private codes = new Uint32Array(1);
  private size = 1;

  constructor(private readonly shared: SharedDictionary) {}

  get dictionary(): TextDictionary {
    return this.shared.dictionary;
  }

  learn(entries: Entries): void {
    if (entries.ends.length === 0) return;
    this.codes = grown(this.codes, this.size + entries.ends.length);
    this.codes.set(this.shared.add(entries), this.size);
    this.size += entries.ends.length;
  }

  get(code: number): string | null {
    return this.dictionary.get(this.codes[code]);
  }

  vectorOf(codes: Codes): CodedVector {
    const { dictionary } = this;
    const Narrowest = codesFor(dictionary.size);
    const shared = codes instanceof Narrowest ? codes : new Narrowest(codes.length);
    shared.set(translate(scratch.widen(codes), this.codes));
    return codedVector(shared, dictionary);
  }
}

const scratch = new Scratch();

function translate(codes: Uint32Array, table: Uint32Array): Uint32Array {
  for (let row = 0, { length } = codes; row < length; row++) codes[row] = table[codes[row]];
  return codes;
}

/** What one scan may spend on finding equal entries. */
const MOST_SCANNER_BYTES = 256 << 20;

/** One column's text from all the readers, without repeats for as long as there is room to look for them. */
export class SharedDictionary {
  dictionary = new TextDictionary(true);
  private readonly column: Pointer;

  /** The table that finds its entries lies in the scanner's memory, and so lasts only as long as the scan. */
  constructor(
    private readonly scanner: Scanner,
    private readonly mostScannerBytes = MOST_SCANNER_BYTES,
  ) {
    this.column = scanner.wasm.newColumn(0, true, true);
  }

  /** The code here of each entry. They are good only until the scanner is used again. */
  add(entries: Entries): Uint32Array {
    return this.scanner.views.bytes.length > this.mostScannerBytes ? this.append(entries) : this.merge(entries);
  }

  private merge({ bytes, ends }: Entries): Uint32Array {
    const { scanner, dictionary } = this;
    const start = scanner.area("input", ends.byteLength + bytes.length);
    scanner.views.words.set(ends, start >>> 2);
    scanner.views.bytes.set(bytes, start + ends.byteLength);
    scanner.wasm.internAll(this.column, start, ends.length);
    const added = scanner.entriesAfter(this.column, dictionary.size - 1);
    dictionary.append(added.bytes, added.ends);
    return scanner.views.words.subarray(start >>> 2, (start >>> 2) + ends.length);
  }

  private append({ bytes, ends }: Entries): Uint32Array {
    const { isDistinct, size, offsets, bytes: known } = this.dictionary;
    if (isDistinct) {
      // Earlier batches keep the dictionary that was promised to have no repeats.
      this.dictionary = new TextDictionary();
      this.dictionary.append(known.subarray(0, offsets[size]), offsets.subarray(2, size + 1));
    }
    this.dictionary.append(bytes, ends);
    return sequence(ends.length, size);
  }
}
