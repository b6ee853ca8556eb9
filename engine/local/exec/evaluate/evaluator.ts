import { located } from "../../../core/plan/errors";
import type { Typed } from "../../../core/plan/typed";
import { constantVector } from "../../../core/vectors/build";
import { takeBatch } from "../../../core/vectors/take";
import { type Batch, type Vector, valueAt } from "../../../core/vectors/vector";
import { childrenOf, freeRefs, isPure, mapChildren } from "../../../language/functions/expressions";
import type { Run } from "../run";
import { compileCall, compileCast, compileField, compileUdf } from "./calls";
import { compileCase, compileCoalesce, compileConnective } from "./conditionals";
import { indexIn, type Layout, layoutOf, pick } from "./layout";
import { isRowStep, oncePerValue } from "./once-per-value";

/** It is asynchronous so that it can call a UDF, and be stopped in the middle of a slow batch. */
export type Evaluate = (batch: Batch) => Vector | Promise<Vector>;

/** Evaluates only these rows of the batch, and gives a value for each. */
export type EvaluateRows = (batch: Batch, rows: Uint32Array) => Vector | Promise<Vector>;

/** Compiles expressions over batches of one layout. */
export class Compiler {
  /** `remember` is false inside an expression that is already run once for each distinct value. */
  constructor(
    readonly layout: Layout,
    readonly run: Run,
    private readonly remember = true,
  ) {}

  compile(expr: Typed): Evaluate {
    if (expr.kind === "literal") return ({ length }) => constantVector(expr.value, length);
    if (expr.kind === "ref") {
      const index = indexIn(this.layout, expr.id);
      return ({ columns }) => columns[index];
    }
    const ids = freeRefs(expr);
    if (ids.length > 1 || !this.remember || !isPure(expr)) return this.compileDirect(expr);
    const direct = new Compiler(layoutOf(ids), this.run, false).compileDirect(expr);
    if (ids.length === 0) return once(direct);
    const index = indexIn(this.layout, ids[0]);
    const evaluate = oncePerValue(expr, (vector) => direct({ length: vector.length, columns: [vector] }));
    return ({ columns }) => evaluate(columns[index]);
  }

  compileAll(exprs: readonly Typed[]): (batch: Batch) => Promise<Vector[]> {
    const evaluators = exprs.map((expr) => this.compile(expr));
    return async (batch) => {
      const vectors: Vector[] = [];
      for (const evaluate of evaluators) vectors.push(await evaluate(batch));
      return vectors;
    };
  }

  compileRows(expr: Typed): EvaluateRows {
    const ids = freeRefs(expr);
    const indexes = ids.map((id) => indexIn(this.layout, id));
    const evaluate = new Compiler(layoutOf(ids), this.run, this.remember).compile(expr);
    return (batch, rows) => {
      const needed = pick(batch, indexes);
      return evaluate(rows.length === batch.length ? needed : takeBatch(needed, rows));
    };
  }

  private compileDirect(expr: Typed): Evaluate {
    const evaluate = this.compileByOperand(expr) ?? this.compileKind(expr);
    return async (batch) => {
      if (batch.length === 0) return constantVector(null, 0);
      try {
        return await evaluate(batch);
      } catch (error) {
        throw located(error, expr.span);
      }
    };
  }

  /** `dayname(to_date(ts))` need run only once for each date, though no two rows have the same `ts`. */
  private compileByOperand(expr: Typed): Evaluate | undefined {
    const [operand, ...others] = childrenOf(expr).filter(({ kind }) => kind !== "literal");
    const isComputed = operand?.kind === "call" || operand?.kind === "cast" || operand?.kind === "case";
    if (!isComputed || others.length > 0 || !isRowStep(expr) || !isPure(expr)) return undefined;
    // Beside a null, the operand may not be needed at all.
    if (childrenOf(expr).some((child) => child.kind === "literal" && child.value === null)) return undefined;
    const { type, nullable, span } = operand;
    const standIn: Typed = { kind: "ref", id: -1, name: "", type, nullable, span };
    const step = mapChildren(expr, (child) => (child === operand ? standIn : child));
    const [evaluateOperand, evaluateStep] = [
      this.compile(operand),
      new Compiler(layoutOf([-1]), this.run).compile(step),
    ];
    return async (batch) => evaluateStep({ length: batch.length, columns: [await evaluateOperand(batch)] });
  }

  private compileKind(expr: Typed): Evaluate {
    switch (expr.kind) {
      case "call":
        if (expr.name === "and" || expr.name === "or") return compileConnective(expr, this);
        return expr.name === "coalesce" ? compileCoalesce(expr, this) : compileCall(expr, this);
      case "cast":
        return compileCast(expr, this);
      case "case":
        return compileCase(expr, this);
      case "field":
        return compileField(expr, this);
      case "udf":
        return compileUdf(expr, this);
      default:
        throw new Error(`A ${expr.kind} cannot be evaluated here.`);
    }
  }
}

/** A constant that the optimizer left, perhaps because it fails: it is computed when a row first needs it. */
function once(evaluate: Evaluate): Evaluate {
  let result: Vector | undefined;
  return async ({ length }) => {
    if (length === 0) return constantVector(null, 0);
    result ??= await evaluate({ length: 1, columns: [] });
    return constantVector(valueAt(result, 0), length);
  };
}
