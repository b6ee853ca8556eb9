import { basisDigest } from "./basis";
import { flowsOf, providersOf } from "./dependencies";
import type { Notebook } from "./document";
import { isFileKey, isMadeBy, isObjectKey } from "./flow/effects";
import type { Flow } from "./flow/trace";
import type { Basis } from "./last-run";
import type { RunScope } from "./run";
import { hasWritten, mayAppend, type Opened, reachableBases } from "./written-needs";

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
      givesLater: [...flow.lateWrites],
      forget,
    };
  }

  /** The ids of the paragraphs to run first, in order. */
  neededBefore(id: string, opened: Opened): string[] {
    const { notebook } = opened;
    const flows = flowsOf(notebook);
    const bases = reachableBases(opened);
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
            ? mayAppend(notebook, provider) || hasWritten(provider, key, basis, opened)
            : future.holds(key, provider, signatureOf(flows.get(provider) as Flow, basis));
          if (!isReady) due.add(provider);
        }
        future.record(each, flow, bases.get(each));
      }
    }
    return [...flows.keys()].filter((each) => each !== id && due.has(each));
  }

  private holds(key: string, id: string, signature: string): boolean {
    return this.held.get(id)?.signature === signature && (!isObjectKey(key) || this.changers.get(key) === id);
  }
}

const signatureOf = ({ takes, gives }: Flow, basis: Basis) =>
  [basisDigest(basis), ...objectsIn([...takes.keys(), ...gives])].join("\n");
