import { isPlainObject } from "./arguments";

/** A row is a plain object. To say what it holds, give `collect` a type: `collect<{ count: number }>()`. */
export type Row = { [column: string]: unknown };

export interface RowConstructor {
  /** A row with named fields. It is the object itself: `Row` is here so that ported code reads the same. */
  <T extends object>(fields: T): T;
  /** A row of values by position, which is an array. */
  <T extends unknown[]>(...values: T): T;
  new <T extends object>(fields: T): T;
  new <T extends unknown[]>(...values: T): T;
}

function makeRow(...values: unknown[]): object {
  return values.length === 1 && isPlainObject(values[0]) ? values[0] : values;
}

export const Row = makeRow as RowConstructor;
