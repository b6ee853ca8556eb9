import { type DataType, type Schema, typeName } from "../../core/plan/types";
import type { Rows } from "../../core/ports/backend";
import { displayText } from "../../core/values/text";

export type Layout = Readonly<{ numRows: number; truncate: number; vertical: boolean }>;

const NARROWEST = 3;
const DOUBLE_WIDTH =
  /[\u1100-\u115F\u2E80-\uA4CF\uAC00-\uD7A3\uF900-\uFAFF\uFE10-\uFE19\uFE30-\uFE6F\uFF00-\uFF60\uFFE0-\uFFE6]/g;
const ESCAPES = new Map([..."\n\r\t\f\b\v\x07"].map((character, index) => [character, `\\${"nrtfbva"[index]}`]));

export const escaped = (text: string) => text.replace(/\p{Cc}/gu, (character) => ESCAPES.get(character) ?? character);
export const widthOf = (text: string) => text.length + (text.match(DOUBLE_WIDTH)?.length ?? 0);
const widest = (texts: readonly string[]) => texts.reduce((most, text) => Math.max(most, widthOf(text)), NARROWEST);
const padding = (text: string, width: number) => " ".repeat(width - widthOf(text));

function cut(text: string, most: number): string {
  if (most <= 0 || text.length <= most) return text;
  return most < 4 ? text.slice(0, most) : `${text.slice(0, most - 3)}...`;
}

/** The text of Spark's `show()`. `rows` has one row more than `numRows` if there are more. */
export function tableText({ schema, rows }: Rows, { numRows, truncate, vertical }: Layout, timeZone: string): string {
  const printers = schema.map(({ type }) => displayText(type, timeZone));
  const names = schema.map(({ name }) => escaped(name));
  const cells = rows.slice(0, numRows).map((row) => row.map((value, i) => cut(escaped(printers[i](value)), truncate)));
  if (vertical && cells.length === 0) return "(0 rows)\n";
  const lines = vertical ? records(names, cells) : grid(names, cells, truncate > 0);
  const footer = rows.length > numRows ? `only showing top ${numRows} ${numRows === 1 ? "row" : "rows"}` : "";
  return `${lines.join("\n")}\n${footer}\n`;
}

export function grid(names: string[], cells: string[][], alignRight: boolean): string[] {
  const widths = names.map((name, index) => widest([name, ...cells.map((row) => row[index])]));
  const pad = (cell: string, i: number) =>
    alignRight ? padding(cell, widths[i]) + cell : cell + padding(cell, widths[i]);
  const line = (row: string[]) => `|${row.map(pad).join("|")}|`;
  const rule = `+${widths.map((width) => "-".repeat(width)).join("+")}+`;
  return [rule, line(names), rule, ...cells.map(line), rule];
}

export function records(names: string[], cells: string[][]): string[] {
  const [left, right] = [widest(names), widest(cells.flat())];
  return cells.flatMap((row, index) => [
    `-RECORD ${index}`.padEnd(left + right + 5, "-"),
    ...row.map((cell, i) => ` ${names[i]}${padding(names[i], left)} | ${cell}${padding(cell, right)} `),
  ]);
}

const TREE_NAMES: Partial<Record<DataType["kind"], string>> = {
  tinyint: "byte",
  smallint: "short",
  int: "integer",
  bigint: "long",
  array: "array",
  map: "map",
  struct: "struct",
};

/** The text of Spark's `printSchema()`, down to `depth` levels. */
export function schemaText(schema: Schema, depth: number): string {
  return `${["root", ...branches({ kind: "struct", fields: schema }, " |", depth)].join("\n")}\n\n`;
}

function branches(type: DataType, prefix: string, depth: number): string[] {
  if (depth <= 0) return [];
  const branch = (name: string, child: DataType, note = "") => [
    `${prefix}-- ${name}: ${TREE_NAMES[child.kind] ?? typeName(child)}${note}`,
    ...branches(child, `${prefix}    |`, depth - 1),
  ];
  switch (type.kind) {
    case "struct":
      return type.fields.flatMap((each) => branch(escaped(each.name), each.type, ` (nullable = ${each.nullable})`));
    case "array":
      return branch("element", type.element, ` (containsNull = ${type.containsNull})`);
    case "map":
      return [
        ...branch("key", type.key),
        ...branch("value", type.value, ` (valueContainsNull = ${type.valueContainsNull})`),
      ];
    default:
      return [];
  }
}
