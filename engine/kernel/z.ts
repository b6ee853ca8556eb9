import { limit } from "../core/plan/build";
import type { Plan } from "../core/plan/plan";
import { field, STRING } from "../core/plan/types";
import type { ShowOptions } from "../notebook/display/options";
import type { Form } from "../notebook/document/output";
import { isPlainObject, needText, wrongArgument } from "./api/arguments";
import { localPlan } from "./api/create";
import type { DataFrame } from "./api/dataframe";
import { explainMembers } from "./api/guard";
import { handleOf, isFrame } from "./api/handle";
import type { Session } from "./api/session/session";
import type { ParagraphRun } from "./paragraph-run";
import { RDD } from "./rdd/rdd";

/** A DataFrame, an RDD, collected rows, a Map such as `countByValue` gives, or one row. */
export type Showable = DataFrame | RDD<unknown> | Iterable<unknown> | Readonly<Record<string, unknown>>;

type FormScalar = string | number | boolean;

/** A value, or a value and its label. */
export type Choice<T extends FormScalar> = T | readonly [value: T, label: string];

/** `z`: tables, charts and forms, by Zeppelin's names. */
export class ZeppelinContext {
  readonly #session: Session;
  readonly #run: () => ParagraphRun;
  readonly #kept: Map<string, unknown>;

  /** @internal */
  constructor(session: Session, run: () => ParagraphRun, kept: Map<string, unknown>) {
    this.#session = session;
    this.#run = run;
    this.#kept = kept;
  }

  /** Shows rows as a table, or as a chart of them all: `z.show(df, { chart: "bar" })`. A number shows only that many. */
  show(rows: Showable, options?: ShowOptions | number): Promise<void> {
    const plan = this.#planOf("z.show()", rows);
    return typeof options === "number" ? this.#run().show(limit(plan, options)) : this.#run().show(plan, options);
  }

  /** Draws a Vega-Lite specification, with these rows as its data. */
  vega(spec: object, rows: Showable): Promise<void> {
    return this.#run().vega(spec, this.#planOf("z.vega()", rows));
  }

  /** Shows Markdown. */
  md(text: string): void {
    const run = this.#run();
    needText("z.md()", text);
    this.#session.inOrder(() => run.add({ kind: "markdown", text }));
  }

  /** Shows HTML, without its scripts and without anything that would make a request. */
  html(html: string): void {
    const run = this.#run();
    needText("z.html()", html);
    this.#session.inOrder(() => run.add({ kind: "html", html }));
  }

  /** Shows a text box, and gives its text. A change runs the paragraph again. */
  textbox(name: string, defaultValue: string | number = ""): string {
    return this.#textbox("paragraph", name, defaultValue);
  }

  /** The older name of `textbox`. */
  input(name: string, defaultValue: string | number = ""): string {
    return this.textbox(name, defaultValue);
  }

  /** Shows a menu, and gives the chosen value: the first, unless a default is given. */
  select<T extends FormScalar>(name: string, options: readonly Choice<T>[], defaultValue?: T): T {
    return this.#select("paragraph", name, options, defaultValue);
  }

  /** Shows checkboxes, and gives the ticked values: all, unless defaults are given. */
  checkbox<T extends FormScalar>(name: string, options: readonly Choice<T>[], defaults?: readonly T[]): T[] {
    return this.#choose("checkbox", "paragraph", name, options, defaults);
  }

  /** `textbox`, with one value for the whole notebook. */
  noteTextbox(name: string, defaultValue: string | number = ""): string {
    return this.#textbox("notebook", name, defaultValue);
  }

  /** `select`, with one value for the whole notebook. */
  noteSelect<T extends FormScalar>(name: string, options: readonly Choice<T>[], defaultValue?: T): T {
    return this.#select("notebook", name, options, defaultValue);
  }

  /** `checkbox`, with one value for the whole notebook. */
  noteCheckbox<T extends FormScalar>(name: string, options: readonly Choice<T>[], defaults?: readonly T[]): T[] {
    return this.#choose("checkbox", "notebook", name, options, defaults);
  }

  /** Keeps a value for other paragraphs to `get`. */
  put(name: string, value: unknown): void {
    this.#kept.set(needText("z.put()", name), value);
  }

  /** What `put` kept under a name, or null. */
  get<T = unknown>(name: string): T {
    return (this.#kept.has(name) ? this.#kept.get(name) : null) as T;
  }

  remove(name: string): void {
    this.#kept.delete(name);
  }

  containsKey(name: string): boolean {
    return this.#kept.has(name);
  }

  getAll(): Map<string, unknown> {
    return new Map(this.#kept);
  }

  #planOf(what: string, rows: unknown): Plan {
    if (isFrame(rows)) return handleOf(rows).plan;
    if (rows instanceof RDD) return handleOf(rows.toDF()).plan;
    if (
      typeof rows !== "object" ||
      rows === null ||
      rows instanceof Promise ||
      !(isPlainObject(rows) || Symbol.iterator in rows)
    ) {
      throw wrongArgument(what, "a DataFrame, an RDD or a list of rows", rows, "To print a value, use console.log.");
    }
    const list = isPlainObject(rows) ? [rows] : [...(rows as Iterable<unknown>)];
    if (list.length === 0) return { kind: "local", schema: [field("value", STRING)], rows: [] };
    return localPlan(what, list, rows instanceof Map ? { names: ["key", "value"] } : {}, this.#session.settings);
  }

  #textbox(scope: Form["scope"], name: string, value: string | number): string {
    needText("A form's name", name);
    const form: Form = {
      kind: "form",
      control: "textbox",
      scope,
      name,
      label: name,
      value: String(value),
      options: [],
    };
    return this.#run().ask(form).value as string;
  }

  #select<T extends FormScalar>(scope: Form["scope"], name: string, options: readonly Choice<T>[], chosen?: T): T {
    return this.#choose("select", scope, name, options, chosen === undefined ? undefined : [chosen])[0];
  }

  /** A form holds text, so values are matched by their text and given back as they came. */
  #choose<T extends FormScalar>(
    control: "select" | "checkbox",
    scope: Form["scope"],
    name: string,
    choices: readonly Choice<T>[],
    defaults?: readonly T[],
  ): T[] {
    needText("A form's name", name);
    const pairs = Array.isArray(choices)
      ? choices.map((choice) => (Array.isArray(choice) ? choice : [choice, choice]))
      : undefined;
    if (!pairs || pairs.some(([value]) => typeof value === "object" && value !== null)) {
      throw wrongArgument(`z.${control}()`, "a list of values, or of [value, label] pairs", choices);
    }
    const values = new Map<string, T>(
      [...(defaults ?? []), ...pairs.map(([value]) => value)].map((value) => [String(value), value]),
    );
    const options = pairs.map(([value, label]) => ({ value: String(value), label: String(label ?? value) }));
    const chosen = defaults?.map(String) ?? options.map(({ value }) => value);
    const value = control === "select" ? (chosen[0] ?? "") : chosen;
    const defined: Form = { kind: "form", control, scope, name, label: name, value, options };
    // Options often come from the data, and a change to them is no change of default.
    const form = this.#run().ask(defined, false, defaults ? value : []);
    return [form.value].flat().map((text) => values.get(text) as T);
  }
}

explainMembers(ZeppelinContext.prototype, "z", {
  "load reset addRepo": "There are no libraries to load: the formats and functions are built in.",
  "run runNote runAll": "Put the shared code in a function, or use Run all.",
  "password notePassword": "A form's value is saved with the notebook, so it is no place for a secret.",
  "angular angularBind angularUnbind angularWatch": "Use z.textbox, z.select or z.checkbox.",
});
