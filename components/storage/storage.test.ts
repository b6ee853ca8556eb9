import "fake-indexeddb/auto";
import { readFileSync } from "node:fs";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { createStore } from "zustand";
import { newNotebook, newParagraph } from "@/engine/notebook/document/document";
import { initialState, patch } from "../notebook/state";
import { Autosave } from "./autosave";
import { makeBackup, restoreBackup } from "./backup";
import { checkpointsOf } from "./checkpoints";
import { database } from "./database";
import { copyFiles, loadFiles } from "./files";
import { changesAfter } from "./history";
import { changedSince, lastBackup, rememberBackup } from "./last-backup";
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

const fixture = (name: string) => readFileSync(new URL(`./fixtures/${name}`, import.meta.url), "utf8");
const BACKUP = fixture("backup-version-1.json");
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

/** As in a browser, its items are its own properties. */
class FakeStorage {
  getItem(key) {
    return this[key] ?? null;
  }
  setItem(key, value) {
    this[key] = value;
  }
  removeItem(key) {
    delete this[key];
  }
}

beforeEach(() => void vi.stubGlobal("localStorage", new FakeStorage()));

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
    if (writer) await saveNotebook("shop", savedOf("1"), stored, { writer, savedAt: 1 });
    await leaveParting({ id: "shop", writer: "mine", base: stored?.stamp, at: 1, saved: savedOf("parting") });
    await settlePartings();
    expect([await storedText(), await revisions(), await (await database()).count("partings")]).toEqual([
      text,
      kept,
      0,
    ]);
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

describe("text that is typed and not yet saved", () => {
  const left = () => Object.keys(localStorage).length;

  /** No delayed save begins, as in a tab that has gone without a word. */
  async function typeAndVanish(text: string) {
    vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"] });
    const tab = await openTab();
    tab.type(text);
    return tab;
  }

  /** Takes away the text that was left, and gives a way to put it back. */
  function delayText() {
    const [[key, json]] = Object.entries(localStorage);
    localStorage.removeItem(key);
    return () => localStorage.setItem(key, json);
  }

  const saveElsewhere = async (text: string, savedAt?: number) =>
    saveNotebook("shop", { notebook: notebookOf(text), runs: new Map() }, await loadNotebook("shop"), { savedAt });

  beforeEach(() => create("shop", "0"));

  test("is taken in by the next page, with the stored outputs", async () => {
    await typeAndVanish("typed");
    expect(await storedText()).toBe("0");
    await Promise.all([settlePartings(), settlePartings()]);
    expect((await loadNotebook("shop"))?.notebook.paragraphs).toMatchObject([{ text: "typed", outputs: OUTPUTS }]);
    expect([left(), await revisions()]).toEqual([0, {}]);
  });

  test("becomes a revision if another tab has saved since", async () => {
    await typeAndVanish("typed");
    await saveElsewhere("other");
    await settlePartings();
    expect([await storedText(), await revisions()]).toEqual(["other", { "Edited in another tab": "typed" }]);
  });

  test("is no conflict if another tab has saved the same text", async () => {
    await typeAndVanish("typed");
    await saveElsewhere("typed");
    await settlePartings();
    expect([left(), await revisions()]).toEqual([0, {}]);
  });

  test("is written once though two pages take it in, so a tab that followed the first can go on", async () => {
    const follower = await openTab();
    await typeAndVanish("1");
    const arrive = delayText();
    arrive();
    await settlePartings();
    await follower.autosave.catchUp();
    arrive();
    await settlePartings();
    await follower.save("12");
    expect([follower.store.getState().saving, await storedText()]).toEqual(["saved", "12"]);
  });

  test("is left again if it was taken in while an earlier save of its tab was on the way", async () => {
    const tab = await typeAndVanish("1");
    const saving = tab.autosave.flush();
    await Promise.resolve();
    tab.type("12");
    delayText();
    await saving;
    expect(await storedText()).toBe("1");
    await settlePartings();
    expect(await storedText()).toBe("12");
  });

  test.each([
    ["renamed", () => renameNotebook("shop", "Store"), [["Store", "typed", false]]],
    ["trashed", () => setTrashed("shop", true), [["Shop", "typed", true]]],
    [
      "duplicated",
      () => duplicateNotebook("shop"),
      [
        ["Shop", "typed", false],
        ["Shop (copy)", "typed", false],
      ],
    ],
  ])("is in a notebook that is %s", async (_how, act, expected) => {
    await typeAndVanish("typed");
    await act();
    expect(left()).toBe(0);
    const all = (await listNotebooks()).map(async ({ id, title, trashedAt }) => {
      return [title, await storedText(id), trashedAt !== undefined];
    });
    expect([(await Promise.all(all)).sort((a, b) => `${a[0]}`.localeCompare(`${b[0]}`)), await revisions()]).toEqual([
      expected,
      {},
    ]);
  });

  test("is in a backup", async () => {
    await typeAndVanish("typed");
    const { notebooks } = JSON.parse(await (await makeBackup()).file.text());
    expect(notebooks).toMatchObject([{ notebook: { paragraphs: [{ text: ["typed"] }] } }]);
  });

  test("counts as this browser's version when a backup is restored", async () => {
    await saveElsewhere("0", 1);
    await typeAndVanish("typed");
    expect(await restoreBackup(BACKUP)).toEqual(["kept", "added"]);
    expect(await storedText()).toBe("typed");
  });

  describe("and arrives after the notebook went to the trash", () => {
    async function trashAndType(trashedLater: boolean) {
      const now = Date.now();
      const clock = vi.spyOn(Date, "now").mockReturnValue(now + 10);
      await typeAndVanish("typed");
      const arrive = delayText();
      clock.mockReturnValue(trashedLater ? now + 20 : now);
      await setTrashed("shop", true);
      arrive();
    }

    test.each([
      ["leaves it there, if it was typed before", true],
      ["takes it out, if it was typed after", false],
    ])("%s", async (_case, trashedLater) => {
      await trashAndType(trashedLater);
      await settlePartings();
      expect([await storedText(), (await listed()).trashedAt !== undefined]).toEqual(["typed", trashedLater]);
    });

    test.each([
      ["is deleted with it, if it was typed before", true, undefined],
      ["saves it from deletion, if it was typed after", false, "typed"],
    ])("%s", async (_case, trashedLater, text) => {
      await trashAndType(trashedLater);
      expect([await deleteForGood(await listed()), await storedText(), left()]).toEqual([trashedLater, text, 0]);
    });
  });

  test("is no conflict for its own tab, if that was open after all", async () => {
    const tab = await typeAndVanish("1");
    await settlePartings();
    await tab.save("12");
    expect([tab.store.getState().saving, await storedText(), left()]).toEqual(["saved", "12", 0]);
  });

  test("does not undo a later save of its tab", async () => {
    const tab = await typeAndVanish("1");
    const arrive = delayText();
    vi.spyOn(Date, "now").mockReturnValue(Date.now() + 1);
    await tab.save("12");
    arrive();
    await settlePartings();
    expect([await storedText(), left()]).toEqual(["12", 0]);
  });

  test("is taken in though the clock was put back", async () => {
    const tab = await typeAndVanish("1");
    await tab.autosave.flush();
    vi.spyOn(Date, "now").mockReturnValue(10);
    tab.type("12");
    await settlePartings();
    expect(await storedText()).toBe("12");
  });

  test("waits while there is no room for it", async () => {
    await typeAndVanish("typed");
    const full = fill("results");
    await settlePartings();
    full.mockRestore();
    await settlePartings();
    expect(await storedText()).toBe("typed");
  });

  test("does not bring back a notebook that was deleted for good", async () => {
    await typeAndVanish("typed");
    const arrive = delayText();
    await deleteForGood(await listed());
    arrive();
    await settlePartings();
    expect([await storedText(), left()]).toEqual([undefined, 0]);
  });

  test("is not written again for each output", async () => {
    const tab = await openTab();
    tab.store.setState((state) => patch(state, "p", { outputs: [] }));
    expect(left()).toBe(0);
  });

  test("opens as version 1 left it, and is left alone if it is damaged or newer", async () => {
    await saveNotebook("shop", { notebook: notebookOf("0"), runs: new Map() }, await loadNotebook("shop"), {
      writer: "mine",
      savedAt: 1,
    });
    const json = fixture("unsaved-version-1.json");
    localStorage.setItem("blimp.unsaved.cut", json.slice(0, -20));
    localStorage.setItem("blimp.unsaved.newer", json.replace('"version": 1', '"version": 2'));
    localStorage.setItem("blimp.unsaved.mine", json);
    await settlePartings();
    expect([await storedText(), left()]).toEqual(["6 * 7", 2]);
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
    expect(JSON.parse(await (await makeBackup()).file.text())).toEqual(JSON.parse(BACKUP));
  });

  test("the last one lacks what was changed, made or restored after it, whatever the dates say", async () => {
    await create("same", "0");
    await create("renamed", "0", "Old", 1);
    rememberBackup((await makeBackup()).held);
    const changed = async () => changedSince(lastBackup(), await listNotebooks()).map(({ id }) => id);
    expect(await changed()).toEqual([]);
    await renameNotebook("renamed", "New");
    await restoreBackup(BACKUP);
    expect((await changed()).sort()).toEqual(["blog", "renamed", "shop"]);
  });

  test("the record of the last one opens as version 1 wrote it, and a damaged one counts as none", () => {
    const json = fixture("last-backup-version-1.json");
    localStorage.setItem("blimp.last-backup", json);
    expect(lastBackup()).toMatchObject({ at: 1_760_000_000_000, held: { shop: 1_750_000_000_000 } });
    for (const damaged of [json.slice(0, -9), json.replace("1760000000000", "1e300")]) {
      localStorage.setItem("blimp.last-backup", damaged);
      expect(lastBackup()).toBeUndefined();
    }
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
