import { arrayOf, BINARY, type DataType, field, mapOf, STRING, structOf } from "../../../core/plan/types";
import { MAX_PRECISION } from "../../../core/values/decimal";
import { integerType, MOST_DEPTH, SPARK_TYPE, storedDecimal } from "../bytes/spark-types";
import { unreadable } from "../files/errors";
import { type Meaning, meaningOf, opaque, refused, wideDecimal, withMeaning } from "../lake/meaning";

type Primitive = "null" | "boolean" | "int" | "long" | "float" | "double" | "bytes" | "string";

/** How a value is stored, with the type that it is decoded as. */
export type AvroType = Readonly<{ type: DataType }> &
  Readonly<
    | { kind: Primitive }
    | { kind: "fixed"; size: number }
    | { kind: "enum"; symbols: readonly string[] }
    | { kind: "array" | "map"; item: AvroType }
    | { kind: "record"; fields: readonly AvroType[] }
    /** A record within itself. No column's type can hold it, but it has to be stepped over. */
    | { kind: "recursive"; record(): AvroType }
    | { kind: "union"; branches: readonly AvroType[] }
  >;

type Definition = Readonly<Record<string, unknown>>;
/** `size` counts the nodes of a type, once its names are expanded. */
type Named = Readonly<{ avro: AvroType; size: number; depth: number }>;

/** Names can make a small schema stand for a vast type. */
const MOST_NODES = 100_000;
const LONG_MEANINGS = new Map<unknown, Meaning>([
  ["time-micros", { kind: "time", unit: "us" }],
  ["timestamp-millis", { kind: "timestamp", unit: "ms" }],
  ["timestamp-nanos", { kind: "timestamp", unit: "ns" }],
  ["local-timestamp-millis", { kind: "timestamp", unit: "ms" }],
  ["local-timestamp-nanos", { kind: "timestamp", unit: "ns" }],
]);

const invalid = () => new Error("its schema is not valid");
const isText = (value: unknown) => typeof value === "string";
const isDefinition = (value: unknown): value is Definition => typeof value === "object" && value !== null;

export const isNullable = (avro: AvroType) =>
  avro.kind === "null" || (avro.kind === "union" && avro.branches.some(({ kind }) => kind === "null"));

export function parseAvroSchema(text: string, path: string): AvroType {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {
    throw invalid();
  }
  return new SchemaParser(path).parse(json, "", 0);
}

class SchemaParser {
  /** A record is undefined while its own fields are being read. */
  private readonly named = new Map<string, Named | undefined>();
  private nodes = 0;
  private deepest = 0;

  constructor(private readonly path: string) {}

  parse(json: unknown, namespace: string, depth: number): AvroType {
    this.grow(1, depth);
    if (Array.isArray(json)) return unionOf(json.map((branch) => this.parse(branch, namespace, depth + 1)));
    const definition = isText(json) ? { type: json } : json;
    if (!isDefinition(definition)) throw invalid();
    const { type: kind } = definition;
    if (kind === "record" || kind === "error" || kind === "enum" || kind === "fixed") {
      return this.define(definition, namespace, depth);
    }
    if (kind === "array" || kind === "map") {
      const item = this.parse(kind === "array" ? definition.items : definition.values, namespace, depth + 1);
      const type = kind === "array" ? arrayOf(item.type, isNullable(item)) : mapOf(STRING, item.type, isNullable(item));
      return { kind, item, type };
    }
    if (!isText(kind)) return this.parse(kind, namespace, depth + 1);
    return primitiveOf(kind, definition) ?? this.find(kind, namespace, depth);
  }

  private define(definition: Definition, enclosing: string, depth: number): AvroType {
    const { name, namespace } = definition;
    if (!isText(name)) throw invalid();
    const fullName = qualified(name, isText(namespace) ? namespace : enclosing);
    const before = this.nodes;
    this.named.set(fullName, undefined);
    const avro = this.namedType(definition, fullName.slice(0, Math.max(0, fullName.lastIndexOf("."))), depth);
    this.named.set(fullName, { avro, size: this.nodes - before, depth: this.deepest - depth });
    return avro;
  }

  private namedType(definition: Definition, namespace: string, depth: number): AvroType {
    const { type: kind, size, symbols, fields } = definition;
    if (kind === "fixed") {
      if (typeof size !== "number" || !Number.isSafeInteger(size) || size < 0) throw invalid();
      return { kind, size, type: bytesType(definition) };
    }
    if (kind === "enum") {
      if (!Array.isArray(symbols) || !symbols.every(isText)) throw invalid();
      return { kind, symbols, type: STRING };
    }
    if (!Array.isArray(fields) || !fields.every((each) => isDefinition(each) && isText(each.name))) throw invalid();
    const types = fields.map((each) => this.parse(each.type, namespace, depth + 1));
    const schema = types.map((avro, index) => field(fields[index].name, avro.type, isNullable(avro)));
    return { kind: "record", fields: types, type: structOf(schema) };
  }

  private find(name: string, namespace: string, depth: number): AvroType {
    const fullName = [qualified(name, namespace), name].find((each) => this.named.has(each));
    if (fullName === undefined) throw invalid();
    const named = this.named.get(fullName);
    if (!named) {
      const record = () => (this.named.get(fullName) as Named).avro;
      return { kind: "recursive", record, type: opaque(BINARY, `the record "${fullName}" within itself`) };
    }
    this.grow(named.size, depth + named.depth);
    return named.avro;
  }

  private grow(nodes: number, depth: number): void {
    this.nodes += nodes;
    this.deepest = Math.max(this.deepest, depth);
    if (this.nodes > MOST_NODES || depth > 2 * MOST_DEPTH) throw unreadable(this.path, "its schema is too large");
  }
}

const qualified = (name: string, namespace: string) =>
  name.includes(".") || !namespace ? name : `${namespace}.${name}`;

function primitiveOf(kind: string, definition: Definition): AvroType | undefined {
  const { logicalType, [SPARK_TYPE]: sparkType } = definition;
  switch (kind) {
    case "null":
      return { kind, type: { kind: "void" } };
    case "boolean":
    case "float":
    case "double":
    case "string":
      return { kind, type: { kind } };
    case "bytes":
      return { kind, type: bytesType(definition) };
    case "int":
      if (logicalType === "time-millis") return { kind, type: withMeaning({ kind }, { kind: "time", unit: "ms" }) };
      return { kind, type: logicalType === "date" ? { kind: "date" } : integerType(kind, sparkType) };
    case "long":
      if (logicalType === "timestamp-micros" || logicalType === "local-timestamp-micros") {
        return { kind, type: { kind: "timestamp" } };
      }
      return { kind, type: withMeaning(integerType("bigint", sparkType), LONG_MEANINGS.get(logicalType)) };
    default:
      return undefined;
  }
}

/** A logical type that is not valid is to be ignored. */
function bytesType({ logicalType, size, precision, scale = 0 }: Definition): DataType {
  if (logicalType === "uuid" && size === 16) return withMeaning(BINARY, { kind: "uuid" });
  if (logicalType === "duration" && size === 12) return withMeaning(BINARY, { kind: "interval" });
  if (logicalType === "big-decimal") return refused(BINARY, "Avro's big-decimal");
  if (logicalType !== "decimal") return BINARY;
  if (Number(precision) > MAX_PRECISION) return wideDecimal(BINARY);
  return storedDecimal(precision as number, scale as number) ?? BINARY;
}

/** Spark makes one type of int and long, and of float and double. Any other choice is a struct with one field set. */
function unionOf(branches: readonly AvroType[]): AvroType {
  if (branches.some(({ kind }) => kind === "union")) throw invalid();
  const members = branches.filter(({ kind }) => kind !== "null");
  const kinds = members.map(({ type }) => meaningOf(type)?.kind ?? type.kind).sort();
  const as = (type: DataType): AvroType => ({ kind: "union", branches, type });
  if (members.length <= 1) return as(members[0]?.type ?? { kind: "void" });
  if (kinds.join() === "bigint,int") return as({ kind: "bigint" });
  if (kinds.join() === "double,float") return as({ kind: "double" });
  return as(structOf(members.map(({ type }, index) => field(`member${index}`, type))));
}
