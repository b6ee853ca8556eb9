/** Comparing takes a table of one list's length times the other's. Beyond this, only their ends are matched. */
const MOST_CELLS = 4_000_000;

/** A longest common subsequence, as pairs of places in `a` and `b`. */
export function commonItems(a: readonly string[], b: readonly string[]): [number, number][] {
  const shorter = Math.min(a.length, b.length);
  let head = 0;
  while (head < shorter && a[head] === b[head]) head++;
  let tail = 0;
  while (head + tail < shorter && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  const pairsFrom = (length: number, inA: number, inB: number) =>
    Array.from({ length }, (_, at): [number, number] => [inA + at, inB + at]);
  const middle = searched(a.slice(head, a.length - tail), b.slice(head, b.length - tail));
  return [
    ...pairsFrom(head, 0, 0),
    ...middle.map(([inA, inB]): [number, number] => [head + inA, head + inB]),
    ...pairsFrom(tail, a.length - tail, b.length - tail),
  ];
}

function searched(a: readonly string[], b: readonly string[]): [number, number][] {
  if (a.length * b.length > MOST_CELLS) return [];
  // `lengths[i][j]` is how many items the lists have in common from `a[i]` and `b[j]` on.
  const lengths = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      lengths[i][j] = a[i] === b[j] ? lengths[i + 1][j + 1] + 1 : Math.max(lengths[i + 1][j], lengths[i][j + 1]);
    }
  }
  const pairs: [number, number][] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (a[i] === b[j]) pairs.push([i++, j++]);
    else if (lengths[i + 1][j] >= lengths[i][j + 1]) i++;
    else j++;
  }
  return pairs;
}
