import type { Notebook, Paragraph } from "./document";
import { namesOf } from "./names";

/** What a paragraph leaves in the kernel, and what it takes from there. A key is a kind and a name: `view logs`. */
export type Footprint = Readonly<{ gives: ReadonlySet<string>; takes: ReadonlySet<string> }>;

const keys = (kind: string, names: readonly string[]) => names.map((name) => `${kind} ${name}`);

function readFootprint(text: string): Footprint {
  const { declares, uses, declaresViews, usesViews, declaresState, usesState } = namesOf(text);
  return {
    gives: new Set([...keys("name", declares), ...keys("view", declaresViews), ...keys("state", declaresState)]),
    takes: new Set([...keys("name", uses), ...keys("view", usesViews), ...keys("state", usesState)]),
  };
}

/** By text, since a paragraph's object is replaced with every output. Typing adds an entry for each keystroke. */
const footprints = new Map<string, Footprint>();
const MOST_FOOTPRINTS = 4000;

export function footprintOf({ text }: Paragraph): Footprint {
  const footprint = footprints.get(text) ?? readFootprint(text);
  // The entry that was asked for longest ago comes first.
  footprints.delete(text);
  footprints.set(text, footprint);
  if (footprints.size > MOST_FOOTPRINTS) footprints.delete(footprints.keys().next().value ?? "");
  return footprint;
}

/** For each paragraph's id: the nearest paragraph above it that gives each key it takes. */
export function providersOf({ paragraphs }: Notebook): Map<string, Map<string, Paragraph>> {
  const latest = new Map<string, Paragraph>();
  const providers = new Map<string, Map<string, Paragraph>>();
  for (const paragraph of paragraphs) {
    const { gives, takes } = footprintOf(paragraph);
    const found = new Map<string, Paragraph>();
    for (const key of takes) {
      const provider = latest.get(key);
      if (provider) found.set(key, provider);
    }
    providers.set(paragraph.id, found);
    for (const key of gives) latest.set(key, paragraph);
  }
  return providers;
}

/** The ids of the paragraphs that need this one, directly or through others. */
export function dependentsOf(notebook: Notebook, id: string): Set<string> {
  const dependents = new Set<string>();
  for (const [each, providers] of providersOf(notebook)) {
    if ([...providers.values()].some((provider) => provider.id === id || dependents.has(provider.id)))
      dependents.add(each);
  }
  return dependents;
}
