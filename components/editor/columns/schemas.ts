import { column, project } from "@/engine/core/plan/build";
import { BlimpError } from "@/engine/core/plan/errors";
import { lookupSettings } from "@/engine/core/plan/lookups";
import type { Plan } from "@/engine/core/plan/plan";
import { DEFAULT_SETTINGS, type Settings, TIME_ZONE } from "@/engine/core/plan/settings";
import { typeName } from "@/engine/core/plan/types";
import type { Backend } from "@/engine/core/ports/backend";
import { parseStatement, type Scope } from "@/engine/language/sql/parse";
import { footprintOf } from "@/engine/notebook/document/dependencies";
import { indexOf } from "@/engine/notebook/document/edit";
import { staleParagraphs } from "../../notebook/stale";
import type { NotebookState } from "../../notebook/state";
import type { ColumnSource, Origin } from "../typing/protocol";

export const HIDDEN_COLUMNS = ["_file", "_line", "_raw"];

/** Names with their types. If they are not `complete` there may be others. */
export type KnownColumns = Readonly<{ types: ReadonlyMap<string, string | undefined>; complete: boolean }>;

/** `current` is false when the paragraph that made it has changed since. */
type Frame = Readonly<{ plan: Plan; current: boolean }>;

/** Faults in what the user is still typing are expected; anything else is Blimp's own. */
export function unlessUserError(error: unknown): undefined {
  if (error instanceof BlimpError) return undefined;
  throw error;
}

/** The real schemas of the variables and views that one paragraph can see, as the paragraphs above last left them. */
export class Schemas {
  private readonly frames = new Map<string, Frame>();
  private readonly asked = new Map<string, ReturnType<Backend["schema"]>>();
  private readonly settings: Settings;

  constructor(
    state: Pick<NotebookState, "notebook" | "runs" | "files" | "lookups">,
    id: string,
    private readonly backend: Backend,
  ) {
    const stale = staleParagraphs(state);
    this.settings = { ...DEFAULT_SETTINGS, [TIME_ZONE]: state.notebook.timeZone, ...lookupSettings(state.lookups) };
    for (const paragraph of state.notebook.paragraphs.slice(0, indexOf(state.notebook, id) + 1)) {
      const own = paragraph.id === id;
      // A variable of the paragraph's own is followed in its text; only its views are taken from its last run.
      const { gives, takes } = footprintOf(paragraph);
      for (const key of gives) {
        if (own && !key.startsWith("view ")) continue;
        // Until `df = df.withColumn(...)` has run, the columns that `df` had before are the best that is known.
        const before = takes.has(key) ? this.frames.get(key) : undefined;
        if (before) this.frames.set(key, { ...before, current: false });
        else this.frames.delete(key);
      }
      for (const { key, plan } of state.runs.get(paragraph.id)?.frames ?? []) {
        const current = [undefined, "timeZone"].includes(stale.get(paragraph.id));
        if (!own || key.startsWith("view ")) this.frames.set(key, { plan, current });
      }
    }
  }

  /** With `currentOnly` a view that may have changed is left out, so that nothing is called wrong on its account. */
  scope(currentOnly = false): Scope {
    return {
      view: (name) => {
        const frame = this.frames.get(`view ${name.toLowerCase()}`);
        return currentOnly && !frame?.current ? undefined : frame?.plan;
      },
      viewNames: () =>
        [...this.frames.keys()].filter((key) => key.startsWith("view ")).map((key) => key.slice("view ".length)),
    };
  }

  schemaOf(plan: Plan) {
    return this.backend.schema({ plan, settings: this.settings });
  }

  async columnsOf({ origins, added, complete }: ColumnSource): Promise<KnownColumns> {
    const known = { types: new Map<string, string | undefined>(), complete };
    for (const origin of origins) {
      const frame = await this.frameOf(origin).catch(unlessUserError);
      const schema = frame && (await this.once(JSON.stringify(origin), frame.plan).catch(unlessUserError));
      for (const { name, type } of schema ?? []) known.types.set(name, typeName(type));
      known.complete &&= Boolean(schema && frame?.current);
    }
    for (const name of added) known.types.set(name, undefined);
    return known;
  }

  /** Which rows have them depends on the file's format and on every step since, so the backend is asked for each. */
  async hiddenColumnsOf({ origins }: ColumnSource): Promise<string[]> {
    const found = new Set<string>();
    for (const origin of origins.filter(({ regrouped }) => !regrouped)) {
      const frame = await this.frameOf(origin).catch(unlessUserError);
      if (!frame) continue;
      for (const name of HIDDEN_COLUMNS.filter((each) => !found.has(each))) {
        if (await this.schemaOf(project(frame.plan, [column(name)])).catch(unlessUserError)) found.add(name);
      }
    }
    return [...found];
  }

  private once(key: string, plan: Plan) {
    const schema = this.asked.get(key) ?? this.schemaOf(plan);
    this.asked.set(key, schema);
    return schema;
  }

  private async frameOf(origin: Origin): Promise<Frame | undefined> {
    if (origin.kind === "read")
      return { plan: { kind: "read", format: origin.format, paths: [origin.path], options: {} }, current: true };
    if (origin.kind !== "sql") return this.frames.get(`${origin.kind} ${origin.name}`);
    const statement = parseStatement(origin.text, this.scope(true));
    return statement.kind === "query" ? { plan: statement.plan, current: true } : undefined;
  }
}
