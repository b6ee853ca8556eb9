// Copies a column's cells into the least room that will hold them. Each loop may run a few cells past the last row.
import { Column } from "./columns";

const SURVEY = memory.data(24, 8);

/** Gives the address of three doubles: the least and greatest of the numbers, and how many are null. */
export function survey(column: Column, rows: u32): usize {
  let least: f64 = Infinity;
  let most: f64 = -Infinity;
  let nulls = 0;
  for (let at = column.cells, end = at + rows * 8; at < end; at += 8) {
    const number = load<f64>(at);
    if (number < least) least = number;
    if (number > most) most = number;
    nulls += i32(isNaN(number));
  }
  store<f64>(SURVEY, least);
  store<f64>(SURVEY, most, 8);
  store<f64>(SURVEY, nulls, 16);
  return SURVEY;
}

/** `width` is 1 or 2. */
export function narrowCodes(column: Column, rows: u32, width: u32, target: usize): void {
  for (let row: u32 = 0; row < rows; row += 8) {
    const at = column.cells + row * 4;
    const codes = i16x8.narrow_i32x4_u(v128.load(at), v128.load(at, 16));
    v128.store(target + row * width, width === 2 ? codes : i8x16.narrow_i16x8_u(codes, codes));
  }
}

/** `width` is 2 or 4. */
export function narrowNumbers(column: Column, rows: u32, width: u32, target: usize): void {
  for (let row: u32 = 0; row < rows; row += 2) {
    const numbers = i32x4.trunc_sat_f64x2_s_zero(v128.load(column.cells + row * 8));
    v128.store(target + row * width, width === 4 ? numbers : i16x8.narrow_i32x4_s(numbers, numbers));
  }
}
