import { readdir, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import * as v from "valibot";
import { BlimpError } from "../../../core/plan/errors";
import type { Delivery, Feed } from "../../../kernel/streaming/source";
import { Cursor, type Place } from "./cursor";
import { cutWarning } from "./lines";

/** A server goes on writing to a renamed log until it is told to reopen it, and some of its workers for longer. */
const RETIRED_MILLISECONDS = 60_000;

/** What rotation adds to a name: `.1`, `-20250601`, `.2025-06-01`. */
const ROTATED = /^[._-]\d[\d._-]*$/;

const PlaceSchema = v.object({ inode: v.string(), offset: v.pipe(v.number(), v.minValue(0)), mark: v.string() });
const PositionSchema = v.object({ seen: v.number(), retired: v.array(PlaceSchema), live: v.optional(PlaceSchema) });

type Rotated = Readonly<{ path: string; inode: string; modified: number }>;

/** Follows a file by its name. What rotation moves or copies away is read to its end first. */
export class FileFeed implements Feed {
  /** The file that has the name. */
  #live?: Cursor;
  /** Files that had it, oldest first. */
  #retired: Cursor[] = [];
  /** The latest change to a rotated file that is accounted for. */
  #seen = 0;
  #warnings: string[] = [];

  private constructor(
    private readonly name: string,
    private readonly path: string,
    private readonly limit: number,
  ) {}

  /** `name` is how the user wrote `path`. */
  static async open(name: string, path: string, position: string | null, limit: number): Promise<FileFeed> {
    const found = await stat(path).catch(() => undefined);
    if (found && !found.isFile()) {
      const message = `${name} is not an ordinary file, so it cannot be followed.`;
      throw new BlimpError({ code: "NOT_A_FILE", message, hint: "Name the one log that is being written." });
    }
    const feed = new FileFeed(name, path, limit);
    const rotated = await feed.#rotated();
    if (position === null) {
      feed.#seen = rotated.at(-1)?.modified ?? 0;
      feed.#live = await Cursor.open(path).catch(() => undefined);
    } else {
      await feed.#resume(v.parse(PositionSchema, JSON.parse(position)), rotated);
    }
    return feed;
  }

  async origin(): Promise<string> {
    return this.#position();
  }

  async read(): Promise<Delivery> {
    const records: string[] = [];
    let [room, backlog] = [this.limit, 0];
    let problem: string | undefined;
    try {
      problem = await this.#followRotation();
      const writerHasMoved = (await stat(this.path).catch(() => undefined))?.size;
      for (const cursor of this.#cursors()) {
        const isFinished = cursor !== this.#live && Boolean(writerHasMoved);
        const { bytes, left, wasCut } = await cursor.read(room, records, isFinished);
        [room, backlog] = [room - bytes, backlog + left];
        if (wasCut) this.#warnings.push(cutWarning(this.name));
        const isSpent = cursor.place.offset >= cursor.size && Date.now() - cursor.grewAt > RETIRED_MILLISECONDS;
        if (isFinished && isSpent) await this.#retired.splice(this.#retired.indexOf(cursor), 1)[0].close();
      }
    } catch (error) {
      problem = this.#problemOf(error);
    }
    return { records, position: this.#position(), backlog, problem, warnings: this.#warnings.splice(0) };
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.#cursors().map((cursor) => cursor.close()));
  }

  #position(): string {
    const retired = this.#retired.map(({ place }) => place);
    return JSON.stringify({ seen: this.#seen, retired, live: this.#live?.place });
  }

  #cursors(): Cursor[] {
    return this.#live ? [...this.#retired, this.#live] : [...this.#retired];
  }

  async #resume({ seen, retired, live }: v.InferOutput<typeof PositionSchema>, rotated: readonly Rotated[]) {
    this.#seen = seen;
    for (const place of retired) await this.#retire(place, rotated);
    if (!live) return;
    this.#live = await this.#find(live, [this.path]);
    if (!this.#live && !(await this.#retire(live, rotated))) this.#warnOfGap();
  }

  /** Gives why there is no file to read, if there is none. */
  async #followRotation(): Promise<string | undefined> {
    let rotated = await this.#rotated();
    let problem: string | undefined;
    const named = await Cursor.open(this.path).catch((error) => {
      problem = this.#problemOf(error);
      return undefined;
    });
    const live = this.#live;
    const isRenamed = live !== undefined && live.place.inode !== named?.place.inode;
    const isTruncated = live !== undefined && !(await live.holds(live.place));
    if (live && !isRenamed && !isTruncated) {
      await named?.close();
    } else {
      this.#live = named;
      // The rotation may have come after the first look.
      rotated = await this.#rotated();
      if (isTruncated) {
        await live.close();
        if (!(await this.#retire(live.place, rotated))) this.#warnOfGap();
      } else if (live) {
        this.#retired.push(live);
      }
    }
    // At its start, a file shows no sign of having been copied and truncated.
    if (!this.#live?.place.offset) await this.#addUnseen(rotated);
    this.#seen = Math.max(this.#seen, rotated.at(-1)?.modified ?? 0);
    return problem;
  }

  /** Files that were both written and rotated since the last read. */
  async #addUnseen(rotated: readonly Rotated[]): Promise<void> {
    for (const { path, inode, modified } of rotated) {
      if (modified <= this.#seen || this.#cursors().some(({ place }) => place.inode === inode)) continue;
      const cursor = await Cursor.open(path);
      // A copy whose original has yet to be truncated.
      if (await this.#live?.startsLike(cursor)) await cursor.close();
      else this.#retired.push(cursor);
    }
  }

  /** Looks among the rotated files for the one that goes on from `place`, and gives whether there is one. */
  async #retire(place: Place, rotated: readonly Rotated[]): Promise<boolean> {
    const unread = rotated.filter(({ inode }) => !this.#cursors().some((cursor) => cursor.place.inode === inode));
    const candidates = [...unread.filter(({ inode }) => inode === place.inode), ...unread.toReversed()];
    const cursor = await this.#find(
      place,
      candidates.map(({ path }) => path),
    );
    if (cursor) this.#retired.push(cursor);
    return cursor !== undefined;
  }

  async #find(place: Place, paths: readonly string[]): Promise<Cursor | undefined> {
    for (const path of paths) {
      const cursor = await Cursor.open(path).catch(() => undefined);
      if (!cursor) continue;
      if (place.offset > 0 ? await cursor.holds(place) : cursor.place.inode === place.inode)
        return cursor.moveTo(place);
      await cursor.close();
    }
    return undefined;
  }

  /** The uncompressed files that rotation has left beside this one, oldest first. Links are not followed. */
  async #rotated(): Promise<Rotated[]> {
    const [folder, name] = [dirname(this.path), basename(this.path)];
    const found: Rotated[] = [];
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      if (!entry.isFile() || !entry.name.startsWith(name) || !ROTATED.test(entry.name.slice(name.length))) continue;
      const path = join(folder, entry.name);
      const stats = await stat(path, { bigint: true }).catch(() => undefined);
      if (stats) found.push({ path, inode: String(stats.ino), modified: Number(stats.mtimeNs / 1000n) });
    }
    return found.sort((a, b) => a.modified - b.modified);
  }

  #warnOfGap(): void {
    this.#warnings.push(
      `${this.name} was truncated or replaced, and no uncompressed copy lies beside it. Lines that had not been read by then are missing.`,
    );
  }

  #problemOf(error: unknown): string {
    const { code, message } = error as NodeJS.ErrnoException;
    return code === "ENOENT" ? `There is no file ${this.name}.` : `${this.name} cannot be read (${code ?? message}).`;
  }
}
