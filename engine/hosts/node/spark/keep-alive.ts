/** How long Spark keeps an idle session, and a result that nobody is reading. */
export const TIMEOUT_SETTINGS = [
  "spark.connect.session.manager.defaultSessionTimeout",
  "spark.connect.execute.manager.detachedTimeout",
];

const MILLISECONDS: Readonly<Record<string, number>> = {
  us: 0.001,
  ms: 1,
  s: 1000,
  m: 60_000,
  min: 60_000,
  h: 3_600_000,
  d: 86_400_000,
};

const SHORTEST_MILLISECONDS = 100;

/** The same call notices a cluster that has fallen silent behind a proxy, so it is made even where nothing expires. */
const LONGEST_MILLISECONDS = 20_000;

/** A timeout that is absent or negative never passes. */
function millisecondsOf(timeout = ""): number {
  const [, count, unit] = /^(\d+)([a-z]*)$/.exec(timeout.trim().toLowerCase()) ?? [];
  return Number(count) * MILLISECONDS[unit || "ms"] || Number.POSITIVE_INFINITY;
}

/** The time between signs of life, given the server's timeouts. It leaves room for one to be lost. */
export function keepAliveInterval(timeouts: readonly (string | undefined)[]): number {
  const thirds = timeouts.map((timeout) => millisecondsOf(timeout) / 3);
  return Math.max(SHORTEST_MILLISECONDS, Math.min(LONGEST_MILLISECONDS, ...thirds));
}
