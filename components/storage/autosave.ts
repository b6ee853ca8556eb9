import type { StoreApi } from "zustand";
import { type Notebook, randomId } from "@/engine/notebook/document/document";
import { isWorthRevision, SET_ASIDE } from "@/engine/notebook/document/revision";
import { adoptOutputs, exportedNotebook } from "../notebook/stale";
import type { NotebookState } from "../notebook/state";
import { isFull, type Parting, type Removal, type Saved, storageProblem } from "./database";
import { loadNotebook, loadRemoval, outputsById, type Stored, saveNotebook, withResults } from "./notebooks";
import { forgetText, hasSameText, leaveText } from "./parting-text";
import { FROM_ANOTHER_TAB, leaveParting } from "./partings";
import { addRevision, listRevisions } from "./revisions";

/** Counted from the first unsaved change, not the last, so that steady typing is saved too. */
const DELAY_MILLISECONDS = 200;
/** Room may be made in another tab, with no change here to prompt a save. */
const RETRY_MILLISECONDS = 3000;

const differ = (a: Saved, b: Saved | undefined) =>
  a.notebook !== b?.notebook || a.runs !== b.runs || a.start !== b.start;

const savedPart = ({ notebook, runs, start }: Saved): Saved => ({ notebook, runs, start });

const isRunning = ({ running, queue, streams }: NotebookState) => Boolean(running) || queue.length + streams.length > 0;

/** Keeps browser storage up with one open notebook, and `saving` up with storage. */
export class Autosave {
  private timer?: ReturnType<typeof setTimeout>;
  private retry?: ReturnType<typeof setTimeout>;
  private turn: Promise<unknown> = Promise.resolve();
  private closed = false;
  private readonly writer = randomId(12);
  private readonly unsubscribe: () => void;
  private readonly opened?: Notebook;
  private revisedAt = 0;
  /** During a conflict, the revision that this tab saves to, and what it holds. */
  private aside?: { id: string; saved?: Saved };
  /** The next save must be made though nothing has changed. */
  private isForced = false;

  /** `stored` is absent if storage had no room for a new notebook. `onBack` hears that a save undid a removal. */
  constructor(
    private readonly id: string,
    private readonly store: StoreApi<NotebookState>,
    private stored: Stored | undefined,
    private readonly onBack?: (from: Removal) => void,
  ) {
    if (stored?.trashedAt !== undefined) store.setState({ removed: "trashed" });
    this.opened = stored?.notebook;
    this.unsubscribe = store.subscribe((state, before) => {
      if (!differ(state, before) || !differ(state, this.stored)) return;
      if (!hasSameText(state.notebook, before.notebook)) leaveText(this.parting());
      this.schedule();
    });
    if (differ(store.getState(), stored)) this.schedule();
  }

  /** Saves now. It never rejects: a failure is shown, and tried again. */
  flush(): Promise<void> {
    clearTimeout(this.timer);
    clearTimeout(this.retry);
    this.timer = undefined;
    return this.inTurn(() => this.write());
  }

  /** For a page that may be about to close. If it lives on, the save that follows clears what was left. */
  part(): void {
    if (differ(this.store.getState(), this.aside?.saved ?? this.stored)) {
      // Should this fail, so will the save, which says so.
      leaveParting(this.parting()).catch(() => {});
    }
    void this.flush();
  }

  /** Makes the last save. If that fails, it gives what a later one needs. */
  async close(): Promise<{ saved: Saved; stored?: Stored } | undefined> {
    this.closed = true;
    this.unsubscribe();
    await this.flush();
    // What could not be saved passes to the caller, and an older copy of it must not come back later.
    forgetText(this.writer);
    const state = this.store.getState();
    return typeof state.saving === "object" ? { saved: savedPart(state), stored: this.stored } : undefined;
  }

  /** Shows what another tab has saved, unless this one has work of its own. That is left to become a conflict. */
  catchUp(): Promise<void> {
    return this.inTurn(async () => {
      const { id, stored } = this;
      const news = await Promise.all([loadNotebook(id, stored), loadRemoval(id), listRevisions(id)]).catch(() => {});
      if (!news) return;
      const [latest, removed, revisions] = news;
      if (stored) this.store.setState({ removed });
      const state = this.store.getState();
      if (!revisions.some((revision) => revision.id === state.lostVersion)) {
        this.store.setState({ lostVersion: undefined });
      }
      if (stored && removed === "deleted" && this.aside) {
        // No other version is left to choose, and this tab's is the last copy.
        this.aside = undefined;
        this.stored = { ...stored, ...savedPart(state) };
        this.store.setState({ saving: "saved" });
      }
      const busy = this.aside || isRunning(state) || differ(state, stored);
      if (!latest || latest === stored || busy) return;
      this.show(latest);
      const lost = stored && revisions.find(({ lostStamp }) => lostStamp === stored.stamp);
      if (lost) this.store.setState({ lostVersion: lost.id });
    });
  }

  /** Takes the notebook out of the trash, or stores it anew if it has been deleted. */
  async bringBack(): Promise<void> {
    // Saving a version that another tab has replaced would be a conflict.
    await this.catchUp();
    this.isForced = true;
    await this.flush();
  }

  /** Ends a conflict. The version that is not chosen stays as a revision. */
  resolve(winner: "this" | "other"): Promise<void> {
    return this.inTurn(async () => {
      const other = await loadNotebook(this.id);
      if (!this.aside) return;
      const { id } = this.aside;
      if (other) {
        const loser = winner === "this" ? other : this.store.getState();
        const lostStamp = winner === "this" ? other.stamp : undefined;
        await addRevision(this.id, this.portable(loser), { id, name: SET_ASIDE.lost, lostStamp });
        this.stored = other;
      }
      this.aside = undefined;
      if (winner === "other" && other) this.show(other);
      await this.write();
    });
  }

  /** Goes back to a revision. It fails, and changes nothing, unless what it replaces could be kept. */
  restore(revision: Notebook): Promise<void> {
    return this.inTurn(async () => {
      await addRevision(this.id, this.portable(this.store.getState()), { name: "Before restoring" });
      const { notebook: current, files } = this.store.getState();
      // Revisions hold no files, so those that are here now stay listed.
      const paths = new Set([...revision.files, ...files].map(({ path }) => path));
      const { foreign, onSpark } = current;
      const notebook = { ...revision, files: [...paths].map((path) => ({ path })), foreign, onSpark };
      const restored = { notebook, files, runs: new Map() };
      this.store.setState({ ...restored, ...adoptOutputs(restored), editing: undefined, deleted: [] });
      await this.write();
    });
  }

  private inTurn(task: () => Promise<void>): Promise<void> {
    const result = this.turn.then(task);
    this.turn = result.catch(() => {});
    return result;
  }

  private parting(): Parting {
    const { id, writer, stored } = this;
    // It must not seem older than the last save, even if the clock has been put back.
    const at = Math.max(Date.now(), stored?.savedAt ?? 0);
    return { id, writer, base: stored?.stamp, at, saved: savedPart(this.store.getState()) };
  }

  private portable(saved: Saved): Notebook {
    return exportedNotebook({ ...saved, files: this.store.getState().files });
  }

  private show(stored: Stored): void {
    this.stored = stored;
    this.store.setState(({ deleted }) => ({
      ...savedPart(stored),
      // Undoing a deletion must not add a paragraph that is back already.
      deleted: deleted.filter(({ paragraph }) => !stored.notebook.paragraphs.some(({ id }) => id === paragraph.id)),
    }));
  }

  private schedule(): void {
    this.timer ??= setTimeout(() => void this.flush(), DELAY_MILLISECONDS);
    if (this.store.getState().saving === "saved") this.store.setState({ saving: "saving" });
  }

  private async write(): Promise<void> {
    const next = savedPart(this.store.getState());
    try {
      if (!this.aside && (this.isForced || differ(next, this.stored))) await this.writeNotebook(next);
      if (this.aside) await this.writeAside(this.aside, next);
      if (hasSameText(this.store.getState().notebook, next.notebook)) forgetText(this.writer);
      // Another page may have taken in the newer text, which this save has then written over.
      else leaveText(this.parting());
      const { aside } = this;
      this.store.setState((state) => ({ saving: aside ? "conflict" : differ(state, next) ? "saving" : "saved" }));
    } catch (error) {
      this.store.setState({ saving: { problem: storageProblem(error) } });
      if (isFull(error) && !this.aside) await this.writeTextAlone();
      clearTimeout(this.retry);
      if (!this.closed) this.retry = setTimeout(() => void this.flush(), RETRY_MILLISECONDS);
    }
  }

  private async writeNotebook(next: Saved): Promise<void> {
    const before = this.stored;
    const result = await this.save(next);
    this.isForced = false;
    if (result === "conflict") {
      this.aside = { id: randomId() };
      return;
    }
    this.noteStored(result);
    if (!before || before.start || before.notebook === next.notebook) return;
    const first = before.notebook === this.opened;
    if (!first && !isWorthRevision(before.notebook, next.notebook, Date.now() - this.revisedAt)) return;
    this.revisedAt = Date.now();
    // The notebook itself is saved, which is what the user must be told about.
    await addRevision(this.id, this.portable(before), { at: before.savedAt }).catch(() => {});
  }

  /** Another page may have taken in what this one left, as though it had closed. That is no conflict. */
  private async save(saved: Saved, over = this.stored): ReturnType<typeof saveNotebook> {
    const result = await saveNotebook(this.id, saved, over, { writer: this.writer });
    if (result !== "conflict") return result;
    const latest = await loadNotebook(this.id);
    return latest?.writer === this.writer ? this.save(saved, latest) : result;
  }

  private noteStored({ undid, ...stored }: Stored & { undid?: Removal }): void {
    this.stored = stored;
    if (this.store.getState().removed) this.store.setState({ removed: undefined });
    if (undid) this.onBack?.(undid);
  }

  private async writeAside(aside: NonNullable<Autosave["aside"]>, next: Saved): Promise<void> {
    if (!differ(next, aside.saved)) return;
    await addRevision(this.id, this.portable(next), { id: aside.id, ...FROM_ANOTHER_TAB });
    aside.saved = next;
  }

  /** Results can be made again, and text cannot: it may fit where they do not. The failure is on show already. */
  private async writeTextAlone(): Promise<void> {
    const next = savedPart(this.store.getState());
    const text = withResults(next, outputsById(this.stored), this.stored?.runs ?? new Map());
    const result = await this.save(text).catch(() => undefined);
    if (typeof result === "object") this.noteStored(result);
  }
}
