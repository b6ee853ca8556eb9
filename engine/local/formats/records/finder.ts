import { cancelled } from "../../../core/plan/errors";
import type { Value } from "../../../core/plan/values";
import type { Source } from "../reader/source";
import type { PartRecords } from "./read";
import type { TextRecord } from "./splitter";

/** A place in a part. `ahead` are the records not yet passed, the next one last. */
type Cursor = { name: string; line: number; ahead: TextRecord[]; pieces: AsyncIterator<PartRecords>; isDone: boolean };

/** Finds records by their first line. The place is kept between calls, so asking for all in order is one pass. */
export class RecordFinder {
  private cursor: Cursor | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly sources: readonly Source[],
    private readonly open: (source: Source) => AsyncIterable<PartRecords>,
  ) {}

  /** Null where no record begins on the line, or several do. */
  find(files: readonly Value[], lines: readonly Value[], signal?: AbortSignal): Promise<(string | null)[]> {
    const found = this.queue.then(() => this.findAll(files, lines, signal));
    this.queue = found.catch(() => this.close());
    return found;
  }

  private async findAll(files: readonly Value[], lines: readonly Value[], signal?: AbortSignal) {
    const wanted = new Map<Value, Map<number, string | null>>();
    for (const [row, line] of lines.entries()) {
      if (typeof line === "number") wanted.set(files[row], (wanted.get(files[row]) ?? new Map()).set(line, null));
    }
    for (const source of this.sources) {
      for (const { name } of source.parts) {
        const texts = wanted.get(name);
        for (const line of [...(texts?.keys() ?? [])].sort((a, b) => a - b)) {
          texts?.set(line, await this.textAt(source, name, line, signal));
        }
      }
    }
    return lines.map((line, row) => wanted.get(files[row])?.get(line as number) ?? null);
  }

  private async textAt(source: Source, name: string, line: number, signal?: AbortSignal): Promise<string | null> {
    if (this.cursor?.name !== name || this.cursor.line >= line) {
      await this.close();
      this.cursor = { name, line, ahead: [], pieces: this.open(source)[Symbol.asyncIterator](), isDone: false };
    }
    const { cursor } = this;
    cursor.line = line;
    let text: string | null | undefined;
    while (cursor.ahead.length > 0 || !cursor.isDone) {
      const next = cursor.ahead.at(-1);
      if (next && next.line > line) break;
      if (next?.line === line) text = text === undefined ? next.text : null;
      if (cursor.ahead.pop()) continue;
      if (signal?.aborted) throw cancelled();
      const step = await cursor.pieces.next();
      cursor.isDone = step.done === true;
      if (!step.done && step.value.part.name === name) cursor.ahead = [...step.value.records].reverse();
    }
    return text ?? null;
  }

  private async close(): Promise<void> {
    const pieces = this.cursor?.pieces;
    this.cursor = undefined;
    await pieces?.return?.();
  }
}
