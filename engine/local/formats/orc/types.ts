import { unsupported } from "../../../core/plan/errors";
import {
  arrayOf,
  BINARY,
  type DataType,
  decimalOf,
  field,
  mapOf,
  type Schema,
  structOf,
  typeName,
} from "../../../core/plan/types";
import { cannotStore, integerType, MOST_DEPTH, SPARK_TYPE, storedDecimal } from "../bytes/spark-types";
import { opaque, refused, withMeaning } from "../lake/meaning";
import { type Message, MessageBuilder } from "./protobuf";
import { KINDS, type Kind, StringPair, Type } from "./spec";

/** A node of a file's type tree. Ids count the nodes in pre-order, and the root is the struct of all the columns. */
export type Column = Readonly<{ id: number; kind: Kind; type: DataType; children: readonly Column[] }>;

export const flatten = (column: Column): Column[] => [column, ...column.children.flatMap(flatten)];

const STORED_AS: Readonly<Partial<Record<DataType["kind"], Kind>>> = {
  boolean: "BOOLEAN",
  tinyint: "BYTE",
  smallint: "SHORT",
  int: "INT",
  bigint: "LONG",
  float: "FLOAT",
  double: "DOUBLE",
  string: "STRING",
  binary: "BINARY",
  timestamp: "TIMESTAMP",
  timestamp_ntz: "LONG",
  date: "DATE",
  decimal: "DECIMAL",
  array: "LIST",
  map: "MAP",
  struct: "STRUCT",
  yearMonthInterval: "INT",
  dayTimeInterval: "LONG",
};

const READ_AS: Readonly<Partial<Record<Kind, DataType>>> = {
  BOOLEAN: { kind: "boolean" },
  BYTE: { kind: "tinyint" },
  SHORT: { kind: "smallint" },
  FLOAT: { kind: "float" },
  DOUBLE: { kind: "double" },
  STRING: { kind: "string" },
  VARCHAR: { kind: "string" },
  CHAR: { kind: "string" },
  GEOMETRY: BINARY,
  GEOGRAPHY: BINARY,
  TIMESTAMP: { kind: "timestamp" },
  TIMESTAMP_INSTANT: { kind: "timestamp" },
  DATE: { kind: "date" },
};

/** Without its key, a column whose id is among the `encrypted` would read as its mask, which is mostly nulls. */
export function readTypes(types: readonly Message[], encrypted: ReadonlySet<number>): Column {
  let nextId = 0;
  // Insisting on pre-order also rules out cycles and shared nodes.
  function read(id: number, depth: number): Column {
    if (id !== nextId++ || id >= types.length) throw new Error("its types do not form a tree");
    if (depth > MOST_DEPTH) throw unsupported("ORC types that are nested this deep");
    const number = types[id].count(Type.kind);
    const kind = KINDS[number];
    const children = types[id].counts(Type.subtypes).map((child) => read(child, depth + 1));
    if (!kind) return { id, kind: "BINARY", type: opaque(BINARY, `ORC's type number ${number}`), children };
    const type = typeOf(kind, types[id], children);
    if (!type || partsOf(type).length !== children.length) throw new Error(`a ${kind} type is not valid`);
    return { id, kind, type: encrypted.has(id) ? opaque(type, "encrypted values") : type, children };
  }
  return read(0, 0);
}

/** ORC has no times of day and no UUIDs. Spark and Iceberg mark theirs with attributes. */
function typeOf(kind: Kind, message: Message, children: readonly Column[]): DataType | undefined {
  const attribute = (key: string) =>
    message
      .messages(Type.attributes)
      .find((pair) => pair.text(StringPair.key) === key)
      ?.text(StringPair.value);
  switch (kind) {
    case "INT":
      return integerType("int", attribute(SPARK_TYPE));
    case "LONG": {
      const type = integerType("bigint", attribute(SPARK_TYPE));
      if (attribute(SPARK_TYPE)?.startsWith("time(")) return refused(type, "Spark's times of day");
      return attribute("iceberg.long-type") === "TIME" ? withMeaning(type, { kind: "time", unit: "us" }) : type;
    }
    case "BINARY":
      return attribute("iceberg.binary-type") === "UUID" ? withMeaning(BINARY, { kind: "uuid" }) : BINARY;
    case "UNION":
      return structOf(children.map(({ type }, index) => field(`member${index}`, type)));
    case "DECIMAL": {
      // The first version of the format gave decimals no precision.
      const precision = message.count(Type.precision);
      return precision === 0 ? decimalOf(38, 10) : storedDecimal(precision, message.count(Type.scale));
    }
    case "LIST":
      return children[0] && arrayOf(children[0].type);
    case "MAP":
      return children[1] && mapOf(children[0].type, children[1].type);
    case "STRUCT": {
      const names = message.texts(Type.fieldNames);
      if (names.length !== children.length) return undefined;
      return structOf(names.map((name, index) => field(name, children[index].type)));
    }
    default:
      return READ_AS[kind];
  }
}

function partsOf(type: DataType): readonly DataType[] {
  if (type.kind === "struct") return type.fields.map((part) => part.type);
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "array" ? [type.element] : [];
}

export function columnsOf(schema: Schema): Column {
  let nextId = 1;
  function build(type: DataType, name: string): Column {
    const kind = STORED_AS[type.kind];
    if (!kind) throw cannotStore("ORC", name, type);
    return { id: nextId++, kind, type, children: partsOf(type).map((part) => build(part, name)) };
  }
  return { id: 0, kind: "STRUCT", type: structOf(schema), children: schema.map(({ name, type }) => build(type, name)) };
}

export function writeType({ kind, type, children }: Column): MessageBuilder {
  const subtypes = children.map(({ id }) => id);
  const message = new MessageBuilder().count(Type.kind, KINDS.indexOf(kind)).counts(Type.subtypes, subtypes);
  if (type.kind === "struct") for (const { name } of type.fields) message.text(Type.fieldNames, name);
  if (type.kind === "decimal") message.count(Type.precision, type.precision).count(Type.scale, type.scale);
  if (type.kind === "dayTimeInterval" || type.kind === "yearMonthInterval" || type.kind === "timestamp_ntz") {
    const attribute = new MessageBuilder().text(StringPair.key, SPARK_TYPE).text(StringPair.value, typeName(type));
    message.messages(Type.attributes, [attribute]);
  }
  return message;
}
