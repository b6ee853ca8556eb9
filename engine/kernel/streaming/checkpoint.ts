import { parse, stringify } from "devalue";
import * as v from "valibot";
import { BlimpError } from "../../core/plan/errors";
import type { Step } from "./graph";
import { readKafkaPosition } from "./kafka-position";
import { type CheckpointStore, type Source, sourceName } from "./source";

const FORMAT = "blimp-checkpoint";
const VERSION = 2;

const HeadSchema = v.object({ format: v.literal(FORMAT), version: v.number() });
const FileSchema = v.object({
  version: v.number(),
  shape: v.array(v.string()),
  index: v.number(),
  time: v.number(),
  positions: v.array(v.nullable(v.string())),
  /** Each stateful step's records, in devalue's encoding, which keeps Maps, Sets, Dates and bigints. */
  states: v.string(),
});

/** How far a stream has come: its last batch, and a position for each source. */
export type Progress = Readonly<{ index: number; time: number; positions: readonly (string | null)[] }>;

/** The states of a stream's steps and the positions of its sources, saved as one so that they always agree. */
export class Checkpoint {
  readonly #stateful: unknown[][][];
  readonly #shape: string[];
  readonly #sources: Source[];

  constructor(
    private readonly store: CheckpointStore,
    private readonly folder: string,
    steps: readonly Step[],
    private readonly interval: number,
  ) {
    this.#sources = steps.flatMap(({ source }) => source ?? []);
    this.#stateful = steps.flatMap(({ state }) => (state ? [state] : []));
    // A socket has no position, so it may move without harm.
    const named = steps.flatMap(({ source, state, label }) =>
      source && source.kind !== "socket" ? [sourceName(source)] : source || state ? [label] : [],
    );
    this.#shape = [`batches of ${interval / 1000} s`, ...named];
  }

  /** Puts the saved states back into the steps. */
  async restore(): Promise<Progress | undefined> {
    const text = await this.store.load(this.folder);
    if (text === undefined) return undefined;
    const { version, shape, states, ...progress } = this.#read(text);
    if (JSON.stringify(shape) !== JSON.stringify(this.#shape)) {
      throw this.#unusable(`belongs to another stream (${shape.join(", ")}) than this (${this.#shape.join(", ")})`);
    }
    for (const [at, state] of this.#stateful.entries()) for (const [i, list] of states[at].entries()) state[i] = list;
    return version === 1 ? this.#upgrade(progress) : progress;
  }

  save(progress: Progress): Promise<void> {
    const file = { format: FORMAT, version: VERSION, shape: this.#shape, ...progress, states: this.#encodedStates() };
    return this.store.save(this.folder, JSON.stringify(file));
  }

  /** Version 1 does not say when the stream started, but its first batch can have been no later than this. */
  #upgrade({ index, time, positions }: Progress): Progress {
    const started = time - (index - 1) * this.interval;
    const upgraded = positions.map((position, at) =>
      this.#sources[at]?.kind === "kafka" ? JSON.stringify(readKafkaPosition(position, started)) : position,
    );
    return { index, time, positions: upgraded };
  }

  #encodedStates(): string {
    try {
      return stringify(this.#stateful);
    } catch (error) {
      throw new BlimpError({
        code: "CHECKPOINT_FAILED",
        message: `A window or a state holds a value that cannot be saved (${(error as Error).message}).`,
        hint: "Keep to plain objects, arrays, Maps, Sets, Dates, numbers and text: no functions or classes of your own.",
      });
    }
  }

  #read(text: string) {
    try {
      const json = JSON.parse(text);
      if (v.parse(HeadSchema, json).version > VERSION) throw this.#unusable("was written by a later version of Blimp");
      const file = v.parse(FileSchema, json);
      return { ...file, states: v.parse(v.array(v.array(v.array(v.unknown()))), parse(file.states)) };
    } catch (error) {
      throw error instanceof BlimpError ? error : this.#unusable("is damaged");
    }
  }

  #unusable(why: string): BlimpError {
    return new BlimpError({
      code: "CHECKPOINT_UNUSABLE",
      message: `The checkpoint in "${this.folder}" ${why}.`,
      hint: "To start afresh, give checkpoint() another folder.",
    });
  }
}
