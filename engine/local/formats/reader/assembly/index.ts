// The fast path: follows a format's steps over whole lines, and stops at the first line that it declines.
// This is AssemblyScript. `npm run generate` compiles it to WebAssembly.
import { Extent, Mode } from "../opcodes";
import {
  BACKSLASH,
  BOM_START,
  COLON,
  COMMA,
  CR,
  ESCAPE,
  find,
  findEither,
  HASH,
  isUtf8,
  LF,
  QUOTE,
  SPACE,
  TAB,
} from "./ascii";
import { Column, flush, PADDING, putText, sameBytes } from "./columns";
import { LONGEST_LINE, putField, Step } from "./fields";
import { readTime } from "./time";

export {
  cellsOf,
  entryBytesOf,
  entryCountOf,
  entryEndsOf,
  fillWithNulls,
  forgetEntries,
  intern,
  internAll,
  isUniform,
  newColumn,
} from "./columns";

export { narrowCodes, narrowNumbers, survey } from "./narrow";

export function allocate(size: usize): usize {
  return heap.alloc(size + PADDING);
}

export function release(block: usize): void {
  heap.free(block);
}

let first: Step | null = null;
let last: Step | null = null;
let mode = 0;
let raw: Column | null = null;
let lineNumbers: usize = 0;

/** Begins a program with no steps, which declines every line. `rawColumn` is for the text of each row's line. */
export function beginProgram(flags: i32, rawColumn: Column | null, lineCells: usize): void {
  while (first) {
    const step = first!;
    first = step.next;
    heap.free(step.separator);
    heap.free(changetype<usize>(step));
  }
  last = null;
  mode = flags;
  raw = rawColumn;
  lineNumbers = lineCells;
}

export function addStep(
  extent: i32,
  action: i32,
  column: Column | null,
  second: Column | null,
  third: Column | null,
  perSecond: f64,
  separator: usize,
  separatorLength: u32,
  endingLength: i32,
): void {
  const step = changetype<Step>(heap.alloc(offsetof<Step>()));
  step.extent = extent;
  step.action = action;
  step.column = column;
  step.second = second;
  step.third = third;
  step.perSecond = perSecond;
  step.separator = separator;
  step.separatorLength = separatorLength;
  step.endingLength = endingLength;
  step.next = null;
  if (last) last!.next = step;
  else first = step;
  last = step;
}

/** Where `scan` leaves four numbers: the next row, the next line, its offset, and its end if it was declined (else 0). */
const CURSOR = memory.data(16, 16);

export function cursor(): usize {
  return CURSOR;
}

/** Reads the lines that begin in `[from, until)`, until there are `rowLimit` rows. Each line must end with an LF. */
export function scan(from: usize, until: usize, firstRow: u32, rowLimit: u32, firstLine: u32): void {
  let start = from;
  let row = firstRow;
  let declinedEnd: usize = 0;
  for (; start < until && row < rowLimit; row++) {
    const lineEnd = endOfLine(start);
    if (!readLine(row, start, lineEnd)) {
      declinedEnd = lineEnd;
      break;
    }
    store<u32>(lineNumbers + row * 4, firstLine + row - firstRow);
    start = lineEnd + 1;
  }
  for (let step = first; step; step = step!.next) {
    flush(step.column);
    flush(step.second);
    flush(step.third);
  }
  v128.store(CURSOR, i32x4(row, firstLine + row - firstRow, <i32>start, <i32>declinedEnd));
}

/** Whether the last `endOfLine` may have passed an escape, or a byte that is not ASCII. */
let mayBeOdd = false;

function endOfLine(start: usize): usize {
  const lineFeeds = i8x16.splat(LF);
  const escapes = i8x16.splat(ESCAPE);
  let seen = i8x16.splat(0);
  for (let at = start; ; at += 32) {
    const low = v128.load(at);
    const high = v128.load(at, 16);
    seen = v128.or(seen, v128.or(low, high));
    seen = v128.or(seen, v128.or(i8x16.eq(low, escapes), i8x16.eq(high, escapes)));
    const found = i8x16.bitmask(i8x16.eq(low, lineFeeds)) | (i8x16.bitmask(i8x16.eq(high, lineFeeds)) << 16);
    if (!found) continue;
    mayBeOdd = i8x16.bitmask(seen) !== 0;
    return at + ctz(found);
  }
  return unreachable();
}

function readLine(row: u32, start: usize, lineEnd: usize): bool {
  const opening = load<u8>(start);
  if (opening === 0 || opening === BOM_START || lineEnd - start > LONGEST_LINE) return false;
  // Bad bytes must first be mended, so that texts which read the same have the same code.
  if (mayBeOdd && !isUtf8(start, lineEnd)) return false;
  const textEnd = lineEnd > start && load<u8>(lineEnd - 1) === CR ? lineEnd - 1 : lineEnd;
  if (!(mode & Mode.EveryLine)) {
    // The careful path knows blank lines, directives and colour codes, and trims more than spaces.
    if (opening <= SPACE || opening === HASH) return false;
    if (mayBeOdd && find(start, textEnd, ESCAPE) < textEnd) return false;
    let end = textEnd;
    while (load<u8>(end - 1) === SPACE) end--;
    if (load<u8>(end - 1) < SPACE || !readFields(row, start, end)) return false;
  }
  putText(raw, row, start, textEnd);
  return true;
}

function readFields(row: u32, lineStart: usize, end: usize): bool {
  let start = lineStart;
  for (let next = first; next; next = next!.next) {
    const step: Step = next;
    const quotes: usize = step.extent === Extent.MaybeQuoted && load<u8>(start) === QUOTE ? 1 : 0;
    const valueEnd = endOfField(step, quotes ? Extent.Quoted : step.extent, start + quotes, end);
    const after = valueEnd + quotes;
    if (!valueEnd || after > end) return false;
    const isLast = <i32>(end - after) === step.endingLength;
    const length = isLast ? <u32>step.endingLength : step.separatorLength;
    if (after + length > end || !sameBytes(after, step.separator, length)) return false;
    if (step.extent !== Extent.Nothing && !putField(step, row, start + quotes, valueEnd)) return false;
    if (step.extent === Extent.Peek) continue;
    if (isLast) return true;
    start = after + length;
  }
  return false;
}

/** Gives 0 to decline. */
function endOfField(step: Step, extent: Extent, start: usize, end: usize): usize {
  switch (extent) {
    case Extent.Nothing:
      return start;
    case Extent.Line:
      return end;
    case Extent.Time:
      return readTime(start, (mode & Mode.Utc) !== 0);
    case Extent.Quoted: {
      let at = findEither(start, end, QUOTE, BACKSLASH);
      while (at < end && load<u8>(at) === BACKSLASH) at = findEither(at + 2, end, QUOTE, BACKSLASH);
      return at < end ? at : 0;
    }
    case Extent.Peek:
    case Extent.Unescaped:
      return findEither(start, end, load<u8>(step.separator), BACKSLASH);
    case Extent.Separator: {
      const opening = load<u8>(step.separator);
      for (let at = find(start, end, opening); at + step.separatorLength <= end; at = find(at + 1, end, opening)) {
        if (sameBytes(at, step.separator, step.separatorLength)) return at;
      }
      return step.endingLength >= 0 && end - start >= <usize>step.endingLength ? end - step.endingLength : 0;
    }
    case Extent.MaybeQuoted:
      return find(start, end, step.separatorLength > 0 && load<u8>(step.separator) === TAB ? TAB : SPACE);
    default: {
      let at = find(start, end, SPACE);
      while (extent === Extent.List && at < end && continuesList(start, at, end)) at = find(at + 1, end, SPACE);
      return at;
    }
  }
}

/** Whether a space is in ", " or " : ". */
function continuesList(start: usize, space: usize, end: usize): bool {
  if (space === start) return false;
  const before = load<u8>(space - 1);
  if (before === COMMA || (space + 2 < end && load<u8>(space, 1) === COLON && load<u8>(space, 2) === SPACE))
    return true;
  return before === COLON && space - start > 2 && load<u8>(space - 2) === SPACE;
}
