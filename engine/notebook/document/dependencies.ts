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

let last: { paragraphs: readonly Paragraph[]; flows: ReadonlyMap<string, Flow> } = { paragraphs: [], flows: new Map() };

/** What each paragraph takes and gives, by id. Every new output asks again, so the answer is kept. */
export function flowsOf({ paragraphs }: Notebook): ReadonlyMap<string, Flow> {
  if (paragraphs === last.paragraphs) return last.flows;
  const isSame = ({ id, text }: Paragraph, at: number) => id === paragraphs[at].id && text === paragraphs[at].text;
  const unchanged = paragraphs.length === last.paragraphs.length && last.paragraphs.every(isSame);
  last = { paragraphs, flows: unchanged ? last.flows : trace(paragraphs) };
  return last.flows;
}

/** For each key that a paragraph takes, the id of the nearest one above that gives it. */
export function providersOf(notebook: Notebook, id: string): [key: string, provider: string][] {
  const takes = [...(flowsOf(notebook).get(id)?.takes ?? [])];
  return takes.filter((take): take is [string, string] => take[1] !== undefined);
}

/** The ids of the paragraphs that need this one, directly or through others, for any key that `counts`. */
export function dependentsOf(notebook: Notebook, id: string, counts = (_key: string) => true): Set<string> {
  const dependents = new Set<string>();
  for (const { id: each } of notebook.paragraphs) {
    const needs = providersOf(notebook, each).filter(([key]) => counts(key));
    if (needs.some(([, provider]) => provider === id || dependents.has(provider))) dependents.add(each);
  }
  return dependents;
}
