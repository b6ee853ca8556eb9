import type { SchemaElement, SchemaTree } from "hyparquet";
import { unsupported } from "../../../core/plan/errors";
import * as T from "../../../core/plan/types";
import { MAX_PRECISION } from "../../../core/values/decimal";

/** A column that is stored. `index` is its place in each row group, and the levels are the highest that it can have. */
export type Leaf = Common &
  Readonly<{ kind: "leaf"; element: SchemaElement; path: string[]; index: number; repetition: number }>;

/** A list, or a map as a list of pairs. It has items where the definition level is above its own. */
export type Repeated = Common & Readonly<{ kind: "list" | "map"; item: Shape; repetition: number }>;

/** How a type lies in leaves. A value is null where their definition level is below `definition`. */
export type Shape = Leaf | Repeated | (Common & Readonly<{ kind: "struct"; fields: readonly Shape[] }>);

type Common = Readonly<{ name: string; type: T.DataType; definition: number }>;
type Levels = Readonly<{ definition: number; repetition: number }>;

export function leavesOf(shape: Shape): Leaf[] {
  if (shape.kind === "leaf") return [shape];
  return shape.kind === "struct" ? shape.fields.flatMap(leavesOf) : leavesOf(shape.item);
}

const isRepeated = (node: SchemaTree) => node.element.repetition_type === "REPEATED";
const annotationOf = ({ logical_type, converted_type }: SchemaElement) => logical_type?.type ?? converted_type;

/** The columns of a file, by the rules that the format gives for lists and maps, the older ones included. */
export function shapesOf(root: SchemaTree): Shape[] {
  let leafCount = 0;

  function fieldOf(node: SchemaTree, above: Levels): Shape {
    if (isRepeated(node)) return listOf(node.element.name, above, (levels) => valueAt(node, levels));
    const definition = above.definition + (node.element.repetition_type === "REQUIRED" ? 0 : 1);
    return valueAt(node, { ...above, definition });
  }

  function valueAt(node: SchemaTree, levels: Levels): Shape {
    const { element, children, path } = node;
    const { name } = element;
    if (levels.definition > 255) throw unsupported("Parquet types that are nested this deep");
    if (children.length === 0)
      return { kind: "leaf", name, type: typeOf(element), element, path, index: leafCount++, ...levels };
    const [child] = children;
    const annotation = children.length === 1 && isRepeated(child) ? annotationOf(element) : undefined;
    if (annotation === "LIST") {
      const isWrapper = child.children.length === 1 && !["array", `${name}_tuple`].includes(child.element.name);
      return listOf(name, levels, (inner) => (isWrapper ? fieldOf(child.children[0], inner) : valueAt(child, inner)));
    }
    if ((annotation === "MAP" || annotation === "MAP_KEY_VALUE") && child.children.length === 2) {
      const pairs = listOf(name, levels, (inner) => valueAt(child, inner));
      const [key, value] = (pairs.item.type as T.StructType).fields;
      return { ...pairs, kind: "map", type: T.mapOf(key.type, value.type) };
    }
    const fields = children.map((each) => fieldOf(each, levels));
    return { kind: "struct", name, type: T.structOf(schemaOf(fields)), fields, definition: levels.definition };
  }

  return root.children.map((child) => fieldOf(child, { definition: 0, repetition: 0 }));
}

function listOf(name: string, { definition, repetition }: Levels, itemAt: (levels: Levels) => Shape): Repeated {
  const item = itemAt({ definition: definition + 1, repetition: repetition + 1 });
  return { kind: "list", name, type: T.arrayOf(item.type), item, definition, repetition: repetition + 1 };
}

export const schemaOf = (shapes: readonly Shape[]): T.Schema => shapes.map(({ name, type }) => T.field(name, type));

/** The width in bits of an annotated integer, and whether it is unsigned. */
export function integerOf({ logical_type: logical, converted_type = "UTF8", type }: SchemaElement) {
  if (logical?.type === "INTEGER") return { bits: logical.bitWidth, isUnsigned: !logical.isSigned };
  const [, sign, bits = type === "INT32" ? 32 : 64] = /^(U?)INT_(\d+)$/.exec(converted_type) ?? [];
  return { bits: Number(bits), isUnsigned: sign === "U" };
}

const INTEGERS = new Map([
  [8, T.TINYINT],
  [16, T.SMALLINT],
  [32, T.INT],
  [64, T.BIGINT],
]);

function typeOf(element: SchemaElement): T.DataType {
  const annotation = annotationOf(element) ?? "";
  if (annotation === "NULL") return T.VOID;
  if (annotation === "DECIMAL") return decimalTypeOf(element);
  switch (element.type) {
    case "BOOLEAN":
      return T.BOOLEAN;
    case "INT32":
    case "INT64": {
      if (annotation === "DATE" && element.type === "INT32") return T.DATE;
      if (annotation.startsWith("TIMESTAMP") && element.type === "INT64") return T.TIMESTAMP;
      const { bits, isUnsigned } = integerOf(element);
      if (element.type === "INT64") return isUnsigned ? T.decimalOf(20, 0) : T.BIGINT;
      return INTEGERS.get(isUnsigned ? 2 * bits : bits) ?? T.INT;
    }
    case "INT96":
      return T.TIMESTAMP;
    case "FLOAT":
      return T.FLOAT;
    case "DOUBLE":
      return T.DOUBLE;
    case "BYTE_ARRAY":
      return ["STRING", "UTF8", "ENUM", "JSON"].includes(annotation) ? T.STRING : T.BINARY;
    case "FIXED_LEN_BYTE_ARRAY":
      if (!element.type_length || element.type_length < 0) throw new Error(`"${element.name}" has no length`);
      return annotation === "FLOAT16" ? T.FLOAT : T.BINARY;
    default:
      throw new Error(`"${element.name}" has no type`);
  }
}

function decimalTypeOf(element: SchemaElement): T.DataType {
  const { precision = 0, scale = 0 } = element.logical_type?.type === "DECIMAL" ? element.logical_type : element;
  if (precision > MAX_PRECISION) throw unsupported(`decimals of more than ${MAX_PRECISION} digits`);
  if (!(precision > 0 && scale >= 0 && scale <= precision))
    throw new Error(`"${element.name}" is an impossible decimal`);
  return T.decimalOf(precision, scale);
}
