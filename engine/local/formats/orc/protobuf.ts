import { type Long, toLong } from "../../../core/plan/values";
import { ByteInput, textOf, unzigzagBig } from "../bytes/input";
import { ByteOutput, bytesOf } from "../bytes/output";

const VARINT = 0;
const FIXED_64 = 1;
const DELIMITED = 2;
const FIXED_32 = 5;

type Item = Long | Uint8Array;

/** A Protocol Buffers message, whose fields are asked for by number. */
export class Message {
  private readonly fields = new Map<number, Item[]>();

  constructor(bytes: Uint8Array) {
    const input = new ByteInput(bytes);
    while (input.remaining > 0) {
      const tag = asCount(input.unsigned());
      const items = this.fields.get(tag >>> 3) ?? [];
      items.push(readItem(input, tag & 7));
      this.fields.set(tag >>> 3, items);
    }
  }

  has(field: number): boolean {
    return this.fields.has(field);
  }

  /** A size, a position or a member of an enum: 0 if absent. */
  count(field: number): number {
    return asCount(this.last(field) ?? 0);
  }

  /** A repeated `count`, packed or not. */
  counts(field: number): number[] {
    const counts: number[] = [];
    for (const item of this.fields.get(field) ?? []) {
      if (typeof item !== "object") counts.push(asCount(item));
      else for (const input = new ByteInput(item); input.remaining > 0; ) counts.push(asCount(input.unsigned()));
    }
    return counts;
  }

  signed(field: number): Long | undefined {
    const item = this.last(field);
    if (typeof item === "object") throw wrongKind();
    return item === undefined ? undefined : toLong(unzigzagBig(BigInt.asUintN(64, BigInt(item))));
  }

  double(field: number): number | undefined {
    return this.all(field, (bytes) => new ByteInput(bytes).double()).at(-1);
  }

  text(field: number): string | undefined {
    return this.texts(field).at(-1);
  }

  texts(field: number): string[] {
    return this.all(field, textOf);
  }

  message(field: number): Message | undefined {
    return this.messages(field).at(-1);
  }

  messages(field: number): Message[] {
    return this.all(field, (bytes) => new Message(bytes));
  }

  all<T>(field: number, read: (bytes: Uint8Array) => T): T[] {
    return (this.fields.get(field) ?? []).map((item) => {
      if (typeof item !== "object") throw wrongKind();
      return read(item);
    });
  }

  private last(field: number): Item | undefined {
    return this.fields.get(field)?.at(-1);
  }
}

const wrongKind = () => new Error("its metadata cannot be understood");

function asCount(item: Item): number {
  if (typeof item !== "number" || item < 0) throw wrongKind();
  return item;
}

function readItem(input: ByteInput, wireType: number): Item {
  if (wireType === VARINT) return input.unsigned();
  if (wireType === DELIMITED) return input.take(input.unsigned());
  if (wireType === FIXED_64) return input.take(8);
  if (wireType === FIXED_32) return input.take(4);
  throw wrongKind();
}

export class MessageBuilder {
  private readonly output = new ByteOutput();

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.output.written;
  }

  count(field: number, value: number): this {
    this.tag(field, VARINT).unsigned(value);
    return this;
  }

  counts(field: number, values: readonly number[]): this {
    const packed = new ByteOutput();
    for (const value of values) packed.unsigned(value);
    return values.length > 0 ? this.delimited(field, packed.written) : this;
  }

  signed(field: number, value: Long): this {
    this.tag(field, VARINT).signed(value);
    return this;
  }

  double(field: number, value: number): this {
    this.tag(field, FIXED_64).double(value);
    return this;
  }

  text(field: number, value: string): this {
    return this.delimited(field, bytesOf(value));
  }

  messages(field: number, messages: readonly MessageBuilder[]): this {
    for (const { bytes } of messages) this.delimited(field, bytes);
    return this;
  }

  private delimited(field: number, bytes: Uint8Array): this {
    this.tag(field, DELIMITED).unsigned(bytes.length);
    this.output.bytes(bytes);
    return this;
  }

  private tag(field: number, wireType: number): ByteOutput {
    this.output.unsigned(field * 8 + wireType);
    return this.output;
  }
}
