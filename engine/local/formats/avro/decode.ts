import type { Value } from "../../../core/plan/values";
import { ByteInput, bigEndian, textOf } from "../bytes/input";
import type { AvroType } from "./schema";

/** Nulls and empty records take no bytes, so nothing else bounds how many of them a block can claim. */
const MOST_EMPTY_VALUES = 2 ** 22;

/** The bytes of one block. */
export class Block extends ByteInput {
  private spare = MOST_EMPTY_VALUES + this.bytes.length;

  /** Checks a number of rows or items before any is read. */
  claim(count: number | bigint): number {
    this.spare -= Number(count);
    if (count < 0 || this.spare < 0) throw new Error("a block claims more values than it can hold");
    return Number(count);
  }

  /** One of the choices, by its stored position. */
  choose<T>(choices: readonly T[]): T {
    const choice = choices[this.signed() as number];
    if (choice === undefined) throw new Error("a value is not among its type's choices");
    return choice;
  }

  int(): number {
    const value = this.signed();
    if (typeof value !== "number" || (value | 0) !== value) throw new Error("a number is too large for its type");
    return value;
  }
}

export type Decoder = (block: Block) => Value;

const readText = (block: Block) => textOf(block.take(block.signed()));

export function decoderOf(avro: AvroType): Decoder {
  switch (avro.kind) {
    case "null":
      return () => null;
    case "boolean":
      return (block) => block.byte() !== 0;
    case "int":
      return (block) => block.int();
    case "long":
      return (block) => block.signed();
    case "float":
      return (block) => block.float();
    case "double":
      return (block) => block.double();
    case "string":
      return readText;
    case "bytes":
    case "fixed": {
      const size = avro.kind === "fixed" ? avro.size : undefined;
      const convert = avro.type.kind === "decimal" ? bigEndian : (bytes: Uint8Array) => new Uint8Array(bytes);
      return (block) => convert(block.take(size ?? block.signed()));
    }
    case "enum":
      return (block) => block.choose(avro.symbols);
    case "array":
    case "map":
      return collectionDecoder(decoderOf(avro.item), avro.kind === "map");
    case "record": {
      const fields = avro.fields.map(decoderOf);
      return (block) => {
        const start = block.at;
        const values = fields.map((decode) => decode(block));
        if (block.at === start) block.claim(values.length);
        return values;
      };
    }
    case "recursive": {
      let decode: Decoder | undefined;
      return (block) => {
        decode ??= decoderOf(avro.record());
        return decode(block);
      };
    }
    case "union": {
      const branches = branchDecoders(avro.branches, avro.type.kind === "struct");
      return (block) => block.choose(branches)(block);
    }
  }
}

/** Steps over a value more quickly than decoding it would. */
export function skipperOf(avro: AvroType): (block: Block) => unknown {
  if (avro.kind === "string" || avro.kind === "bytes") return (block) => block.skip(block.signed());
  if (avro.kind !== "union") return decoderOf(avro);
  const branches = avro.branches.map(skipperOf);
  return (block) => block.choose(branches)(block);
}

function branchDecoders(branches: readonly AvroType[], isStruct: boolean): Decoder[] {
  const members = branches.filter(({ kind }) => kind !== "null");
  return branches.map((branch) => {
    const decode = decoderOf(branch);
    if (!isStruct || members.length === 1 || branch.kind === "null") return decode;
    const own = members.indexOf(branch);
    return (block) => members.map((_, index) => (index === own ? decode(block) : null));
  });
}

/** Items come in groups, each after its count. A negative count is followed by the group's size in bytes. */
function collectionDecoder(decode: Decoder, isMap: boolean): Decoder {
  return (block) => {
    const keys: Value[] = [];
    const values: Value[] = [];
    for (let count = block.signed(); count !== 0; count = block.signed()) {
      if (count < 0) block.signed();
      for (let left = block.claim(count < 0 ? -count : count); left > 0; left--) {
        if (isMap) keys.push(readText(block));
        values.push(decode(block));
      }
    }
    return isMap ? { keys, values } : values;
  };
}
