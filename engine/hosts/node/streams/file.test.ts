import { appendFileSync, copyFileSync, existsSync, renameSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../../../testing/folder";
import { FileFeed } from "./file";

async function follow(text: string, limit = 1 << 20) {
  const path = join(folderWith({ "access.log": text, "access.log.9": "old\n" }), "access.log");
  let feed = await FileFeed.open("access.log", path, null, limit);
  let position: string | null = await feed.origin();
  onTestFinished(() => feed.close());
  // Times are set by hand, since a file system's clock is too coarse for steps as quick as these.
  let time = Date.now() / 1000;
  const stamp = (file: string) => utimesSync(file, ++time, time);
  const shift = (number: number) => {
    if (!existsSync(`${path}.${number}`)) return;
    shift(number + 1);
    renameSync(`${path}.${number}`, `${path}.${number + 1}`);
  };
  return {
    path,
    write(more: string | Buffer, file = path) {
      appendFileSync(file, more);
      stamp(file);
    },
    rename() {
      shift(1);
      renameSync(path, `${path}.1`);
      writeFileSync(path, "");
      stamp(path);
    },
    copyTruncate() {
      shift(1);
      copyFileSync(path, `${path}.1`);
      stamp(`${path}.1`);
      truncateSync(path);
      stamp(path);
    },
    async read() {
      const delivery = await feed.read();
      position = delivery.position;
      return delivery;
    },
    async whileDown(act: () => void) {
      await feed.close();
      act();
      feed = await FileFeed.open("access.log", path, position, limit);
    },
  };
}

test("a half-written line waits for its end, even inside a character", async () => {
  const log = await follow("one\r\n\n");
  const bytes = Buffer.from("twö\n");
  log.write(bytes.subarray(0, 3));
  expect((await log.read()).records).toEqual(["one", ""]);
  expect(await log.read()).toMatchObject({ records: [], backlog: 0 });
  log.write(bytes.subarray(3));
  expect((await log.read()).records).toEqual(["twö"]);
});

test("a renamed file is read for as long as it is written, to its unended last line", async () => {
  const log = await follow("a\n");
  await log.read();
  log.rename();
  log.write("new\n");
  log.write("late\nlast", `${log.path}.1`);
  expect((await log.read()).records).toEqual(["late", "new"]);
  expect((await log.read()).records).toEqual(["last"]);
});

test("a truncation with no copy, and a missing file, are told", async () => {
  const log = await follow("a\n");
  await log.read();
  writeFileSync(log.path, "longer than before\n");
  expect(await log.read()).toMatchObject({
    records: ["longer than before"],
    warnings: [expect.stringContaining("missing")],
  });
  renameSync(log.path, `${log.path}.away`);
  expect((await log.read()).problem).toBe("There is no file access.log.");
  log.write("back\n");
  expect(await log.read()).toMatchObject({ records: ["back"], problem: undefined, warnings: [] });
});

test("a file that is compressed away before its first read is told", async () => {
  const log = await follow("a\n");
  await log.whileDown(() => {
    renameSync(log.path, `${log.path}.1.gz`);
    log.write("b\n");
  });
  expect(await log.read()).toMatchObject({ records: ["b"], warnings: [expect.stringContaining("missing")] });
});

test("a large file comes in parts, with its backlog, and an endless line is cut", async () => {
  const log = await follow(`${"x".repeat(5 << 20)}\nend\n`, 1);
  expect(await log.read()).toMatchObject({ backlog: (1 << 20) + 5, warnings: [expect.stringContaining("was cut")] });
  expect((await log.read()).records.map((line) => String(line).length)).toEqual([1 << 20, 3]);
});

test("every line comes once, through any rotations and restarts", async () => {
  const act = fc.constantFrom("write", "write", "rotate");
  const rounds = fc.array(fc.tuple(fc.array(act, { maxLength: 5 }), fc.boolean()), { maxLength: 5 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom("rename", "copyTruncate"), rounds, async (rotation, steps) => {
      const log = await follow("");
      const [written, read]: unknown[][] = [[], []];
      for (const [acts, isDown] of steps) {
        const perform = () => {
          for (const each of acts) {
            if (each !== "write") log[rotation]();
            else log.write(`${written.push(String(written.length + 1))}\n`);
          }
        };
        if (isDown) await log.whileDown(perform);
        else perform();
        const { records, warnings } = await log.read();
        expect(warnings).toEqual([]);
        read.push(...records);
      }
      expect(read).toEqual(written);
    }),
    { seed: 8, numRuns: 40 },
  );
}, 120_000);
