import { unsupported } from "../../../core/plan/errors";
import { findZone, type Zone } from "../../../core/time/zone";
import type { ByteFile } from "../lake/format";
import { decompress } from "./chunks";
import type { StripeData } from "./column-reader";
import { ColumnEncoding, ENCODINGS, Stream, StreamKind, StripeFooter } from "./spec";
import { readMessage, type StripePlace, type Tail } from "./tail";
import type { Column } from "./types";

type StreamPlace = Readonly<{ column: number; kind: number; start: number; end: number }>;

/** What a stripe's footer says. */
export type Stripe = Readonly<{
  streams: readonly StreamPlace[];
  encodingOf: StripeData["encodingOf"];
  zone(): Zone;
}>;

/** The most that the wanted streams of one stripe may come to, once decompressed. */
const MOST_STRIPE_BYTES = 2 ** 31;
const DATA_KINDS: readonly number[] = Object.values(StreamKind);

export async function readStripe(file: ByteFile, tail: Tail, place: StripePlace): Promise<Stripe> {
  const footer = await readMessage(file, place.footerStart, place.end, tail.compression);
  let end = place.start;
  const streams = footer.messages(StripeFooter.streams).map((stream) => {
    const start = end;
    end += stream.count(Stream.length);
    return { column: stream.count(Stream.column), kind: stream.count(Stream.kind), start, end };
  });
  if (end !== place.footerStart) throw new Error("a stripe's streams do not fill it");
  const encodings = footer.messages(StripeFooter.columns);
  return {
    streams,
    encodingOf({ id }) {
      const kind = ENCODINGS[encodings[id]?.count(ColumnEncoding.kind)];
      if (!kind) throw new Error("a column has no known encoding");
      return { kind, dictionarySize: encodings[id].count(ColumnEncoding.dictionarySize) };
    },
    zone() {
      const name = footer.text(StripeFooter.writerTimezone) || "UTC";
      const zone = findZone(name);
      if (!zone) throw unsupported(`the time zone "${name.slice(0, 60)}"`, "Select only columns without timestamps.");
      return zone;
    },
  };
}

/** Reads the streams of these columns, and no others. */
export async function loadStreams(
  file: ByteFile,
  { compression, isJulian, hasDecimal64 }: Tail,
  stripe: Stripe,
  columns: readonly Column[],
): Promise<StripeData> {
  const loaded = new Map(columns.map(({ id }) => [id, new Map<number, Uint8Array>()]));
  let room = MOST_STRIPE_BYTES;
  for (const { column, kind, start, end } of stripe.streams) {
    const own = loaded.get(column);
    if (!own || !DATA_KINDS.includes(kind) || start === end) continue;
    const bytes = decompress(await file.read(start, end), compression, room);
    room -= bytes.length;
    own.set(kind, bytes);
  }
  return {
    isJulian,
    hasDecimal64,
    zone: stripe.zone,
    encodingOf: stripe.encodingOf,
    streamOf: ({ id }, kind) => loaded.get(id)?.get(kind),
  };
}
