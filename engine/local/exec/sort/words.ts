import type { SortKey } from "../../../core/plan/expr";
import type { Typed } from "../../../core/plan/typed";
import type { DataType } from "../../../core/plan/types";
import { comparator } from "../../../core/values/compare";
import { internText } from "../../../core/vectors/concat";
import { isText, nullsOf, rowsWhere, type TextVector } from "../../../core/vectors/flat";
import { internerOf } from "../../../core/vectors/keys/interners";
import { inSteps, type Steps } from "../../../core/vectors/steps";
import { gather, sequence, slice } from "../../../core/vectors/take";
import { BATCH_ROWS, type NumberVector, type Vector } from "../../../core/vectors/vector";
import type { Word } from "./radix";
import { sortCodes } from "./text-order";

export const wordOf = (values: Uint32Array, greatest: number): Word => ({ values, bits: 32 - Math.clz32(greatest) });

/** Turns a key column into words that sort as it does, and that are equal exactly when its values are. */
export function* wordsOf(column: Vector, { expr, descending, nullsFirst }: SortKey<Typed>): Steps<Word[]> {
  const vector = expr.type.kind === "string" && !isText(column) ? yield* asText(column) : column;
  const words = (yield* risingWords(vector, expr.type)).filter(({ bits }) => bits > 0);
  if (descending) for (const word of words) yield* inSteps(vector.length, (start, end) => invert(word, start, end));
  const nulls = nullsOf(vector);
  if (!nulls) return words;
  const nullWord = wordOf(new Uint32Array(nulls), 1);
  if (nullsFirst) invert(nullWord, 0, nulls.length);
  return [nullWord, ...words];
}

function asText(column: Vector): Steps<Vector> {
  const parts: Vector[] = [];
  for (let start = 0; start < column.length; start += BATCH_ROWS) {
    parts.push(slice(column, start, Math.min(column.length, start + BATCH_ROWS)));
  }
  return internText(parts, column.length);
}

function invert({ values, bits }: Word, start: number, end: number): void {
  const mask = (2 ** bits - 1) | 0;
  for (let row = start; row < end; row++) values[row] ^= mask;
}

/** All nulls have the same words, whichever those are. */
function* risingWords(vector: Vector, type: DataType): Steps<Word[]> {
  if (vector.encoding === "constant") return [];
  if (vector.encoding === "booleans") return [wordOf(new Uint32Array(vector.values), 2)];
  if (vector.encoding === "numbers") return yield* numberWords(vector);
  return [isText(vector) ? yield* textRanks(vector) : yield* valueRanks(vector, type)];
}

const WORD = 2 ** 32;
/** Most timestamps are whole seconds or milliseconds, and then need far fewer bits. */
const UNITS = [1e6, 1e3, 1];

/** `unit` is the greatest of `UNITS` that divides every value, or 0 if none does. */
type Spread = { least: number; greatest: number; unit: number };

function* numberWords(vector: NumberVector): Steps<Word[]> {
  const { length } = vector;
  const spread: Spread = { least: Number.POSITIVE_INFINITY, greatest: Number.NEGATIVE_INFINITY, unit: UNITS[0] };
  yield* inSteps(length, (start, end) => measure(vector, spread, start, end));
  const width = spread.greatest - spread.least;
  if (width <= 0 && spread.unit !== 0) return [];
  const steps = Number.isSafeInteger(width) && spread.unit !== 0 ? width / spread.unit : undefined;
  const low = new Uint32Array(length);
  const high = new Uint32Array(steps !== undefined && steps < WORD ? 0 : length);
  if (steps === undefined) {
    yield* inSteps(length, (start, end) => writeDoubles(vector, high, low, start, end));
    return [wordOf(high, WORD - 1), wordOf(low, WORD - 1)];
  }
  yield* inSteps(length, (start, end) => writeSteps(vector, spread, high, low, start, end));
  return steps < WORD ? [wordOf(low, steps)] : [wordOf(high, steps / WORD), wordOf(low, WORD - 1)];
}

function measure({ values, nulls }: NumberVector, spread: Spread, start: number, end: number): void {
  let { least, greatest, unit } = spread;
  for (let row = start; row < end && unit !== 0; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    const value = values[row];
    if (value < least) least = value;
    if (value > greatest) greatest = value;
    while (unit !== 0 && Math.floor(value / unit) * unit !== value) unit = UNITS[UNITS.indexOf(unit) + 1] ?? 0;
  }
  Object.assign(spread, { least, greatest, unit });
}

function writeSteps(
  vector: NumberVector,
  spread: Spread,
  high: Uint32Array,
  low: Uint32Array,
  start: number,
  end: number,
) {
  const { values, nulls } = vector;
  const { least, unit } = spread;
  for (let row = start; row < end; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    const steps = (values[row] - least) / unit;
    low[row] = steps;
    if (high.length > 0) high[row] = steps / WORD;
  }
}

const double = new Float64Array(1);
const doubleWords = new Int32Array(double.buffer);
const NAN_HIGH_WORD = 0xfff80000;

/** The bits of a double sort as it does once a positive one has its sign flipped, and a negative one all its bits. */
function writeDoubles(
  { values, nulls }: NumberVector,
  high: Uint32Array,
  low: Uint32Array,
  start: number,
  end: number,
) {
  for (let row = start; row < end; row++) {
    if (nulls !== null && nulls[row] !== 0) continue;
    if (Number.isNaN(values[row])) {
      high[row] = NAN_HIGH_WORD;
      continue;
    }
    double[0] = values[row] + 0;
    const sign = doubleWords[1] >> 31;
    high[row] = doubleWords[1] ^ (sign | (1 << 31));
    low[row] = doubleWords[0] ^ sign;
  }
}

function* textRanks({ codes, dictionary, length }: TextVector): Steps<Word> {
  const used = new Uint8Array(dictionary.size);
  yield* inSteps(length, (start, end) => {
    for (let row = start; row < end; row++) used[codes[row]] = 1;
  });
  used[0] = 0;
  const sorted = rowsWhere(used, 1);
  yield* sortCodes(sorted, dictionary);
  const ranks = new Uint32Array(dictionary.size);
  let rank = 0;
  yield* inSteps(sorted.length, (start, end) => {
    for (let i = start; i < end; i++) {
      if (i > 0 && dictionary.compare(sorted[i], dictionary, sorted[i - 1]) !== 0) rank++;
      ranks[sorted[i]] = rank;
    }
  });
  return wordOf(yield* lookUp(ranks, codes), rank);
}

function* valueRanks(vector: Vector, type: DataType): Steps<Word> {
  const interner = internerOf(type);
  const ids = new Uint32Array(vector.length);
  yield* inSteps(ids.length, (start, end) => ids.set(interner.ids(slice(vector, start, end)), start));
  const values = Array.from({ length: interner.size }, (_, id) => interner.get(id));
  const compare = comparator(type);
  const sorted = yield* mergeSort(sequence(values.length - 1, 1), (a, b) => compare(values[a], values[b]));
  const ranks = new Uint32Array(values.length);
  for (let rank = 0; rank < sorted.length; rank++) ranks[sorted[rank]] = rank;
  return wordOf(yield* lookUp(ranks, ids), sorted.length);
}

function* lookUp(ranks: Uint32Array, codes: TextVector["codes"]): Steps<Uint32Array> {
  const values = new Uint32Array(codes.length);
  yield* inSteps(codes.length, (start, end) => values.set(gather(ranks, codes.subarray(start, end)), start));
  return values;
}

/** Unlike the built-in sort, this can be stopped. */
function* mergeSort(items: Uint32Array, compare: (a: number, b: number) => number): Steps<Uint32Array> {
  if (items.length <= BATCH_ROWS / 8) return items.sort(compare);
  const middle = items.length >>> 1;
  const left = yield* mergeSort(items.slice(0, middle), compare);
  const right = yield* mergeSort(items.slice(middle), compare);
  let [i, j] = [0, 0];
  yield* inSteps(items.length, (start, end) => {
    for (let at = start; at < end; at++) {
      items[at] = j === right.length || (i < left.length && compare(left[i], right[j]) <= 0) ? left[i++] : right[j++];
    }
  });
  return items;
}
