import { BlimpError, unsupported } from "../core/plan/errors";
import { lookupSettings } from "../core/plan/lookups";
import type { Plan, Query } from "../core/plan/plan";
import { DEFAULT_SETTINGS, ON_SPARK, type Settings, TIME_ZONE } from "../core/plan/settings";
import { transformUp } from "../core/plan/walk";
import type { Backend, Closures } from "../core/ports/backend";
import { parseStatements } from "../language/sql/parse";
import { type Header, headerOf, withoutHeader } from "../notebook/document/header";
import type { RunEvent, RunRequest, RunStatus } from "../notebook/document/run";
import { rangeAt } from "../notebook/document/text";
import { createApi } from "./api/api";
import { handleOf, isFrame } from "./api/handle";
import { currentBatch, resumingInBatch } from "./api/session/current";
import { nextTurn } from "./api/session/queue";
import { Session } from "./api/session/session";
import { withoutHostSettings } from "./api/session/settings";
import { carryOut } from "./api/session/statements";
import { Checks } from "./checks";
import { type Body, compile } from "./compile";
import { createConsole } from "./console";
import type { Globals } from "./globals";
import { formatLine, inspect } from "./inspect";
import { type Display, ParagraphRun } from "./paragraph-run";
import { ParagraphValues, type Store } from "./paragraph-values";
import { RDD } from "./rdd/rdd";
import { Sources } from "./sources";
import { ParagraphStage } from "./stage";
import { type Clock, systemClock } from "./streaming/clock";
import { endlessWaits, streamingContextFor } from "./streaming/context";
import { KafkaUtils } from "./streaming/kafka-utils";
import type { StreamHost } from "./streaming/source";
import { fillMarkdown, fillSql } from "./templates";
import { timersEndingWith } from "./timers";
import { Variables } from "./variables";
import { ZeppelinContext } from "./z";

export type KernelOptions = Readonly<{
  backend: Backend;
  display: Display;
  /** Opens the sources of streams. */
  streams: StreamHost;
  clock?: Clock;
  args?: readonly string[];
  /** Loads what a script imports. Without it, as in a notebook, an import is an error. */
  importModule?(name: string): Promise<unknown>;
  /** Takes what `console.warn` and `console.error` print. Without it, that is ordinary output. */
  printError?(text: string): void;
  /** Awaited once the code has reached its end. A script uses it to wait, as Node does, for its timers and I/O. */
  untilIdle?(): Promise<void>;
}>;

/** Deep enough to reach the paragraph's own frame from inside the SQL parser. */
const STACK_FRAMES = 100;
const PEEKED_RECORDS = 10;

/** Runs the paragraphs of one notebook, one at a time, and keeps their variables, views and functions. */
export class Kernel {
  /** For queries that the page runs by itself, such as paging a table that has a UDF. */
  readonly closures: Closures;
  readonly #options: KernelOptions;
  readonly #session: Session;
  readonly #sources = new Sources();
  readonly #variables: Variables;
  readonly #checks: Checks;
  readonly #values: ParagraphValues;
  /** Each paragraph's latest run. */
  readonly #stages = new Map<string, ParagraphStage>();
  #run!: ParagraphRun;
  #stage!: ParagraphStage;

  constructor(options: KernelOptions) {
    Error.stackTraceLimit = Math.max(Error.stackTraceLimit ?? 0, STACK_FRAMES);
    const { backend, args = [], printError, streams: host, clock = systemClock } = options;
    const session = new Session(backend);
    const api = createApi(session);
    const console = createConsole({
      inOrder: (effect) => session.inOrder(effect),
      print: (text, stream) => (stream === "error" && printError ? printError(text) : this.#caller().log(text)),
    });
    this.#options = options;
    this.#session = session;
    this.#checks = new Checks(session);
    const kept = new Map<string, unknown>();
    const z = new ZeppelinContext(session, () => this.#caller(), kept);
    const StreamingContext = streamingContextFor({ session, host, clock, stage: () => this.#stage });
    const globals: Globals = {
      ...api,
      sqlContext: api.spark,
      z,
      StreamingContext,
      KafkaUtils,
      console,
      args: [...args],
    };
    // A script ends with its process, but a notebook's kernel goes on after a stop.
    const timers = options.display === "notebook" ? timersEndingWith(() => this.#caller().queue) : {};
    this.#variables = new Variables({ ...globals, ...timers });
    this.#values = new ParagraphValues({
      name: this.#variables,
      view: session.views,
      udf: session.udfs,
      put: kept,
      conf: settingsStore(session),
    });
    this.closures = session.closures.serve({});
  }

  async run(request: RunRequest, emit: (event: RunEvent) => void): Promise<RunStatus> {
    this.cancel();
    const session = this.#session;
    const { display } = this.#options;
    const surroundings = { session, sources: this.#sources, display };
    const run = new ParagraphRun(surroundings, request, emit);
    this.stopStreams(request.paragraph);
    this.#run = run;
    this.#stage = new ParagraphStage(surroundings, request, run, emit);
    this.#stages.set(request.paragraph, this.#stage);
    session.context = run;
    const streaming = [...this.#stages].filter(([, { streams }]) => streams.size > 0).map(([id]) => id);
    const leave = request.scope && this.#values.enter(request.paragraph, request.scope, streaming);
    session.settings = {
      ...withoutHostSettings(session.settings),
      [TIME_ZONE]: request.timeZone,
      ...(request.onSpark && ON_SPARK),
      ...lookupSettings(request.lookups),
    };
    this.#execute(request, run).then(
      async () => {
        await this.#options.untilIdle?.();
        await run.finish();
      },
      // The calls that were written before the failure still happen first.
      (error) => run.queue.inOrder(() => run.fail(error)),
    );
    const status = await run.ended;
    if (display === "notebook") emit(this.#frames());
    // The streams of other paragraphs go on with the values that they had.
    leave?.(this.#stage.streams.size === 0 && streaming.length > 0);
    return status;
  }

  /** Stops the run. Its code, if it is waiting for an action, never resumes. */
  cancel(): void {
    this.#run?.stop();
  }

  /** Ends the streams that a paragraph takes part in, or all. */
  stopStreams(paragraph?: string): void {
    for (const [id, stage] of this.#stages) if (paragraph === undefined || id === paragraph) stage.abort();
  }

  /** The views that the user has chosen since the run, for the outputs that streams go on replacing. */
  setViews(paragraph: string, views: RunRequest["views"]): void {
    this.#stages.get(paragraph)?.setViews(views);
  }

  /** For the end of a script: waits for the streams, and gives whether all went well. */
  async streamsEnded(): Promise<boolean> {
    const stages = [...this.#stages.values()];
    const streams = stages.flatMap((stage) => [...stage.streams]);
    if (streams.length > 0) {
      for (const stream of streams) if (stream.givenUp) stream.stop(false);
      await Promise.all(streams.map(({ ended }) => ended));
      await nextTurn();
    }
    return !stages.some(({ failed }) => failed);
  }

  /** Whether the running code has asked for an action, a write or output that has not happened yet. */
  hasWorkLeft(): boolean {
    return this.#caller()?.queue.hasWorkLeft ?? false;
  }

  /** Fails the run with an error that its code threw in a timer, or in a promise that nobody awaits. */
  uncaught(error: unknown): void {
    this.#run?.fail(error);
  }

  /** The run whose code is calling: a streaming batch's, or the latest paragraph's. */
  #caller(): ParagraphRun {
    const batch = currentBatch();
    return batch instanceof ParagraphRun ? batch : this.#run;
  }

  async #execute({ paragraph, text }: RunRequest, run: ParagraphRun): Promise<void> {
    const header = headerOf(text);
    const code = withoutHeader(text, header);
    const ask = run.ask.bind(run);
    if (header.language === "typescript") return this.#runTypeScript(paragraph, code, run);
    if (header.language === "unsupported") throw unknownLanguage(text, header);
    if (header.language === "markdown") {
      run.add({ kind: "markdown", text: fillMarkdown(code, ask).trim() });
      return;
    }
    const sql = fillSql(code, ask);
    this.#sources.add({ paragraph, text, sql });
    for (const statement of parseStatements(sql.text, this.#session.scope())) {
      const { plan, done } = carryOut(this.#session, statement);
      await done;
      if (hasColumns(plan) && !done) await run.show(plan);
    }
  }

  async #runTypeScript(paragraph: string, text: string, run: ParagraphRun): Promise<void> {
    const { code, declared, checks, positionOf } = compile(
      text,
      (name) => this.#variables.has(name),
      (stripped) => this.#checks.watch(stripped),
    );
    const name = this.#sources.add({ paragraph, text, positionOf });
    // biome-ignore lint/security/noGlobalEval: running the user's code is the kernel's job
    const body: Body = globalThis.eval(`${code}\n//# sourceURL=${name}`);
    this.#variables.declare(declared);
    const last = await body(this.#variables.scope, this.#options.importModule ?? refuseImport, resumingInBatch, checks);
    if (endlessWaits.has(last?.[0] as object)) return;
    const value = await last?.[0];
    if (this.#options.display === "terminal" || value === undefined || run.queue.closed) return;
    if (value instanceof RDD) await this.#peek(value, run);
    else if (!isFrame(value)) this.#print(formatLine([value]), run);
    else if (hasColumns(handleOf(value).plan)) await run.show(handleOf(value).plan);
  }

  /** An RDD's records may be anything, and as many as a log's lines, so only its first few are printed. */
  async #peek(rdd: RDD<unknown>, run: ParagraphRun): Promise<void> {
    const records = await rdd.take(PEEKED_RECORDS + 1);
    const lines = records.slice(0, PEEKED_RECORDS).map((record) => inspect(record));
    if (records.length > PEEKED_RECORDS) lines.push(`only showing top ${PEEKED_RECORDS} records`);
    this.#print(lines.join("\n") || "(0 records)", run);
  }

  #print(text: string, run: ParagraphRun): void {
    this.#session.inOrder(() => run.log(`${text}\n`));
  }

  /** For the editor, which asks the backend for their columns. */
  #frames(): RunEvent {
    const { settings, views } = this.#session;
    const queryOf = (plan: Plan): Query => ({
      plan: transformUp(plan, (node) => (node.kind === "local" ? { ...node, rows: node.rows.slice(0, 100) } : node)),
      settings,
    });
    const frames = Object.entries(this.#variables.scope).filter(([, value]) => isFrame(value));
    return {
      kind: "frames",
      variables: frames.map(([name, frame]) => ({ name, query: queryOf(handleOf(frame).plan) })),
      views: [...views.values()].map(({ name, plan }) => ({ name, query: queryOf(plan) })),
    };
  }
}

/** The settings are one value, since a paragraph that sets one passes on the rest. */
function settingsStore(session: Session): Store {
  const set = (_: string, settings: Settings = DEFAULT_SETTINGS) => {
    session.settings = settings;
  };
  return { has: () => true, get: () => session.settings, set, delete: set, keys: () => [] };
}

/** A SQL command's DataFrame has none. */
const hasColumns = (plan: Plan) => plan.kind !== "local" || plan.schema.length > 0;

function refuseImport(name: string): never {
  const hint = "spark, sc, F, Window, Row and z need no import. Under blimp run, a script can import modules.";
  throw unsupported(`importing "${name}" in a notebook`, hint);
}

function unknownLanguage(text: string, { name, start }: Header): BlimpError {
  return new BlimpError({
    code: "UNSUPPORTED_FEATURE",
    message: `Blimp cannot run %${name} paragraphs.`,
    hint: /py|scala/.test(name)
      ? "Remove the header and rewrite the code in TypeScript: Spark's names stay the same."
      : "A paragraph is TypeScript, or starts with %sql or %md.",
    position: rangeAt(text, text.indexOf("%"), start),
  });
}
