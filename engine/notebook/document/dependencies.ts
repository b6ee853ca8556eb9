import type { Notebook, Paragraph } from "./document";
import { statementsOf } from "./flow/statements";
import { type Flow, trace } from "./flow/trace";

/** What a paragraph leaves in the kernel, and what it takes from there. A key is a kind and a name: `view logs`. */
export type Footprint = Readonly<{ gives: ReadonlySet<string>; takes: ReadonlySet<string> }>;

const footprints = new WeakMap<object, Footprint>();

/** As far as its own text shows. `flowsOf` adds what the functions of other paragraphs do when it calls them. */
export function footprintOf(paragraph: Paragraph): Footprint {
  const statements = statementsOf(paragraph.text);
  const known = footprints.get(statements);
  if (known) return known;
  const [{ gives, takes }] = trace([paragraph]).values();
  const footprint = { gives, takes: new Set(takes.keys()) };
  footprints.set(statements, footprint);
  return footprint;
}

const flows = new WeakMap<readonly Paragraph[], ReadonlyMap<string, Flow>>();

/** What each paragraph takes and gives, by id. */
export function flowsOf({ paragraphs }: Notebook): ReadonlyMap<string, Flow> {
  const traced = flows.get(paragraphs) ?? trace(paragraphs);
  flows.set(paragraphs, traced);
  return traced;
}

/** The nearest paragraph above this one that gives each key that it takes. */
export function providersOf(notebook: Notebook, id: string): [key: string, provider: Paragraph][] {
  const takes = [...(flowsOf(notebook).get(id)?.takes ?? [])];
  return takes.flatMap(([key, provider]) => (provider ? [[key, provider]] : []));
}

/** The ids of the paragraphs that need this one, directly or through others, for any key that `counts`. */
export function dependentsOf(notebook: Notebook, id: string, counts = (_key: string) => true): Set<string> {
  const dependents = new Set<string>();
  for (const { id: each } of notebook.paragraphs) {
    const needs = providersOf(notebook, each).filter(([key]) => counts(key));
    if (needs.some(([, provider]) => provider.id === id || dependents.has(provider.id))) dependents.add(each);
  }
  return dependents;
}
