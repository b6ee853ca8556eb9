import type { SortKey } from "../../../core/plan/expr";
import { constant, type Typed } from "../../../core/plan/typed";
import { arrayOf, BINARY, type DataType, STRING, VOID } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { comparator } from "../../../core/values/compare";
import { valueVector } from "../../../core/vectors/build";
import { sizeOfValue } from "../../../core/vectors/value-dictionary";
import { type Vector, valuesOf } from "../../../core/vectors/vector";
import { implicitCast } from "../cast/convert";
import { type Call, defineAggregate, type GroupCall } from "../entry";
import { typeMismatch } from "../errors";
import { literalOf } from "../options";
import type { Accumulator } from "./accumulator";
import { Distinct } from "./distinct";
import { EXAMPLE_ROWS as from } from "./examples";

const LIST_BYTES = 4 * sizeOfValue([]);

/** Keeps the values of each group that are not null. With WITHIN GROUP, each is kept as `[value, ...keys]`. */
class Collect implements Accumulator {
  byteLength = 0;
  private readonly lists: Value[][] = [];
  private readonly order: readonly SortKey<Typed>[];

  constructor(
    private readonly call: GroupCall,
    private readonly finish: (values: Value[]) => Value,
  ) {
    this.order = call.withinGroup ?? [];
  }

  reserve(groupCount: number): void {
    for (; this.lists.length < groupCount; this.byteLength += LIST_BYTES) this.lists.push([]);
  }

  add(args: readonly Vector[], groups: Uint32Array): void {
    const keys = args.slice(this.call.args.length).map(valuesOf);
    valuesOf(args[0]).forEach((value, row) => {
      if (value === null) return;
      const item = keys.length === 0 ? value : [value, ...keys.map((column) => column[row])];
      this.lists[groups[row]].push(item);
      this.byteLength += sizeOfValue(item);
    });
  }

  results(start: number, end: number): Vector {
    return valueVector(this.lists.slice(start, end).map((list) => this.finish(this.valuesIn(list))));
  }

  private valuesIn(list: readonly Value[]): Value[] {
    if (this.order.length === 0) return list.slice();
    const orders = this.order.map(keyOrder);
    const compare = (a: Value[], b: Value[]) => orders.reduce((sign, order, i) => sign || order(a[i + 1], b[i + 1]), 0);
    return (list as Value[][]).toSorted(compare).map(([value]) => value);
  }
}

function keyOrder({ expr, descending, nullsFirst }: SortKey<Typed>): (a: Value, b: Value) => number {
  const compare = comparator(expr.type);
  return (a, b) => {
    if (a === null || b === null) return a === b ? 0 : (a === null) === nullsFirst ? -1 : 1;
    return descending ? compare(b, a) : compare(a, b);
  };
}

function hasMap(type: DataType): boolean {
  if (type.kind === "array") return hasMap(type.element);
  return type.kind === "map" || (type.kind === "struct" && type.fields.some((field) => hasMap(field.type)));
}

const collecting = {
  params: [{ name: "col", type: "any" }],
  returns: ({ args }: Call) => arrayOf(args[0].type, false),
  nullable: false,
} as const;

function joinBytes(parts: readonly Uint8Array[], separator: Uint8Array | null): Uint8Array {
  return Uint8Array.from(parts.flatMap((part, i) => (i > 0 && separator ? [...separator, ...part] : [...part])));
}

export const COLLECTS = [
  defineAggregate({
    ...collecting,
    name: "collect_list",
    aliases: ["array_agg"],
    display: ([col]) => `collect_list(${col})`,
    doc: "An array of the values that are not null, in the order of their rows.",
    example: { sql: "collect_list(size)", from, result: "[100, 20, 300]" },
    accumulator: (call) => new Collect(call, (values) => values),
  }),
  defineAggregate({
    ...collecting,
    name: "collect_set",
    doc: "An array of the distinct values that are not null, in no set order.",
    example: { sql: "sort_array(collect_set(code))", from, result: "[200, 404, 500]" },
    coerce({ args, span }) {
      if (!hasMap(args[0].type)) return args;
      throw typeMismatch("UNSUPPORTED_INPUT_TYPE", "collect_set cannot compare maps.", span, "Use collect_list.");
    },
    accumulator: (call) => new Distinct(new Collect(call, (values) => values), [call.args[0].type]),
  }),
  defineAggregate({
    name: "listagg",
    aliases: ["string_agg"],
    params: [
      { name: "col", type: "any" },
      { name: "delimiter", type: "any", default: constant(null, VOID), constant: true, literal: true },
    ],
    returns: ({ args }) => args[0].type,
    withinGroup: "optional",
    doc: "The values that are not null, joined by the delimiter. In SQL, WITHIN GROUP (ORDER BY ...) sets their order.",
    example: { sql: "listagg(path, ' ') WITHIN GROUP (ORDER BY id DESC)", from, result: "/b / /a /" },
    coerce(call) {
      const type = call.args[0].type.kind === "binary" ? BINARY : STRING;
      const [col, delimiter] = call.args;
      const separator =
        delimiter.type.kind === "void" ? delimiter : implicitCast(delimiter, type, call, "listagg", "delimiter");
      return [
        implicitCast(col, type, call, "listagg", "col"),
        constant(call.constantOf(separator) ?? null, separator.type),
      ];
    },
    accumulator(call) {
      const delimiter = literalOf(call.args[1]);
      return new Collect(call, (values) => {
        if (values.length === 0) return null;
        if (call.type.kind === "binary") return joinBytes(values as Uint8Array[], delimiter as Uint8Array | null);
        return values.join((delimiter as string | null) ?? "");
      });
    },
  }),
];
