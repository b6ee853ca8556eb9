import type { SchemaElement, SchemaTree } from "hyparquet";
import { unsupported } from "../../../core/plan/errors";
import * as T from "../../../core/plan/types";
import { opaque, refused } from "../lake/meaning";
import { annotationOf, leafTypeOf } from "./leaf-types";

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
const hasOneField = ({ children }: SchemaTree) => children.length === 1 && !isRepeated(children[0]);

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
    if (children.length === 0 && !element.type && element.num_children === 0) {
      const type = opaque(T.structOf([]), "a struct with no fields");
      return { kind: "struct", name, type, fields: [], definition: levels.definition };
    }
    if (children.length === 0)
      return { kind: "leaf", name, type: leafTypeOf(element), element, path, index: leafCount++, ...levels };
    const [child] = children;
    const annotation = children.length === 1 && isRepeated(child) ? annotationOf(element) : undefined;
    if (annotation === "LIST") {
      const isWrapper = hasOneField(child) && !["array", `${name}_tuple`].includes(child.element.name);
      return listOf(name, levels, (inner) => (isWrapper ? fieldOf(child.children[0], inner) : valueAt(child, inner)));
    }
    const isMap = annotation === "MAP" || annotation === "MAP_KEY_VALUE";
    // A map may leave out its values, and is then a list of its keys.
    if (isMap && hasOneField(child)) return listOf(name, levels, (inner) => fieldOf(child.children[0], inner));
    if (isMap && child.children.length === 2) {
      const pairs = listOf(name, levels, (inner) => valueAt(child, inner));
      const [key, value] = (pairs.item.type as T.StructType).fields;
      return { ...pairs, kind: "map", type: T.mapOf(key.type, value.type) };
    }
    const fields = children.map((each) => fieldOf(each, levels));
    const struct = T.structOf(schemaOf(fields));
    const type = annotationOf(element) === "VARIANT" ? refused(struct, "variants") : struct;
    return { kind: "struct", name, type, fields, definition: levels.definition };
  }

  return root.children.map((child) => fieldOf(child, { definition: 0, repetition: 0 }));
}

function listOf(name: string, { definition, repetition }: Levels, itemAt: (levels: Levels) => Shape): Repeated {
  const item = itemAt({ definition: definition + 1, repetition: repetition + 1 });
  return { kind: "list", name, type: T.arrayOf(item.type), item, definition, repetition: repetition + 1 };
}

export const schemaOf = (shapes: readonly Shape[]): T.Schema => shapes.map(({ name, type }) => T.field(name, type));
