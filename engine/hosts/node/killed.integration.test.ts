// Real processes get real signals, at seeded steps of their work on the disk. `BLIMP_SEED` chooses other steps.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  lstatSync,
  readdirSync,
  readFileSync,
  symlinkSync,
} from "node:fs";
import { readFile } from "node:fs/promises";
import { request } from "node:http";
import { join, resolve } from "node:path";
import { buffer, text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { Dice } from "../../connect/testing/dice";
import { lastLine, totalsScript } from "../../kernel/streaming/testing/command";
import { PATIENCE } from "../../kernel/streaming/testing/servers";
import { ENVELOPE_MAGIC } from "../../notebook/share/envelope";
import { folderWith } from "../../testing/folder";

const SEED = process.env.BLIMP_SEED ?? "1";
const KILLS = process.env.BLIMP_SAMPLE ? 4 : 20;
const WAYS = [
  { KILL_WITH: "SIGKILL", KILL_CHILDREN: "yes" },
  { KILL_WITH: "SIGKILL" },
  { KILL_WITH: "SIGTERM", KILL_CHILDREN: "yes" },
  { KILL_WITH: "SIGHUP" },
];

function start(cwd, args, kill = {}) {
  const node = ["--require", resolve("engine/testing/kill-at-step.cjs"), resolve("bin/blimp.js")];
  const child = spawn(process.execPath, [...node, ...args], { cwd, env: { ...process.env, KILL_BELOW: cwd, ...kill } });
  onTestFinished(() => void child.kill("SIGKILL"));
  return child;
}

async function run(cwd, args, kill = {}) {
  const child = start(cwd, ["run", ...args], kill);
  const [out, error, [code, signal]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "close"),
  ]);
  return { out, error, ended: code ?? signal, steps: Number(/steps: (\d+)/.exec(error)?.[1]) };
}

function copyOf(folder) {
  const copy = folderWith();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

const namesIn = (folder) => readdirSync(folder, { recursive: true }) as string[];

/** The janitor is a process of its own, and may be deleting while this looks. */
const clearedUp = (folder) =>
  vi.waitFor(() => expect(namesIn(folder).filter((name) => name.includes(".blimp-"))).toEqual([]), PATIENCE);

const TABLE_SCRIPTS = {
  "write.ts": `spark.range(Number(args[1]), Number(args[2])).selectExpr("id", "id % 30 AS k")
    .write.mode(args[0]).option("partitionOverwriteMode", args[3] ?? "static").partitionBy("k").csv("out")`,
  "read.ts": `const ids = await spark.read.csv("out").selectExpr("int(_c0) AS id").sort("id").collect();
    console.log(JSON.stringify(ids.map(({ id }) => id)))`,
};
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);

/** The rows that a program which passes over hidden files finds. */
const visibleIds = (out) =>
  namesIn(out)
    .filter((name) => /^k=.*csv$/.test(name))
    .flatMap((name) => readFileSync(join(out, name), "utf8").trim().split("\n").map(Number))
    .sort((a, b) => a - b);

test.each([
  ["an overwrite", ["overwrite", "90", "150"], 66, range(90, 150)],
  ["a dynamic overwrite", ["overwrite", "90", "110", "dynamic"], 46, [...range(20, 30), ...range(90, 110)]],
  ["an append", ["append", "30", "90"], 36, range(0, 90)],
])("%s that is killed leaves all the old rows or all the new", async (name, args, swapSteps, after) => {
  const before = range(0, 30);
  const original = folderWith(TABLE_SCRIPTS);
  await run(original, ["write.ts", "error", "0", "30"]);
  const { steps } = await run(copyOf(original), ["write.ts", ...args]);
  const dice = new Dice(`${SEED}/${name}`);
  let halves = 0;
  for (let kill = 0; kill < KILLS; kill++) {
    const way = WAYS[kill % WAYS.length];
    // The first kill is in the middle of the swap, and most others are near it.
    const fromEnd = kill === 0 ? swapSteps >> 1 : 3 + dice.below(kill % 3 === 0 ? steps - 3 : swapSteps + 8);
    const folder = copyOf(original);
    const out = join(folder, "out");
    const { ended } = await run(folder, ["write.ts", ...args], { ...way, KILL_AT: String(steps - fromEnd) });
    expect(ended).toBe(way.KILL_WITH);
    if (!way.KILL_CHILDREN) await clearedUp(folder);
    if (existsSync(join(out, "_SUCCESS"))) expect([before, after]).toContainEqual(visibleIds(out));
    else expect([++halves, way]).toEqual([halves, WAYS[0]]);
    const ids = JSON.parse((await run(folder, ["read.ts"])).out);
    expect([before, after]).toContainEqual(ids);
    expect([visibleIds(out), existsSync(join(out, "_SUCCESS"))]).toEqual([ids, true]);
  }
  expect(halves).toBeGreaterThan(0);
});

test("a report that is killed at any step is the last one or the new one, and leaves nothing beside it", async () => {
  const folder = folderWith({ "s.ts": "z.show(spark.range(3))", "report.html": "the last" });
  const args = ["--html", "report.html", "s.ts"];
  const { steps } = await run(copyOf(folder), args);
  expect(steps).toBeGreaterThan(1);
  for (const step of range(1, steps + 1)) {
    expect((await run(folder, args, { KILL_AT: String(step) })).ended).toBe("SIGKILL");
    await clearedUp(folder);
    expect(readFileSync(join(folder, "report.html"), "utf8")).toMatch(/^the last$|<\/html>\s*$/);
  }
});

test("a report goes through a link, keeps its permissions, and is written into a pipe", async () => {
  const folder = folderWith({ "s.ts": "z.show(spark.range(3))", "report.html": "the last" });
  const [report, link, pipe] = ["report.html", "link", "pipe"].map((name) => join(folder, name));
  chmodSync(report, 0o600);
  symlinkSync("report.html", link);
  execFileSync("mkfifo", [pipe]);
  await run(folder, ["--html", "link", "s.ts"]);
  expect([lstatSync(link).isSymbolicLink(), lstatSync(report).mode & 0o777]).toEqual([true, 0o600]);
  const [piped] = await Promise.all([readFile(pipe, "utf8"), run(folder, ["--html", "pipe", "s.ts"])]);
  expect(lstatSync(pipe).isFIFO()).toBe(true);
  for (const html of [readFileSync(report, "utf8"), piped]) expect(html).toMatch(/<\/html>\s*$/);
});

test("a stream that is killed while it saves its checkpoint resumes to exact totals", async () => {
  const script = totalsScript('ssc.tailStream("log")');
  const folder = folderWith({ "count.ts": script, log: "a\nb\n".repeat(500) });
  const dice = new Dice(`${SEED}/checkpoint`);
  for (let kill = 1; kill <= KILLS; kill++) {
    const { ended } = await run(folder, ["count.ts", "never", "Infinity"], { KILL_AT: String(1 + dice.below(12)) });
    expect(ended).toBe("SIGKILL");
    appendFileSync(join(folder, "log"), "a\n");
  }
  const { out } = await run(folder, ["count.ts", "never", String(1000 + KILLS)]);
  expect(lastLine(out)).toBe(`{"a":${500 + KILLS},"b":500}`);
});

async function serve(folder, kill = {}) {
  const child = start(folder, ["--port", "0", "--data-dir", folder], kill);
  const logged = text(child.stderr);
  const [printed] = await once(child.stdout, "data");
  const stop = () => (child.kill("SIGTERM") ? logged : "");
  return { shares: `${/http:\S+/.exec(String(printed))[0]}api/shares`, stop };
}

const envelope = (fill) => Buffer.concat([Buffer.from(ENVELOPE_MAGIC), Buffer.alloc(200_000, fill)]);
const headers = { "content-type": "application/octet-stream" };

test("a server that is killed while it stores a share keeps every share whole, and all that it gave a link for", async () => {
  const folder = folderWith();
  const links = new Map<string, Buffer>();
  // A share takes three steps, so these are each step of the second.
  for (const step of [4, 5, 6]) {
    const { shares } = await serve(folder, { KILL_AT: String(step) });
    const post = (body) => fetch(shares, { method: "POST", headers, body });
    links.set((await (await post(envelope(step))).json()).id, envelope(step));
    await expect(post(envelope(0))).rejects.toThrow();
  }
  const { shares } = await serve(folder);
  const stored = readdirSync(join(folder, "shares")).filter((name) => name.endsWith(".share"));
  expect(stored.sort()).toEqual([...links.keys()].map((id) => `${id}.share`).sort());
  for (const [id, body] of links) expect(body.equals(await buffer((await fetch(`${shares}/${id}`)).body))).toBe(true);
});

test("an upload that is abandoned stores nothing, and the server logs nothing", async () => {
  const folder = folderWith();
  const { shares, stop } = await serve(folder);
  const post = () => fetch(shares, { method: "POST", headers, body: envelope(1) });
  for (const length of [{ "content-length": 900_000 }, { "transfer-encoding": "chunked" }]) {
    const upload = request(shares, { method: "POST", headers: { ...headers, ...length } }).on("error", () => {});
    await new Promise((sent) => upload.write(envelope(2), sent));
    // Once a later share has been stored, the server is waiting for the rest of this one.
    expect((await post()).status).toBe(201);
    upload.destroy();
  }
  expect((await post()).status).toBe(201);
  expect(readdirSync(join(folder, "shares"))).toHaveLength(3);
  expect(await stop()).toMatch(/^steps: \d+\n$/);
});
