import { limit } from "../core/plan/build";
import type { Position } from "../core/plan/errors";
import type { Origins } from "../core/plan/origin";
import type { Plan, Query } from "../core/plan/plan";
import { timeZoneOf } from "../core/plan/settings";
import type { Job, JobEvent } from "../core/ports/backend";
import { collectRows } from "../core/ports/backend";
import { chartText } from "../notebook/display/chart-text";
import type { View } from "../notebook/display/data-output";
import { viewOf } from "../notebook/display/options";
import { tableText } from "../notebook/display/print";
import { showQuery, showVega } from "../notebook/display/show";
import { defaultOf, formChoice, isSameDefault, viewChoice } from "../notebook/document/choices";
import type { Form, Output } from "../notebook/document/output";
import type { RunEvent, RunRequest, RunStatus } from "../notebook/document/run";
import { Queue } from "./api/session/queue";
import type { Context, Session } from "./api/session/session";
import { enteredIn, filledIn } from "./forms";
import { NotebookOutputs, type Outputs, terminalOutputs } from "./outputs";
import { type Block, PrintedBlocks, tablePlan } from "./printed";
import type { Sources } from "./sources";

/** As many rows as a notebook saves of a table. */
const PRINTED_ROWS = 1000;

export type Display = "notebook" | "terminal";

export type Surroundings = Readonly<{ session: Session; sources: Sources; display: Display }>;

/** One run of one paragraph: its queue, its outputs and how it ends. */
export class ParagraphRun implements Context {
  readonly paragraph: string;
  readonly queue = new Queue((error) => this.fail(error));
  /** The queries behind its tables and charts. The page may run them again, so their closures must stay alive. */
  readonly shown: Query[] = [];
  readonly ended: Promise<RunStatus>;
  /** How many tables and charts it has asked for. The user's choices of view go by that order. */
  showCount = 0;
  readonly #surroundings: Surroundings;
  readonly #request: RunRequest;
  readonly #emit: (event: RunEvent) => void;
  readonly #outputs: Outputs;
  readonly #blocks: PrintedBlocks;
  /** Forms and warnings are shown once each. */
  readonly #seen = new Set<string>();
  readonly #choices = new Map<string, boolean>();
  /** Printed tables, and what came after them, while the engine works on them. */
  #backlog: Promise<void> | undefined;
  #end: ((status: RunStatus) => void) | undefined;

  constructor(surroundings: Surroundings, request: RunRequest, emit: (event: RunEvent) => void) {
    this.paragraph = request.paragraph;
    this.#surroundings = surroundings;
    this.#request = request;
    this.#emit = (event) => this.#end && emit(event);
    this.#outputs = surroundings.display === "notebook" ? new NotebookOutputs(this.#emit) : terminalOutputs(this.#emit);
    this.#blocks = new PrintedBlocks(
      (text) => this.#afterBacklog(() => this.#outputs.print(text)),
      (block) => this.#showBlock(block),
    );
    this.ended = new Promise((resolve) => {
      this.#end = resolve;
    });
  }

  readonly print = (text: string, origins?: Origins): void => {
    this.#blocks.close();
    this.#afterBacklog(() => this.#outputs.print(text, origins));
  };

  /** Whether it has yet to end. */
  get isOpen(): boolean {
    return this.#end !== undefined;
  }

  /** Gives a place among the outputs to a stream, which can fill it even after the run has ended. */
  reserve(): number {
    return this.#outputs.reserve();
  }

  get savesOutputs(): boolean {
    return this.#surroundings.display === "notebook";
  }

  readonly report = (event: JobEvent): void => {
    if (event.kind === "write") this.#afterBacklog(() => this.#outputs.wrote(event.write));
    else if (event.kind === "credit") this.#afterBacklog(() => this.#outputs.credit(event.credit));
    else if (event.kind !== "warning") this.#emit(event);
    else if (this.#isNew(`warning ${event.message}`)) this.add(event);
  };

  locate(error: unknown, site?: Error): Position | undefined {
    return this.#surroundings.sources.locate(error, site);
  }

  timeZoneSet(timeZone: string): void {
    this.#emit({ kind: "timeZone", timeZone });
  }

  /** What `console` prints. Only this can open a `%table` or `%html` block: a value in `show()` cannot. */
  log(text: string): void {
    if (this.#surroundings.display === "notebook") this.#blocks.print(text);
    else this.print(text);
  }

  add(output: Output, query?: Query): void {
    this.#blocks.close();
    if (query) this.shown.push(query);
    this.#afterBacklog(() => this.#outputs.add(output, query));
  }

  /** Gives a form with the user's value, and shows it in its turn. `written` is the default that the code gives. */
  ask(defined: Form, hidden = false, written = defined.value): Form {
    const entered = enteredIn(defined, this.#request);
    const holds = entered !== undefined && this.#choiceHolds(formChoice(defined), written);
    const form = holds ? filledIn(defined, entered) : defined;
    if (!hidden && this.#isNew(`form ${form.scope} ${form.name}`))
      this.#surroundings.session.inOrder(() => this.add(form));
    return form;
  }

  show(plan: Plan, options?: unknown): Promise<void> {
    const { session, display } = this.#surroundings;
    // Checked and copied now: a wrong option fails at its own line, and a later change to the object has no effect.
    const view = viewOf(options, plan);
    if (display === "terminal")
      return session.action("z.show", plan, (query, job) => this.#printView(query, view, job));
    const chosen = this.#nextChosenView(view);
    return session.action("z.show", plan, async (query, job) => {
      this.add(await showQuery(query, view, chosen, session.backend, job), query);
    });
  }

  vega(spec: unknown, plan: Plan): Promise<void> {
    const { session, display } = this.#surroundings;
    return session.action("z.vega", plan, async (query, job) => {
      if (display === "terminal") await this.#printRows(query, job);
      else this.add(await showVega(spec, query, session.backend, job));
    });
  }

  /** Ends the run once all that it asked for is done. */
  async finish(): Promise<void> {
    await this.queue.settled();
    this.#blocks.close();
    await this.#backlog;
    if (!this.queue.closed) this.#close("finished");
  }

  fail(error: unknown): void {
    if (!this.#end || this.queue.closed) return;
    this.queue.close();
    this.add({ kind: "error", error: this.#surroundings.sources.describe(error, this.paragraph) });
    this.#afterBacklog(() => this.#close("failed"));
  }

  stop(): void {
    if (!this.#end) return;
    this.queue.close();
    this.#close("stopped");
  }

  #close(status: RunStatus): void {
    this.#outputs.end();
    this.#end?.(status);
    this.#end = undefined;
  }

  #nextChosenView(written: View): View | null {
    const call = this.showCount++;
    const chosen = this.#request.views?.[call];
    return chosen && this.#choiceHolds(viewChoice(call), written) ? chosen : null;
  }

  /** Whether the code still asks for what it did when the user chose otherwise. */
  #choiceHolds(choice: string, written: View | Form["value"]): boolean {
    const known = this.#choices.get(choice);
    // A form may be asked for twice, and the first call is the one that shows it.
    if (known !== undefined) return known;
    const json = JSON.stringify(written);
    const before = defaultOf(this.#request, choice);
    const holds = before === undefined || isSameDefault(before, json);
    this.#choices.set(choice, holds);
    this.#emit({ kind: "default", choice, json });
    return holds;
  }

  #isNew(key: string): boolean {
    return this.#seen.size < this.#seen.add(key).size;
  }

  async #printView(query: Query, view: View, job: Job): Promise<void> {
    const gathers =
      view.top !== undefined || view.bucket !== undefined || ["fields", "findings", "map"].includes(view.chart);
    const { backend } = this.#surroundings.session;
    const text = gathers ? chartText(await showQuery(query, view, null, backend, job)) : undefined;
    if (text === undefined) return this.#printRows(query, job);
    if (text) this.print(text);
  }

  async #printRows(query: Query, job: Job): Promise<void> {
    const first = { ...query, plan: limit(query.plan, PRINTED_ROWS + 1) };
    const rows = await collectRows(this.#surroundings.session.backend, first, job);
    this.print(tableText(rows, { numRows: PRINTED_ROWS, truncate: 0, vertical: false }, timeZoneOf(query.settings)));
  }

  #showBlock({ kind, text }: Block): void {
    if (kind === "html") {
      this.add({ kind: "html", html: text });
      return;
    }
    const { session } = this.#surroundings;
    const query = session.query(tablePlan(text));
    const chosen = this.#nextChosenView(viewOf(undefined));
    this.#backlog = Promise.all([showQuery(query, undefined, chosen, session.backend), this.#backlog]).then(
      ([output]) => this.#outputs.add(output, query),
      (error) => this.fail(error),
    );
  }

  #afterBacklog(effect: () => void): void {
    if (this.#backlog) this.#backlog = this.#backlog.then(effect);
    else effect();
  }
}
