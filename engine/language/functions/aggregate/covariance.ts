import { isAnsi } from "../../../core/plan/settings";
import { DOUBLE } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { anyNull, asDoubles } from "../../../core/vectors/flat";
import type { Vector } from "../../../core/vectors/vector";
import { defineAggregate, type GroupCall } from "../entry";
import { ansiError } from "../errors";
import { NumericAccumulator } from "./accumulator";
import { EXAMPLE_ROWS as from } from "./examples";

/** `xx`, `yy` and `xy` are the sums of those products of distances from the means. */
type Sums = Readonly<{ n: number; meanY: number; meanX: number; yy: number; xx: number; xy: number }>;
type Statistic = (sums: Sums, call: GroupCall) => number | null;

const WIDTH = 6;
const [N, MEAN_Y, MEAN_X, YY, XX, XY] = [0, 1, 2, 3, 4, 5];

class CoMoments extends NumericAccumulator {
  constructor(private readonly statistic: (sums: Sums) => number | null) {
    super(WIDTH);
  }

  add(args: readonly Vector[], groups: Uint32Array): void {
    const { state } = this;
    const doubles = args.map(asDoubles);
    const [ys, xs] = doubles.map(({ values }) => values);
    const nulls = anyNull(doubles);
    for (let row = 0; row < groups.length; row++) {
      if (nulls !== null && nulls[row] !== 0) continue;
      const at = WIDTH * groups[row];
      const n = ++state[at + N];
      const dy = ys[row] - state[at + MEAN_Y];
      const dx = xs[row] - state[at + MEAN_X];
      state[at + MEAN_Y] += dy / n;
      state[at + MEAN_X] += dx / n;
      state[at + YY] += dy * (ys[row] - state[at + MEAN_Y]);
      state[at + XX] += dx * (xs[row] - state[at + MEAN_X]);
      state[at + XY] += dy * (xs[row] - state[at + MEAN_X]);
    }
  }

  combine(into: number, first: number, second: number): void {
    const { state } = this;
    const [at, a, b] = [WIDTH * into, WIDTH * first, WIDTH * second];
    const n = state[a + N] + state[b + N];
    const share = n === 0 ? 0 : state[b + N] / n;
    const weight = state[a + N] * share;
    const dy = state[b + MEAN_Y] - state[a + MEAN_Y];
    const dx = state[b + MEAN_X] - state[a + MEAN_X];
    state[at + YY] = state[a + YY] + state[b + YY] + dy * dy * weight;
    state[at + XX] = state[a + XX] + state[b + XX] + dx * dx * weight;
    state[at + XY] = state[a + XY] + state[b + XY] + dx * dy * weight;
    state[at + MEAN_Y] = state[a + MEAN_Y] + dy * share;
    state[at + MEAN_X] = state[a + MEAN_X] + dx * share;
    state[at + N] = n;
  }

  protected result(group: number): Value {
    const [n, meanY, meanX, yy, xx, xy] = this.state.subarray(WIDTH * group, WIDTH * (group + 1));
    return n === 0 ? null : this.statistic({ n, meanY, meanX, yy, xx, xy });
  }
}

function pairEntry(name: string, doc: string, result: string, statistic: Statistic) {
  return defineAggregate({
    name,
    params: [
      { name: "y", type: DOUBLE },
      { name: "x", type: DOUBLE },
    ],
    returns: DOUBLE,
    doc: `${doc} Rows with a null are left out.`,
    example: { sql: `round(${name}(size, id), 2)`, from, result },
    accumulator: (call) => new CoMoments((sums) => statistic(sums, call)),
  });
}

const correlation: Statistic = ({ n, xx, yy, xy }, { settings, span }) => {
  if (n === 1) return null;
  if (xx * yy !== 0) return xy / Math.sqrt(xx * yy);
  if (!isAnsi(settings)) return null;
  throw ansiError(
    "DIVIDE_BY_ZERO",
    "There is no correlation with a column whose values are all equal.",
    undefined,
    span,
  );
};

export const COVARIANCES = [
  pairEntry("corr", "Pearson's correlation of two columns, from -1 to 1.", "0.69", correlation),
  pairEntry("covar_samp", "The covariance of a sample.", "100.0", ({ n, xy }) => (n === 1 ? null : xy / (n - 1))),
  pairEntry("covar_pop", "The covariance of a whole population.", "66.67", ({ n, xy }) => xy / n),
  pairEntry("regr_slope", "The slope of the least-squares line of `y` on `x`.", "100.0", ({ xx, xy }) =>
    xx === 0 ? null : xy / xx,
  ),
  pairEntry("regr_intercept", "Where the least-squares line of `y` on `x` crosses `x` = 0.", "-60.0", (sums) =>
    sums.xx === 0 ? null : sums.meanY - (sums.xy / sums.xx) * sums.meanX,
  ),
  pairEntry("regr_r2", "The share of the variance of `y` that a line on `x` explains.", "0.48", ({ xx, yy, xy }) =>
    xx === 0 ? null : yy === 0 ? 1 : (xy * xy) / (xx * yy),
  ),
  pairEntry("regr_avgx", "The mean of `x`.", "2.0", ({ meanX }) => meanX),
  pairEntry("regr_avgy", "The mean of `y`.", "140.0", ({ meanY }) => meanY),
  pairEntry("regr_sxx", "The sum of the squared distances of `x` from its mean.", "2.0", ({ xx }) => xx),
  pairEntry("regr_syy", "The sum of the squared distances of `y` from its mean.", "41600.0", ({ yy }) => yy),
  pairEntry(
    "regr_sxy",
    "The sum of the products of `x`'s and `y`'s distances from their means.",
    "200.0",
    ({ xy }) => xy,
  ),
];
