import type { Attribute, Typed } from "../../core/plan/typed";
import type { DataType } from "../../core/plan/types";
import type { Batch } from "../../core/vectors/vector";
import { Compiler } from "./evaluate/evaluator";
import { indexIn } from "./evaluate/layout";
import type { Run } from "./run";

/** An operator's input columns, followed by the values that it computes from them, such as its sort keys. */
export class WideRows {
  readonly types: DataType[];
  private readonly computed: Typed[] = [];
  private evaluate: ReturnType<Compiler["compileAll"]> | undefined;

  constructor(
    private readonly input: readonly Attribute[],
    private readonly run: Run,
  ) {
    this.types = input.map(({ type }) => type);
  }

  /** The index of the column that will hold an expression. Call it before `widen`. */
  include(expr: Typed): number {
    if (expr.kind === "ref") return indexIn(this.input, expr.id);
    this.computed.push(expr);
    return this.types.push(expr.type) - 1;
  }

  async widen(batch: Batch): Promise<Batch> {
    this.evaluate ??= new Compiler(this.input, this.run).compileAll(this.computed);
    return { length: batch.length, columns: [...batch.columns, ...(await this.evaluate(batch))] };
  }
}
