// Arrow's writers, pandas and Polars among them, keep their own schema in the footer. Only that tells a duration from
// a number. It is read here and not by Flechette, which gives up on a whole schema for one type that it does not know,
// such as Polars' 128-bit integers.
import { ByteInput, textOf } from "../bytes/input";
import type { Meaning, TimeUnit } from "../lake/meaning";
import type { Hint } from "./hints";

export const ARROW_SCHEMA = "ARROW:schema";

/** The places of fields in the tables of Arrow's Message.fbs and Schema.fbs, and the members of its enums. */
const Message = { header: 2 } as const;
const Schema = { fields: 1 } as const;
const Field = { name: 0, typeKind: 2, type: 3, children: 5, metadata: 6 } as const;
const KeyValue = { key: 0, value: 1 } as const;
const Kind = { INT: 2, DATE: 8, TIME: 9, TIMESTAMP: 10, INTERVAL: 11, MAP: 17, DURATION: 18, RUN_ENDS: 22 } as const;
const UNITS: readonly TimeUnit[] = ["s", "ms", "us", "ns"];
const [SECONDS, MILLISECONDS] = [0, 1];

/** The extensions whose stored numbers would mislead. The others, such as tensors, read well as they are stored. */
const EXTENSIONS = new Map<string | undefined, Meaning>([
  ["arrow.bool8", { kind: "boolean" }],
  ["arrow.uuid", { kind: "uuid" }],
  ["arrow.parquet.variant", { kind: "refused", what: "variants" }],
  ["pandas.period", { kind: "refused", what: "pandas periods" }],
]);

/** A FlatBuffers table, whose fields are asked for by their place. A read beyond the bytes throws. */
class FlatTable {
  constructor(
    private readonly input: ByteInput,
    private readonly start: number,
  ) {}

  /** Only the lowest byte, which is all that an enum or a flag uses. */
  byte(place: number, fallback = 0): number {
    const at = this.find(place);
    return at ? this.input.view.getUint8(at) : fallback;
  }

  text(place: number): string | undefined {
    const at = this.find(place);
    if (!at) return undefined;
    const start = this.follow(at) + 4;
    return textOf(this.input.bytes.subarray(start, start + this.input.view.getUint32(start - 4, true)));
  }

  table(place: number): FlatTable | undefined {
    const at = this.find(place);
    return at ? new FlatTable(this.input, this.follow(at)) : undefined;
  }

  tables(place: number): FlatTable[] {
    const at = this.find(place);
    if (!at) return [];
    const start = this.follow(at);
    const length = this.input.view.getUint32(start, true);
    // Each item takes four bytes of its own, so counting them off bounds the work that a damaged schema can cause.
    this.input.skip(4 * length);
    return Array.from({ length }, (_, i) => new FlatTable(this.input, this.follow(start + 4 + 4 * i)));
  }

  private follow(at: number): number {
    return at + this.input.view.getUint32(at, true);
  }

  /** Where a field lies, or 0 if it was left out. */
  private find(place: number): number {
    const { view } = this.input;
    const layout = this.start - view.getInt32(this.start, true);
    const entry = 4 + 2 * place;
    const offset = entry < view.getUint16(layout, true) ? view.getUint16(layout + entry, true) : 0;
    return offset && this.start + offset;
  }
}

/** A hint for each column. The text is a message of Arrow's stream format, in Base64. */
export function arrowHints(text: string): Hint[] {
  try {
    const input = new ByteInput(Uint8Array.from(atob(text), (char) => char.charCodeAt(0)));
    // The message follows its length, and since Arrow 0.15 a marker before that.
    const start = input.view.getInt32(0) === -1 ? 8 : 4;
    const message = new FlatTable(input, start + input.view.getUint32(start, true));
    return message.table(Message.header)?.tables(Schema.fields).map(hintOf) ?? [];
  } catch {
    throw new Error("the Arrow schema in its footer cannot be read");
  }
}

function hintOf(field: FlatTable): Hint {
  const name = field.text(Field.name) ?? "";
  const kind = field.byte(Field.typeKind);
  const children = field.tables(Field.children).map(hintOf);
  if (kind === Kind.RUN_ENDS) return { ...children[1], name };
  const extension = field.tables(Field.metadata).find((pair) => pair.text(KeyValue.key) === "ARROW:extension:name");
  const type = field.table(Field.type);
  const meaning = EXTENSIONS.get(extension?.text(KeyValue.value)) ?? (type && meaningOfType(kind, type));
  // A map's one child is the struct of its key and value.
  return { name, meaning, parts: kind === Kind.MAP ? children[0].parts : children };
}

/** The first field of each of these types is its unit, or an integer's width. */
function meaningOfType(kind: number, type: FlatTable): Meaning | undefined {
  switch (kind) {
    case Kind.INT:
      return type.byte(0) === 128 ? { kind: "refused", what: "128-bit integers" } : undefined;
    case Kind.DATE:
      return type.byte(0, MILLISECONDS) === MILLISECONDS ? { kind: "date", unit: "ms" } : undefined;
    case Kind.TIME:
      return { kind: "time", unit: unitOf(type, MILLISECONDS) };
    case Kind.TIMESTAMP:
      return { kind: "timestamp", unit: unitOf(type, SECONDS) };
    case Kind.DURATION:
      return { kind: "duration", unit: unitOf(type, MILLISECONDS) };
    case Kind.INTERVAL:
      return { kind: "interval", isSigned: true };
    default:
      return undefined;
  }
}

function unitOf(type: FlatTable, fallback: number): TimeUnit {
  const unit = UNITS[type.byte(0, fallback)];
  if (!unit) throw new Error("a unit of time is not known");
  return unit;
}
