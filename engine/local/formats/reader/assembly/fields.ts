// What is made of a field once its ends are known. Each function gives false to decline the line, and accepts only
// what `log/values.ts` would read in the same way.
import { Action } from "../opcodes";
import {
  BACKSLASH,
  BRACKET,
  COLON,
  COMMA,
  DASH,
  DOT,
  find,
  isDigit,
  LETTER_A,
  LETTER_Z,
  QUESTION,
  QUOTE,
  SPACE,
  ZERO,
} from "./ascii";
import { Column, flush, PADDING, putText } from "./columns";
import { timeMicros, timeStyle } from "./time";

/** One field of a format, and the separator after it. A column that was not asked for is null. */
@unmanaged
export class Step {
  extent: i32;
  action: i32;
  column: Column | null;
  /** The endpoint and protocol of a request, the sum of durations, or the text of any other field as it was logged. */
  second: Column | null;
  third: Column | null;
  /** Units of a duration in one second. */
  perSecond: f64;
  separator: usize;
  separatorLength: u32;
  /** How much of the separator is left when the line ends after this field; -1 if it may not. */
  endingLength: i32;
  next: Step | null;
}

export const LONGEST_LINE: usize = 1 << 20;

function putNumber(column: Column | null, row: u32, value: f64): void {
  if (column) store<f64>(column.cells + row * 8, value);
}

export function putField(step: Step, row: u32, start: usize, end: usize): bool {
  let textEnd = end;
  switch (step.action) {
    case Action.Text:
      break;
    case Action.Address:
    case Action.VirtualHost:
    case Action.Peer:
    case Action.Host:
      textEnd = nameEnd(step.action, start, end);
      if (!textEnd) return false;
      break;
    case Action.User:
      if (find(start, end, SPACE) < end) return false;
      break;
    case Action.Request:
      return putRequest(step, row, start, end);
    case Action.Path:
      pathStart = start;
      pathEnd = end;
      break;
    case Action.Query:
      return putQuery(step, row, start, end);
    case Action.Time:
      putNumber(step.column, row, timeMicros);
      if (!timeStyle) putText(step.second, row, start, end);
      else if (step.second) store<u32>(step.second!.cells + row * 4, timeStyle);
      return true;
    default:
      return putNumeric(step, row, start, end);
  }
  putText(step.column, row, start, textEnd);
  putText(step.second, row, start, end);
  return true;
}

/** Where an address or host name ends, before any port; 0 to decline. */
function nameEnd(action: Action, start: usize, end: usize): usize {
  if (start === end || load<u8>(start) === BRACKET) return 0;
  let colons = 0;
  for (let at = start; at < end; at += 16) {
    const bytes = v128.load(at);
    const inside = end - at >= 16 ? 0xffff : (1 << (<i32>(end - at))) - 1;
    // As signed bytes, all that is not ASCII is below a space too.
    const blank = v128.or(i8x16.le_s(bytes, i8x16.splat(SPACE)), i8x16.eq(bytes, i8x16.splat(COMMA)));
    const quoting = v128.or(i8x16.eq(bytes, i8x16.splat(QUOTE)), i8x16.eq(bytes, i8x16.splat(BACKSLASH)));
    if (i8x16.bitmask(v128.or(blank, quoting)) & inside) return 0;
    colons += popcnt(i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(COLON))) & inside);
  }
  if (colons === 0) return action === Action.Peer ? 0 : end;
  if (colons > 1 && action !== Action.Peer) return action !== Action.VirtualHost && isIpv6(start, end) ? end : 0;
  let port = end;
  while (port > start && isDigit(port - 1)) port--;
  return port < end && port > start + 1 && load<u8>(port - 1) === COLON ? port - 1 : 0;
}

/** Whether the text is groups of up to four hexadecimal digits, between colons or dots. */
function isIpv6(start: usize, end: usize): bool {
  let digits = 0;
  for (let at = start; at < end; at++) {
    const byte = load<u8>(at);
    if (byte === COLON || byte === DOT) digits = 0;
    else if (++digits > 4 || !(isDigit(at) || <u32>(byte | SPACE) - (LETTER_A | SPACE) < 6)) return false;
  }
  return true;
}

/** " HTTP/", as it lies in memory. */
const HTTP: u64 = 0x2f5054544820;

/** Takes only `METHOD target HTTP/1.1` and `METHOD target HTTP/2`. */
function putRequest(step: Step, row: u32, start: usize, end: usize): bool {
  if (end - start < 12 || !isDigit(end - 1)) return false;
  const protocol = load<u8>(end - 2) === DOT && isDigit(end - 3) ? end - 9 : end - 7;
  if ((load<u64>(protocol) & 0xffffffffffff) !== HTTP) return false;
  let space = start;
  while (load<u8>(space) >= LETTER_A && load<u8>(space) <= LETTER_Z) space++;
  if (space === start || load<u8>(space) !== SPACE || space + 1 >= protocol) return false;
  putText(step.column, row, start, space);
  putText(step.second, row, space + 1, protocol);
  putText(step.third, row, protocol + 1, end);
  return true;
}

// The path of this line, for a query that is logged apart from it, and room to join the two.
let pathStart: usize = 0;
let pathEnd: usize = 0;
let joined: usize = 0;

function putQuery(step: Step, row: u32, start: usize, end: usize): bool {
  if (start === end || (end - start === 1 && load<u8>(start) === DASH)) return true;
  if (load<u8>(start) === QUESTION || find(pathStart, pathEnd, QUESTION) < pathEnd) return false;
  if (!joined) joined = heap.alloc(LONGEST_LINE + PADDING);
  const mark = joined + (pathEnd - pathStart);
  memory.copy(joined, pathStart, pathEnd - pathStart);
  store<u8>(mark, QUESTION);
  memory.copy(mark + 1, start, end - start);
  putText(step.column, row, joined, mark + 1 + (end - start));
  flush(step.column);
  return true;
}

/** Fifteen digits and a power of ten are both exact in a double, so their quotient is correctly rounded. */
const MOST_DIGITS: usize = 15;

function putNumeric(step: Step, row: u32, start: usize, end: usize): bool {
  const action = step.action;
  let value: f64 = action === Action.Size ? 0 : NaN;
  if (end - start !== 1 || load<u8>(start) !== DASH) {
    if (start === end || end - start > (action === Action.Status ? 3 : MOST_DIGITS)) return false;
    let digits: i64 = 0;
    let at = start;
    for (; at < end && isDigit(at); at++) digits = digits * 10 + (load<u8>(at) - ZERO);
    value = <f64>digits;
    if (at < end) {
      if (action < Action.Number || at === start || at + 1 === end || load<u8>(at) !== DOT) return false;
      let scale: f64 = 1;
      for (at++; at < end; at++, scale *= 10) {
        if (!isDigit(at)) return false;
        digits = digits * 10 + (load<u8>(at) - ZERO);
      }
      value = <f64>digits / scale;
    }
  }
  const column = step.column;
  if (action >= Action.FirstDuration && step.second) {
    const sum = action === Action.FirstDuration ? value : load<f64>(step.second!.cells + row * 8) + value;
    putNumber(step.second, row, floor(sum * 1e6 + 0.5) / 1e6);
  }
  if (action === Action.Duration) putText(step.second, row, start, end);
  // Another file may have made this a column of text.
  if (column && column.isText) putText(column, row, start, end);
  else putNumber(column, row, action === Action.Duration ? value / step.perSecond : value);
  return true;
}
