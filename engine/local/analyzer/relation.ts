import type { ClosureRef } from "../../core/plan/expr";
import type { Plan, Read } from "../../core/plan/plan";
import type { Settings } from "../../core/plan/settings";
import { type Attribute, ref, type Typed } from "../../core/plan/typed";
import type { Field, Schema } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import type { Table } from "../../core/ports/table";
import type { Node } from "./node";
import type { Scope } from "./scope";
import type { Selection } from "./select";

export type AnalyzerContext = Readonly<{
  settings: Settings;
  openTable(read: Read): Promise<Table>;
  kernelSchema(closure: ClosureRef): Promise<Schema>;
  /** Runs a node that is not yet optimized: a pivot needs its values before it has a schema. */
  collect(node: Node): Promise<Value[][]>;
}>;

/** What the analysis of one node may ask for. */
export type Env = AnalyzerContext &
  Readonly<{
    /** Inside a subquery, the query around it. */
    outer?: Correlation;
    attribute(field: Field): Attribute;
    analyze(plan: Plan, outer: Correlation | undefined): Promise<Relation>;
  }>;

/** A subquery is a function of the outer columns that it names: it reads `params[i]`, whose value is `args[i]`. */
export type Correlation = Readonly<{ scope: Scope; params: Attribute[]; args: Typed[] }>;

/** A name by which a query can reach an attribute. */
export type Column = Readonly<{
  name: string;
  attribute: Attribute;
  qualifier?: string;
  /** Stays the same for as long as this is the same column to the user, which is how `df.col("x")` finds it. */
  origin: number;
  /** A key that a USING join merged away: only a qualified name reaches it. */
  merged?: true;
  /** An earlier item of the same select list. */
  isLateral?: true;
  /** Set on `_file`, `_line` and `_raw`: one object for those of one scan. */
  source?: Readonly<{ table: Table }>;
}>;

/** An analyzed plan with the names that it offers. `node` gives every attribute that they stand for, and maybe more. */
export type Relation = Readonly<{
  node: Node;
  columns: readonly Column[];
  /** Can be named, but a star leaves them out. */
  hidden: readonly Column[];
  /** Columns that were selected away, latest first. A filter or a sort can still name them. */
  behind: readonly (readonly Column[])[];
  /** On an aggregation, so that a filter or a sort just above can add aggregates to it. */
  selection?: Selection;
  planId?: number;
  inputs?: readonly Relation[];
}>;

export const columnOf = (attribute: Attribute): Column => ({ name: attribute.name, attribute, origin: attribute.id });

export function relationOf(node: Node, columns: readonly Column[] = node.output.map(columnOf)): Relation {
  return { node, columns, hidden: [], behind: [] };
}

/** The same names, over a node that gives at least the same attributes. */
export const withNode = ({ columns, hidden, behind }: Relation, node: Node): Relation => ({
  node,
  columns,
  hidden,
  behind,
});

/** Offers `columns` in place of the input's, which move behind. */
export function withColumns(input: Relation, node: Node, columns: readonly Column[]): Relation {
  const offered = new Set(columns.map(({ origin }) => origin));
  const gone = input.columns.filter(({ origin }) => !offered.has(origin));
  return { node, columns, hidden: input.hidden, behind: gone.length > 0 ? [gone, ...input.behind] : input.behind };
}

/** Each attribute once, since several columns may stand for it. */
export const attributesOf = (columns: readonly Column[]) => [
  ...new Map(columns.map(({ attribute }) => [attribute.id, attribute])).values(),
];

/** The columns that get through a node, given what it turns each attribute's id into. */
export function heldBy(columns: readonly Column[], results: ReadonlyMap<number, Attribute>): Column[] {
  return columns.flatMap((column) => {
    const attribute = results.get(column.attribute.id);
    return attribute ? [{ ...column, attribute }] : [];
  });
}

/** A node that gives exactly the relation's columns, in order and under their names. */
export function nodeOf({ node, columns }: Pick<Relation, "node" | "columns">, env: Env): Node {
  const taken = new Set<number>();
  const output = columns.map(({ name, attribute }) => {
    const fits = name === attribute.name && !taken.has(attribute.id);
    if (fits) taken.add(attribute.id);
    return fits ? attribute : env.attribute({ ...attribute, name });
  });
  if (output.length === node.output.length && output.every(({ id }, i) => id === node.output[i].id)) return node;
  return { kind: "project", input: node, exprs: columns.map(({ attribute }) => ref(attribute)), output };
}
