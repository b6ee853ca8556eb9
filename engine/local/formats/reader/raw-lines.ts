import { cancelled } from "../../../core/plan/errors";
import type { Host } from "../../../core/ports/host";
import { chunksOf } from "../files/chunks";
import { decodeLine, LF, lineBlocks } from "../files/lines";
import type { Account } from "./ledger";
import { contentsOf, type Part, type Source } from "./source";

const BLOCK_BYTES = 1 << 20;

/** Lines of one part, of which the first has the number `line`. */
type NumberedBlock = Readonly<{ part: Part; line: number; bytes: Uint8Array }>;

/** A place in a source. It only moves forward. */
type Cursor = { source: Source; blocks: AsyncIterator<NumberedBlock>; block?: NumberedBlock; line: number; at: number };

/**
 * Finds lines by number. In a plain file it jumps to the nearest mark. A compressed one must be read from its start,
 * so the place is kept between calls: asking for every line, a batch at a time, is one pass.
 */
export class LineFinder {
  private readonly places = new Map<string, { source: Source; part: Part }>();
  private cursor: Cursor | undefined;
  private queue: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly host: Host,
    sources: readonly Source[],
    private readonly marksOf: (part: Part) => Account["marks"],
  ) {
    for (const source of sources) for (const part of source.parts) this.places.set(part.name, { source, part });
  }

  /** Null for a line that these files do not have. */
  find(files: readonly unknown[], lines: ArrayLike<unknown>, signal?: AbortSignal): Promise<(string | null)[]> {
    const found = this.queue.then(() => this.findAll(files, lines, signal));
    this.queue = found.catch(() => this.moveTo(undefined));
    return found;
  }

  private async findAll(files: readonly unknown[], lines: ArrayLike<unknown>, signal?: AbortSignal) {
    const rowsOf = new Map<unknown, number[]>();
    files.forEach((file, row) => {
      if (typeof lines[row] !== "number") return;
      if (!rowsOf.has(file)) rowsOf.set(file, []);
      rowsOf.get(file)?.push(row);
    });
    const texts = new Array<string | null>(files.length).fill(null);
    const lineAt = (row: number) => lines[row] as number;
    for (const [name, { source, part }] of this.places) {
      for (const row of rowsOf.get(name)?.sort((a, b) => lineAt(a) - lineAt(b)) ?? []) {
        const line = lineAt(row);
        texts[row] = this.inBlock(part, line) ?? (await this.seek(source, part, line, signal));
      }
    }
    return texts;
  }

  /** Moves through the cursor's block toward the line, and gives it if it is there. */
  private inBlock(part: Part, line: number): string | undefined {
    const { cursor } = this;
    if (cursor?.block?.part !== part || line < cursor.block.line) return undefined;
    const { bytes } = cursor.block;
    if (line < cursor.line) [cursor.line, cursor.at] = [cursor.block.line, 0];
    for (; cursor.at < bytes.length; cursor.line++) {
      const next = bytes.indexOf(LF, cursor.at) + 1 || bytes.length + 1;
      if (cursor.line === line) return decodeLine(bytes.subarray(cursor.at, next - 1)).text;
      cursor.at = next;
    }
    return undefined;
  }

  private async seek(source: Source, part: Part, line: number, signal?: AbortSignal): Promise<string | null> {
    const mark = lastAtOrBefore(this.marksOf(part), line) ?? [1, 0];
    const place = (other: Part) => source.parts.indexOf(other);
    let { cursor } = this;
    const isOnTheWay =
      cursor?.source === source &&
      cursor.block &&
      (place(cursor.block.part) - place(part) || (cursor.line <= line && cursor.line >= mark[0] ? -1 : 1)) < 0;
    if (!cursor || !isOnTheWay) {
      cursor = { source, blocks: this.blocksOf(source, mark)[Symbol.asyncIterator](), line: 0, at: 0 };
      await this.moveTo(cursor);
    }
    for (;;) {
      if (signal?.aborted) throw cancelled();
      const step = await cursor.blocks.next();
      cursor.block = step.value;
      if (step.done || place(step.value.part) > place(part)) return null;
      [cursor.line, cursor.at] = [step.value.line, 0];
      const text = this.inBlock(part, line);
      if (text !== undefined) return text;
    }
  }

  private async moveTo(cursor: Cursor | undefined): Promise<void> {
    const old = this.cursor;
    this.cursor = cursor;
    await old?.blocks.return?.();
  }

  private async *blocksOf(
    source: Source,
    [firstLine, offset]: readonly [number, number],
  ): AsyncIterable<NumberedBlock> {
    const [first] = source.parts;
    const contents = first.isPlain
      ? [{ part: first, chunks: chunksOf(this.host, source.file, offset) }]
      : contentsOf(this.host, source);
    for await (const { part, chunks } of contents) {
      let line = firstLine;
      for await (const bytes of lineBlocks(chunks, first.isPlain ? BLOCK_BYTES >> 4 : BLOCK_BYTES)) {
        yield { part, line, bytes };
        for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) line++;
      }
    }
  }
}

function lastAtOrBefore(marks: Account["marks"], line: number): Account["marks"][number] | undefined {
  let [low, high] = [0, marks.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (marks[middle][0] <= line) low = middle + 1;
    else high = middle;
  }
  return marks[low - 1];
}
