import type { DataType } from "../../../core/plan/types";
import { KeyTable } from "../../../core/vectors/keys/key-table";
import type { Vector } from "../../../core/vectors/vector";

/** Gives, for each batch, the rows that share each value of the keys, in their order. */
export function splitter(types: readonly DataType[]): (keys: readonly Vector[], length: number) => Uint32Array[] {
  const table = new KeyTable(types);
  return (keys, length) => {
    const ids = table.ids(keys, length);
    const ends = new Uint32Array(table.size + 1);
    for (let row = 0; row < length; row++) ends[ids[row] + 1]++;
    for (let id = 1; id < ends.length; id++) ends[id] += ends[id - 1];
    const rows = new Uint32Array(length);
    for (let row = 0; row < length; row++) rows[ends[ids[row]]++] = row;
    const groups: Uint32Array[] = [];
    for (let id = 0, start = 0; id < table.size; start = ends[id++]) {
      if (ends[id] > start) groups.push(rows.subarray(start, ends[id]));
    }
    return groups;
  };
}
