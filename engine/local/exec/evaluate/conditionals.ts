import type { Typed } from "../../../core/plan/typed";
import type { DataType } from "../../../core/plan/types";
import { booleanVector } from "../../../core/vectors/build";
import { concat } from "../../../core/vectors/concat";
import { nullsOf, rowsWhere, truthsOf } from "../../../core/vectors/flat";
import { gather, sequence, slice, take } from "../../../core/vectors/take";
import { FALSE, TRUE, UNKNOWN, type Vector } from "../../../core/vectors/vector";
import { keepsNumbers } from "./calls";
import type { Compiler, Evaluate } from "./evaluator";

// Each of these evaluates an operand only for the rows that reach it, since for the others it might fail.

type CallExpr = Extract<Typed, { kind: "call" }>;

/** The values of some rows. A later part overrides an earlier one. */
type Part = Readonly<{ rows: Uint32Array; values: Vector }>;

export function compileCase(expr: Extract<Typed, { kind: "case" }>, compiler: Compiler): Evaluate {
  const branches = expr.branches.map(({ when, value }) => ({
    when: compiler.compileRows(when),
    value: compiler.compileRows(value),
  }));
  const otherwise = compiler.compileRows(expr.otherwise);
  return async (batch) => {
    const parts: Part[] = [];
    let rest = sequence(batch.length);
    for (const { when, value } of branches) {
      if (rest.length === 0) break;
      const [rows, others] = split(rest, truthsOf(await when(batch, rest)));
      if (rows.length > 0) parts.push({ rows, values: await value(batch, rows) });
      rest = others;
    }
    if (rest.length > 0) parts.push({ rows: rest, values: await otherwise(batch, rest) });
    return interleave(expr.type, parts, batch.length);
  };
}

export function compileCoalesce(expr: CallExpr, compiler: Compiler): Evaluate {
  const args = expr.args.map((arg) => compiler.compileRows(arg));
  return async (batch) => {
    const parts: Part[] = [];
    let rows = sequence(batch.length);
    for (const arg of args) {
      const values = await arg(batch, rows);
      parts.push({ rows, values });
      const nulls = nullsOf(values);
      if (!nulls) break;
      rows = gather(rows, rowsWhere(nulls, 1));
      if (rows.length === 0) break;
    }
    return interleave(expr.type, parts, batch.length);
  };
}

/** At `3 * left + right`. */
const AND = Uint8Array.of(FALSE, FALSE, FALSE, FALSE, TRUE, UNKNOWN, FALSE, UNKNOWN, UNKNOWN);
const OR = Uint8Array.of(FALSE, TRUE, UNKNOWN, TRUE, TRUE, TRUE, UNKNOWN, TRUE, UNKNOWN);

export function compileConnective(expr: CallExpr, compiler: Compiler): Evaluate {
  const [table, settling] = expr.name === "and" ? [AND, FALSE] : [OR, TRUE];
  const [left, right] = expr.args;
  const evaluateLeft = compiler.compile(left);
  if (isCheapAndSafe(right)) {
    const evaluateRight = compiler.compile(right);
    return async (batch) => combine(table, truthsOf(await evaluateLeft(batch)), truthsOf(await evaluateRight(batch)));
  }
  const evaluateRight = compiler.compileRows(right);
  return async (batch) => {
    const lefts = truthsOf(await evaluateLeft(batch));
    const rows = rowsWhereNot(lefts, settling);
    return combine(table, lefts, spread(truthsOf(await evaluateRight(batch, rows)), rows, batch.length));
  };
}

const CHEAP_AND_SAFE = new Set(["=", "<=>", "<", "<=", ">", ">=", "and", "or", "not", "isnull", "isnotnull"]);

/** Quicker to do for all rows than to pick some out for, and cannot fail. */
function isCheapAndSafe(expr: Typed): boolean {
  if (expr.kind === "cast") return keepsNumbers(expr.input.type, expr.type) && isCheapAndSafe(expr.input);
  if (expr.kind === "call") return CHEAP_AND_SAFE.has(expr.name) && expr.args.every(isCheapAndSafe);
  return expr.kind === "ref" || expr.kind === "literal";
}

function combine(table: Uint8Array, lefts: Uint8Array, rights: Uint8Array): Vector {
  const truths = new Uint8Array(lefts.length);
  for (let row = 0; row < truths.length; row++) truths[row] = table[3 * lefts[row] + rights[row]];
  return booleanVector(truths);
}

function rowsWhereNot(truths: Uint8Array, unwanted: number): Uint32Array {
  const rows = new Uint32Array(truths.length);
  let count = 0;
  for (let row = 0; row < truths.length; row++) {
    rows[count] = row;
    count += -(truths[row] ^ unwanted) >>> 31;
  }
  return rows.subarray(0, count);
}

function spread(truths: Uint8Array, rows: Uint32Array, length: number): Uint8Array {
  if (rows.length === length) return truths;
  const all = new Uint8Array(length);
  for (let i = 0; i < rows.length; i++) all[rows[i]] = truths[i];
  return all;
}

/** The rows whose truth is `TRUE`, and the others. */
function split(rows: Uint32Array, truths: Uint8Array): [Uint32Array, Uint32Array] {
  const chosen = new Uint32Array(rows.length);
  const others = new Uint32Array(rows.length);
  let count = 0;
  for (let i = 0; i < rows.length; i++) {
    chosen[count] = rows[i];
    others[i - count] = rows[i];
    count += truths[i] & TRUE;
  }
  return [chosen.subarray(0, count), others.subarray(0, rows.length - count)];
}

function interleave(type: DataType, parts: readonly Part[], length: number): Vector {
  if (parts.length === 1) return parts[0].values;
  const sources = parts.map(({ values }) => (values.encoding === "constant" ? slice(values, 0, 1) : values));
  const positions = new Uint32Array(length);
  let at = 0;
  parts.forEach(({ rows, values }, part) => {
    const step = values.encoding === "constant" ? 0 : 1;
    for (let i = 0, position = at; i < rows.length; i++, position += step) positions[rows[i]] = position;
    at += sources[part].length;
  });
  return take(concat(type, sources), positions);
}
