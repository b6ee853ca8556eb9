import { planKey } from "../../core/plan/key";
import type { Plan } from "../../core/plan/plan";
import { transformUp, withoutCaches } from "../../core/plan/walk";
import { providersOf } from "../document/dependencies";
import type { Notebook } from "../document/document";
import type { LastRun } from "../document/last-run";

/** A notebook, and what its paragraphs left behind when they last ran. */
export type Ran = Readonly<{ notebook: Notebook; runs: ReadonlyMap<string, LastRun> }>;

/** A DataFrame that code can refer to. `paragraph` gave it its name. */
export type NamedFrame = Readonly<{ kind: "name" | "view"; name: string; paragraph: string; plan: Plan }>;

/** A query has caches that the DataFrame lacks, and a remembered DataFrame has only its first written-out rows. */
function bare(plan: Plan): Plan {
  return transformUp(withoutCaches(plan), (node) =>
    node.kind === "local" ? { ...node, rows: node.rows.slice(0, 1) } : node,
  );
}

/** Those of `frames` that are this very plan, variables before views. */
export function framesOfPlan<T extends NamedFrame>(frames: readonly T[], plan: Plan): T[] {
  const key = planKey(bare(plan));
  return frames.filter((frame) => planKey(bare(frame.plan)) === key).sort((a, b) => a.kind.localeCompare(b.kind));
}

export function framesGivenBy({ runs }: Ran, paragraph: string): NamedFrame[] {
  return (runs.get(paragraph)?.frames ?? []).map(({ key, plan }) => {
    const kind = key.startsWith("view ") ? "view" : "name";
    return { kind, name: key.slice(kind.length + 1), paragraph, plan };
  });
}

/** What a paragraph inserted at `index` could refer to. */
export function framesVisibleAt(ran: Ran, index: number): NamedFrame[] {
  const given = ran.notebook.paragraphs.slice(0, index).flatMap(({ id }) => framesGivenBy(ran, id));
  return [...new Map(given.map((frame) => [`${frame.kind} ${frame.name}`, frame])).values()];
}

/** What a paragraph takes from those above it, directly or through others. `taker` is the one that names it. */
export function framesTakenBy(ran: Ran, id: string): (NamedFrame & { taker: string })[] {
  const takers = new Set([id]);
  const taken = [];
  for (const taker of takers) {
    for (const [key, provider] of providersOf(ran.notebook, taker)) {
      takers.add(provider);
      const frame = framesGivenBy(ran, provider).find(({ kind, name }) => `${kind} ${name}` === key);
      if (frame) taken.push({ ...frame, taker });
    }
  }
  return taken;
}

export const frameCode = ({ kind, name }: Pick<NamedFrame, "kind" | "name">) =>
  kind === "name" ? name : `spark.table(${JSON.stringify(name)})`;
