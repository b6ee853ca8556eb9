import { createStore } from "zustand";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import type { Runtime } from "@/engine/hosts/browser/runtime";
import { loadFiles } from "../../storage/files";
import { changeWritten } from "../../storage/written";

/** An open notebook's written files. Storage has the say: the engine and the panel follow it. */
export class KeptFiles {
  readonly store = createStore<{ files: readonly NotebookFile[] }>(() => ({ files: [] }));
  readonly loaded: Promise<void>;

  constructor(
    private readonly notebook: string,
    private readonly runtime: Runtime,
  ) {
    runtime.keepWritten = (added, removed) => this.change(added, removed);
    this.loaded = this.load();
  }

  async change(added: readonly NotebookFile[], removed: readonly string[]): Promise<NotebookFile[]> {
    const files = await changeWritten(this.notebook, added, removed);
    this.show(files);
    return files;
  }

  /** For a notebook that was deleted while it was open here. */
  async storeAgain(): Promise<void> {
    await this.change(this.store.getState().files, []);
  }

  /** Where storage is refused there is nothing to load, and a write says why. */
  load(): Promise<void> {
    return loadFiles(this.notebook, "written").then(
      (files) => this.show(files),
      () => {},
    );
  }

  private show(files: readonly NotebookFile[]): void {
    this.store.setState({ files });
    this.runtime.setWritten(files);
  }
}
