export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

export const sum = (values: readonly number[]) => values.reduce((total, value) => total + value, 0);
export const seconds = (value: number) => `${value.toFixed(value < 1 ? 3 : 2)} s`;
export const megabytes = (bytes: number) => `${Math.round(bytes / 1e6).toLocaleString("en")} MB`;
export const ratio = (value: number) => `${value.toFixed(1)}×`;

export const geometricMean = (values: readonly number[]) => Math.exp(sum(values.map(Math.log)) / values.length);

/** The target for a ratio, and whether it is met. */
export const atLeast = (value: number, target: number) => `${ratio(target)}, ${value >= target ? "met" : "missed"}`;

/** The cells for a query that may take at most a share of the load's time: both times, the share and the target. */
export function shareOfLoad(trials: readonly Readonly<{ load: number; seconds: number }>[], target: number): string[] {
  const load = median(trials.map((trial) => trial.load));
  const query = median(trials.map((trial) => trial.seconds));
  const share = query / load;
  return [
    seconds(load),
    seconds(query),
    `${share.toFixed(2)}×`,
    `${target}× or less, ${share <= target ? "met" : "missed"}`,
  ];
}

/** Prints a Markdown table, ready for the docs. */
export function printTable(title: string, header: readonly string[], rows: readonly (readonly string[])[]): void {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n## ${title}\n\n${lines.join("\n")}`);
}
