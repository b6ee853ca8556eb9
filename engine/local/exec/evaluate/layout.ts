import type { Batch } from "../../../core/vectors/vector";

/** The columns of the batches that an expression will be given. */
export type Layout = readonly Readonly<{ id: number }>[];

export const layoutOf = (ids: readonly number[]): Layout => ids.map((id) => ({ id }));

export function indexIn(layout: Layout, id: number): number {
  const index = layout.findIndex((column) => column.id === id);
  if (index < 0) throw new Error(`The column #${id} is not among its operator's input.`);
  return index;
}

export function pick({ length, columns }: Batch, indexes: readonly number[]): Batch {
  return { length, columns: indexes.map((index) => columns[index]) };
}
