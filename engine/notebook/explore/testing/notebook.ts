import type { Query } from "../../../core/plan/plan";
import type { Backend } from "../../../core/ports/backend";
import type { LookupFile } from "../../../local/lookups/read-lookup";
import { testKernel } from "../../../testing/kernel";
import type { DataOutput } from "../../display/data-output";
import type { Picked } from "../../display/plot/describe";
import { footprintOf } from "../../document/dependencies";
import { newNotebook, newParagraph, type Paragraph } from "../../document/document";
import type { LastRun } from "../../document/last-run";
import type { Edit, Scene } from "../click";

export type Shown = Readonly<{ output: DataOutput; query: Query }>;

/** A way to run notebooks from the top, over the files of a folder. They share one kernel, and so its caches. */
export function notebookRunner(cwd: string, timeZone = "UTC", lookups?: LookupFile[]) {
  const { kernel, backend: local, run } = testKernel({ cwd, lookups });
  // The page's queries can call the user's functions too.
  const backend: Backend = Object.assign(Object.create(local), {
    execute: (query: Query) => local.execute(query, { closures: kernel.closures }),
  });

  async function runOne(paragraph: Paragraph) {
    const { events, error } = await run(paragraph.text, { timeZone });
    if (error) throw new Error(`${error.message}\n${paragraph.text}`);
    const frames = events
      .flatMap((event) => (event.kind === "frames" ? [event] : []))
      .flatMap(({ variables, views }) => [
        ...variables.map(({ name, query }) => ({ key: `name ${name}`, plan: query.plan })),
        ...views.map(({ name, query }) => ({ key: `view ${name}`, plan: query.plan })),
      ])
      .filter(({ key }) => footprintOf(paragraph).gives.has(key));
    const shown = events.flatMap((event): Shown[] =>
      event.kind === "output" && event.output.kind === "data" && event.query
        ? [{ output: event.output, query: event.query }]
        : [],
    );
    return { shown, last: { queries: shown.map(({ query }) => query), frames, profiles: [] } satisfies LastRun };
  }

  async function ran(...texts: (string | Paragraph)[]) {
    const paragraphs = texts.map((text) => (typeof text === "string" ? newParagraph({ text }) : text));
    const runs = new Map<string, LastRun>();
    const shown: Shown[][] = [];
    for (const paragraph of paragraphs) {
      const result = await runOne(paragraph);
      runs.set(paragraph.id, result.last);
      shown.push(result.shown);
    }
    const notebook = newNotebook({ paragraphs, timeZone });
    function click(index: number, pick: (output: DataOutput) => Picked, at = 0): Scene {
      const { output, query } = shown[index][at];
      const paragraph = paragraphs[index].id;
      return { notebook, runs, backend, paragraph, query, columns: output.columns, picked: pick(output) };
    }
    const edited = (edit: Edit) =>
      "id" in edit
        ? paragraphs.map((each) => (each.id === edit.id ? { ...each, text: edit.text } : each))
        : paragraphs.toSpliced(edit.index, 0, newParagraph({ text: edit.text }));
    const after = (edit: Edit) => ran(...edited(edit));
    const rows = (index: number) => shown.at(index)?.flatMap(({ output }) => output.rows);
    /** The DataFrame that the last paragraph gave this name. */
    const named = (name: string) => [...runs.values()].at(-1)?.frames.find(({ key }) => key === `name ${name}`)?.plan;
    return { shown, named, click, edited, after, rows };
  }
  return { ran, backend };
}
