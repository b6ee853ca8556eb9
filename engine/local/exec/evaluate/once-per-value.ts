import type { Typed } from "../../../core/plan/typed";
import { type DataType, isFloating } from "../../../core/plan/types";
import { booleanVector, codedVector, constantVector, numberArrayOf, numberVector } from "../../../core/vectors/build";
import { packed } from "../../../core/vectors/flat";
import { codesFor, grown, Scratch } from "../../../core/vectors/grow";
import type { Interner } from "../../../core/vectors/keys/interner";
import { internerOf } from "../../../core/vectors/keys/interners";
import { TextInterner } from "../../../core/vectors/keys/text-interners";
import { gather, slice } from "../../../core/vectors/take";
import { ValueDictionary } from "../../../core/vectors/value-dictionary";
import {
  type CodedVector,
  type Codes,
  type Dictionary,
  type NumberArray,
  type Vector,
  valueAt,
  valuesOf,
} from "../../../core/vectors/vector";
import { childrenOf, contains } from "../../../language/functions/expressions";
import { entryOf } from "../../../language/functions/registry";
import { keepsNumbers } from "./calls";

type Compute = (column: Vector) => Vector | Promise<Vector>;

/** Past this, one expression forgets all that it has remembered. */
const MOST_REMEMBERED_BYTES = 2 ** 28;
/** In a smaller batch, all values being distinct says little about the next one. */
const TELLING_ROWS = 1024;

const [scratch, wideCodes] = [new Scratch(), new Scratch()];

/** Evaluates a pure expression of one column once for each distinct value that rows really have. */
export function oncePerValue(expr: Typed, compute: Compute): Compute {
  const code = goesRowByRow(expr) ? numberCoder(columnType(expr)) : undefined;
  let memos = new WeakMap<Dictionary, Memo>();
  let rememberedBytes = 0;
  const met = new WeakSet<Dictionary>();

  async function computeCoded(column: CodedVector): Promise<Vector> {
    const { codes, dictionary } = column;
    // A dictionary that is new, and nearly all distinct, may serve this batch alone. If it comes again, it counts.
    const mayBeAlone = !met.has(dictionary) && codes.length >= TELLING_ROWS;
    met.add(dictionary);
    if (mayBeAlone && isRising(codes)) return compute(column);
    const memo = memos.get(dictionary) ?? new Memo(expr.type);
    const fresh = memo.claim(column);
    if (mayBeAlone && fresh.length > 0.9 * codes.length) return compute(column);
    memos.set(dictionary, memo);
    if (fresh.length > 0) {
      const before = memo.byteLength;
      memo.store(fresh, await compute(codedVector(fresh, dictionary)));
      rememberedBytes += memo.byteLength - before;
    }
    if (rememberedBytes > MOST_REMEMBERED_BYTES) [memos, rememberedBytes] = [new WeakMap(), 0];
    return memo.results(codes);
  }

  return async (column) => {
    if (column.length === 0) return constantVector(null, 0);
    if (column.encoding === "constant") {
      return constantVector(valueAt(await compute(slice(column, 0, 1)), 0), column.length);
    }
    const coded = column.encoding === "coded" ? column : code?.(column);
    return coded ? computeCoded(coded) : compute(column);
  };
}

function isRising(codes: Codes): boolean {
  for (let row = 1; row < codes.length; row++) if (codes[row] <= codes[row - 1]) return false;
  return true;
}

/** The results for the codes of one dictionary. */
class Memo {
  private claimed = new Uint8Array(0);
  /** By code: the number or truth itself, or else the result's code in `dictionary`. */
  private items: NumberArray | Codes;
  private nulls: Uint8Array | null = null;
  private readonly text: TextInterner | undefined;
  private heap: ValueDictionary | undefined;

  constructor(private readonly type: DataType) {
    const Items = type.kind === "boolean" || type.kind === "string" ? Uint8Array : numberArrayOf(type);
    this.items = new (Items ?? Uint32Array)(0);
    if (type.kind === "string") this.text = new TextInterner();
    else if (!Items) this.heap = new ValueDictionary();
  }

  get byteLength(): number {
    return this.items.byteLength + ((this.text ?? this.heap)?.byteLength ?? 0);
  }

  /** The codes of a vector that have no result yet, each once. */
  claim({ codes, dictionary }: CodedVector): Uint32Array {
    this.claimed = grown(this.claimed, dictionary.size);
    const fresh = scratch.take(codes.length);
    return fresh.slice(0, claimAll(wideCodes.widen(codes), this.claimed, fresh));
  }

  store(codes: Uint32Array, results: Vector): void {
    const items = this.itemsOf(codes, results);
    const Wider = this.text && codesFor(this.text.size);
    if (Wider && !(this.items instanceof Wider)) this.items = new Wider(this.items);
    this.items = grown(this.items, this.claimed.length);
    this.nulls &&= grown(this.nulls, this.claimed.length);
    scatter(items, codes, this.items);
  }

  results(codes: Codes): Vector {
    const items = gather(this.items, codes);
    const dictionary = this.text?.dictionary ?? this.heap;
    if (dictionary) return codedVector(items as Codes, dictionary);
    if (items instanceof Uint8Array) return booleanVector(items);
    return numberVector(items as NumberArray, this.nulls && gather(this.nulls, codes));
  }

  private itemsOf(codes: Uint32Array, results: Vector): ArrayLike<number> {
    if (this.text) return this.text.ids(results);
    const flat = this.heap ? undefined : packed(this.type, results);
    if (flat?.encoding === "booleans") return flat.values;
    if (flat?.encoding === "numbers") {
      if (flat.nulls) {
        this.nulls = grown(this.nulls ?? new Uint8Array(0), this.claimed.length);
        scatter(flat.nulls, codes, this.nulls);
      }
      return flat.values;
    }
    const { values } = this.heap ?? this.moveToHeap();
    return valuesOf(results).map((value) => values.push(value) - 1);
  }

  /** For when a `Long` turns out not to fit in a double. */
  private moveToHeap(): ValueDictionary {
    this.heap = new ValueDictionary([...valuesOf(numberVector(this.items as NumberArray, this.nulls))]);
    this.items = Uint32Array.from(this.items, (_, code) => code);
    this.nulls = null;
    return this.heap;
  }
}

/** Lists the codes that were not yet claimed, and gives how many those are. */
function claimAll(codes: Uint32Array, claimed: Uint8Array, fresh: Uint32Array): number {
  let count = 0;
  for (let row = 0, { length } = codes; row < length; row++) {
    const code = codes[row];
    if (claimed[code] !== 0) continue;
    claimed[code] = 1;
    fresh[count++] = code;
  }
  return count;
}

function scatter(items: ArrayLike<number>, codes: Uint32Array, into: NumberArray | Codes): void {
  for (let i = 0; i < codes.length; i++) into[codes[i]] = items[i];
}

const MOST_CODED_NUMBERS = 2 ** 16;

/** Codes a column of whole numbers, such as dates or status codes, for as long as they repeat enough to pay. */
function numberCoder(type: DataType | undefined): ((column: Vector) => CodedVector | undefined) | undefined {
  // An interner would make one value of 0.0 and -0.0.
  if (!type || !numberArrayOf(type) || isFloating(type)) return undefined;
  let interner: Interner | undefined = internerOf(type);
  return (column) => {
    if (!interner || column.encoding !== "numbers") return undefined;
    if (interner.size > MOST_CODED_NUMBERS) interner = internerOf(type);
    const before = interner.size;
    const coded = codedVector(interner.ids(column), interner);
    if (column.length >= TELLING_ROWS && interner.size - before > column.length / 2) interner = undefined;
    return interner && coded;
  };
}

/** Whether an expression's outermost step has no kernel. */
export function isRowStep(expr: Typed): boolean {
  if (expr.kind === "cast") return !keepsNumbers(expr.input.type, expr.type) && !numberArrayOf(expr.type);
  return expr.kind === "call" && !LAZY.has(expr.name) && !entryOf(expr.name, "scalar").vector;
}

const goesRowByRow = (expr: Typed) => contains(expr, (part) => part.kind === "case" || isRowStep(part));

const LAZY = new Set(["and", "or", "coalesce"]);

function columnType(expr: Typed, bound: readonly number[] = []): DataType | undefined {
  if (expr.kind === "ref") return bound.includes(expr.id) ? undefined : expr.type;
  const inner = expr.kind === "lambda" ? [...bound, ...expr.params.map(({ id }) => id)] : bound;
  return childrenOf(expr)
    .map((child) => columnType(child, inner))
    .find((type) => type !== undefined);
}
