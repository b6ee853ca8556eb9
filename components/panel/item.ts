// What a click in the panel names, and the code that shows it.

import { backquoted } from "@/engine/core/plan/names";
import { nameText } from "@/engine/language/sql/sql-text";
import { frameCode } from "@/engine/notebook/explore/named-frames";

/** A variable's `view` is one that has the same rows, which SQL can name in its place. */
export type Table = Readonly<{ kind: "file" | "name" | "view"; name: string; view?: string }>;

export type Item =
  | Table
  /** `siblings` are the names of all the table's columns. */
  | Readonly<{ kind: "column"; name: string; table: Table; siblings: readonly string[] }>
  /** `query` is SQL that calls it. */
  | Readonly<{ kind: "function"; name: string; query: string }>;

/** In a string that names a column, a dot reaches into a struct unless it is in backquotes. */
export const columnPath = (name: string) => (/[.`]/.test(name) ? backquoted(name) : name);

const tableCode = ({ kind, name }: Table) =>
  kind === "file" ? `spark.read.file(${JSON.stringify(name)})` : frameCode({ kind, name });

function tableSql({ kind, name, view }: Table): string | undefined {
  if (kind === "file") return `file.${backquoted(name)}`;
  return kind === "view" ? nameText(name) : view && nameText(view);
}

/** A statement that shows the item, in each language that has one. Every item has at least one. */
export function examplesOf(item: Item): Readonly<{ typescript?: string; sql?: string }> {
  if (item.kind === "function") return { sql: `${item.query};` };
  const isColumn = item.kind === "column";
  const table = isColumn ? item.table : item;
  const select = isColumn ? `.select(${JSON.stringify(columnPath(item.name))})` : "";
  const from = tableSql(table);
  return {
    typescript: `z.show(${tableCode(table)}${select});`,
    sql: from && `SELECT ${isColumn ? nameText(item.name) : "*"} FROM ${from};`,
  };
}

/** A whole paragraph that shows the item, in the `wanted` language if that can. */
export function exampleParagraph(item: Item, wanted: "typescript" | "sql" = "typescript"): string {
  const { typescript, sql } = examplesOf(item);
  return typescript && !(wanted === "sql" && sql) ? typescript : `%sql\n${sql}`;
}
