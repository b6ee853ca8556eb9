import { located, unsupported } from "../../core/plan/errors";
import type { Settings } from "../../core/plan/settings";
import type { Typed } from "../../core/plan/typed";
import type { Value } from "../../core/plan/values";
import { caster } from "./cast/caster";
import type { Lambda } from "./entry";
import { freeRefs, isPure, looksUp } from "./expressions";
import { entryOf } from "./registry";

/** Where the current value of a column, or of a lambda's parameter, is put. */
export type Cell = { value: Value };
export type Cells = ReadonlyMap<number, Cell>;

type Compute = () => Value;
type CallExpr = Extract<Typed, { kind: "call" }>;

/** Has the same value for every row, which can be computed before the query runs. */
export function isConstant(expr: Typed): boolean {
  if (expr.kind === "literal") return true;
  return expr.kind !== "lambda" && freeRefs(expr).length === 0 && isPure(expr) && !looksUp(expr);
}

export function constantValue(expr: Typed, settings: Settings): Value {
  return expr.kind === "literal" ? expr.value : compileRow(expr, new Map(), settings)();
}

/** Computes an expression for one row, whose values are in `cells`: for constants, and the bodies of lambdas. */
export function compileRow(expr: Typed, cells: Cells, settings: Settings): Compute {
  const compile = (child: Typed) => compileRow(child, cells, settings);
  switch (expr.kind) {
    case "literal":
      return () => expr.value;
    case "ref": {
      const cell = cells.get(expr.id);
      if (!cell) throw new Error(`The column "${expr.name}" has no value here.`);
      return () => cell.value;
    }
    case "field": {
      const input = compile(expr.input);
      return () => (input() as readonly Value[] | null)?.[expr.index] ?? null;
    }
    case "case": {
      const branches = expr.branches.map(({ when, value }) => ({ when: compile(when), value: compile(value) }));
      const otherwise = compile(expr.otherwise);
      return () => (branches.find(({ when }) => when() === true)?.value ?? otherwise)();
    }
    case "cast": {
      const input = compile(expr.input);
      const convert = caster(expr.input.type, expr.type, expr.mode, settings);
      return locating(expr, () => convert(input()));
    }
    case "call":
      return compileLazyCall(expr, compile) ?? locating(expr, compileCall(expr, cells, settings));
    case "udf":
      throw unsupported("a UDF inside a lambda", `Call ${expr.name} on the whole array instead.`, expr.span);
    case "lambda":
      throw new Error("A lambda has no value of its own.");
  }
}

/** These stop at the argument that settles the answer, so a later one that would fail does not. */
function compileLazyCall(expr: CallExpr, compile: (expr: Typed) => Compute): Compute | undefined {
  if (expr.name !== "coalesce" && expr.name !== "and" && expr.name !== "or") return undefined;
  const args = expr.args.map(compile);
  const settling = expr.name === "or";
  if (expr.name === "coalesce") {
    return () => {
      let value: Value = null;
      for (let i = 0; i < args.length && value === null; i++) value = args[i]();
      return value;
    };
  }
  return () => {
    let result: Value = !settling;
    for (const arg of args) {
      const value = arg();
      if (value === settling) return value;
      if (value === null) result = null;
    }
    return result;
  };
}

function compileCall(expr: CallExpr, cells: Cells, settings: Settings): Compute {
  const entry = entryOf(expr.name, "scalar");
  const args = expr.args.map((arg): (() => Value | Lambda) => {
    if (arg.kind !== "lambda") return compileRow(arg, cells, settings);
    const lambda = compileLambda(arg, cells, settings);
    return () => lambda;
  });
  const call = { args: expr.args, type: expr.type, span: expr.span, settings };
  const order = entry.lastFirst?.(call) ? [...args.keys()].reverse() : [...args.keys()];
  let run: ((...args: (Value | Lambda)[]) => Value) | undefined;
  return () => {
    const values = new Array<Value | Lambda>(args.length);
    for (const i of order) {
      values[i] = args[i]();
      if (values[i] === null && entry.nulls !== "own") return null;
    }
    // Prepared on first use: a bad pattern in a branch that is never taken is no error.
    run ??= entry.row(call) as NonNullable<typeof run>;
    return run(...values);
  };
}

function compileLambda(expr: Extract<Typed, { kind: "lambda" }>, outer: Cells, settings: Settings): Lambda {
  const params = expr.params.map((): Cell => ({ value: null }));
  const cells = new Map([...outer, ...expr.params.map(({ id }, i) => [id, params[i]] as const)]);
  const body = compileRow(expr.body, cells, settings);
  return (...values) => {
    for (let i = 0; i < params.length; i++) params[i].value = values[i];
    return body();
  };
}

function locating({ span }: Typed, compute: Compute): Compute {
  if (!span) return compute;
  return () => {
    try {
      return compute();
    } catch (error) {
      throw located(error, span);
    }
  };
}
