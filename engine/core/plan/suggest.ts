/** The number of insertions, deletions and substitutions that turn one sequence into the other. */
export function editDistance(a: ArrayLike<string>, b: ArrayLike<string>): number {
  const row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    let diagonal = row[0];
    row[0] = i;
    for (let j = 1; j <= b.length; j++) {
      const above = row[j];
      row[j] = Math.min(above + 1, row[j - 1] + 1, diagonal + (a[i - 1] === b[j - 1] ? 0 : 1));
      diagonal = above;
    }
  }
  return row[b.length];
}

/** The candidate that `name` most likely meant, if any is near enough. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const wanted = name.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  let containing: string | undefined;
  for (const candidate of candidates) {
    const lower = candidate.toLowerCase();
    const distance = editDistance(wanted, lower);
    if (distance < bestDistance && distance < wanted.length) [best, bestDistance] = [candidate, distance];
    if (wanted.length > 1 && lower.includes(wanted)) containing ??= candidate;
  }
  return best ?? containing;
}

const MOST_LISTED = 20;

/** A hint for a name that was not found: the near one, or else the choices. */
export function suggest(name: string, candidates: readonly string[]): string | undefined {
  const guess = closest(name, candidates);
  if (guess !== undefined) return `Try "${guess}".`;
  if (candidates.length === 0) return undefined;
  return `Pick one of: ${candidates.slice(0, MOST_LISTED).join(", ")}${candidates.length > MOST_LISTED ? ", …" : "."}`;
}
