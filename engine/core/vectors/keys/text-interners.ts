import type { Value } from "../../plan/values";
import { codedVector } from "../build";
import { isText } from "../flat";
import { codesFor, grown, Scratch } from "../grow";
import { gather, sequence } from "../take";
import { TextDictionary } from "../text-dictionary";
import type { CodedVector, Dictionary, Vector } from "../vector";
import { Interner } from "./interner";
import { TextTable } from "./text-table";

/** Ids are the codes of one dictionary, so text is neither decoded on its way in nor on its way out. */
export class TextInterner extends Interner {
  protected readonly table = new TextTable();
  readonly dictionary = this.table.dictionary;

  get size(): number {
    return this.dictionary.size;
  }

  get byteLength(): number {
    return this.table.byteLength;
  }

  get(id: number): Value {
    return this.dictionary.get(id);
  }

  values(ids: Uint32Array): CodedVector {
    return codedVector(ids, this.dictionary);
  }

  /** The same text, coded by this dictionary in as few bytes as it needs. */
  recode(vector: Vector): CodedVector {
    const ids = this.ids(vector);
    return codedVector(new (codesFor(this.size))(ids), this.dictionary);
  }

  freeze(): void {
    this.table.frozen = true;
  }

  protected idOfValue(value: NonNullable<Value>): number {
    return this.table.codeOf(value as string);
  }

  protected override idsOfEntries(dictionary: Dictionary, codes: Uint32Array): Uint32Array {
    if (!(dictionary instanceof TextDictionary)) return super.idsOfEntries(dictionary, codes);
    this.hasNull ||= codes.includes(0);
    return this.table.codesOfEntries(dictionary, codes);
  }
}

/**
 * While all its text comes from one dictionary without repeats, a new code is a new value: so it only borrows that
 * dictionary, and never looks at the text. Once other text comes, it copies what it has used and goes on by hashing.
 * A reader gives out its codes in order of first sight, so until a filter leaves a gap they serve as ids unchanged.
 */
export class BorrowingInterner extends TextInterner {
  private lender: TextDictionary | undefined;
  /** The lender's code for each id. */
  private borrowed = new Uint32Array(1);
  private count = 1;
  /** Each id so far is the lender's code, and `borrowed` is not yet written. */
  private idsAreCodes = true;
  private readonly copies = new Scratch();

  override get size(): number {
    return this.lender ? this.count : super.size;
  }

  override get byteLength(): number {
    return super.byteLength + this.borrowed.byteLength;
  }

  override get(id: number): Value {
    return this.lender ? this.lender.get(this.idsAreCodes ? id : this.borrowed[id]) : super.get(id);
  }

  override values(ids: Uint32Array): CodedVector {
    if (!this.lender) return super.values(ids);
    return codedVector(this.idsAreCodes ? ids : gather(this.borrowed, ids), this.lender);
  }

  override ids(vector: Vector): Uint32Array {
    const codes = this.idsAreCodes ? this.codesAsIds(vector) : undefined;
    if (codes) return codes;
    this.listCodes();
    return super.ids(vector);
  }

  override freeze(): void {
    this.listCodes();
    super.freeze();
  }

  protected override idOfValue(value: NonNullable<Value>): number {
    this.listCodes();
    this.copyBorrowed();
    return super.idOfValue(value);
  }

  protected override idsOfEntries(dictionary: Dictionary, codes: Uint32Array): Uint32Array {
    if (this.size === 1 && dictionary instanceof TextDictionary && dictionary.isDistinct) this.lender ??= dictionary;
    if (dictionary === this.lender) return this.borrow(codes);
    this.copyBorrowed();
    return super.idsOfEntries(dictionary, codes);
  }

  private codesAsIds(vector: Vector): Uint32Array | undefined {
    if (!isText(vector) || !vector.dictionary.isDistinct) return undefined;
    if (vector.dictionary !== (this.lender ?? vector.dictionary)) return undefined;
    const ids = this.copies.take(vector.length);
    ids.set(vector.codes);
    if (!this.countInOrder(ids)) return undefined;
    this.lender = vector.dictionary;
    return ids;
  }

  /** Counts the new codes, unless one of them is not the next in turn. */
  private countInOrder(codes: Uint32Array): boolean {
    let { count } = this;
    let hasNull = false;
    for (let row = 0, { length } = codes; row < length; row++) {
      const code = codes[row];
      if (code === 0) hasNull = true;
      else if (code >= count && code !== count++) return false;
    }
    this.count = count;
    this.hasNull ||= hasNull;
    return true;
  }

  /** Meets the codes so far again, in the ordinary way. */
  private listCodes(): void {
    if (!this.idsAreCodes) return;
    const { lender, count } = this;
    [this.idsAreCodes, this.count] = [false, 1];
    if (lender) super.ids(codedVector(sequence(count - 1, 1), lender));
  }

  /** Each code is given only once. */
  private borrow(codes: Uint32Array): Uint32Array {
    const ids = new Uint32Array(codes.length);
    const step = this.table.frozen ? 0 : 1;
    this.borrowed = grown(this.borrowed, this.count + codes.length);
    const { borrowed } = this;
    let { count } = this;
    for (let i = 0; i < codes.length; i++) {
      if (codes[i] === 0) {
        this.hasNull = true;
      } else {
        borrowed[count] = codes[i];
        ids[i] = count;
        count += step;
      }
    }
    this.count = count;
    return ids;
  }

  private copyBorrowed(): void {
    if (!this.lender) return;
    const { frozen } = this.table;
    this.table.frozen = false;
    this.table.codesOfEntries(this.lender, this.borrowed.subarray(1, this.count));
    this.table.frozen = frozen;
    this.lender = undefined;
    this.borrowed = new Uint32Array(1);
  }
}
