import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { parseNotebook } from "../notebook/document/file";
import { folderWith } from "../testing/folder";
import { testKernel } from "../testing/kernel";

// The expected figures come from splitting the sample's lines at spaces, with no part of the engine.
const lines = gunzipSync(readFileSync("public/sample/access.log.gz")).toString().trimEnd().split("\n");
const requests = lines.map((line) => {
  const [ip, , , time, , method, endpoint, , code, size] = line.split(" ");
  return {
    ip,
    day: `2025-06-${time.slice(1, 3)}`,
    method: method.slice(1),
    endpoint,
    code: Number(code),
    size: Number(size) || 0,
  };
});
const sizes = requests.map(({ size }) => size).sort((a, b) => a - b);
const sum = (numbers: readonly number[]) => numbers.reduce((a, b) => a + b, 0);

/** Keys and their counts, in the order of the keys. */
function tally<Key>(keys: readonly Key[]): [Key, number][] {
  const counts = new Map<Key, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return [...counts].sort(([a], [b]) => (a < b ? -1 : 1));
}

const by = <Name extends keyof (typeof requests)[0]>(name: Name) => tally(requests.map((request) => request[name]));
const ranked = <Key>(counts: [Key, number][]) => counts.toSorted((a, b) => b[1] - a[1]);

/** Runs every paragraph, and gives each one's result by its id. */
async function runExample(name: string, cwd = "public/sample") {
  const { run } = testKernel({ cwd });
  const results: Record<string, Awaited<ReturnType<typeof run>>> = {};
  for (const { id, text } of parseNotebook(readFileSync(`public/examples/${name}.blimp.json`, "utf8")).paragraphs) {
    results[id] = await run(text, { paragraph: id });
    expect({ id, error: results[id].error }).toEqual({ id });
  }
  return results;
}

test("the index lists every example", () => {
  const listed: { file: string }[] = JSON.parse(readFileSync("public/examples/index.json", "utf8"));
  const files = readdirSync("public/examples").filter((file) => file.endsWith(".blimp.json"));
  expect(listed.map(({ file }) => file).sort()).toEqual(files.sort());
});

test("the classic tutorial", async () => {
  const { parse, schema, describe, identities, clean, days, ips, endpoints, methods, codes, missing } =
    await runExample("log-tutorial");
  expect(parse.text).toMatch(new RegExp(`^${lines.length} requests\n.*only showing top 5 rows\n$`, "s"));
  expect(schema.text).toContain("content_size: long");
  expect(describe.tables[0][4]).toEqual(["max", String(by("code").at(-1)?.[0]), String(sizes.at(-1))]);
  expect(identities.text).toContain("{ user_id: '-', client_id: '-' }");
  expect(clean.tables[0][0].slice(2)).toEqual(["2025-06-01", "00"]);
  expect(days.tables).toEqual([by("day")]);
  const bytesOf = (address: string) => sum(requests.filter(({ ip }) => ip === address).map(({ size }) => size));
  expect(ips.tables).toEqual([
    ranked(by("ip"))
      .slice(0, 10)
      .map(([ip, count]) => [ip, count, bytesOf(ip)]),
  ]);
  expect(endpoints.tables).toEqual([ranked(by("endpoint")).slice(0, 10)]);
  expect(methods.tables).toEqual([ranked(by("method"))]);
  expect(codes.tables).toEqual([by("code")]);
  const notFound = requests.filter(({ code }) => code === 404).map(({ endpoint }) => endpoint);
  expect(missing.tables).toEqual([ranked(tally(notFound)).slice(0, 5)]);
});

test("the ten busiest IPs", async () => {
  const { count, share } = await runExample("busiest-ips");
  const top = ranked(by("ip")).slice(0, 10);
  expect(new Set(count.tables[0])).toEqual(new Set(top));
  const theirs = sum(top.map(([, requests]) => requests));
  expect(share.tables).toEqual([[[lines.length, theirs, (100 * theirs) / lines.length]]]);
});

test("RDDs and SQL give the same answers", async () => {
  const results = await runExample("rdd-and-sql");
  const expected = {
    sizes: [[sum(sizes) / sizes.length, sizes[0], sizes.at(-1)]],
    codes: by("code"),
    ips: ranked(by("ip"))
      .filter(([, count]) => count > 10)
      .slice(0, 1000),
    endpoints: ranked(by("endpoint")).slice(0, 10),
  };
  for (const [name, rows] of Object.entries(expected)) {
    expect([results[`${name}-rdd`].tables, results[`${name}-sql`].tables]).toEqual([[rows], [rows]]);
  }
});

test("word count", async () => {
  const { words, letters, commonest } = await runExample("word-count");
  const text = /`([^`]*)`/.exec(readFileSync("public/examples/word-count.blimp.json", "utf8").split("const text")[1]);
  const all =
    text?.[1]
      .toLowerCase()
      .split(/[^a-z']+/)
      .filter(Boolean) ?? [];
  expect(words.text).toBe(`${all.length} words\n`);
  expect(letters.tables).toEqual([tally(all.map((word) => word[0]))]);
  expect(commonest.tables).toEqual([ranked(tally(all)).slice(0, 10)]);
});

test("the data lake", async () => {
  // It writes its table nineteen times, so a part of the sample will do.
  const some = requests.slice(0, 5000);
  const cwd = folderWith({ "access.log.gz": lines.slice(0, some.length).join("\n") });
  const { formats, partitions, pruning, orders, columns } = await runExample("data-lake", cwd);
  const bytesIn = (folder: string) => sum(readdirSync(folder).map((name) => statSync(join(folder, name)).size));
  const onDisk = readdirSync(join(cwd, "lake/formats")).map((name) => [name, bytesIn(join(cwd, "lake/formats", name))]);
  expect([onDisk.length, new Set(formats.tables[0])]).toEqual([15, new Set(onDisk)]);
  expect(formats.tables[0].at(-1)?.[0]).toBe("json-none");
  const folders = tally(some.map(({ method, code }) => `method=${method}/response_code=${code}`));
  expect(new Set(partitions.tables[0].map((row) => row.slice(0, 2)))).toEqual(new Set(folders));
  const missing = some.filter(({ method, code }) => method === "GET" && code === 404).map(({ endpoint }) => endpoint);
  expect(pruning.tables).toEqual([ranked(tally(missing)).slice(0, 10)]);
  expect(orders.tables[0].at(-1)?.[0]).toBe("random");
  const smallestOrder = (column: string) => {
    const bytes = columns.tables[0].find(([name]) => name === column)?.slice(1) as number[];
    return ["random", "time", "endpoint"][bytes.indexOf(Math.min(...bytes))];
  };
  expect(["ts", "endpoint"].map(smallestOrder)).toEqual(["time", "endpoint"]);
});
