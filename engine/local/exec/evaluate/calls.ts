import { BlimpError } from "../../../core/plan/errors";
import type { Settings } from "../../../core/plan/settings";
import type { Typed } from "../../../core/plan/typed";
import { type DataType, isIntegral } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { anyNull } from "../../../core/vectors/flat";
import { caster } from "../../../language/functions/cast/caster";
import { vectorCaster } from "../../../language/functions/cast/vector";
import type { TypedCall, VectorFunction } from "../../../language/functions/entry";
import { contains, freeRefs } from "../../../language/functions/expressions";
import { entryOf } from "../../../language/functions/registry";
import { type Cell, compileRow, isConstant } from "../../../language/functions/row";
import type { Compiler, Evaluate } from "./evaluator";
import { indexIn } from "./layout";
import { mapRows, type RowMap } from "./map-rows";

type ExprOf<Kind extends Typed["kind"]> = Extract<Typed, { kind: Kind }>;

export function compileCall(expr: ExprOf<"call">, compiler: Compiler): Evaluate {
  if (expr.args.some((arg) => arg.kind === "lambda")) return compileHigherOrder(expr, compiler);
  const evaluate = compileBatchCall(expr, compiler);
  const isLazy = entryOf(expr.name, "scalar").nulls !== "own" && expr.args.length > 1 && expr.args.some(isComputed);
  if (!isLazy) return evaluate;
  // Spark computes no argument after a null one, so a failure counts only if it comes again row by row.
  return async (batch) => {
    try {
      return await evaluate(batch);
    } catch (error) {
      if (!(error instanceof BlimpError) || !canRetry(expr)) throw error;
      return compileByRow(expr, compiler)(batch);
    }
  };
}

const isComputed = ({ kind }: Typed) => kind !== "literal" && kind !== "ref";

/** A UDF runs only once for a row. A constant that is still here has failed, which Spark reports whatever the rows. */
const canRetry = (expr: Typed) =>
  isConstant(expr) || !contains(expr, (part) => part.kind === "udf" || (isComputed(part) && isConstant(part)));

function compileByRow(expr: Typed, { layout, run }: Compiler): Evaluate {
  const ids = freeRefs(expr);
  const apply = rowFunction(expr, ids, run.settings);
  return ({ length, columns }) => {
    const args = ids.map((id) => columns[indexIn(layout, id)]);
    return mapRows({ apply, args, length, type: expr.type, skip: null }, run);
  };
}

/** Takes the values of the columns `ids`. */
function rowFunction(expr: Typed, ids: readonly number[], settings: Settings): RowMap {
  const cells = ids.map((): Cell => ({ value: null }));
  const compute = compileRow(expr, new Map(ids.map((id, i) => [id, cells[i]])), settings);
  return (...values: Value[]) => {
    for (let i = 0; i < cells.length; i++) cells[i].value = values[i];
    return compute();
  };
}

function compileBatchCall(expr: ExprOf<"call">, compiler: Compiler): Evaluate {
  const { run } = compiler;
  const entry = entryOf(expr.name, "scalar");
  const call: TypedCall = { args: expr.args, type: expr.type, span: expr.span, settings: run.settings };
  const evaluateArgs = compiler.compileAll(expr.args);
  // Prepared on first use: a bad pattern in a branch that no row takes is no error.
  let prepared: { vector: VectorFunction | undefined; row?: RowMap } | undefined;
  return async (batch) => {
    const args = await evaluateArgs(batch);
    prepared ??= { vector: entry.vector?.(call) };
    const result = prepared.vector?.(args, batch.length);
    if (result) return result;
    prepared.row ??= entry.row(call) as RowMap;
    const skip = entry.nulls === "own" ? null : anyNull(args);
    return mapRows({ apply: prepared.row, args, length: batch.length, type: expr.type, skip }, run);
  };
}

/** A lambda's body may read any column, so the whole call goes row by row. */
function compileHigherOrder(expr: ExprOf<"call">, compiler: Compiler): Evaluate {
  // The other arguments are still computed by the batch, and stand in the call as columns with ids of their own.
  const plain = expr.args.filter((arg) => arg.kind !== "lambda");
  const standIn = (arg: Typed): Typed =>
    arg.kind === "lambda" || arg.kind === "literal"
      ? arg
      : { kind: "ref", id: -1 - plain.indexOf(arg), name: "", type: arg.type, nullable: arg.nullable };
  const captured = [...new Set(expr.args.flatMap((arg) => (arg.kind === "lambda" ? freeRefs(arg) : [])))];
  const indexes = captured.map((id) => indexIn(compiler.layout, id));
  const ids = [...plain.map((_, i) => -1 - i), ...captured];
  const apply = rowFunction({ ...expr, args: expr.args.map(standIn) }, ids, compiler.run.settings);
  const evaluatePlain = compiler.compileAll(plain);
  return async (batch) => {
    const args = [...(await evaluatePlain(batch)), ...indexes.map((index) => batch.columns[index])];
    return mapRows({ apply, args, length: batch.length, type: expr.type, skip: null }, compiler.run);
  };
}

export function compileCast(expr: ExprOf<"cast">, compiler: Compiler): Evaluate {
  const evaluateInput = compiler.compile(expr.input);
  const apply = caster(expr.input.type, expr.type, expr.mode, compiler.run.settings);
  const kernel = vectorCaster(expr.input.type, expr.type, expr.mode, compiler.run.settings);
  return async (batch) => {
    const input = await evaluateInput(batch);
    const result = kernel?.(input);
    if (result) return result;
    return mapRows(
      { apply, args: [input], length: batch.length, type: expr.type, skip: anyNull([input]) },
      compiler.run,
    );
  };
}

const WIDER = ["tinyint", "smallint", "int", "bigint", "double"];

/** Whether a cast leaves each value that is held as a `number` as it is. */
export function keepsNumbers(from: DataType, to: DataType): boolean {
  if (from.kind === "float") return to.kind === "double";
  return isIntegral(from) && WIDER.indexOf(from.kind) <= WIDER.indexOf(to.kind);
}

export function compileField(expr: ExprOf<"field">, compiler: Compiler): Evaluate {
  const evaluateInput = compiler.compile(expr.input);
  const apply = (struct: Value) => (struct as readonly Value[] | null)?.[expr.index] ?? null;
  return async (batch) => {
    const args = [await evaluateInput(batch)];
    return mapRows({ apply, args, length: batch.length, type: expr.type, skip: null }, compiler.run);
  };
}

export function compileUdf(expr: ExprOf<"udf">, compiler: Compiler): Evaluate {
  const { run } = compiler;
  const evaluateArgs = compiler.compileAll(expr.args);
  const types = expr.args.map(({ type }) => type);
  return async (batch) => {
    const args = { length: batch.length, columns: await evaluateArgs(batch) };
    const result = await run.closures.call(expr.closure, args, types, run.settings);
    if (result.length !== batch.length) throw new Error(`${expr.name} gave a value for only some of its rows.`);
    return result;
  };
}
