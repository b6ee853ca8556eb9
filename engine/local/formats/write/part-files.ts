import { BlimpError } from "../../../core/plan/errors";
import type { FolderDraft } from "../../../core/ports/host";
import { sliceBatch } from "../../../core/vectors/take";
import type { Batch } from "../../../core/vectors/vector";
import type { Chunk, FileEncoder } from "../lake/format";
import { sampledBytes } from "../lake/sampled-bytes";

export const MAX_PARTITIONS = "spark.blimp.maxPartitions";

export type PartPlan = Readonly<{
  start(): FileEncoder;
  /** `piece` counts the files that `mostRows` has cut a part into. */
  nameOf(number: number, piece: number): string;
  mostRows: number;
  mostFolders: number;
  /** Lets a Stop in. */
  checkpoint(): Promise<void>;
}>;

type Part = { piece: number; name: string; encoder: FileEncoder; rows: number; held: number };

/** What all the encoders may hold, roughly, before the fullest is made to write. */
const MOST_HELD_BYTES = 256 << 20;
const FILES_PER_FOLDER = 10;

/** The files of one write, which all stay open until its end. */
export class PartFiles {
  readonly folders = new Set<string>();
  private readonly parts = new Map<string, Part>();
  private held = 0;
  /** What has been written so far. */
  readonly made = { rows: 0, files: 0, bytes: 0 };

  constructor(
    private readonly draft: FolderDraft,
    private readonly plan: PartPlan,
  ) {}

  async add(folder: string, number: number, batch: Batch): Promise<void> {
    let part = this.parts.get(folder + number) ?? this.start(folder, number, 0);
    for (let done = 0; done < batch.length; ) {
      if (part.rows === this.plan.mostRows) {
        await this.write(part, part.encoder.end());
        part = this.start(folder, number, part.piece + 1);
      }
      const rows = sliceBatch(batch, done, done + this.plan.mostRows - part.rows);
      done += rows.length;
      await this.encode(part, rows);
    }
    while (this.held > MOST_HELD_BYTES) {
      const fullest = [...this.parts.values()].reduce((a, b) => (b.held > a.held ? b : a));
      await this.write(fullest, fullest.encoder.flush?.() ?? []);
    }
  }

  async end(): Promise<void> {
    for (const part of this.parts.values()) await this.write(part, part.encoder.end());
  }

  private start(folder: string, number: number, piece: number): Part {
    const { mostFolders, nameOf, start } = this.plan;
    if (this.folders.add(folder).size > mostFolders) throw tooMany(mostFolders, "partitions");
    if (++this.made.files > mostFolders * FILES_PER_FOLDER) throw tooMany(mostFolders * FILES_PER_FOLDER, "files");
    const part = { piece, name: folder + nameOf(number, piece), encoder: start(), rows: 0, held: 0 };
    this.parts.set(folder + number, part);
    return part;
  }

  private async encode(part: Part, batch: Batch): Promise<void> {
    const chunks = part.encoder.add(batch);
    part.rows += batch.length;
    this.made.rows += batch.length;
    if (chunks.length > 0) await this.write(part, chunks);
    const bytes = part.encoder.flush ? sampledBytes(batch) : 0;
    part.held += bytes;
    this.held += bytes;
  }

  private async write(part: Part, chunks: readonly Chunk[]): Promise<void> {
    this.held -= part.held;
    part.held = 0;
    for (const chunk of chunks) this.made.bytes += chunk.byteLength;
    await this.draft.append(part.name, chunks);
    await this.plan.checkpoint();
  }
}

function tooMany(most: number, what: string): BlimpError {
  return new BlimpError({
    code: "TOO_MANY_PARTITIONS",
    message: `This write would make more than ${most.toLocaleString("en-US")} ${what}, so nothing was written.`,
    hint: `Partition by a column with fewer values, such as the day, or raise ${MAX_PARTITIONS}.`,
  });
}
