import { type Long, toLong } from "../../../core/plan/values";
import { addLong, subtractLong, wrapLong } from "../../../core/values/long";
import { ByteInput, unzigzag, unzigzagBig } from "../bytes/input";
import { tooFewValues } from "./byte-runs";
import { LONGEST_RUN, Run, SHORTEST_REPEAT, WIDTHS } from "./spec";

/** A plain array only when a value is too large for a double. */
export type Longs = Float64Array | Long[];

/** A whole run takes at least four bytes. */
const MOST_VALUES_PER_BYTE = LONGEST_RUN / 4;
/** The widest values that a double holds, among the widths in use. */
const SAFE_WIDTH = 48;

const plus = (a: Long, b: Long) => wrapLong(addLong(a, b));
const minus = (a: Long, b: Long) => wrapLong(subtractLong(a, b));
const wrapped = (value: bigint) => toLong(BigInt.asIntN(64, value));

/** Reads both versions of ORC's integer run length encoding. */
export class IntegerReader {
  private readonly input: ByteInput;
  private readonly scratch = new Float64Array(LONGEST_RUN);
  /** The current run is `run[0 .. length)`, of which `used` have been read. */
  private run: Longs = this.scratch;
  private length = 0;
  private used = 0;

  constructor(
    bytes: Uint8Array,
    private readonly version: 1 | 2,
    private readonly isSigned: boolean,
  ) {
    this.input = new ByteInput(bytes);
  }

  read(count: number): Longs {
    if (count > this.length - this.used + this.input.remaining * MOST_VALUES_PER_BYTE) throw tooFewValues();
    const numbers = new Float64Array(count);
    let longs: Long[] | undefined;
    for (let at = 0; at < count; ) {
      if (this.used === this.length) this.nextRun();
      const { run, scratch, used } = this;
      const length = Math.min(this.length - used, count - at);
      if (run !== scratch) longs ??= Array.from(numbers.subarray(0, at));
      if (longs) for (let i = 0; i < length; i++) longs.push(run[used + i]);
      else for (let i = 0; i < length; i++) numbers[at + i] = scratch[used + i];
      at += length;
      this.used += length;
    }
    if (!longs) return numbers;
    return longs.some((value) => typeof value === "bigint") ? longs : Float64Array.from(longs, Number);
  }

  /** Reads lengths or dictionary codes, none of which may pass `most`. */
  readUpTo(count: number, most: number): Float64Array {
    const values = this.read(count);
    let isValid = values instanceof Float64Array;
    for (let i = 0; isValid && i < count; i++) isValid = values[i] >= 0 && values[i] <= most;
    if (!isValid) throw new Error("a length or a dictionary code is out of range");
    return values as Float64Array;
  }

  private nextRun(): void {
    const header = this.input.byte();
    this.run = this.scratch;
    this.used = 0;
    if (this.version === 1) this.readVersion1(header);
    else if (header >> 6 === Run.SHORT_REPEAT) this.readShortRepeat(header);
    else this.readPackedRun(header);
  }

  private readVersion1(header: number): void {
    if (header < 0x80) {
      this.length = header + SHORTEST_REPEAT;
      const delta = (this.input.byte() << 24) >> 24;
      this.fillSteps(this.varint(), delta);
    } else {
      this.length = 0x100 - header;
      for (let i = 0; i < this.length; i++) this.set(i, this.varint());
    }
  }

  private readShortRepeat(header: number): void {
    this.length = (header & 7) + SHORTEST_REPEAT;
    this.unpack(0, 1, 8 * (((header >> 3) & 7) + 1));
    this.undoZigzag(1);
    this.fillSteps(this.run[0], 0);
  }

  private readPackedRun(header: number): void {
    const code = (header >> 1) & 0x1f;
    this.length = (((header & 1) << 8) | this.input.byte()) + 1;
    if (header >> 6 === Run.DIRECT) {
      this.unpack(0, this.length, WIDTHS[code]);
      this.undoZigzag(this.length);
    } else if (header >> 6 === Run.DELTA) {
      this.readDelta(code === 0 ? 0 : WIDTHS[code]);
    } else {
      this.readPatchedBase(WIDTHS[code]);
    }
  }

  private readDelta(width: number): void {
    const base = this.varint();
    const delta = this.input.signed();
    if (width === 0) {
      this.fillSteps(base, delta);
      return;
    }
    if (this.length < 2) throw new Error("a run of differences is too short");
    this.set(0, base);
    this.set(1, plus(base, delta));
    this.unpack(2, this.length, width);
    const step = delta < 0 ? minus : plus;
    for (let i = 2; i < this.length; i++) this.set(i, step(this.run[i - 1], this.run[i]));
  }

  private readPatchedBase(width: number): void {
    const { input } = this;
    const [third, fourth] = input.take(2);
    const patchWidth = BigInt(WIDTHS[third & 0x1f]);
    const entryWidth = WIDTHS.find((bits) => bits >= Number(patchWidth) + (fourth >> 5) + 1);
    if (!entryWidth) throw new Error("a patch is too wide");
    const baseWidth = 8 * ((third >> 5) + 1);
    const [stored] = unpackBig(input, 1, baseWidth);
    const magnitude = BigInt.asUintN(baseWidth - 1, stored);
    const base = toLong(stored === magnitude ? magnitude : -magnitude);
    this.unpack(0, this.length, width);
    let at = 0;
    for (const entry of unpackBig(input, fourth & 0x1f, entryWidth)) {
      at += Number(entry >> patchWidth);
      if (at >= this.length) throw new Error("a patch lies outside its run");
      const patch = entry & ((1n << patchWidth) - 1n);
      this.set(at, wrapped(BigInt(this.run[at]) | (patch << BigInt(width))));
    }
    for (let i = 0; i < this.length; i++) this.set(i, plus(base, this.run[i]));
  }

  private fillSteps(base: Long, delta: Long): void {
    if (delta === 0 && typeof base === "number") this.run = this.scratch.fill(base, 0, this.length);
    else for (let i = 0, value = base; i < this.length; i++, value = plus(value, delta)) this.set(i, value);
  }

  /** Reads big-endian values of `width` bits into `run[start .. end)`. */
  private unpack(start: number, end: number, width: number): void {
    if (width > SAFE_WIDTH || this.run !== this.scratch) {
      for (const [i, value] of unpackBig(this.input, end - start, width).entries()) this.set(start + i, wrapped(value));
      return;
    }
    const { scratch } = this;
    const { bytes } = this.input;
    let at = this.input.skip(Math.ceil(((end - start) * width) / 8));
    for (let i = start, byte = 0, left = 0; i < end; i++) {
      let value = 0;
      for (let wanted = width; wanted > 0; ) {
        if (left === 0) {
          byte = bytes[at++];
          left = 8;
        }
        const bits = Math.min(wanted, left);
        left -= bits;
        wanted -= bits;
        value = value * (1 << bits) + ((byte >> left) & ((1 << bits) - 1));
      }
      scratch[i] = value;
    }
  }

  private undoZigzag(count: number): void {
    if (!this.isSigned) return;
    for (let i = 0; i < count; i++) {
      const value = this.run[i];
      if (typeof value === "number" && value >= 0) this.run[i] = unzigzag(value);
      else this.set(i, toLong(unzigzagBig(BigInt.asUintN(64, BigInt(value)))));
    }
  }

  private varint(): Long {
    return this.isSigned ? this.input.signed() : this.input.unsigned();
  }

  private set(index: number, value: Long): void {
    if (typeof value === "bigint" && this.run === this.scratch) this.run = Array.from(this.scratch);
    (this.run as Long[])[index] = value;
  }
}

function unpackBig(input: ByteInput, count: number, width: number): bigint[] {
  let held = 0n;
  let bits = 0;
  return Array.from({ length: count }, () => {
    for (; bits < width; bits += 8) held = (held << 8n) | BigInt(input.byte());
    bits -= width;
    const value = held >> BigInt(bits);
    held = BigInt.asUintN(bits, held);
    return value;
  });
}
