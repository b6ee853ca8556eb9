import fs from "node:fs";
import { join } from "node:path";
import { afterEach, describe, expect, test, vi } from "vitest";
import { offeredFiles } from "@/app/api/files/offered";
import { listFiles } from "../../local/formats/files/list";
import { folderWith } from "../../testing/folder";
import { diskDraft } from "./draft";
import { DiskFiles } from "./files";
import { PATIENCE_MILLISECONDS } from "./swap-lock";

const OLD = ["a=1/b=1/part-0-old", "a=1/b=2/part-0-old", "a=2/b=1/part-0-old"];
const NEW = ["a=1/b=2/part-0-new", "a=1/b=3/part-0-new", "a=3/b=1/part-0-new"];
const MODES = [
  ["an overwrite", "all", NEW],
  ["a dynamic overwrite", ["a=1/b=2", "a=1/b=3", "a=3/b=1"], [OLD[0], OLD[2], ...NEW].sort()],
  ["an append", [], [...OLD, ...NEW].sort()],
] as const;

const withTable = (files = {}) =>
  folderWith({ ...Object.fromEntries([...OLD, "_SUCCESS"].map((name) => [`lake/out/${name}`, ""])), ...files });

async function write(root, replaced, names = NEW, table = "lake/out") {
  const draft = await diskDraft(table, join(root, table));
  try {
    for (const name of [...names, "_SUCCESS"]) await draft.append(name, []);
    await draft.commit(replaced);
  } finally {
    await draft.close();
  }
}

const read = async (root, path = "lake/out") =>
  (await listFiles(new DiskFiles(root, new Map()), [path])).map((file) => file.path.replace("lake/out/", "")).sort();

/** What a program that knows nothing of Blimp finds. */
const visible = (root) =>
  (fs.readdirSync(join(root, "lake/out"), { recursive: true }) as string[])
    .filter((name) => /^[^.].*part-|^_SUCCESS/.test(name))
    .sort();

const hook = vi.hoisted(() => ({ act: undefined as (() => void) | undefined }));

vi.mock("node:fs", async (original) => {
  const real = await original<typeof import("node:fs")>();
  const watched = ["renameSync", "mkdirSync", "rmdirSync", "writeFileSync"].map((name) => [
    name,
    (...args) => {
      const { act } = hook;
      hook.act = undefined;
      try {
        act?.();
      } finally {
        hook.act = act;
      }
      return real[name](...args);
    },
  ]);
  return { ...real, ...Object.fromEntries(watched) };
});

/** Calls `act` before each change that a swap makes to the disk. */
function beforeEachStep(act?: () => void) {
  hook.act = act;
}

afterEach(() => {
  beforeEachStep(undefined);
  vi.useRealTimers();
});

function copyOf(root) {
  const copy = folderWith();
  fs.cpSync(root, copy, { recursive: true });
  return copy;
}

const outlastPatience = () => vi.setSystemTime(Date.now() + PATIENCE_MILLISECONDS);

/** The disk as a crash before each step of `work` would leave it, some time later. */
async function crashesOf(root, work) {
  const copies: string[] = [];
  beforeEachStep(() => copies.push(copyOf(root)));
  await work().catch(() => {});
  beforeEachStep(undefined);
  outlastPatience();
  expect(copies).not.toEqual([]);
  return copies;
}

/** A crash in the middle of an overwrite, with some of the new files in place. */
async function halfSwapped() {
  const root = withTable();
  const crashes = await crashesOf(root, () => write(root, "all"));
  return crashes.find((crash) => visible(crash).length === 2 && visible(crash)[0].endsWith("new"));
}

const workspaceIn = (root) => join(root, "lake/out/.blimp-swap", fs.readdirSync(join(root, "lake/out/.blimp-swap"))[0]);

describe.each(MODES)("%s that crashes at any step", (_name, replaced, after) => {
  test("is read as all the old files or all the new, and is never a part that is marked as whole", async () => {
    const root = withTable();
    const outcomes = new Set<string>();
    for (const crash of await crashesOf(root, () => write(root, replaced))) {
      const [marker, ...seen] = visible(crash);
      if (marker === "_SUCCESS") expect([OLD, after]).toContainEqual(seen);
      const files = await read(crash);
      expect([OLD, after]).toContainEqual(files);
      expect(visible(crash)).toEqual(["_SUCCESS", ...files]);
      outcomes.add(files.join());
    }
    expect(outcomes.size).toBe(2);
  });

  test.each([
    ["lake", /./],
    ["lake/*/*/*", /./],
    ["lake/out/a=1", /^a=1/],
    ["lake/out/a=1/b=2/part-*", /^a=1\/b=2/],
  ])("is whole when it is read as %s", async (path, part) => {
    const root = withTable();
    const wholes = [OLD, after].map((files) => files.filter((name) => part.test(name)));
    for (const crash of await crashesOf(root, () => write(root, replaced))) {
      expect(wholes).toContainEqual(await read(crash, path));
    }
  });

  test("is whole after the reader that finishes it crashes too", async () => {
    const root = withTable();
    const crashes = await crashesOf(root, () => write(root, replaced));
    const first = crashes.find((crash) => !visible(crash).includes("_SUCCESS"));
    const later = await crashesOf(first, () => read(first));
    expect(later.length).toBeGreaterThan(3);
    for (const crash of later) expect(await read(crash)).toEqual(after);
  });

  test("is finished by the next write", async () => {
    const root = withTable();
    for (const crash of await crashesOf(root, () => write(root, replaced))) {
      await write(crash, [], ["a=9/part-0"]);
      expect([OLD, after].map((files) => ["_SUCCESS", ...files, "a=9/part-0"])).toContainEqual(visible(crash));
    }
  });
});

test("a new table appears whole, with the folders above it", async () => {
  const root = folderWith();
  const crashes = await crashesOf(root, () => write(root, []));
  expect(crashes.map((crash) => fs.existsSync(join(crash, "lake")))).toEqual([false]);
  expect([visible(root), fs.readdirSync(root)]).toEqual([["_SUCCESS", ...NEW], ["lake"]]);
});

test("a swap that cannot be finished is undone, wherever it or its undoing crashes", async () => {
  const root = withTable({ "lake/out/a=3": "in the way" });
  for (const crash of [...(await crashesOf(root, () => write(root, ["a=1/b=2"]))), root]) {
    expect(await read(crash)).toEqual([...OLD, "a=3"]);
    expect(visible(crash)[0]).toBe("_SUCCESS");
  }
});

test("a writer that is held up at any step, and loses its swap to a reader, says truly whether it wrote", async () => {
  const outcomes = new Set<boolean>();
  for (let held = 0, steps = Infinity; held < steps; held++) {
    const root = withTable();
    let step = 0;
    let reading: Promise<unknown> | undefined;
    beforeEachStep(() => {
      if (step++ !== held) return;
      outlastPatience();
      reading = read(root);
    });
    const wrote = await write(root, "all").then(
      () => true,
      (error) => void expect(error.code).toBe("CANNOT_WRITE") ?? false,
    );
    await reading;
    beforeEachStep(undefined);
    if (held === 0) steps = step;
    expect(visible(root)).toEqual(["_SUCCESS", ...(wrote ? NEW : OLD)]);
    outcomes.add(wrote);
  }
  expect(outcomes.size).toBe(2);
});

test("overwrites at the same time leave the files of one of them", async () => {
  const root = withTable();
  const tables = ["x", "y", "z"].map((id) => [`a=${id}/part-0`, `a=${id}${id}/part-0`]);
  await Promise.all(tables.map((names) => write(root, "all", names)));
  expect(tables).toContainEqual(await read(root));
  expect(fs.readdirSync(join(root, "lake/out"))).toHaveLength(3);
});

test.each([
  ["lake/out", /./],
  ["lake", /./],
  ["lake/out/*/*/part-*", /./],
  ["lake/*/a=*", /./],
  ["lake/out/a=1", /^a=1/],
])("%s is listed again if the table is written after any of its folders is listed", async (path, part) => {
  for (let after = 0, listings = 0; after <= listings; after++) {
    const root = withTable();
    const disk = new DiskFiles(root, new Map());
    const list = disk.list.bind(disk);
    let listed = 0;
    disk.list = async (folder) => {
      const entries = await list(folder);
      if (++listed === after) await write(root, "all");
      return entries;
    };
    const files = (await listFiles(disk, [path])).map((file) => file.path.replace("lake/out/", ""));
    expect(files.sort()).toEqual((after === 0 ? OLD : NEW).filter((name) => part.test(name)));
    if (after === 0) listings = listed;
  }
});

test("a table that is appended to during every listing is read as whole appends", async () => {
  const root = withTable();
  const disk = new DiskFiles(root, new Map());
  const list = disk.list.bind(disk);
  const appendOf = (id) => ["a=1/b=1", "a=2/b=1"].map((folder) => `${folder}/part-00000-${id}-c000.csv`);
  let appends = 0;
  disk.list = async (folder) => {
    const entries = await list(folder);
    if (folder.endsWith("a=1/b=1")) await write(root, [], appendOf(++appends));
    return entries;
  };
  const files = (await listFiles(disk, ["lake/out/a=*"])).map((file) => file.path.replace("lake/out/", ""));
  expect(files.sort()).toEqual([...OLD, ...appendOf(1), ...appendOf(2)].sort());
});

test("a partition that is a link is read, but not a link that loops or that is another name", async () => {
  const root = withTable({ "archive/part-0": "" });
  const links = { "a=9": "archive", "a=1/up=1": "lake", current: "lake/out/a=2" };
  for (const [name, target] of Object.entries(links)) fs.symlinkSync(join(root, target), join(root, "lake/out", name));
  expect(await read(root)).toEqual([...OLD, "a=9/part-0"]);
});

describe("a swap that a reader cannot finish", () => {
  const refusal = (text) => ({ code: "UNFINISHED_WRITE", message: expect.stringContaining(text) });

  test("is an error on a disk that cannot be written", async () => {
    const root = await halfSwapped();
    beforeEachStep(() => {
      throw Object.assign(new Error("read-only"), { code: "EROFS" });
    });
    await expect(read(root)).rejects.toMatchObject(refusal("may not write there"));
  });

  test("is an error if some of its files were deleted, until it is deleted too", async () => {
    const root = await halfSwapped();
    fs.rmSync(join(root, "lake/out/a=1"), { recursive: true });
    await expect(read(root)).rejects.toMatchObject(refusal("removed since"));
    fs.rmSync(join(root, "lake/out/.blimp-swap"), { recursive: true });
    expect(await read(root)).toEqual([]);
  });

  test("is an error if a new partition was deleted while the old one of its name was still in place", async () => {
    const root = withTable();
    const crashes = await crashesOf(root, () => write(root, "all"));
    const crash = crashes.find((each) => !visible(each).includes("_SUCCESS"));
    fs.rmSync(join(workspaceIn(crash), "new/a=1"), { recursive: true });
    await expect(read(crash)).rejects.toMatchObject(refusal("removed since"));
    expect(visible(crash)).toEqual(OLD);
  });

  test.each([
    ["is newer", { version: 2, outgoing: [], incoming: [] }],
    ["would remove a file that no write makes", { version: 1, outgoing: ["notes.txt"], incoming: [] }],
    ["would write over a file", { version: 1, outgoing: [], incoming: ["notes.txt"] }],
    ["leads out through a link", { version: 1, outgoing: ["k=link/part-0"], incoming: [] }],
  ])("moves nothing of the user's if its journal %s", async (_name, journal) => {
    const root = await halfSwapped();
    const workspace = workspaceIn(root);
    const kept = ["lake/out/notes.txt", "lake/part-0"].map((name) => join(root, name));
    for (const path of kept) fs.writeFileSync(path, "mine");
    fs.symlinkSync(join(root, "lake"), join(root, "lake/out/k=link"));
    fs.mkdirSync(join(workspace, "old/k=link"));
    fs.writeFileSync(join(workspace, "new/notes.txt"), "theirs");
    fs.writeFileSync(join(workspace, "journal.json"), JSON.stringify(journal));
    await read(root).catch((error) => expect(error.code).toBe("UNFINISHED_WRITE"));
    expect(kept.map((path) => fs.readFileSync(path, "utf8"))).toEqual(["mine", "mine"]);
  });
});

test("a version 1 journal is finished", async () => {
  const workspace = "lake/out/.blimp-swap/1700000000000-0b0e5a52-6f0c-4f0e-9a53-3d1c1c2f7a10";
  const root = folderWith({
    [`${workspace}/journal.json`]: '{"version":1,"outgoing":["_SUCCESS","a=1"],"incoming":["a=1","_SUCCESS"]}',
    [`${workspace}/old/_SUCCESS`]: "",
    [`${workspace}/new/_SUCCESS`]: "",
    [`${workspace}/new/a=1/part-0-new`]: "",
    "lake/out/a=1/part-0-old": "",
  });
  expect(await read(root)).toEqual(["a=1/part-0-new"]);
  expect(fs.readdirSync(join(root, "lake/out")).sort()).toEqual(["_SUCCESS", "a=1"]);
});

test("the server offers a table whole", async () => {
  vi.stubEnv("BLIMP_FILES", JSON.stringify([join(await halfSwapped(), "lake/out")]));
  const names = (await offeredFiles()).map(({ name }) => name);
  expect(names.sort()).toEqual(["_SUCCESS", ...NEW].map((name) => `out/${name}`));
});
