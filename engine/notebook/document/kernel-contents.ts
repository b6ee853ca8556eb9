import { basesOf, basisDigest, type FileVersion, staleReason } from "./basis";
import { flowsOf, providersOf } from "./dependencies";
import type { Notebook, Paragraph } from "./document";
import { isFileKey, isMadeBy, isObjectKey } from "./flow/effects";
import type { Flow } from "./flow/trace";
import type { Basis, LastRun } from "./last-run";
import type { RunScope } from "./run";

/** A notebook as this browser has it. */
export type Opened = Readonly<{
  notebook: Notebook;
  files: readonly FileVersion[];
  runs: ReadonlyMap<string, LastRun>;
}>;

/** `signature` tells whether running it again would leave the same values. `objects` are those that it took. */
type Held = Readonly<{ signature: string; objects: readonly string[] }>;

const objectsIn = (keys: Iterable<string>) => [...keys].filter(isObjectKey);

/**
 * What one kernel holds, and so what must run before a paragraph can give the answer that the notebook implies. The
 * kernel keeps the values that each paragraph gave. It cannot take back a change to an object, which is made anew.
 */
export class KernelContents {
  constructor(
    /** The paragraphs that have run to their end here. */
    private readonly held = new Map<string, Held>(),
    /** The paragraph that last made or changed each object. */
    private readonly changers = new Map<string, string>(),
  ) {}

  /** `basis` is undefined for a run that did not finish. */
  record(id: string, flow: Flow, basis: Basis | undefined): void {
    const made = objectsIn(flow.gives).filter((key) => isMadeBy(key, id));
    // Those that took the old objects may still hold them.
    for (const [other, { objects }] of made.length > 0 ? this.held : [])
      if (objects.some((key) => made.includes(key))) this.held.delete(other);
    for (const key of objectsIn(flow.gives)) this.changers.set(key, id);
    if (basis) this.held.set(id, { signature: signatureOf(flow, basis), objects: objectsIn(flow.takes.keys()) });
    else this.held.delete(id);
  }

  /** What the kernel is to show a paragraph, and which deleted paragraphs it may forget. */
  scopeOf(flow: Flow, notebook: Notebook): RunScope {
    const isInKernel = (key: string) => !isObjectKey(key) && !isFileKey(key);
    const forget = [...this.held.keys()].filter((id) => !flowsOf(notebook).has(id));
    for (const id of forget) this.held.delete(id);
    return {
      takes: [...flow.takes].filter(([key]) => isInKernel(key)).map(([key, from]) => ({ key, from })),
      gives: [...flow.gives].filter(isInKernel),
      forget,
    };
  }

  /** The paragraphs to run first, in order. */
  neededBefore(id: string, opened: Opened): Paragraph[] {
    const { notebook, files } = opened;
    const flows = flowsOf(notebook);
    const bases = basesOf(notebook, files);
    const due = new Set([id]);
    // Running one paragraph can undo what another did to an object, so this repeats until it adds nothing.
    for (let before = 0; before < due.size; ) {
      before = due.size;
      const future = new KernelContents(new Map(this.held), new Map(this.changers));
      for (const [each, flow] of flows) {
        if (!due.has(each)) continue;
        for (const [key, provider] of providersOf(notebook, each)) {
          const basis = bases.get(provider) as Basis;
          const isReady = isFileKey(key)
            ? hasWritten(provider, key, basis, opened)
            : future.holds(key, provider, signatureOf(flows.get(provider) as Flow, basis));
          if (!isReady) due.add(provider);
        }
        future.record(each, flow, bases.get(each));
      }
    }
    return notebook.paragraphs.filter((paragraph) => paragraph.id !== id && due.has(paragraph.id));
  }

  private holds(key: string, id: string, signature: string): boolean {
    return this.held.get(id)?.signature === signature && (!isObjectKey(key) || this.changers.get(key) === id);
  }
}

const signatureOf = ({ takes, gives }: Flow, basis: Basis) =>
  [basisDigest(basis), ...objectsIn([...takes.keys(), ...gives])].join("\n");

/** Written files outlast the kernel, so their writer need not run again unless it has changed or was overwritten. */
function hasWritten(writer: string, key: string, basis: Basis, { notebook, runs }: Opened): boolean {
  const { ended, basis: then } = runs.get(writer) ?? {};
  if (!ended || staleReason(then, basis)) return false;
  const isLater = (id: string) => (runs.get(id)?.ended?.at ?? 0) > ended.at;
  return ![...flowsOf(notebook)].some(([id, { gives }]) => gives.has(key) && isLater(id));
}

/** Running it again would add its rows a second time, so only the user may. */
export const appendsToFiles = (notebook: Notebook, { id, text }: Paragraph) =>
  /["'`]append["'`]/i.test(text) && [...(flowsOf(notebook).get(id)?.gives ?? [])].some(isFileKey);
