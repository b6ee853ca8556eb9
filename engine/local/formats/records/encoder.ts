import { Deflate } from "pako";
import { unsupported } from "../../../core/plan/errors";
import type { Value } from "../../../core/plan/values";
import { rowsOf } from "../../../core/vectors/vector";
import { badOption, checkEncoding, type Options } from "../../../language/functions/format-options";
import type { Chunk, FileEncoder, FileWriter } from "../lake/format";

/** `lineOf` gives undefined for a row that is not written. */
export type LineStyle = Readonly<{
  extension: string;
  header?: string;
  lineOf(row: readonly Value[]): string | undefined;
}>;

export const LINE_OPTIONS = ["compression", "codec", "lineSep", "encoding", "charset"];

const utf8 = new TextEncoder();

/** Writes a format that has a line for each row. */
export function lineWriter({ extension, header, lineOf }: LineStyle, options: Options): FileWriter {
  const { linesep: lineEnd = "\n", encoding = options.charset ?? "utf-8" } = options;
  if (lineEnd === "") throw badOption("lineSep", lineEnd, "at least one character");
  if (checkEncoding(encoding) !== "utf-8") throw unsupported('writing with an "encoding" other than UTF-8');
  const isGzip = isGzipped(options);
  function start(): FileEncoder {
    const sink = isGzip ? gzipSink() : (bytes: Chunk) => (bytes.length > 0 ? [bytes] : []);
    let text = header === undefined ? "" : header + lineEnd;
    const flush = (isLast: boolean) => {
      const bytes = utf8.encode(text);
      text = "";
      return sink(bytes, isLast);
    };
    return {
      add(batch) {
        for (const row of rowsOf(batch)) {
          const line = lineOf(row);
          if (line !== undefined) text += line + lineEnd;
        }
        return flush(false);
      },
      end: () => flush(true),
    };
  }
  return { extension: isGzip ? `${extension}.gz` : extension, start };
}

function isGzipped({ codec = "none", compression = codec }: Options): boolean {
  if (/^(gzip|org\.apache\.hadoop\.io\.compress\.GzipCodec)$/i.test(compression)) return true;
  if (/^(none|uncompressed)$/i.test(compression)) return false;
  throw badOption("compression", compression, '"gzip" or "none"');
}

function gzipSink(): (bytes: Chunk, isLast: boolean) => Chunk[] {
  const chunks: Chunk[] = [];
  const deflate = new Deflate({ gzip: true });
  deflate.onData = (chunk) => void chunks.push(chunk as Chunk);
  return (bytes, isLast) => {
    deflate.push(bytes, isLast);
    return chunks.splice(0);
  };
}
