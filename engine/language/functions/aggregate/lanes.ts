import type { NumberArray } from "../../../core/vectors/vector";

// When most rows are in one group (GET, 200), each addition waits for the one before. With few groups, it is two or
// three times as quick to give each group four running totals, which the rows use in turn.

const LANES = 4;

export const suitsLanes = (groupCount: number, rows: number) => groupCount * 256 <= rows;

/** The number of rows in each group. */
export function countByGroup(groups: Uint32Array, groupCount: number): Float64Array {
  if (groupCount === 1) return Float64Array.of(groups.length);
  const lanes = new Int32Array(LANES * groupCount);
  countInTurn(lanes, groups);
  return fold(lanes);
}

function countInTurn(lanes: Int32Array, groups: Uint32Array): void {
  for (let row = 0, { length } = groups; row < length; row++) lanes[(groups[row] << 2) | (row & 3)]++;
}

/**
 * The sum of the numbers in each group, or -0 for a group with no rows. They must be whole, and so small that the order
 * of adding does not matter.
 */
export function sumByGroup(values: NumberArray, groups: Uint32Array, groupCount: number): Float64Array {
  const lanes = new Float64Array(LANES * groupCount).fill(-0);
  addInTurn(lanes, values, groups);
  return fold(lanes);
}

function addInTurn(lanes: Float64Array, values: NumberArray, groups: Uint32Array): void {
  for (let row = 0, { length } = groups; row < length; row++) lanes[(groups[row] << 2) | (row & 3)] += values[row] + 0;
}

function fold(lanes: Int32Array | Float64Array): Float64Array {
  const totals = new Float64Array(lanes.length / LANES).fill(-0);
  for (let lane = 0; lane < lanes.length; lane++) totals[lane >> 2] += lanes[lane];
  return totals;
}
