import { BATCH_ROWS } from "../../../core/vectors/vector";
import { decodeLine, LF } from "../files/lines";
import { ColumnBuilder } from "./column-builder";
import { Action, Extent } from "./opcodes";
import type { Cells, LineParser, Program, Step, Verdict } from "./parser";
import { type ColumnSpec, INSTANT, MARK_BYTES, RAW, type SliceBatch, type SliceResult } from "./protocol";
import type { PlacedBlock } from "./range-blocks";
import type { Pointer, Scanner } from "./scanner";

export const OVERLONG = "The line is over 1 MB long";

/** What one reader may hold for one scan, in cells and in dictionary text. */
const MOST_CELLS = 4 << 20;
const MOST_TEXT_BYTES = 384 << 20;
const MOST_COLUMN_BYTES = 64 << 20;

/** What has been found in a slice so far. */
type Slice = {
  lines: number;
  batches: SliceBatch[];
  skipped: number;
  rejected: SliceResult["rejected"];
  span: [number, number];
  marks: [number, number][];
};

/** Turns blocks of lines into batches: by the WebAssembly scanner where it can, and by a `LineParser` where not. */
export class SliceParser implements Cells {
  private readonly capacity: number;
  private readonly builders = new Map<string, ColumnBuilder>();
  /** Read whether or not it is asked for, since a file's span of time comes from any scan. */
  private readonly instants: ColumnBuilder;
  private readonly lineNumbers: Pointer;
  private program: Program | undefined;
  private row = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly columns: readonly ColumnSpec[],
    private readonly withLineNumbers: boolean,
  ) {
    this.capacity = Math.min(BATCH_ROWS, Math.floor(MOST_CELLS / (columns.length + 1)));
    const mostBytes = Math.min(MOST_COLUMN_BYTES, MOST_TEXT_BYTES / (columns.length + 1));
    const build = (column: ColumnSpec) => new ColumnBuilder(scanner, column, this.capacity, mostBytes);
    for (const column of columns) this.builders.set(column.name, build(column));
    this.instants = this.builders.get(INSTANT) ?? build({ name: INSTANT, storage: "integer" });
    this.builders.set(INSTANT, this.instants);
    this.lineNumbers = scanner.wasm.allocate(this.capacity * 4);
  }

  set(column: string, value: string | number | null): void {
    this.builders.get(column)?.set(this.row, value);
  }

  async parse(blocks: AsyncIterable<PlacedBlock> | Iterable<PlacedBlock>, parser: LineParser): Promise<SliceResult> {
    const slice: Slice = {
      lines: 0,
      batches: [],
      skipped: 0,
      rejected: { lines: [], reasons: [], texts: [] },
      span: [Infinity, -Infinity],
      marks: [],
    };
    for await (const block of blocks) this.parseBlock(block, parser, slice);
    if (this.row > 0) slice.batches.push(this.takeBatch(slice.span));
    const { lines, ...found } = slice;
    const rows = lines - slice.skipped - slice.rejected.lines.length;
    return {
      ...found,
      rows,
      state: parser.state,
      usesZone: parser.usesZone ?? true,
      omissions: parser.takeOmissions?.(),
    };
  }

  private parseBlock({ block, offset }: PlacedBlock, parser: LineParser, slice: Slice): void {
    const { scanner } = this;
    const start = scanner.area("input", block.length + 1);
    scanner.views.bytes.set(block, start);
    scanner.views.bytes[start + block.length] = LF;
    const end = start + block.length;
    const cursor = scanner.wasm.cursor() >>> 2;
    for (let at = start, nextMark = start; at < end; ) {
      if (at >= nextMark) {
        slice.marks.push([slice.lines, offset + at - start]);
        nextMark = Math.min(end, at + MARK_BYTES);
      }
      if (parser.program !== this.program) this.load(parser.program);
      scanner.wasm.scan(at, nextMark, this.row, this.capacity, slice.lines);
      const { words } = scanner.views;
      this.row = words[cursor];
      slice.lines = words[cursor + 1];
      at = words[cursor + 2];
      const declinedEnd = words[cursor + 3];
      if (declinedEnd) {
        this.parseCarefully(block.subarray(at - start, declinedEnd - start), declinedEnd === end, parser, slice);
        at = declinedEnd + 1;
      }
      if (this.row === this.capacity) slice.batches.push(this.takeBatch(slice.span));
    }
  }

  private parseCarefully(bytes: Uint8Array, isUnfinished: boolean, parser: LineParser, slice: Slice): void {
    const { text, isOverlong } = decodeLine(bytes);
    const line = slice.lines++;
    for (const builder of this.builders.values()) builder.set(this.row, null);
    const verdict: Verdict = isOverlong ? { reason: OVERLONG } : parser.parse(text, this, isUnfinished);
    if (verdict === "row") {
      this.set(RAW, text);
      this.scanner.views.words[(this.lineNumbers >>> 2) + this.row++] = line;
    } else if (verdict === "skipped") {
      slice.skipped++;
    } else {
      slice.rejected.lines.push(line);
      slice.rejected.reasons.push(verdict.reason);
      slice.rejected.texts.push(text);
    }
  }

  private takeBatch(span: [number, number]): SliceBatch {
    const length = this.row;
    const { least, most } = this.instants.survey(length);
    span[0] = Math.min(span[0], least);
    span[1] = Math.max(span[1], most);
    const columns = this.columns.map(({ name }) => (this.builders.get(name) as ColumnBuilder).take(length));
    const firstLine = this.lineNumbers >>> 2;
    const lineNumbers = this.withLineNumbers
      ? this.scanner.views.words.slice(firstLine, firstLine + length)
      : undefined;
    let instants: Float64Array | undefined;
    if (this.columns.some(({ storage }) => storage === "timeText")) {
      // Shared with the column of instants, where there is one.
      const taken = columns[this.columns.findIndex(({ name }) => name === INSTANT)];
      const values = taken && "values" in taken ? taken.values : null;
      instants = values instanceof Float64Array ? values : this.instants.numbers(length).slice();
    }
    for (const builder of this.builders.values()) builder.clear(length);
    this.row = 0;
    return { length, columns, instants, lineNumbers };
  }

  private load(program: Program): void {
    const { scanner } = this;
    const pointerOf = (name: string | undefined) => (name && this.builders.get(name)?.pointer) || 0;
    this.program = program;
    scanner.wasm.beginProgram(program.mode, pointerOf(RAW), this.lineNumbers);
    if (!program.steps.every((step) => this.fitsColumn(step))) return;
    for (const { extent, action, columns, perSecond, separator, ending } of program.steps) {
      const [first, second, third] = [0, 1, 2].map((i) => pointerOf(columns[i]));
      const endingLength = ending === undefined ? -1 : new TextEncoder().encode(ending).length;
      scanner.wasm.addStep(extent, action, first, second, third, perSecond, ...scanner.keep(separator), endingLength);
    }
  }

  /** A directive far into a file can name a field whose column was made for something else. */
  private fitsColumn({ extent, action, columns }: Step): boolean {
    const builder = this.builders.get(columns[0]);
    if (!builder || builder.isText || extent === Extent.Nothing) return true;
    const isWhole = action === Action.Time || (action >= Action.Status && action <= Action.Integer);
    return isWhole || (action >= Action.Number && builder.storage === "double");
  }
}
