import { eitherOrigin, type Origin, type Origins } from "../../core/plan/origin";
import type { Attribute, Typed } from "../../core/plan/typed";
import type { Node } from "./node";

/** What one column is in one branch: its origin, and its text if that is a constant. */
type Branch = Readonly<{ origin: Origin; label?: string }>;

/** Columns with the same `maker` have their branches in the same order, and any one row is from one of those. */
type Branches = Readonly<{ maker: Node; branches: readonly Branch[] }>;

const MOST_BRANCHES = 100;

/**
 * A union or an unpivot can put addresses, paths and counts in one column, beside a label that says which a row has:
 * `explainWindow` and `describe` do. This follows the branches, so that the paths and counts need not be masked.
 */
export class LabelledRows {
  private readonly labels = new Map<number, string | undefined>();
  private readonly branches = new Map<number, Branches | undefined>();

  constructor(private readonly originOf: (expr: Typed) => Origin) {}

  /** `attributes` are given by `exprs`, row for row. */
  copy(attributes: readonly Attribute[], exprs: readonly Typed[]): void {
    for (const [i, expr] of exprs.entries()) {
      this.labels.set(attributes[i].id, this.labelOf(expr));
      this.branches.set(attributes[i].id, this.branchesOf(expr));
    }
  }

  /** Each row of the node is given by one of `alternatives`. */
  split(node: Node, alternatives: readonly (readonly Typed[])[]): void {
    const rows = alternatives.flatMap((exprs) => this.rowsOf(exprs));
    for (const [i, { id }] of node.output.entries()) {
      this.labels.delete(id);
      this.branches.set(
        id,
        rows.length > MOST_BRANCHES ? undefined : { maker: node, branches: rows.map((row) => row[i]) },
      );
    }
  }

  /** Nothing, unless some column has a label in every branch. */
  of(columns: readonly Typed[]): Origins["labelled"] {
    const rows = this.rowsOf(columns);
    const by = columns.findIndex((_, i) => rows.every((row) => row[i].label !== undefined));
    if (by < 0 || rows.length < 2) return undefined;
    const labels = [...new Set(rows.map((row) => row[by].label as string))];
    const cases = labels.map((label) => {
      const under = rows.filter((row) => row[by].label === label);
      return { label, columns: columns.map((_, i) => eitherOrigin(under.map((row) => row[i].origin))) };
    });
    return new Set(cases.map((each) => JSON.stringify(each.columns))).size > 1 ? { by, cases } : undefined;
  }

  private rowsOf(exprs: readonly Typed[]): Branch[][] {
    const known = exprs.map((expr) => this.branchesOf(expr));
    const whole = exprs.map((expr) => ({ origin: this.originOf(expr), label: this.labelOf(expr) }));
    const first = known.find(Boolean);
    if (!first) return [whole];
    return first.branches.map((_, at) =>
      known.map((own, i) => (own?.maker === first.maker ? own.branches[at] : whole[i])),
    );
  }

  private branchesOf = (expr: Typed) => (expr.kind === "ref" ? this.branches.get(expr.id) : undefined);

  private labelOf(expr: Typed): string | undefined {
    if (expr.kind === "ref") return this.labels.get(expr.id);
    return expr.kind === "literal" && typeof expr.value === "string" ? expr.value : undefined;
  }
}
