import { cacheTooLarge } from "../../core/ports/limits";
import { Held } from "../api/values/held";
import { type Chunk, endPartition, feed, newRun, type Producer, type Run, type Sink } from "./run";

const ORIGIN_BYTES = 24;

/** An RDD's records, kept from its first pass. If they do not fit, each pass computes them again, and says so. */
export function cached<T>(source: Producer<T>): Producer<T> {
  let partitions: Chunk<T>[] | undefined;
  /** The budget under which they did not fit. */
  let tooSmall = -1;
  return async (sink, run) => {
    const held = new Held("cache", run.settings);
    if (held.budget > tooSmall) partitions ??= await partitionsOf(source, run, held);
    if (partitions) return replay(partitions, sink, run);
    tooSmall = Math.max(tooSmall, held.budget);
    run.job.report?.(cacheTooLarge("RDD", held.budget, held.advice));
    return source(sink, run);
  };
}

/**
 * Each partition's records, with the file and line of each, so that a later failure can still name them. Gives
 * undefined if they do not fit.
 */
async function partitionsOf<T>(parent: Producer<T>, outer: Run, held: Held): Promise<Chunk<T>[] | undefined> {
  const run = newRun(outer);
  const partitions: Chunk<T>[] = [];
  let [items, files, lines]: [T[], unknown[], number[]] = [[], [], []];
  const sink = (item: T) => {
    run.cursor.done ||= held.isFull;
    if (run.cursor.done) return;
    items.push(held.note(item, ORIGIN_BYTES));
    files.push(run.cursor.file);
    lines.push(run.cursor.line);
  };
  const endPartition = () => {
    partitions.push({ items, origins: { files, lines } });
    [items, files, lines] = [[], [], []];
  };
  await parent(sink, { ...run, endPartition });
  return run.cursor.done ? undefined : partitions;
}

async function replay<T>(partitions: readonly Chunk<T>[], sink: Sink<T>, run: Run): Promise<void> {
  for (const partition of partitions) {
    await feed(partition, sink, run);
    endPartition(run);
  }
}
