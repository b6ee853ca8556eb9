import { bindArguments, isPlainObject, needCount, needNames, wrongArgument } from "./arguments";
import { valueExpr } from "./column";
import type { DataFrame } from "./dataframe";
import { explainMembers } from "./guard";
import type { Handle } from "./handle";

type Scalar = string | number | bigint | boolean;

/** The columns to act on. */
export type Subset = string | readonly string[];
export type DropOptions = { how?: "any" | "all"; thresh?: number; subset?: Subset };
/** One value for every column of its kind, or a value for each column named. */
export type Fill = Scalar | Readonly<Record<string, Scalar>>;
export type Replaceable =
  | Scalar
  | null
  | readonly (Scalar | null)[]
  | Readonly<Record<string, Scalar | null>>
  | ReadonlyMap<Scalar, Scalar | null>;

/** `df.na`. */
export class NaFunctions {
  readonly #source: Handle;

  /** @internal */
  constructor(source: Handle) {
    this.#source = source;
  }

  /** Drops the rows with a null or NaN in `any` column (the default), in `all`, or with fewer than `thresh` values. */
  drop(how?: "any" | "all" | DropOptions, options?: DropOptions): DataFrame;
  drop(...args: unknown[]): DataFrame {
    const { how = "any", thresh, subset } = bindArguments<DropOptions>("dropna()", args, ["how", "thresh", "subset"]);
    if (how !== "any" && how !== "all") {
      throw wrongArgument("dropna()", '"any" or "all"', how, 'Name columns as { subset: ["a", "b"] }.');
    }
    const minNonNulls = thresh == null ? (how === "all" ? 1 : undefined) : needCount("dropna()'s thresh", thresh);
    const { session, plan } = this.#source;
    return session.frame({ kind: "dropNulls", input: plan, columns: subsetOf("dropna()", subset), minNonNulls });
  }

  /** Fills nulls and NaNs: `fill(0)`, `fill("-", ["user_id"])` or `fill({ content_size: 0 })`. */
  fill(value: Fill, subset?: Subset | { subset?: Subset }): DataFrame {
    const fills = isPlainObject(value)
      ? Object.entries(value).map(([name, each]) => ({
          columns: [name],
          value: scalarExpr("fillna()", each),
          convert: true,
        }))
      : [{ columns: subsetOf("fillna()", subset), value: scalarExpr("fillna()", value) }];
    return this.#source.session.frame({ kind: "fillNulls", input: this.#source.plan, fills });
  }

  /** Replaces values: `replace("-", null)`, `replace([1, 2], [10, 20])` or `replace({ "-": null })`. */
  replace(from: Replaceable, to?: Replaceable | { subset?: Subset }, subset?: Subset | { subset?: Subset }): DataFrame {
    const mapping = from instanceof Map ? [...from] : isPlainObject(from) ? Object.entries(from) : undefined;
    const columns = subsetOf("replace()", mapping ? (subset ?? to) : subset);
    const pairs = (mapping ?? pairUp(from, to)).map(([old, value]) => ({
      from: scalarExpr("replace()", old),
      to: value === null ? valueExpr(null) : scalarExpr("replace()", value),
    }));
    return this.#source.session.frame({ kind: "replace", input: this.#source.plan, columns, pairs });
  }
}

explainMembers(NaFunctions.prototype, "df.na");

function pairUp(from: unknown, to: unknown): [unknown, unknown][] {
  const olds = [from].flat();
  if (Array.isArray(to) && to.length !== olds.length) throw wrongArgument("replace()", "two lists of one length", to);
  return olds.map((old, index) => [old, Array.isArray(to) ? to[index] : to]);
}

export function subsetOf(what: string, given: unknown): string[] | undefined {
  const { subset } = bindArguments<{ subset: Subset }>(what, [given], ["subset"]);
  return subset == null ? undefined : needNames(what, subset);
}

function scalarExpr(what: string, value: unknown) {
  if (["string", "number", "bigint", "boolean"].includes(typeof value)) return valueExpr(value);
  throw wrongArgument(what, "text, a number or a boolean", value);
}
