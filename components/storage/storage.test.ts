import "fake-indexeddb/auto";
import { readFileSync } from "node:fs";
import { afterEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { createStore } from "zustand";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { initialState, patch } from "../notebook/state";
import { Autosave } from "./autosave";
import { makeBackup, restoreBackup } from "./backup";
import { checkpointsOf } from "./checkpoints";
import { database } from "./database";
import { copyFiles, loadFiles } from "./files";
import { changesAfter } from "./history";
import {
  deleteForGood,
  duplicateNotebook,
  listNotebooks,
  renameNotebook,
  searchNotebooks,
  setTrashed,
} from "./library";
import { loadNotebook, saveNotebook } from "./notebooks";
import { leaveParting, settlePartings } from "./partings";
import { addRevision, deleteRevision, listRevisions, loadRevision } from "./revisions";
import { changeWritten } from "./written";

const BACKUP = readFileSync(new URL("./fixtures/backup-version-1.json", import.meta.url), "utf8");
const OUTPUTS = [{ kind: "text" as const, text: "550" }];

const notebookOf = (text: string, title = "Shop") =>
  newNotebook({ title, paragraphs: [newParagraph({ id: "p", text, outputs: OUTPUTS })] });
const create = (id: string, text: string, title?: string, savedAt?: number) =>
  saveNotebook(id, { notebook: notebookOf(text, title), runs: new Map() }, undefined, { savedAt });

const storedText = async (id = "shop") => (await loadNotebook(id))?.notebook.paragraphs[0].text;

/** The text of each revision, by its name. */
async function revisions(id = "shop"): Promise<Record<string, string>> {
  const all = (await listRevisions(id)).map(async (revision) => {
    return [revision.name ?? "automatic", (await loadRevision(id, revision.id)).paragraphs[0].text];
  });
  return Object.fromEntries(await Promise.all(all));
}

const listed = async () => (await listNotebooks()).filter(({ id }) => id === "shop")[0];

const tabs: Autosave[] = [];

async function openTab() {
  const stored = await loadNotebook("shop");
  if (!stored) throw new Error("There is no notebook to open");
  const store = createStore(() => initialState(stored, []));
  const onBack = vi.fn();
  const autosave = new Autosave("shop", store, stored, onBack);
  tabs.push(autosave);
  const type = (text: string) => store.setState((state) => patch(state, "p", { text }));
  const save = (text: string) => {
    type(text);
    return autosave.flush();
  };
  return { store, autosave, onBack, type, save, text: () => store.getState().notebook.paragraphs[0].text };
}

/** Makes writes to a store fail as they do on a full disk. */
function fill(name: string) {
  const { put } = IDBObjectStore.prototype;
  return vi.spyOn(IDBObjectStore.prototype, "put").mockImplementation(function (this: IDBObjectStore, value, key) {
    if (this.name === name) throw new DOMException("", "QuotaExceededError");
    return put.call(this, value, key);
  });
}

afterEach(async () => {
  vi.restoreAllMocks();
  vi.useRealTimers();
  await Promise.all(tabs.splice(0).map((tab) => tab.close()));
  const db = await database();
  for (const name of db.objectStoreNames) await db.clear(name);
});

describe("autosave", () => {
  test("typing that never pauses is never more than half a second from a save", async () => {
    await create("shop", "0");
    const tab = await openTab();
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const flush = vi.spyOn(tab.autosave, "flush");
    for (let key = 1; key <= 40; key++) {
      tab.type(`${key}`);
      vi.advanceTimersByTime(50);
      await flush.mock.results.at(-1)?.value;
      expect(key - Number(await storedText())).toBeLessThan(10);
    }
    expect(await revisions()).toEqual({ automatic: "0" });
  });

  test("a tab with no work of its own follows another, and can then write", async () => {
    await create("shop", "0");
    const [a, b] = [await openTab(), await openTab()];
    await a.save("a");
    await b.autosave.catchUp();
    expect(b.text()).toBe("a");
    await b.save("ab");
    expect([b.store.getState().saving, await storedText()]).toEqual(["saved", "ab"]);
  });

  test.each([
    ["this", "b2", "a"],
    ["other", "a", "b2"],
  ] as const)("two tabs that write at once lose nothing, when %s version is chosen", async (winner, kept, aside) => {
    await create("shop", "0");
    const [a, b] = [await openTab(), await openTab()];
    await Promise.all([a.save("a"), b.save("b")]);
    await b.save("b2");
    await b.autosave.catchUp();
    expect([b.store.getState().saving, b.text(), await storedText()]).toEqual(["conflict", "b2", "a"]);
    expect(await revisions()).toEqual({ automatic: "0", "Edited in another tab": "b2" });

    await b.autosave.resolve(winner);
    expect([b.store.getState().saving, b.text(), await storedText()]).toEqual(["saved", kept, kept]);
    expect(await revisions()).toEqual({ automatic: "0", "Set aside after a conflict": aside });

    await b.save("later");
    await a.autosave.catchUp();
    const { lostVersion } = a.store.getState();
    const lost = lostVersion && (await loadRevision("shop", lostVersion)).paragraphs[0].text;
    expect([a.text(), lost], "only a tab whose edit lost is told").toEqual([
      "later",
      winner === "this" ? "a" : undefined,
    ]);
  });

  test.each([
    ["the notebook", async () => void (await deleteForGood(await listed()))],
    ["that revision", (revision: string) => deleteRevision("shop", revision)],
  ])("a tab no longer offers the version that lost, once %s is deleted", async (_case, remove) => {
    await create("shop", "0");
    const [a, b] = [await openTab(), await openTab()];
    await Promise.all([a.save("a"), b.save("b")]);
    await b.autosave.resolve("this");
    await a.autosave.catchUp();
    const { lostVersion = "" } = a.store.getState();
    expect(lostVersion).not.toBe("");
    await remove(lostVersion);
    await a.autosave.catchUp();
    expect(a.store.getState().lostVersion).toBeUndefined();
  });

  test("deleting a notebook ends a conflict about it, and the tab can save its own version again", async () => {
    await create("shop", "0");
    const [a, b] = [await openTab(), await openTab()];
    await Promise.all([a.save("a"), b.save("b")]);
    await deleteForGood(await listed());
    await b.autosave.catchUp();
    await b.autosave.flush();
    expect(b.store.getState()).toMatchObject({ saving: "saved", removed: "deleted" });
    await b.autosave.bringBack();
    expect(await storedText()).toBe("b");
  });

  test.each([
    ["nothing was saved since", undefined, "parting", {}],
    ["its own save was on the way", "mine", "parting", {}],
    ["another tab saved", "other", "1", { "Edited in another tab": "parting" }],
  ])("what a closing tab leaves is taken in, when %s", async (_case, writer, text, kept) => {
    await create("shop", "0");
    const stored = await loadNotebook("shop");
    const savedOf = (text: string) => ({ notebook: notebookOf(text), runs: new Map() });
    if (writer) await saveNotebook("shop", savedOf("1"), stored, { writer });
    await leaveParting({ id: "shop", writer: "mine", base: stored?.stamp, at: 1, saved: savedOf("parting") });
    await settlePartings();
    expect([await storedText(), await revisions(), await (await database()).count("partings")]).toEqual([
      text,
      kept,
      0,
    ]);
  });

  test.each([
    ["is taken in, with the stored outputs", 0, "parting"],
    ["does not undo a later save of its page", 20, "1"],
  ])("the text of a parting that the database never got %s", async (_case, savedAt, text) => {
    const kept = new Map();
    vi.stubGlobal("sessionStorage", {
      getItem: (key) => kept.get(key),
      setItem: (key, value) => kept.set(key, value),
      removeItem: (key) => kept.delete(key),
    });
    onTestFinished(() => void vi.stubGlobal("sessionStorage", undefined));
    await create("shop", "0");
    const stored = await loadNotebook("shop");
    const savedOf = (text: string) => ({ notebook: notebookOf(text), runs: new Map() });
    await saveNotebook("shop", savedOf("1"), stored, { writer: "mine", savedAt });
    await leaveParting({ id: "shop", writer: "mine", base: stored?.stamp, at: 10, saved: savedOf("parting") });
    await (await database()).clear("partings");
    await settlePartings();
    expect((await loadNotebook("shop"))?.notebook.paragraphs).toMatchObject([{ text, outputs: OUTPUTS }]);
    expect(kept.size).toBe(0);
  });

  test("a tab that does not close after all leaves nothing to undo its later work", async () => {
    await create("shop", "0");
    const tab = await openTab();
    tab.type("1");
    tab.autosave.part();
    await tab.save("2");
    await settlePartings();
    expect(await storedText()).toBe("2");
  });

  test("a notebook that is deleted while it is open is saved again whole", async () => {
    await create("shop", "0");
    const tab = await openTab();
    await setTrashed("shop", true);
    await tab.save("1");
    expect((await loadNotebook("shop"))?.trashedAt).toBeUndefined();
    await setTrashed("shop", true);
    await deleteForGood(await listed());
    await tab.save("2");
    expect((await loadNotebook("shop"))?.notebook.paragraphs).toMatchObject([{ text: "2", outputs: OUTPUTS }]);
    expect(tab.onBack.mock.calls).toEqual([["trashed"], ["deleted"]]);
  });

  test("a tab hears what becomes of its notebook, and brings it back only when asked", async () => {
    await create("shop", "0");
    const tab = await openTab();
    async function standing() {
      await tab.autosave.catchUp();
      await tab.autosave.flush();
      return tab.store.getState().removed;
    }
    await setTrashed("shop", true);
    expect(await standing()).toBe("trashed");
    await setTrashed("shop", false);
    expect(await standing()).toBeUndefined();
    await deleteForGood(await listed());
    expect([await standing(), await storedText()]).toEqual(["deleted", undefined]);
    await tab.autosave.bringBack();
    expect([await standing(), await storedText()]).toEqual([undefined, "0"]);
  });

  test("text is saved where its results do not fit, and they follow once there is room", async () => {
    await create("shop", "0");
    const tab = await openTab();
    const full = fill("results");
    tab.store.setState((state) => patch(state, "p", { outputs: [] }));
    await tab.save("1");
    expect(tab.store.getState().saving).toEqual({ problem: "The browser's storage is full." });
    expect((await loadNotebook("shop"))?.notebook.paragraphs).toMatchObject([{ text: "1", outputs: OUTPUTS }]);
    full.mockRestore();
    await tab.autosave.flush();
    expect((await loadNotebook("shop"))?.notebook.paragraphs).toMatchObject([{ text: "1", outputs: [] }]);
  });

  test("restoring a revision keeps what it replaces, or does not happen", async () => {
    await create("shop", "now");
    const tab = await openTab();
    const full = fill("revisionTexts");
    await expect(tab.autosave.restore(notebookOf("then"))).rejects.toMatchObject({ name: "QuotaExceededError" });
    expect([tab.text(), await revisions()]).toEqual(["now", {}]);
    full.mockRestore();
    await tab.autosave.restore(notebookOf("then"));
    expect([await storedText(), await revisions()]).toEqual(["then", { "Before restoring": "now" }]);
  });
});

describe("the library", () => {
  test("search wants every word, and puts titles first", async () => {
    await create("a", "slow pages (p95)", "Blog", 3);
    await create("b", "x", "Slow pages", 2);
    await create("c", "slow", "Shop", 1);
    const all = await listNotebooks();
    const found = ["PAGES slow", "(p95", " "].map((query) => searchNotebooks(all, query).map(({ id }) => id));
    expect(found).toEqual([["b", "a"], ["a"], ["a", "b", "c"]]);
  });

  test("a copy outlives its original, which leaves nothing behind", async () => {
    await create("shop", "0");
    await copyFiles("shop", [{ path: "a.log", blob: new Blob(["line"]), version: "1" }]).stored;
    await changeWritten("shop", [{ path: "out.csv", blob: new Blob(["1"]), version: "2" }], []);
    await checkpointsOf("shop").save("state", "{}");
    await addRevision("shop", notebookOf("old"));
    await renameNotebook("shop", "Store");
    const copy = await duplicateNotebook("shop");
    expect(await deleteForGood({ ...(await listed()), trashedAt: 1 }), "it has left the trash").toBe(false);
    expect(await storedText()).toBe("0");

    await setTrashed("shop", true);
    await deleteForGood(await listed());
    const db = await database();
    expect(await Promise.all([...db.objectStoreNames].map((name) => db.count(name)))).toEqual([1, 0, 1, 0, 0]);
    expect([await loadFiles("shop", "written"), await checkpointsOf("shop").load("state")]).toEqual([[], undefined]);
    expect(await loadFiles(copy, "written")).toMatchObject([{ path: "out.csv" }]);
    expect([await loadFiles("shop"), await loadFiles(copy)]).toMatchObject([[], [{ path: "a.log" }]]);
    expect((await loadNotebook(copy))?.notebook).toMatchObject({
      title: "Store (copy)",
      paragraphs: [{ outputs: OUTPUTS }],
    });
  });

  test("each revision is compared with the next that the notebook went on from", async () => {
    await addRevision("shop", notebookOf("0"), { id: "old", at: 1 });
    await addRevision("shop", notebookOf("0", "Mine"), { id: "aside", at: 2, name: "Set aside after a conflict" });
    const found = [];
    for await (const each of changesAfter("shop", await listRevisions("shop"), notebookOf("1"))) found.push(each);
    expect(found).toEqual([
      ["aside", ["Edited “1”", "Renamed the notebook from “Mine” to “Shop”"]],
      ["old", ["Edited “1”"]],
    ]);
  });

  test("automatic revisions are bounded, and one that repeats the last is left out", async () => {
    for (let at = 0; at < 60; at++) await addRevision("shop", notebookOf(`${at >> 1}`), { at });
    expect((await listRevisions("shop")).map(({ at }) => at).slice(0, 3)).toEqual([58, 56, 54]);
    expect(await (await database()).count("revisionTexts")).toBe(21);
  });
});

describe("backups", () => {
  test("version 1 is restored, is written back the same, and changes nothing a second time", async () => {
    expect(await restoreBackup(BACKUP)).toEqual(["added", "added"]);
    expect([await storedText(), await revisions()]).toEqual(["await logs.count()", { "First draft": "logs" }]);
    expect(await restoreBackup(BACKUP)).toEqual(["same", "same"]);
    expect(JSON.parse(await (await makeBackup()).text())).toEqual(JSON.parse(BACKUP));
  });

  test("the newer version stands, and the other becomes a revision", async () => {
    await create("shop", "newer", "Shop", 1_760_000_000_000);
    await create("blog", "older", "Blog", 1);
    expect(await restoreBackup(BACKUP)).toEqual(["kept", "updated"]);
    expect([await storedText(), await storedText("blog")]).toEqual(["newer", "1 + 1"]);
    expect(await revisions()).toEqual({ "From a backup": "await logs.count()", "First draft": "logs" });
    expect(await revisions("blog")).toEqual({ "Before restoring a backup": "older" });
  });

  test.each([
    ["cut short", BACKUP.slice(0, -40), "may have been cut short"],
    ["newer", BACKUP.replace('"version": 1', '"version": 2'), "made by a newer Blimp"],
    ["wrong in its last notebook", BACKUP.replace('"Blog"', "7"), "at notebooks[1]: This notebook is damaged"],
    ["of an impossible time", BACKUP.replace("1730000000000", "1e300"), "notebooks[1].savedAt is wrong"],
    ["something else", "GET /", "not a Blimp backup"],
  ])("one that is %s changes nothing", async (_what, text, cause) => {
    await expect(restoreBackup(text)).rejects.toThrow(cause);
    expect(await listNotebooks()).toEqual([]);
  });
});
