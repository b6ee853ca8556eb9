import type { Value } from "../../../core/plan/values";
import { codedVector, vectorOf } from "../../../core/vectors/build";
import { TextTable } from "../../../core/vectors/keys/text-table";
import { BATCH_ROWS, type Vector } from "../../../core/vectors/vector";
import { type Block, decoderOf } from "./decode";
import type { AvroType } from "./schema";

/** Gathers one field of each record into a vector. */
export type ColumnBuilder = Readonly<{ read(block: Block): void; finish(): Vector }>;

/** Batches share a dictionary until it is this large, so that memory does not grow with the file. */
const MOST_DICTIONARY_BYTES = 16 << 20;

export function columnBuilder(avro: AvroType): ColumnBuilder {
  const branches = avro.kind === "union" ? avro.branches : [avro];
  if (avro.type.kind === "string" && branches.every(({ kind }) => kind !== "enum")) return textBuilder(avro);
  const decode = decoderOf(avro);
  const values: Value[] = [];
  return { read: (block) => values.push(decode(block)), finish: () => vectorOf(avro.type, values.splice(0)) };
}

/** Codes text by its bytes, without decoding it. */
function textBuilder(avro: AvroType): ColumnBuilder {
  const nulls = avro.kind === "union" ? avro.branches.map(({ kind }) => kind === "null") : undefined;
  const codes = new Uint32Array(BATCH_ROWS);
  let table = new TextTable();
  let count = 0;
  return {
    read(block) {
      if (nulls && block.choose(nulls)) {
        codes[count++] = 0;
        return;
      }
      const start = block.skip(block.signed());
      codes[count++] = table.codeOfBytes(block.view, start, block.at - start);
    },
    finish() {
      const vector = codedVector(codes.slice(0, count), table.dictionary);
      if (table.byteLength > MOST_DICTIONARY_BYTES) table = new TextTable();
      count = 0;
      return vector;
    },
  };
}
