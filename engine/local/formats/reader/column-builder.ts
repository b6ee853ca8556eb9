import type { Codes } from "../../../core/vectors/vector";
import type { Storage } from "./parser";
import { type ColumnSpec, type Entries, RAW, type SliceColumn } from "./protocol";
import type { Pointer, Scanner } from "./scanner";

/** Past this, looking entries up costs more than it saves, and a scan that keeps no rows should not grow for ever. */
const MOST_ENTRIES = 1 << 20;
const NUMBER = /^[+-]?\d+(\.\d+)?(e[+-]?\d+)?$/i;

/** Whether text is a number, and not so long a whole one that a double would round it. */
export const isExactNumber = (text: string) =>
  NUMBER.test(text) && (!/^-?\d{16,}$/.test(text) || Number.isSafeInteger(Number(text)));

/** One column of the batch that is being read. Its cells and its dictionary lie in the scanner's memory. */
export class ColumnBuilder {
  readonly pointer: Pointer;
  readonly storage: Storage;
  readonly isText: boolean;
  private readonly cells: Pointer;
  private readonly repeats: boolean;
  private isAfresh = true;
  private sentEntries = 0;
  private sentBytes = 0;
  private lastText: string | undefined;
  private lastCode = 0;

  constructor(
    private readonly scanner: Scanner,
    { name, storage }: ColumnSpec,
    capacity: number,
    private readonly mostBytes: number,
  ) {
    this.storage = storage;
    this.isText = storage === "text" || storage === "timeText";
    this.repeats = name !== RAW;
    this.pointer = scanner.wasm.newColumn(capacity, this.isText, this.repeats);
    this.cells = scanner.wasm.cellsOf(this.pointer);
    scanner.wasm.fillWithNulls(this.pointer, capacity);
  }

  set(row: number, value: string | number | null): void {
    if (this.isText) {
      const code = value === null ? 0 : this.codeOf(String(value));
      this.scanner.views.words[(this.cells >>> 2) + row] = code;
      return;
    }
    const number =
      typeof value === "number" ? value : value !== null && isExactNumber(value) ? Number(value) : Number.NaN;
    const fits = this.storage === "double" || Number.isSafeInteger(number);
    this.scanner.views.doubles[(this.cells >>> 3) + row] = fits ? number : Number.NaN;
  }

  /** A view of a column of numbers, in which NaN is null. */
  numbers(rows: number): Float64Array {
    return this.scanner.views.doubles.subarray(this.cells >>> 3, (this.cells >>> 3) + rows);
  }

  survey(rows: number): { least: number; most: number; nullCount: number } {
    const found = this.scanner.wasm.survey(this.pointer, rows) >>> 3;
    const [least, most, nullCount] = this.scanner.views.doubles.subarray(found, found + 3);
    return { least, most, nullCount };
  }

  /** Copies the rows out, in the least room that will hold them. */
  take(rows: number): SliceColumn {
    const isUniform = this.scanner.wasm.isUniform(this.pointer, rows) !== 0;
    if (this.isText) {
      const codes = isUniform ? this.scanner.views.words[this.cells >>> 2] : this.takeCodes(rows);
      return { codes, entries: this.takeEntries() };
    }
    const [first] = this.numbers(1);
    return isUniform ? { values: Number.isNaN(first) ? null : first, nulls: null } : this.takeNumbers(rows);
  }

  clear(rows: number): void {
    this.scanner.wasm.fillWithNulls(this.pointer, rows);
  }

  private codeOf(text: string): number {
    if (text !== this.lastText) [this.lastText, this.lastCode] = [text, this.scanner.intern(this.pointer, text)];
    return this.lastCode;
  }

  private takeCodes(rows: number): Codes {
    const count = this.scanner.wasm.entryCountOf(this.pointer);
    if (this.storage === "timeText" || count > 0xffff) {
      return this.scanner.views.words.slice(this.cells >>> 2, (this.cells >>> 2) + rows);
    }
    const narrow = (width: number) => this.narrowed("narrowCodes", rows, width);
    return count > 0xff ? new Uint16Array(narrow(2)) : new Uint8Array(narrow(1));
  }

  private takeNumbers(rows: number): SliceColumn {
    const { least, most, nullCount } = this.survey(rows);
    const numbers = this.numbers(rows);
    const nulls = nullCount === 0 ? null : new Uint8Array(rows);
    if (nulls) for (let row = 0; row < rows; row++) if (Number.isNaN(numbers[row])) nulls[row] = 1;
    const size = this.storage === "integer" ? Math.max(-least, most) : Infinity;
    if (size >= 2 ** 31) return { values: numbers.slice(), nulls };
    const narrow = (width: number) => this.narrowed("narrowNumbers", rows, width);
    return { values: size < 2 ** 15 ? new Int16Array(narrow(2)) : new Int32Array(narrow(4)), nulls };
  }

  private narrowed(how: "narrowCodes" | "narrowNumbers", rows: number, width: number): ArrayBuffer {
    const target = this.scanner.area("scratch", rows * width);
    this.scanner.wasm[how](this.pointer, rows, width, target);
    return this.scanner.views.bytes.slice(target, target + rows * width).buffer;
  }

  private takeEntries(): Entries {
    const { bytes, ends } = this.scanner.entriesAfter(this.pointer, this.sentEntries);
    const entries = { afresh: this.isAfresh, bytes: bytes.slice(), ends };
    this.sentEntries += ends.length;
    this.sentBytes += bytes.length;
    this.isAfresh = !this.repeats || this.sentEntries > MOST_ENTRIES || this.sentBytes > this.mostBytes;
    if (this.isAfresh) {
      this.scanner.wasm.forgetEntries(this.pointer);
      [this.sentEntries, this.sentBytes, this.lastText] = [0, 0, undefined];
    }
    return entries;
  }
}
