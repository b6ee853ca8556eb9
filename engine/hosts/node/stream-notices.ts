import { lagText, type StreamStatus } from "../../notebook/document/stream-status";

const MILLISECONDS_BETWEEN_LAGS = 10_000;

/** Turns a stream's status, which comes after every batch, into a line whenever there is news. */
export function streamNotices(say: (line: string) => void): (status: StreamStatus) => void {
  const problems = new Map<string, string | undefined>();
  let laggedAt = 0;
  return (status) => {
    if (!status.running) return;
    for (const { name, problem } of status.sources) {
      if (problem === problems.get(name)) continue;
      problems.set(name, problem);
      say(problem ? `Warning: ${problem} Blimp keeps trying.\n` : `Reading ${name}.\n`);
    }
    const lag = lagText(status);
    if (!lag || Date.now() - laggedAt < MILLISECONDS_BETWEEN_LAGS) return;
    laggedAt = Date.now();
    say(`The stream is behind: ${lag}.\n`);
  };
}
