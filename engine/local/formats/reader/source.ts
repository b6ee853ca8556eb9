import type { FileInfo, Host, Unpacking } from "../../../core/ports/host";
import type { Chunks } from "../files/bytes";
import { asUtf8 } from "../files/encoding";
import { fileChanged } from "../files/errors";
import { type Joining, joinLines } from "../files/join";
import { type Flaw, type Member, membersOf } from "../files/members";
import type { ParserSpec } from "./parsers";

/** A file, or one of the files in an archive, and how to read its lines. */
export type Part = Readonly<{
  name: string;
  bytes: number;
  /** Whether the lines lie in the file as they are, so that readers can take ranges of it. */
  isPlain: boolean;
  /** The format's name, if one was recognised. */
  format: string | null;
  parser: ParserSpec;
  /** The parser's state after the first lines: the best guess for a slice whose predecessors are not yet read. */
  likelyState?: string;
  /** Given, or else detected. */
  encoding?: string;
  /** How its records are brought onto one line each, if they may take more. */
  joining?: Joining;
  /** What the user should be told about it. */
  notes?: readonly Note[];
}>;

export type Note = Readonly<{ code: string; text: string }>;

export type Source = Readonly<{ file: FileInfo; parts: readonly Part[] }>;

/** The sources that a scan has to read. */
export const sourcesAmong = (sources: readonly Source[], paths: ReadonlySet<string> | undefined) =>
  paths ? sources.filter(({ file }) => paths.has(file.path)) : sources;

const FILES_AT_ONCE = 8;

/** Looks into every file. That takes only their first lines, but the whole of a compressed tar. */
export async function survey<Found>(
  host: Host,
  files: readonly FileInfo[],
  look: (member: Member, file: FileInfo) => Promise<Found>,
): Promise<Found[][]> {
  const found: Found[][] = files.map(() => []);
  let next = 0;
  async function work() {
    try {
      for (let index = next++; index < files.length; index = next++) {
        for await (const member of membersOf(host, files[index])) found[index].push(await look(member, files[index]));
      }
    } finally {
      next = files.length;
    }
  }
  await Promise.all(Array.from({ length: FILES_AT_ONCE }, work));
  return found;
}

/** The UTF-8 of each of a source's parts, in order. */
export async function* contentsOf(
  host: Unpacking,
  { file, parts }: Source,
  onFlaw?: (flaw: Flaw) => void,
): AsyncIterable<{ part: Part; chunks: Chunks }> {
  let index = 0;
  for await (const member of membersOf(host, file, onFlaw)) {
    const part = parts[index++];
    if (part?.name !== member.name) throw fileChanged(file.path);
    yield { part, chunks: joinLines(asUtf8(member, part.encoding).chunks, part.joining) };
  }
}
