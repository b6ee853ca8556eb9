import { constant } from "../../../core/plan/typed";
import { BOOLEAN, type DataType, INT, VOID } from "../../../core/plan/types";
import { constantVector } from "../../../core/vectors/build";
import { concat } from "../../../core/vectors/concat";
import { nullsOf, rowsWhere } from "../../../core/vectors/flat";
import { slice, take } from "../../../core/vectors/take";
import { type Vector, valueAt } from "../../../core/vectors/vector";
import { skipsNulls } from "../aggregate/first";
import { implicitCast } from "../cast/convert";
import { defineWindow, type Param } from "../entry";
import { typeMismatch } from "../errors";
import type { Runs } from "./rows";
import { checkPositive, windowExample } from "./shared";

/** For each row, the row that is `offset` after the one that `origins` names (or itself), or else `NONE`. */
function rowsAt(offset: number, origins: Uint32Array | undefined, within: Runs, skipped: Uint8Array | null) {
  const { starts, ends } = within;
  const rows = new Uint32Array(starts.length);
  const counted = skipped && rowsWhere(skipped, 0);
  // The number of counted rows that come before the origin, which only moves forward.
  let before = 0;
  for (let row = 0; row < rows.length; row++) {
    const origin = origins ? origins[row] : row;
    let found = origin + offset;
    if (counted) {
      // After the row itself comes the next counted row; but a frame's first row is at offset 0, if it counts.
      const passed = !origins && offset > 0 ? origin + 1 : origin;
      while (before < counted.length && counted[before] < passed) before++;
      found = counted[before + offset - (passed - origin)] ?? -1;
    }
    rows[row] = found >= starts[row] && found < ends[row] ? found : NONE;
  }
  return rows;
}

const NONE = 2 ** 31 - 1;

/** Takes `rows` of `values`; where one is `NONE`, that row's own value in `defaults`. */
function takeOr(type: DataType, values: Vector, rows: Uint32Array, defaults: Vector): Vector {
  const step = defaults.encoding === "constant" ? 0 : 1;
  for (let row = 0; row < rows.length; row++) if (rows[row] === NONE) rows[row] = values.length + row * step;
  return take(concat(type, [values, step === 0 ? slice(defaults, 0, 1) : defaults]), rows);
}

const COL: Param = { name: "col", type: "any" };
const OFFSET: Param = { name: "offset", type: INT, constant: true, literal: true };
const IGNORE_NULLS: Param = { name: "ignoreNulls", type: BOOLEAN, optional: true, constant: true, literal: true };

const neighbourEntry = (name: string, direction: 1 | -1, where: string, result: string) =>
  defineWindow({
    name,
    params: [
      COL,
      { ...OFFSET, default: constant(1, INT) },
      { name: "default", type: "any", default: constant(null, VOID), literal: true },
      IGNORE_NULLS,
    ],
    returns: ({ args }) => args[0].type,
    nullable: ({ args }) => args[0].nullable || args[2].nullable,
    ignoreNulls: true,
    doc: `The value \`offset\` rows ${where} this one in its partition, or \`default\` where there is no such row.`,
    example: windowExample(`${name}(path) OVER (ORDER BY id)`, result),
    coerce(call) {
      const [col, offset, fallback] = call.args;
      if (offset.nullable) throw typeMismatch("UNEXPECTED_NULL", `The offset of ${name} cannot be null.`, call.span);
      return call.args.with(2, implicitCast(fallback, col.type, call, name, "default"));
    },
    display: (args) => `${name}(${args.slice(0, 3).join(", ")})`,
    compute({ partitions }, [values, offsets, defaults], call) {
      const offset = direction * Number(valueAt(offsets, 0));
      if (offset === 0) return values;
      const skipped = skipsNulls(call, 3) ? nullsOf(values) : null;
      return takeOr(call.type, values, rowsAt(offset, undefined, partitions, skipped), defaults);
    },
  });

export const OFFSETS = [
  neighbourEntry("lag", -1, "before", "/a"),
  neighbourEntry("lead", 1, "after", "/b"),
  defineWindow({
    name: "nth_value",
    params: [COL, OFFSET, IGNORE_NULLS],
    returns: ({ args }) => args[0].type,
    ignoreNulls: true,
    doc: "The value in row number `offset` of the frame, counted from 1, or null if the frame is shorter.",
    example: windowExample("nth_value(path, 2) OVER (ORDER BY id)", "/a"),
    coerce: (call) => checkPositive("nth_value", "offset", call, 1),
    display: ([col, offset]) => `nth_value(${col}, ${offset})`,
    compute({ frames }, [values, offsets], call) {
      const skipped = skipsNulls(call, 2) ? nullsOf(values) : null;
      const rows = rowsAt(Number(valueAt(offsets, 0)) - 1, frames.starts, frames, skipped);
      return takeOr(call.type, values, rows, constantVector(null, values.length));
    },
  }),
];
