import { SCANNER_WASM } from "./generated/scanner-wasm";

/** An address in the scanner's memory. */
export type Pointer = number;

/** What `assembly/index.ts` exports. */
type Exports = Readonly<{
  memory: WebAssembly.Memory;
  allocate(size: number): Pointer;
  release(block: Pointer): void;
  newColumn(rows: number, isText: boolean, repeats: boolean): Pointer;
  cellsOf(column: Pointer): Pointer;
  entryBytesOf(column: Pointer): Pointer;
  entryEndsOf(column: Pointer): Pointer;
  entryCountOf(column: Pointer): number;
  forgetEntries(column: Pointer): void;
  fillWithNulls(column: Pointer, rows: number): void;
  isUniform(column: Pointer, rows: number): number;
  survey(column: Pointer, rows: number): Pointer;
  narrowCodes(column: Pointer, rows: number, width: number, target: Pointer): void;
  narrowNumbers(column: Pointer, rows: number, width: number, target: Pointer): void;
  intern(column: Pointer, start: Pointer, length: number): number;
  internAll(column: Pointer, ends: Pointer, count: number): void;
  beginProgram(mode: number, raw: Pointer, lineNumbers: Pointer): void;
  addStep(
    extent: number,
    action: number,
    column: Pointer,
    second: Pointer,
    third: Pointer,
    perSecond: number,
    separator: Pointer,
    separatorLength: number,
    endingLength: number,
  ): void;
  cursor(): Pointer;
  scan(from: Pointer, until: Pointer, firstRow: number, rowLimit: number, firstLine: number): void;
}>;

type Views = Readonly<{ bytes: Uint8Array; words: Uint32Array; doubles: Float64Array }>;

let compiled: Promise<WebAssembly.Module> | undefined;
const encoder = new TextEncoder();

/** An instance of the WebAssembly scanner. Its memory never shrinks, so each scan has its own. */
export class Scanner {
  private current: Views | undefined;
  private readonly areas = new Map<string, { start: Pointer; size: number }>();

  private constructor(readonly wasm: Exports) {}

  static async create(): Promise<Scanner> {
    compiled ??= WebAssembly.compile(Uint8Array.from(atob(SCANNER_WASM), (char) => char.charCodeAt(0)));
    return new Scanner((await WebAssembly.instantiate(await compiled)).exports as Exports);
  }

  /** Good only until the next call that may allocate: when the memory grows, the old views become empty. */
  get views(): Views {
    if (!this.current?.bytes.length) {
      const { buffer } = this.wasm.memory;
      this.current = {
        bytes: new Uint8Array(buffer),
        words: new Uint32Array(buffer),
        doubles: new Float64Array(buffer),
      };
    }
    return this.current;
  }

  /** Room for `size` bytes, which is used again by the next call with the same purpose. */
  area(purpose: "input" | "scratch", size: number): Pointer {
    const old = this.areas.get(purpose);
    if (old && old.size >= size) return old.start;
    if (old) this.wasm.release(old.start);
    const roomy = size + (size >> 3) + 1024;
    const start = this.wasm.allocate(roomy);
    this.areas.set(purpose, { start, size: roomy });
    return start;
  }

  intern(column: Pointer, text: string): number {
    const start = this.area("scratch", text.length * 3);
    const { written } = encoder.encodeInto(text, this.views.bytes.subarray(start, start + text.length * 3));
    return this.wasm.intern(column, start, written);
  }

  /** A column's entries after the first `skipped`, with their ends. The bytes are a view. */
  entriesAfter(column: Pointer, skipped: number): { bytes: Uint8Array; ends: Uint32Array } {
    const { wasm, views } = this;
    const [firstEnd, firstByte] = [wasm.entryEndsOf(column) >>> 2, wasm.entryBytesOf(column) >>> 0];
    const start = skipped === 0 ? 0 : views.words[firstEnd + skipped - 1];
    const ends = views.words.slice(firstEnd + skipped, firstEnd + wasm.entryCountOf(column));
    for (let i = 0; i < ends.length; i++) ends[i] -= start;
    return { bytes: views.bytes.subarray(firstByte + start, firstByte + start + (ends.at(-1) ?? 0)), ends };
  }

  /** Copies text into memory of its own. */
  keep(text: string): [start: Pointer, length: number] {
    const bytes = encoder.encode(text);
    const start = this.wasm.allocate(bytes.length);
    this.views.bytes.set(bytes, start);
    return [start, bytes.length];
  }
}
