import { copyFile, mkdir, mkdtemp, readdir, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { ENVELOPE_MAGIC, MAX_SHARE_BYTES } from "@/engine/notebook/share/envelope";
import { DELETE, GET } from "./[id]/route";
import { LINKS_PER_MINUTE } from "./limits";
import { POST } from "./route";

let dataDir: string;
let now = Date.UTC(2026, 0, 1);

const passes = (seconds: number) => {
  now += seconds * 1000;
  vi.setSystemTime(now);
};

beforeEach(async () => {
  dataDir = await mkdtemp(join(tmpdir(), "blimp-shares-"));
  vi.stubEnv("BLIMP_DATA_DIR", dataDir);
  passes(60);
});

afterEach(async () => {
  vi.unstubAllEnvs();
  vi.useRealTimers();
  await rm(dataDir, { recursive: true });
});

function envelope(size: number) {
  const bytes = new Uint8Array(size).fill(7);
  bytes.set(ENVELOPE_MAGIC);
  return bytes;
}

const ADDRESS = "http://blimp.test/api/shares";
const post = (body: BodyInit, headers: Record<string, string> = {}, query = "") =>
  POST(
    new Request(ADDRESS + query, {
      method: "POST",
      body,
      headers: { "content-type": "application/octet-stream", ...headers },
    }),
  );
const revoke = (id: string, secret: string) =>
  DELETE(new Request(ADDRESS, { headers: { "blimp-revoke": secret } }), { params: Promise.resolve({ id }) });
const stored = () => readdir(join(dataDir, "shares"));
const get = (id: string) => GET(new Request(ADDRESS), { params: Promise.resolve({ id }) });

test("a share comes back as it was sent, and is the only file left", async () => {
  const { id } = await (await post(envelope(100))).json();
  expect(id).toMatch(/^[0-9a-f]{32}$/);
  expect(new Uint8Array(await (await get(id)).arrayBuffer())).toEqual(envelope(100));
  expect(await readdir(join(dataDir, "shares"))).toEqual([`${id}.share`]);
});

test.each([
  ["too large", () => post(envelope(MAX_SHARE_BYTES + 1)), 413],
  ["not encrypted", () => post('{"format":"blimp-notebook"}'), 400],
  ["sent as a form could send it", () => post(envelope(100), { "content-type": "text/plain" }), 415],
  ["said to be too large", () => post(envelope(100), { "content-length": String(MAX_SHARE_BYTES + 1) }), 413],
  ["given no real lifetime", () => post(envelope(100), {}, "?seconds=-1"), 400],
  ["sent by another site", () => post(envelope(100), { host: "localhost", origin: "http://other.test" }), 403],
])("a share that is %s is refused, and nothing is written", async (_what, send, status) => {
  expect((await send()).status).toBe(status);
  expect(await readdir(dataDir)).toEqual([]);
});

test("an id cannot name a path", async () => {
  await writeFile(join(dataDir, "outside.share"), "private");
  for (const id of ["../outside", "0".repeat(32), ""]) expect((await get(id)).status).toBe(404);
});

test("only its own secret revokes a share", async () => {
  const [one, other] = [await (await post(envelope(100))).json(), await (await post(envelope(100))).json()];
  for (const secret of ["", one.id, other.secret]) expect((await revoke(one.id, secret)).status).toBe(403);
  expect((await revoke(one.id, one.secret)).status).toBe(204);
  expect((await get(one.id)).status).toBe(404);
  expect(await stored()).toEqual([`${other.id}.share`]);
});

test("a share expires on time, and is deleted though no one asks for it", async () => {
  const { id } = await (await post(envelope(100), {}, "?seconds=3600")).json();
  await post(envelope(100), {}, "?seconds=3600");
  passes(3599);
  expect((await get(id)).status).toBe(200);
  passes(1);
  expect((await get(id)).status).toBe(404);
  const lasting = await (await post(envelope(100))).json();
  expect(await stored()).toEqual([`${lasting.id}.share`]);
});

test("uploads at the same moment cannot overfill the space, and revoking frees it", async () => {
  vi.stubEnv("BLIMP_SHARE_SPACE_MB", "1");
  const answers = await Promise.all([1, 2, 3].map(() => post(envelope(400_000))));
  expect(answers.map(({ status }) => status).sort()).toEqual([201, 201, 507]);
  const { id, secret } = await (answers.find(({ ok }) => ok) as Response).json();
  await revoke(id, secret);
  expect((await post(envelope(400_000))).status).toBe(201);
});

test("too many uploads in a minute are told how long to wait", async () => {
  for (let i = 0; i < LINKS_PER_MINUTE; i++) expect((await post("junk")).status).toBe(400);
  passes(20);
  const refusal = await post(envelope(100));
  expect([refusal.status, refusal.headers.get("retry-after")]).toEqual([429, "40"]);
  passes(40);
  expect((await post(envelope(100))).status).toBe(201);
});

test("a stored share of version 1 opens, and is revoked by its secret", async () => {
  const id = "1".repeat(32);
  await mkdir(join(dataDir, "shares"));
  await copyFile(new URL("./fixtures/version-1.share", import.meta.url), join(dataDir, "shares", `${id}.share`));
  expect(new Uint8Array(await (await get(id)).arrayBuffer())).toEqual(envelope(12));
  expect((await revoke(id, "the secret")).status).toBe(204);
  expect(await stored()).toEqual([]);
});
