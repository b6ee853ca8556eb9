import { type Credit, creditText } from "../core/plan/lookups";
import type { Origins } from "../core/plan/origin";
import type { Query } from "../core/plan/plan";
import type { Write } from "../core/ports/backend";
import type { Output, PrintedTable } from "../notebook/document/output";
import type { RunEvent } from "../notebook/document/run";
import { type Writes, withWrite } from "../notebook/document/writes";

/** What one run of a paragraph may show in a notebook. `blimp run` applies these only to its HTML report. */
export const MOST_CHARACTERS = 1_000_000;
export const MOST_OUTPUTS = 200;
/** The saved rows of its tables and charts, as JSON. */
const MOST_DATA_CHARACTERS = 50_000_000;

/** Later writes join the last list, so that a loop which writes and prints does not use up the outputs. */
const MOST_LISTS_OF_WRITES = 10;

/** Printing is sent at most this often, since each time all of the growing text is. */
const MILLISECONDS_BETWEEN_SENDS = 100;

/** Numbers a run's outputs and sends them. */
export interface Outputs {
  /** With `origins`, the text is a table of those columns. */
  print(text: string, origins?: Origins): void;
  add(output: Output, query?: Query): void;
  wrote(write: Write): void;
  /** A query has used this data. The next output that can show its results names it. */
  credit(credit: Credit): void;
  /** Gives an index for an output that someone else sends. */
  reserve(): number;
  /** Sends whatever is being held back, as the run ends. */
  end(): void;
}

const distinct = (credits: readonly Credit[]) => [...new Map(credits.map((each) => [creditText(each), each])).values()];

type Emit = (event: RunEvent) => void;

/** A program's output is only what it prints, so a write adds nothing to it. */
export function terminalOutputs(emit: Emit): Outputs {
  let count = 0;
  const add = (output: Output) => emit({ kind: "output", index: count++, output });
  return {
    print: (text) => add({ kind: "text", text }),
    add,
    wrote() {},
    credit: (credit) => add({ kind: "text", text: "", credits: [credit] }),
    reserve: () => count++,
    end() {},
  };
}

/** Joins neighbouring text into one output, and keeps a runaway loop from filling the page. */
export class NotebookOutputs implements Outputs {
  readonly #emit: Emit;
  #count = 0;
  #characters = 0;
  #dataCharacters = 0;
  #full = false;
  #text: { index: number; text: string; tables?: PrintedTable[]; credits?: Credit[]; sent: boolean } | undefined;
  /** Those that no output has named yet. */
  #credits: Credit[] = [];
  readonly #writes: { index: number; output?: Writes }[] = [];
  #sentAt = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  constructor(emit: Emit) {
    this.#emit = emit;
  }

  print(text: string, origins?: Origins): void {
    if (this.#full || text === "") return;
    if (!this.#text && this.#count >= MOST_OUTPUTS) {
      this.#overflow(`${MOST_OUTPUTS} outputs`);
      return;
    }
    const room = MOST_CHARACTERS - this.#characters;
    this.#characters += text.length;
    const open = this.#openText();
    const start = open.text.length;
    open.text += text.slice(0, room);
    if (origins) open.tables = [...(open.tables ?? []), { start, end: open.text.length, origins }];
    if (text.length > room) this.#overflow(`${MOST_CHARACTERS.toLocaleString("en-US")} characters`);
    // A loop that never pauses gives a timer no turn, so the clock is read as well.
    else if (Date.now() - this.#sentAt >= MILLISECONDS_BETWEEN_SENDS) this.#flush();
    else this.#timer ??= setTimeout(() => this.#flush(), MILLISECONDS_BETWEEN_SENDS);
  }

  add(output: Output, query?: Query): void {
    if (output.kind === "html") this.#characters += output.html.length;
    if (output.kind === "markdown") this.#characters += output.text.length;
    if (output.kind === "data" || output.kind === "vega") this.#dataCharacters += jsonLength(output);
    if (output.kind === "error") this.#credits = [];
    if (output.kind === "error") this.#send(output);
    else if (this.#count >= MOST_OUTPUTS) this.#overflow(`${MOST_OUTPUTS} outputs`);
    else if (this.#characters > MOST_CHARACTERS)
      this.#overflow(`${MOST_CHARACTERS.toLocaleString("en-US")} characters`);
    else if (this.#dataCharacters > MOST_DATA_CHARACTERS)
      this.#overflow(`${MOST_DATA_CHARACTERS / 1e6} MB of tables and charts`, "Select fewer columns, or shorter text.");
    else this.#send(this.#credited(output), query);
  }

  credit(credit: Credit): void {
    this.#credits = distinct([...this.#credits, credit]);
  }

  wrote(write: Write): void {
    let list = this.#writes.at(-1);
    if (!list || (list.index < this.#count - 1 && this.#writes.length < MOST_LISTS_OF_WRITES)) {
      list = { index: this.reserve() };
      this.#writes.push(list);
    }
    list.output = withWrite(list.output, write);
    this.#emit({ kind: "output", index: list.index, output: list.output });
  }

  reserve(): number {
    this.#flush();
    this.#text = undefined;
    return this.#count++;
  }

  end(): void {
    // The results went into variables, markdown or files, and the paragraph as a whole gives the credit.
    if (this.#credits.length > 0) this.#openText();
    this.#flush();
  }

  /** The text that printing adds to, which takes the credits that are waiting. */
  #openText() {
    this.#text ??= { index: this.#count++, text: "", sent: false };
    if (this.#credits.length > 0)
      this.#text.credits = distinct([...(this.#text.credits ?? []), ...this.#credits.splice(0)]);
    this.#text.sent = false;
    return this.#text;
  }

  #credited(output: Output): Output {
    const showsResults = output.kind === "data" || output.kind === "vega" || output.kind === "html";
    return showsResults && this.#credits.length > 0 ? { ...output, credits: this.#credits.splice(0) } : output;
  }

  #flush(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (!this.#text || this.#text.sent) return;
    this.#text.sent = true;
    this.#sentAt = Date.now();
    const { index, sent: _, ...printed } = this.#text;
    this.#emit({ kind: "output", index, output: { kind: "text", ...printed } });
  }

  #send(output: Output, query?: Query): void {
    this.#flush();
    this.#text = undefined;
    this.#emit({ kind: "output", index: this.#count++, output, query });
  }

  #overflow(limit: string, advice = "z.show pages through any number of rows."): void {
    if (this.#full) return;
    this.#full = true;
    const message = `A paragraph shows at most ${limit}, so the rest is left out. ${advice}`;
    this.#send({ kind: "warning", code: "OUTPUT_LIMIT", message });
  }
}

/** Roughly, and without writing it: the text could be longer than a string may be. */
function jsonLength(value: unknown): number {
  if (typeof value === "string") return value.length + 3;
  if (typeof value !== "object" || value === null) return 6;
  return Object.values(value).reduce((length: number, item) => length + jsonLength(item), 2);
}
