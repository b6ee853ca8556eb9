import type { DecimalType } from "../../../core/plan/types";
import type { Long, MapValue, Value } from "../../../core/plan/values";
import { valueVector } from "../../../core/vectors/build";
import { nullsOf, rowsWhere } from "../../../core/vectors/flat";
import { take } from "../../../core/vectors/take";
import { type Vector, valuesOf } from "../../../core/vectors/vector";
import { ByteOutput } from "../bytes/output";
import { encodeBits, encodeBytes } from "./byte-runs";
import { IntegerWriter } from "./integer-writer";
import { type Encoding, StreamKind } from "./spec";
import { Tally } from "./statistics-writer";
import { TextWriter } from "./text-writer";
import { nanosToStore, secondsToStore } from "./times";
import type { Column } from "./types";

type Streams = readonly (readonly [kind: number, bytes: Uint8Array])[];
export type Encoded = Readonly<{ encoding: Encoding; dictionarySize?: number; streams: Streams }>;

/** Encodes the values that are not null. */
export interface ValueWriter {
  /** Roughly what is held, if that is not a few bytes for each value. */
  readonly byteLength?: number;
  add(vector: Vector): void;
  finish(): Encoded;
}

const { PRESENT, DATA, LENGTH, SECONDARY } = StreamKind;
const BYTES_PER_VALUE = 4;

/** Encodes one column of one stripe, with the columns within it. */
export class ColumnWriter {
  readonly children: readonly ColumnWriter[];
  readonly tally: Tally;
  private readonly present = new ByteOutput();
  private readonly values: ValueWriter;

  constructor(readonly column: Column) {
    this.children = column.children.map((child) => new ColumnWriter(child));
    this.tally = new Tally(column);
    this.values = valueWriter(column, this.tally, this.children);
  }

  /** This and all within it, in the order of their ids. */
  get all(): ColumnWriter[] {
    return [this, ...this.children.flatMap((child) => child.all)];
  }

  get byteLength(): number {
    const own = this.values.byteLength ?? BYTES_PER_VALUE * this.tally.count;
    return this.children.reduce((sum, child) => sum + child.byteLength, own);
  }

  add(vector: Vector): void {
    const nulls = nullsOf(vector);
    const values = nulls ? take(vector, rowsWhere(nulls, 0)) : vector;
    this.present.bytes(nulls ? nulls.map((isNull) => isNull ^ 1) : new Uint8Array(vector.length).fill(1));
    this.tally.count += values.length;
    this.tally.hasNull ||= values.length < vector.length;
    if (values.length > 0) this.values.add(values);
  }

  finish(): Encoded {
    const encoded = this.values.finish();
    if (!this.tally.hasNull) return encoded;
    return { ...encoded, streams: [[PRESENT, encodeBits(this.present.written)], ...encoded.streams] };
  }
}

function valueWriter({ kind, type }: Column, tally: Tally, children: readonly ColumnWriter[]): ValueWriter {
  const data = new ByteOutput();
  const integers = new IntegerWriter(kind !== "BINARY" && kind !== "LIST" && kind !== "MAP");
  const direct = (bytes: Uint8Array): Encoded => ({ encoding: "DIRECT", streams: [[DATA, bytes]] });
  const runs = (...streams: Streams): Encoded => ({ encoding: "DIRECT_V2", streams });
  const numbers = <T extends Long>(write: (value: T) => void, finish: () => Encoded): ValueWriter => ({
    add(vector) {
      const values: ArrayLike<Value> = vector.encoding === "numbers" ? vector.values : valuesOf(vector);
      for (let row = 0; row < vector.length; row++) {
        tally.addNumber(values[row] as T);
        write(values[row] as T);
      }
    },
    finish,
  });
  switch (kind) {
    case "BOOLEAN":
      return {
        add(vector) {
          for (const value of valuesOf(vector)) {
            data.byte(Number(value));
            tally.sum += Number(value);
          }
        },
        finish: () => direct(encodeBits(data.written)),
      };
    case "BYTE":
      return numbers<number>(
        (value) => data.byte(value),
        () => direct(encodeBytes(data.written)),
      );
    case "FLOAT":
    case "DOUBLE": {
      const write = (value: number) => {
        tally.sum += value;
        if (kind === "FLOAT") data.float(value);
        else data.double(value);
      };
      return numbers(write, () => direct(data.written));
    }
    case "DECIMAL": {
      const write = (value: bigint) => {
        data.signed(value);
        integers.add((type as DecimalType).scale);
      };
      return numbers(write, () => runs([DATA, data.written], [SECONDARY, integers.finish()]));
    }
    case "TIMESTAMP": {
      const nanos = new IntegerWriter(false);
      const write = (micros: Long) => {
        integers.add(secondsToStore(micros));
        nanos.add(nanosToStore(micros));
      };
      return numbers(write, () => runs([DATA, integers.finish()], [SECONDARY, nanos.finish()]));
    }
    case "STRING":
      return new TextWriter(tally);
    case "BINARY":
      return binaryWriter(data, integers);
    case "LIST":
    case "MAP":
      return collectionWriter(integers, children);
    case "STRUCT":
      return structWriter(children);
    default:
      return numbers(
        (value) => integers.add(value),
        () => runs([DATA, integers.finish()]),
      );
  }
}

function binaryWriter(data: ByteOutput, lengths: IntegerWriter): ValueWriter {
  return {
    get byteLength() {
      return data.length;
    },
    add(vector) {
      for (const bytes of valuesOf(vector) as Uint8Array[]) {
        data.bytes(bytes);
        lengths.add(bytes.length);
      }
    },
    finish: () => ({
      encoding: "DIRECT_V2",
      streams: [
        [DATA, data.written],
        [LENGTH, lengths.finish()],
      ],
    }),
  };
}

/** A list has one child, and a map has two. */
function collectionWriter(lengths: IntegerWriter, [items, values]: readonly ColumnWriter[]): ValueWriter {
  return {
    add(vector) {
      const rows = valuesOf(vector);
      const lists = values ? (rows as MapValue[]).map((map) => map.keys) : (rows as (readonly Value[])[]);
      for (const list of lists) lengths.add(list.length);
      items.add(joined(lists));
      values?.add(joined((rows as MapValue[]).map((map) => map.values)));
    },
    finish: () => ({ encoding: "DIRECT_V2", streams: [[LENGTH, lengths.finish()]] }),
  };
}

function joined(lists: readonly (readonly Value[])[]): Vector {
  const all: Value[] = [];
  for (const list of lists) for (const value of list) all.push(value);
  return valueVector(all);
}

function structWriter(children: readonly ColumnWriter[]): ValueWriter {
  return {
    add(vector) {
      const rows = valuesOf(vector) as (readonly Value[])[];
      for (const [index, child] of children.entries()) child.add(valueVector(rows.map((row) => row[index])));
    },
    finish: () => ({ encoding: "DIRECT", streams: [] }),
  };
}
