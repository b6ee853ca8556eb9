import { cancelled } from "../../../core/plan/errors";
import type { Host } from "../../../core/ports/host";
import type { ScanContext } from "../../../core/ports/table";
import { type Chunks, inPieces } from "../files/bytes";
import type { Flaw } from "../files/members";
import type { OpenRequest } from "../format";
import { contentsOf, type Part, type Source, survey } from "../reader/source";
import type { Splitter, TextRecord } from "./splitter";

/** So much text makes one batch, and is read between two chances to cancel. */
const PIECE_BYTES = 1 << 20;

export type SplitterOf = (part: Part) => Splitter;
export type PartRecords = Readonly<{ part: Part; records: readonly TextRecord[] }>;

/** Finds what the files hold, archives' members included. */
export async function sourcesOf({ host, files }: OpenRequest, format: string, encoding?: string): Promise<Source[]> {
  const parts = await survey(host, files, async ({ name, bytes }): Promise<Part> => {
    return { name, bytes, isPlain: false, format, parser: { kind: "text" }, encoding };
  });
  return files.map((file, i) => ({ file, parts: parts[i] }));
}

/** Every record of every part, in order, a piece at a time. */
export async function* recordsOf(
  { host, sliceBytes = PIECE_BYTES }: OpenRequest,
  sources: readonly Source[],
  splitterOf: SplitterOf,
  context?: ScanContext,
  onFlaw?: (part: Part, flaw: Flaw) => void,
): AsyncIterable<PartRecords> {
  const label = sources.length === 1 ? sources[0].file.path : `${sources.length.toLocaleString("en-US")} files`;
  const total = sources.reduce((sum, { file }) => sum + file.size, 0);
  let done = 0;
  const watched: Host = {
    ...host,
    read(file, start, end) {
      done = Math.min(total, done + end - start);
      return host.read(file, start, end);
    },
  };
  for (const source of sources) {
    // A flaw lies at the end of a file, so in its last part.
    const last = source.parts.at(-1);
    for await (const { part, chunks } of contentsOf(watched, source, (flaw) => last && onFlaw?.(last, flaw))) {
      const splitter = splitterOf(part);
      for await (const text of textsOf(inPieces(chunks, sliceBytes))) {
        await host.pause();
        if (context?.signal?.aborted) throw cancelled();
        context?.report({ kind: "progress", label, unit: "bytes", done, total });
        yield { part, records: splitter.push(text) };
      }
      yield { part, records: splitter.end() };
    }
  }
}

/** Decodes UTF-8, less its byte-order mark. */
async function* textsOf(chunks: Chunks): AsyncIterable<string> {
  const decoder = new TextDecoder();
  for await (const chunk of chunks) yield decoder.decode(chunk, { stream: true });
  const rest = decoder.decode();
  if (rest !== "") yield rest;
}
