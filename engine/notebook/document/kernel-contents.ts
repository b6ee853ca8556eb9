import { basesOf, basisDigest, type FileVersion } from "./basis";
import { footprintOf, providersOf } from "./dependencies";
import type { Notebook, Paragraph } from "./document";
import type { Basis } from "./last-run";

/** What one kernel holds, and so what must run before a paragraph can give the answer that the notebook implies. */
export class KernelContents {
  /** The basis on which each paragraph last ran here. One that failed counts: it would only fail again. */
  private readonly ranOn = new Map<string, string>();
  /** The paragraph that last gave each key. */
  private readonly holders = new Map<string, string>();

  /** `basis` is undefined for a run that was stopped part of the way. */
  record(paragraph: Paragraph, basis: Basis | undefined): void {
    if (basis) this.ranOn.set(paragraph.id, basisDigest(basis));
    else this.ranOn.delete(paragraph.id);
    for (const key of footprintOf(paragraph).gives) this.holders.set(key, paragraph.id);
  }

  /** The ids to run first, in order: paragraphs that have not run here, have changed since, or were overwritten. */
  neededBefore(id: string, notebook: Notebook, files: readonly FileVersion[]): string[] {
    const providers = providersOf(notebook);
    const current = new Map([...basesOf(notebook, files)].map(([each, basis]) => [each, basisDigest(basis)]));
    const due = new Set([id]);
    // Running one paragraph can overwrite a name that another holds, so this repeats until it adds nothing.
    for (let before = 0; before < due.size; ) {
      before = due.size;
      const overwritten = new Set<string>();
      for (const paragraph of notebook.paragraphs.filter((each) => due.has(each.id))) {
        for (const [key, provider] of providers.get(paragraph.id) ?? []) {
          const held = this.holders.get(key) === provider.id && !overwritten.has(key);
          if (!held || this.ranOn.get(provider.id) !== current.get(provider.id)) due.add(provider.id);
        }
        for (const key of footprintOf(paragraph).gives) overwritten.add(key);
      }
    }
    return notebook.paragraphs.map((paragraph) => paragraph.id).filter((each) => each !== id && due.has(each));
  }
}
