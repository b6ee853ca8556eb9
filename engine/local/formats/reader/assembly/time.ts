// The usual spellings of a time, read by arithmetic. Any other is left to the careful path.

import { TimeShape, TimeStyle, ZoneShape } from "../opcodes";
import { COLON, DASH, DOT, isDigit, LETTER_T, LETTER_Z, PLUS, SLASH, SPACE, TAB, ZERO } from "./ascii";

/** What `readTime` found. A style of 0 means that the text cannot be written again from the instant. */
export let timeMicros: f64 = 0;
export let timeStyle: u32 = 0;

/** More than any field allows, unless both are digits. */
function twoDigits(at: usize): i32 {
  const tens = <u32>load<u8>(at) - ZERO;
  const ones = <u32>load<u8>(at, 1) - ZERO;
  return tens < 10 && ones < 10 ? tens * 10 + ones : 10_000;
}

const MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";

function monthNamed(at: usize): i32 {
  for (let month = 0; month < 12; month++) {
    let same = 0;
    while (same < 3 && MONTHS.charCodeAt(month * 3 + same) === load<u8>(at + same)) same++;
    if (same === 3) return month + 1;
  }
  return 0;
}

/** Days since 1970, or -1. Between 1970 and 2099, every fourth year is a leap year. */
function daysOf(year: i32, month: i32, day: i32): i32 {
  if (year < 1970 || year > 2099 || month < 1 || month > 12 || day < 1) return -1;
  const length = month === 2 ? (year % 4 === 0 ? 29 : 28) : 30 + ((month + (month >> 3)) & 1);
  if (day > length) return -1;
  const years = month <= 2 ? year - 1969 : year - 1968;
  return years * 365 + (years >> 2) + (153 * (month <= 2 ? month + 9 : month - 3) + 2) / 5 + day - 672;
}

// The last date of the form 05/Mar/2024: that was read. Lines mostly share it.
let knownStart: u64 = 0;
let knownEnd: u32 = 0;
let knownDays = -1;

function commonDate(at: usize): i32 {
  if (load<u64>(at) !== knownStart || load<u32>(at, 8) !== knownEnd) {
    knownStart = load<u64>(at);
    knownEnd = load<u32>(at, 8);
    const year = twoDigits(at + 7) * 100 + twoDigits(at + 9);
    const fits = load<u8>(at, 6) === SLASH && load<u8>(at, 11) === COLON;
    knownDays = fits ? daysOf(year, monthNamed(at + 3), twoDigits(at)) : -1;
  }
  return knownDays;
}

/** Gives where the time ends, or 0. An LF follows the line, and stops every test here. */
export function readTime(start: usize, zonelessIsUtc: bool): usize {
  if (load<u8>(start, 2) === SLASH) return readClock(start + 12, commonDate(start), TimeShape.Common, zonelessIsUtc);
  if (load<u8>(start, 4) !== DASH) return readEpoch(start);
  const between = load<u8>(start, 10);
  if (load<u8>(start, 7) !== DASH || (between !== LETTER_T && between !== SPACE && between !== TAB)) return 0;
  const days = daysOf(twoDigits(start) * 100 + twoDigits(start + 2), twoDigits(start + 5), twoDigits(start + 8));
  return readClock(start + 11, days, between === LETTER_T ? TimeShape.Iso : TimeShape.Spaced, zonelessIsUtc);
}

// What `readFraction` found.
let fractionMicros = 0;
let fractionDigits = 0;

function readFraction(start: usize): usize {
  fractionMicros = 0;
  fractionDigits = 0;
  if (load<u8>(start) !== DOT || !isDigit(start + 1)) return start;
  let at = start + 1;
  for (let weight = 100_000; isDigit(at); at++, weight /= 10) fractionMicros += (load<u8>(at) - ZERO) * weight;
  fractionDigits = <i32>(at - start - 1);
  return at;
}

function readEpoch(start: usize): usize {
  let seconds: i64 = 0;
  let at = start;
  for (; isDigit(at); at++) seconds = seconds * 10 + (load<u8>(at) - ZERO);
  if (at - start !== 10 || seconds > 4_000_000_000) return 0;
  at = readFraction(at);
  timeMicros = <f64>(seconds * 1_000_000 + fractionMicros);
  timeStyle = 0;
  return at;
}

function isSign(at: usize): bool {
  return load<u8>(at) === PLUS || load<u8>(at) === DASH;
}

function readClock(start: usize, days: i32, shape: TimeShape, zonelessIsUtc: bool): usize {
  const hour = twoDigits(start);
  const minute = twoDigits(start + 3);
  const second = twoDigits(start + 6);
  if (days < 0 || hour > 23 || minute > 59 || second > 59) return 0;
  if (load<u8>(start, 2) !== COLON || load<u8>(start, 5) !== COLON) return 0;
  let at = readFraction(start + 8);
  let zone = ZoneShape.None;
  let offset = 0;
  const spaced = load<u8>(at) === SPACE;
  const sign = spaced ? at + 1 : at;
  if (isSign(sign) && isDigit(sign + 1)) {
    zone = load<u8>(sign, 3) === COLON ? ZoneShape.Colon : ZoneShape.Compact;
    at = sign + (zone === ZoneShape.Colon ? 6 : 5);
    const minutes = twoDigits(at - 2);
    offset = twoDigits(sign + 1) * 60 + minutes;
    if (minutes > 59 || offset > 18 * 60 || spaced !== (shape === TimeShape.Common)) return 0;
    if (load<u8>(sign) === DASH) {
      if (offset === 0) return 0;
      offset = -offset;
    }
  } else if (load<u8>(at) === LETTER_Z && shape !== TimeShape.Common) {
    zone = ZoneShape.Z;
    at++;
  } else if (!zonelessIsUtc) {
    return 0;
  }
  const seconds = <i64>days * 86_400 + (hour * 3600 + (minute - offset) * 60 + second);
  timeMicros = <f64>(seconds * 1_000_000 + fractionMicros);
  if (fractionDigits > 6 && shape === TimeShape.Spaced) return 0;
  timeStyle =
    fractionDigits > 6
      ? 0
      : TimeStyle.Flag |
        (shape << TimeStyle.ShapeShift) |
        (fractionDigits << TimeStyle.DigitsShift) |
        (zone << TimeStyle.ZoneShift) |
        (offset + TimeStyle.OffsetBias);
  return at;
}
