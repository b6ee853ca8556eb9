/** What the filters of a scan spared it from reading. */
export class Skips {
  private readonly counts = new Map<string, readonly [skipped: number, total: number]>();

  readonly add = (what: string, skipped: number, total: number): void => {
    const before = this.counts.get(what) ?? [0, 0];
    this.counts.set(what, [before[0] + skipped, before[1] + total]);
  };

  /** As in "Skipped 4 of 5 partitions and 2 of 3 row groups". */
  get text(): string | undefined {
    const parts = [...this.counts].map(
      ([what, counts]) => `${counts.map((n) => n.toLocaleString("en-US")).join(" of ")} ${what}`,
    );
    return parts.length > 0 ? `Skipped ${parts.join(" and ")}` : undefined;
  }
}
