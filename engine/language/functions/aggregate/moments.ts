import { DOUBLE } from "../../../core/plan/types";
import type { Value } from "../../../core/plan/values";
import { asDoubles } from "../../../core/vectors/flat";
import type { Vector } from "../../../core/vectors/vector";
import { defineAggregate } from "../entry";
import { NumericAccumulator } from "./accumulator";
import { EXAMPLE_ROWS as from } from "./examples";

/** `m2`, `m3` and `m4` are the sums of those powers of each value's distance from the mean. */
type Statistic = (n: number, m2: number, m3: number, m4: number) => number | null;

const WIDTH = 5;
const [N, MEAN, M2, M3, M4] = [0, 1, 2, 3, 4];

/** Welford's update and Pébay's merge, which keep their digits when the values lie far from zero. */
class Moments extends NumericAccumulator {
  constructor(
    private readonly statistic: Statistic,
    private readonly needsHigher: boolean,
  ) {
    super(WIDTH);
  }

  add([input]: readonly Vector[], groups: Uint32Array): void {
    const { state, needsHigher } = this;
    const { values, nulls } = asDoubles(input);
    for (let row = 0; row < groups.length; row++) {
      if (nulls !== null && nulls[row] !== 0) continue;
      const at = WIDTH * groups[row];
      const delta = values[row] - state[at + MEAN];
      const step = delta / ++state[at + N];
      state[at + MEAN] += step;
      state[at + M2] += delta * (delta - step);
      if (!needsHigher) continue;
      const m2 = state[at + M2];
      const m3 = state[at + M3] - 3 * step * m2 + delta * (delta * delta - step * step);
      state[at + M3] = m3;
      state[at + M4] = state[at + M4] - 4 * step * m3 - 6 * step * step * m2 + delta * (delta ** 3 - step ** 3);
    }
  }

  combine(into: number, first: number, second: number): void {
    const { state } = this;
    const [at, a, b] = [WIDTH * into, WIDTH * first, WIDTH * second];
    const [na, nb] = [state[a + N], state[b + N]];
    if (na === 0 || nb === 0) {
      const whole = na === 0 ? b : a;
      for (let i = 0; i < WIDTH; i++) state[at + i] = state[whole + i];
      return;
    }
    const delta = state[b + MEAN] - state[a + MEAN];
    const step = delta / (na + nb);
    const cross = delta * step * na * nb;
    // From the highest down, since each needs the lower ones as they were.
    state[at + M4] =
      state[a + M4] +
      state[b + M4] +
      cross * step * step * (na * na - na * nb + nb * nb) +
      6 * step * step * (na * na * state[b + M2] + nb * nb * state[a + M2]) +
      4 * step * (na * state[b + M3] - nb * state[a + M3]);
    state[at + M3] =
      state[a + M3] + state[b + M3] + cross * step * (na - nb) + 3 * step * (na * state[b + M2] - nb * state[a + M2]);
    state[at + M2] = state[a + M2] + state[b + M2] + cross;
    state[at + MEAN] = state[a + MEAN] + step * nb;
    state[at + N] = na + nb;
  }

  protected result(group: number): Value {
    const { state } = this;
    const at = WIDTH * group;
    return state[at + N] === 0 ? null : this.statistic(state[at + N], state[at + M2], state[at + M3], state[at + M4]);
  }
}

function momentEntry([name, ...aliases]: string[], doc: string, result: string, statistic: Statistic) {
  return defineAggregate({
    name,
    aliases,
    params: [{ name: "col", type: DOUBLE }],
    returns: DOUBLE,
    doc,
    example: { sql: `round(${name}(size), 2)`, from, result },
    accumulator: () => new Moments(statistic, statistic.length > 2),
  });
}

export const MOMENTS = [
  momentEntry(
    ["stddev_samp", "stddev", "std"],
    "The standard deviation of a sample. Null for fewer than two values.",
    "144.22",
    (n, m2) => (n === 1 ? null : Math.sqrt(m2 / (n - 1))),
  ),
  momentEntry(["stddev_pop"], "The standard deviation of a whole population.", "117.76", (n, m2) => Math.sqrt(m2 / n)),
  momentEntry(
    ["var_samp", "variance"],
    "The variance of a sample. Null for fewer than two values.",
    "20800.0",
    (n, m2) => (n === 1 ? null : m2 / (n - 1)),
  ),
  momentEntry(["var_pop"], "The variance of a whole population.", "13866.67", (n, m2) => m2 / n),
  momentEntry(
    ["skewness"],
    "How lopsided the values are: above 0 when the longer tail is that of the large ones. Null if all are equal.",
    "0.47",
    (n, m2, m3) => (m2 === 0 ? null : (Math.sqrt(n) * m3) / Math.sqrt(m2 * m2 * m2)),
  ),
  momentEntry(
    ["kurtosis"],
    "How much heavier the tails are than a normal distribution's, for which it is 0. Null if all values are equal.",
    "-1.5",
    (n, m2, _m3, m4) => (m2 === 0 ? null : (n * m4) / (m2 * m2) - 3),
  ),
];
