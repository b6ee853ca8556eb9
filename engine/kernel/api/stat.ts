import { aggregate, call, cast, literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { DOUBLE } from "../../core/plan/types";
import type { Value } from "../../core/plan/values";
import { collectRows } from "../../core/ports/backend";
import { needNames, wrongArgument } from "./arguments";
import { columnExpr, valueExpr } from "./column";
import { explainMembers } from "./guard";
import type { Handle } from "./handle";

const MOST_ACCURATE = 2 ** 31 - 1;

/** `df.stat`. */
export class StatFunctions {
  readonly #source: Handle;

  /** @internal */
  constructor(source: Handle) {
    this.#source = source;
  }

  /** The values of a column at these probabilities, from 0 to 1. Nulls and NaNs are left out. */
  approxQuantile(column: string, probabilities: readonly number[], relativeError: number): Promise<number[]>;
  approxQuantile(
    columns: readonly string[],
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<number[][]>;
  approxQuantile(
    columns: string | readonly string[],
    probabilities: readonly number[],
    relativeError: number,
  ): Promise<unknown> {
    if (!(relativeError >= 0)) throw wrongArgument("approxQuantile()", "a relative error from 0 up", relativeError);
    const accuracy = literal(Math.min(Math.ceil(1 / relativeError), MOST_ACCURATE));
    const quantiles = needNames("approxQuantile()", columns).map((name) =>
      call("percentile_approx", call("nanvl", numbers(name), literal(null)), valueExpr(probabilities), accuracy),
    );
    return this.#aggregate("approxQuantile", quantiles, (row) => {
      const lists = row.map((list) => list ?? []);
      return typeof columns === "string" ? lists[0] : lists;
    });
  }

  /** Pearson's correlation of two columns. As in Spark, a null counts as 0 here; `F.corr` leaves it out. */
  corr(a: string, b: string): Promise<number> {
    return this.#aggregate("corr", [call("corr", orZero(a), orZero(b))], ([value]) => Number(value ?? Number.NaN));
  }

  /** The sample covariance of two columns. As in Spark, a null counts as 0 here; `F.covar_samp` leaves it out. */
  cov(a: string, b: string): Promise<number> {
    return this.#aggregate("cov", [call("covar_samp", orZero(a), orZero(b))], ([value]) => Number(value ?? 0));
  }

  #aggregate<T>(name: string, aggregates: Expr[], finish: (row: Value[]) => T): Promise<T> {
    const { session, plan } = this.#source;
    return session.action(name, aggregate(plan, [], aggregates), async (query, job) =>
      finish((await collectRows(session.backend, query, job)).rows[0]),
    );
  }
}

explainMembers(StatFunctions.prototype, "df.stat", {
  "crosstab freqItems": "Use groupBy(...).pivot(...).count(), or groupBy(...).count().",
  sampleBy: "Sample each group with filter(...).sample(...), and union them.",
});

const numbers = (name: string) => cast(columnExpr("A statistic", name), DOUBLE);
const orZero = (name: string) => call("coalesce", numbers(name), literal(0));
