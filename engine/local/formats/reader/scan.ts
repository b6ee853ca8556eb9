import { cancelled } from "../../../core/plan/errors";
import type { Host } from "../../../core/ports/host";
import { readAhead } from "../../../core/ports/read-ahead";
import type { ScanContext } from "../../../core/ports/table";
import { Unpackers } from "../compression/unpackers";
import type { Ledger } from "./ledger";
import type { SliceInput } from "./protocol";
import type { ParsedBatch, ParsedSlice, ReaderSession } from "./session";
import type { Part, Source } from "./source";

/** Slices begin small, so that a query for a few rows reads little, and grow to this. */
export const SLICE_BYTES = 8 << 20;
const FIRST_SLICE_BYTES = 256 << 10;
/** A range of a plain file is never in memory all at once, so it may be this many times as long. */
const RANGE_FACTOR = 4;

/** So much is parsed in the engine's own thread before any other is started. */
const SMALL_BYTES = 1 << 20;

export type ScanPlan = Readonly<{
  host: Host;
  sources: readonly Source[];
  label: string;
  session: ReaderSession;
  ledger: Ledger;
  sliceBytes: number;
}>;

/** `firstLine` turns the batch's line numbers into the file's. */
export type PlacedBatch = ParsedBatch & Readonly<{ part: Part; firstLine: number }>;

/** `done` is how many bytes of all the files have been read by the end of the slice. */
type Slice = Readonly<{ part: Part; input: SliceInput; isFirst: boolean; done: number }>;

/** Parses slices side by side, and gives their batches in file order, entering each slice in the ledger. */
export async function* scanSlices(plan: ScanPlan, context: ScanContext): AsyncIterable<PlacedBatch> {
  const { host, sources, label, session, ledger } = plan;
  const total = sources.reduce((sum, { file }) => sum + file.size, 0);
  const numbers = new Map([...ledger.accounts.keys()].map((part, index) => [part, index]));
  const states = new Map<Part, string>();
  const spares: ArrayBuffer[] = [];
  const packed = sources.filter(({ parts }) => !parts[0]?.isPlain);
  const unpackers = new Unpackers(host, packed, plan.sliceBytes, spares, context.signal);
  let inMemoryBytes = 0;

  function parse({ part, input }: Slice, state: string): Promise<ParsedSlice> {
    if ("block" in input) inMemoryBytes += input.block.length;
    const task = { part: numbers.get(part) as number, parser: part.parser, state, input };
    const parsed = session.parse(task, total < SMALL_BYTES && inMemoryBytes < 4 * SMALL_BYTES);
    // It is awaited in its turn, which may never come.
    parsed.catch(() => {});
    return parsed;
  }

  async function* started() {
    for await (const slice of slicesOf(plan, unpackers)) {
      const assumed = slice.isFirst ? "" : (states.get(slice.part) ?? slice.part.likelyState ?? "");
      yield { slice, assumed, parsed: parse(slice, assumed) };
    }
  }

  try {
    for await (const { slice, assumed, parsed } of readAhead(started(), 2 * Math.max(1, host.readerCount) + 1)) {
      const { part } = slice;
      const state = states.get(part) ?? "";
      let result = await parsed;
      // A directive in an earlier slice has changed how this one must be read.
      if (assumed !== state)
        result = await parse(result.block ? { ...slice, input: { block: result.block } } : slice, state);
      if (result.block && result.block.buffer.byteLength === plan.sliceBytes) spares.push(result.block.buffer);
      states.set(part, result.state);
      const firstLine = ledger.of(part).nextLine;
      ledger.add(part, result);
      if (context.signal?.aborted) throw cancelled();
      context.report({ kind: "progress", label, unit: "bytes", done: slice.done, total });
      for (const batch of result.batches) yield { ...batch, part, firstLine };
    }
    context.report({ kind: "progress", label, unit: "bytes", done: total, total });
  } finally {
    unpackers.close();
    session.close();
  }
}

async function* slicesOf(plan: ScanPlan, unpackers: Unpackers): AsyncIterable<Slice> {
  const { sliceBytes } = plan;
  let before = 0;
  let size = Math.min(FIRST_SLICE_BYTES, sliceBytes);
  const total = plan.sources.reduce((sum, { file }) => sum + file.size, 0);
  // Ranges shrink again toward the end, so that the readers finish together.
  const sizeAfter = (done: number) => {
    const share = Math.floor((total - done) / (2 * Math.max(1, plan.host.readerCount)));
    return Math.min(size * 2, RANGE_FACTOR * sliceBytes, Math.max(share, Math.ceil(sliceBytes / 2)));
  };
  for (const source of plan.sources) {
    const { file, parts } = source;
    if (parts[0]?.isPlain) {
      for (let start = 0; start < file.size; start += size, size = sizeAfter(before + start)) {
        const end = Math.min(start + size, file.size);
        yield { part: parts[0], input: { file, range: [start, end] }, isFirst: start === 0, done: before + end };
      }
    } else {
      for await (const slice of unpackedSlices(source, unpackers, plan.ledger))
        yield { ...slice, done: before + slice.done };
    }
    before += file.size;
  }
}

async function* unpackedSlices({ parts }: Source, unpackers: Unpackers, ledger: Ledger): AsyncIterable<Slice> {
  // A flaw lies at the end of a file, so in its last part.
  const last = parts.at(-1);
  for await (const item of unpackers.nextFile()) {
    if ("block" in item) yield { ...item, part: parts[item.part], input: { block: item.block } };
    else if (last) ledger.of(last).noteFlaw(item.flaw);
  }
}
