import { createStore, type StoreApi } from "zustand";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { Runtime } from "@/engine/hosts/browser/runtime";
import type { Notebook } from "@/engine/notebook/document/document";
import { holdCluster } from "../cluster/cluster";
import { KeptFiles } from "../files/written/kept";
import { followLookups, giveLookups } from "../lookups/follow";
import { refreshInstalled } from "../lookups/installed";
import { Autosave } from "../storage/autosave";
import { type Removal, type Saved, storageProblem } from "../storage/database";
import { type Copying, copyFiles, copyMissingFiles, handedOver, loadFiles } from "../storage/files";
import { loadNotebook, type Stored } from "../storage/notebooks";
import { followOtherTabs, settlePartings } from "../storage/partings";
import { listRevisions } from "../storage/revisions";
import { holdUnstored, lastClosing, noteClosing, unstored } from "../storage/unstored";
import { streamServices } from "../stream/services";
import { steerStreams } from "../stream/steer";
import { Runner } from "./runner";
import { adoptOutputs } from "./stale";
import { type Change, initialState, type NotebookState, putFiles } from "./state";

const BACK_FROM: Record<Removal, string> = {
  trashed: "This notebook was in the trash, and is back among your notebooks.",
  deleted: "This notebook had been deleted in another tab. It is saved again, without its earlier revisions.",
};

/** One open notebook: its state, the engine and kernel that run it, and its place in storage. */
export class Session {
  readonly store: StoreApi<NotebookState>;
  readonly runtime: Runtime;
  readonly written: KeptFiles;
  readonly runner: Runner;
  readonly autosave: Autosave;
  /** Settles when every file added so far has been copied into storage, or has failed to be. */
  copied: Promise<unknown> = Promise.resolve();
  closed = false;
  private releaseCluster?: () => void;
  /** The revision that the user was last told had lost a conflict. */
  private mentioned?: string;
  private readonly listening = new AbortController();
  /** The version of every file that this tab has had, so that it can tell those that another tab adds. */
  private readonly seenFiles = new Set<string>();

  static async open(id: string): Promise<Session | undefined> {
    await lastClosing();
    await settlePartings();
    const copying = handedOver.get(id);
    const held = unstored.get(id);
    // Reading the files' database would wait for the copy to end.
    const [stored, files] = await Promise.all([
      held ? held.stored : loadNotebook(id),
      copying?.files ?? held?.files ?? loadFiles(id),
      refreshInstalled(),
    ]);
    const saved = held?.saved ?? stored;
    if (!saved) return undefined;
    const session = new Session(id, saved, stored, files);
    if (copying) session.follow(copying);
    else if (held) session.follow({ files, stored: copyMissingFiles(id, files) });
    handedOver.delete(id);
    unstored.delete(id);
    void session.mentionConflict();
    if (!copying && !held) await session.written.loaded;
    return session;
  }

  private constructor(
    readonly id: string,
    saved: Saved,
    stored: Stored | undefined,
    files: readonly NotebookFile[],
  ) {
    this.store = createStore(() => initialState(saved, files));
    this.runtime = new Runtime(streamServices(this));
    this.store.subscribe((state, before) => steerStreams(this.runtime, state, before));
    this.written = new KeptFiles(id, this.runtime);
    this.runner = new Runner(this.store, this.runtime);
    this.autosave = new Autosave(id, this.store, stored, (from) => this.cameBack(from));
    giveLookups(this);
    this.update(adoptOutputs);
    this.giveToRuntime(files);
    this.store.subscribe((state, before) => state.files !== before.files && this.giveToRuntime(state.files));
    this.keepCluster(Boolean(saved.notebook.onSpark));
    this.store.subscribe(({ notebook }) => this.keepCluster(Boolean(notebook.onSpark) && !this.closed));
    const { signal } = this.listening;
    followOtherTabs((changed) => {
      if (changed === undefined || changed === id) void this.catchUp();
      // What a closed tab left may just have been set aside.
      if (changed === undefined) void this.mentionConflict();
      if (changed === undefined) void refreshInstalled();
    }, signal);
    followLookups(this, signal);
    document.addEventListener("visibilitychange", () => void this.autosave.flush(), { signal });
    window.addEventListener("pagehide", () => this.autosave.part(), { signal });
    window.addEventListener("beforeunload", (event) => this.beforeUnload(event), { signal });
  }

  get state(): NotebookState {
    return this.store.getState();
  }

  update(change: Change | ((state: NotebookState) => Change)): void {
    this.store.setState(change);
  }

  addFiles(files: readonly NotebookFile[]): void {
    this.follow(copyFiles(this.id, files));
    this.update((state) => putFiles(state, files));
  }

  /** The notebook is not shown as saved until `task` has ended. */
  whileSaving(task: () => Promise<void>): void {
    this.update(({ copying }) => ({ copying: copying + 1 }));
    void task()
      .catch((error) => this.update({ filesProblem: storageProblem(error) }))
      .finally(() => this.update(({ copying }) => ({ copying: copying - 1 })));
  }

  /** Ends streams too. It settles once no paragraph is running, so that the notebook can be replaced. */
  stopRunning(): Promise<void> {
    if (this.state.streams.length > 0) this.runtime.stopStreams();
    this.runner.stop();
    return this.runner.run([]);
  }

  /** Goes back to a revision. */
  async restore(revision: Notebook): Promise<void> {
    await this.stopRunning();
    await this.autosave.restore(revision);
    this.update({ lostVersion: undefined, toast: { text: "Restored. What it replaced is kept in Revisions." } });
  }

  close(): void {
    this.closed = true;
    this.listening.abort();
    this.keepCluster(false);
    const { files } = this.state;
    noteClosing(this.autosave.close().then((left) => left && holdUnstored(this.id, { ...left, files })));
    this.update({ queue: [] });
    this.runtime.dispose();
  }

  private keepCluster(wanted: boolean): void {
    if (wanted === (this.releaseCluster !== undefined)) return;
    this.releaseCluster?.();
    this.releaseCluster = wanted ? holdCluster(this.runtime) : undefined;
  }

  private giveToRuntime(files: readonly NotebookFile[]): void {
    for (const { version } of files) this.seenFiles.add(version);
    this.runtime.setFiles(files);
  }

  private beforeUnload(event: BeforeUnloadEvent): void {
    this.autosave.part();
    if (typeof this.state.saving === "object" || this.state.copying > 0) event.preventDefault();
  }

  /** Takes in what other tabs have done to the notebook and its files. */
  private async catchUp(): Promise<void> {
    await this.autosave.catchUp();
    // This tab holds the last copies of a deleted notebook's files.
    if (this.state.removed === "deleted") return;
    void this.written.load();
    const stored = await loadFiles(this.id).catch(() => undefined);
    const { files, notebook, copying, filesProblem } = this.state;
    if (!stored || copying > 0 || this.closed) return;
    // Undoing a replacement stores again a version that this tab has seen.
    const isPutBack = ({ path, version }: NotebookFile) =>
      filesProblem === undefined && files.some((file) => file.path === path && file.version !== version);
    const added = stored.filter((file) => !this.seenFiles.has(file.version) || isPutBack(file));
    const named = new Set([...stored, ...notebook.files].map(({ path }) => path));
    const left = files.filter(({ path }) => named.has(path));
    if (added.length === 0 && left.length === files.length) return;
    this.update({ files: [...new Map([...left, ...added].map((file) => [file.path, file])).values()] });
  }

  private cameBack(from: Removal): void {
    this.update({ toast: { text: BACK_FROM[from] } });
    // Emptying the trash deletes the files first, so they may have gone in either case.
    const { files } = this.state;
    this.follow({ files, stored: copyMissingFiles(this.id, files) });
    if (from === "deleted") this.whileSaving(() => this.written.storeAgain());
  }

  private async mentionConflict(): Promise<void> {
    const revisions = await listRevisions(this.id).catch(() => []);
    const revision = revisions.find(({ unseen }) => unseen)?.id;
    // A tab that is in conflict has a notice of its own.
    if (!revision || revision === this.mentioned || this.state.saving === "conflict") return;
    this.mentioned = revision;
    const action = { label: "Show them", onSelect: () => this.update({ dialog: { kind: "revisions", revision } }) };
    this.update({
      toast: { text: "Some changes lost a conflict between two tabs. They are kept in Revisions.", action },
    });
  }

  /** The originals are read until their copies are ready; an original may be changed or deleted at any time. */
  private follow({ stored }: Copying): void {
    this.update(({ copying }) => ({ copying: copying + 1, filesProblem: undefined }));
    const settled = stored.then(
      (copies) => {
        const byVersion = new Map(copies.map((copy) => [copy.version, copy]));
        this.update(({ files }) => ({ files: files.map((file) => byVersion.get(file.version) ?? file) }));
      },
      (error) => this.update({ filesProblem: storageProblem(error) }),
    );
    const counted = settled.then(() => this.update(({ copying }) => ({ copying: copying - 1 })));
    this.copied = Promise.all([this.copied, counted]);
  }
}
