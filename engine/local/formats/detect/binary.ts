import { BINARY_FORMAT_NAMES, type BinaryFormatName, FILE_FORMATS } from "../../../core/plan/file-formats";
import { startsWith } from "../files/bytes";
import { utf16Of } from "../files/encoding";

const ascii = (text: string) => [...text].map((char) => char.charCodeAt(0));

export type BinaryKind = BinaryFormatName | "binary";

const SAMPLE_BYTES = 4096;

/** Tabs, line ends and the escape that begins a terminal's colour codes belong in text. */
const isControl = (byte: number) => byte < 9 || (byte > 13 && byte < 32 && byte !== 27);

/** Undefined for text, and "binary" for what is neither text nor a known format. */
export function binaryKindOf(head: Uint8Array): BinaryKind | undefined {
  const known = BINARY_FORMAT_NAMES.find((name) => startsWith(head, ascii(FILE_FORMATS[name].binary.magic)));
  // A header may well begin with ORCID.
  if (known && head.some(isControl)) return known;
  if (startsWith(head, ascii("%PDF-"))) return "binary";
  const isUtf32 = startsWith(head, [0xff, 0xfe, 0, 0]) || startsWith(head, [0, 0, 0xfe, 0xff]);
  if (utf16Of(head) && !isUtf32) return undefined;
  const sample = head.subarray(0, SAMPLE_BYTES);
  const controls = sample.filter(isControl).length;
  return controls > 2 && controls * 20 > sample.length ? "binary" : undefined;
}
