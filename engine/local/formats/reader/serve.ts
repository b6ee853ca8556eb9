import { errorData } from "../../../core/plan/errors";
import type { FileInfo, Unpacking } from "../../../core/ports/host";
import { serveUnpacking, type UnpackRequest } from "../compression/unpack";
import type { ChunkTask } from "../parquet/chunk-task";
import type { LineParser } from "./parser";
import { createParser } from "./parsers";
import type { ReaderReply, ReaderRequest, SliceResult, SliceTask } from "./protocol";
import { type PlacedBlock, rangeBlocks } from "./range-blocks";
import { Scanner } from "./scanner";
import { SliceParser } from "./slice-parser";

/** `slices` is ready once the scan's earlier slices are done. If one of them fails, so do the rest. */
type Scan = { slices: Promise<SliceParser>; current?: { part: number; parser: LineParser } };

/**
 * The reader's side of the protocol: gives the function that takes each request. A scan's slices are parsed in turn,
 * so their replies come in the order in which the dictionaries grew.
 */
export function serveReader(
  reader: Unpacking,
  reply: (message: ReaderReply, transfer: ArrayBuffer[]) => void,
): (request: ReaderRequest) => void {
  const scans = new Map<number, Scan>();
  // A fresh buffer costs a page fault for every 4 KB of it.
  const spares: ArrayBuffer[] = [];

  function enqueue(id: number, task: SliceTask): Promise<unknown> {
    const scan: Scan = scans.get(task.scan) ?? {
      slices: Scanner.create().then((scanner) => new SliceParser(scanner, task.columns, task.withLineNumbers)),
    };
    scans.set(task.scan, scan);
    scan.slices = scan.slices.then(async (slices) => {
      const { input, part } = task;
      if (scan.current?.part !== part) scan.current = { part, parser: createParser(task.parser) };
      scan.current.parser.state = task.state;
      const parsed = await slices.parse(blocksOf(task), scan.current.parser);
      const result = "block" in input ? { ...parsed, block: input.block } : parsed;
      if (scans.has(task.scan)) reply({ id, result }, buffersOf(result));
      else reply({ id }, []);
      return slices;
    });
    return scan.slices;
  }

  /** They stop when the scan is ended. */
  async function* blocksOf({ scan, input }: SliceTask): AsyncIterable<PlacedBlock> {
    if (!scans.has(scan)) return;
    const blocks =
      "block" in input ? [{ block: input.block, offset: 0 }] : rangeBlocks(reader, input.file, input.range, spares);
    for await (const block of blocks) {
      if (!scans.has(scan)) return;
      yield block;
    }
  }

  async function decode(id: number, file: FileInfo, chunk: ChunkTask): Promise<void> {
    const { decodeChunk } = await import("../parquet/chunk-task");
    const { vectors, transfer } = await decodeChunk(chunk, await reader.read(file, chunk.start, chunk.end));
    reply({ id, result: vectors }, transfer);
  }

  const nextUnpacked = serveUnpacking(reader);
  async function unpack(id: number, request: UnpackRequest): Promise<void> {
    const result = await nextUnpacked(request);
    reply({ id, result }, result && "block" in result ? [result.block.buffer] : []);
  }

  return (request) => {
    if (!("endScan" in request)) {
      const { id } = request;
      const work =
        "task" in request
          ? enqueue(id, request.task)
          : "unpack" in request
            ? unpack(id, request.unpack)
            : decode(id, request.file, request.chunk);
      work.catch((error) => reply({ id, error: errorData(error) }, []));
      return;
    }
    scans.delete(request.endScan);
    spares.length = 0;
    reply({ id: request.id }, []);
  };
}

function buffersOf({ batches, block }: SliceResult): ArrayBuffer[] {
  const arrays = batches.flatMap(({ columns, instants, lineNumbers }) => [
    instants,
    lineNumbers,
    ...columns.flatMap((column): unknown[] =>
      "codes" in column ? [column.codes, column.entries.bytes, column.entries.ends] : [column.values, column.nulls],
    ),
  ]);
  return [
    ...new Set([block, ...arrays].flatMap((array) => (ArrayBuffer.isView(array) ? [array.buffer as ArrayBuffer] : []))),
  ];
}
