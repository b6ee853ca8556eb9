import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { resolve } from "node:path";
import { text as textOf } from "node:stream/consumers";
import { expect, test } from "vitest";
import { newNotebook, newParagraph } from "../../notebook/document/document";
import { serializeNotebook } from "../../notebook/document/file";
import { bundledCommand } from "../../testing/bundled-command";
import { folderWith } from "../../testing/folder";

const main = bundledCommand();

function blimpRun(files: Record<string, string>, ...args: string[]) {
  const options = { cwd: folderWith(files), encoding: "utf8", maxBuffer: 1 << 26 } as const;
  const { status, stdout, stderr } = spawnSync(process.execPath, [main, "run", ...args], options);
  return { status, stdout, stderr };
}

const script = (text: string, ...args: string[]) => blimpRun({ "s.ts": text }, "s.ts", ...args);

test("wordcount.ts counts the words of a file", () => {
  const { stdout } = blimpRun({ "t.txt": "Été, b a\nB b don't\n" }, resolve("public/examples/wordcount.ts"), "t.txt");
  expect(stdout).toBe(
    "Words per first letter\na\t1\nb\t3\nd\t1\né\t1\n\nThe ten commonest words\nb\t3\na\t1\ndon't\t1\nété\t1\n",
  );
});

test("a script has its arguments and Node's modules, and z.show prints text", () => {
  const text = `#!/usr/bin/env blimp run
    import { basename } from "node:path";
    z.show(spark.range(1), { chart: "bar" });
    console.error("aside");
    console.log(basename(args[0]), args[1]);
    "not printed"`;
  const table = "+---+\n|id |\n+---+\n|0  |\n+---+\n\n";
  expect(script(text, "a/b", "--help")).toEqual({ status: 0, stdout: `${table}b --help\n`, stderr: "aside\n" });
});

test("a failure shows its line after the earlier output, and exits with 1", () => {
  const { status, stdout, stderr } = script('console.log(1);\nspark.range(1).select("ids").show();\nconsole.log(2);');
  expect([status, stdout]).toEqual([1, "1\n"]);
  expect(stderr).toMatch(/^Error \[UNRESOLVED_COLUMN.*"ids"/);
  expect(stderr).toContain(
    `  at s.ts:2:24\n  2 | spark.range(1).select("ids").show();\n    | ${" ".repeat(23)}^^^\nTry "id"`,
  );
});

test.each([
  [
    "an async function that nobody awaits",
    "async function main() { await spark.sql('SELECT x').count() }\nmain()",
    "UNRESOLVED_COLUMN",
  ],
  ["a throw in a timer", "await new Promise(() => setTimeout(() => null.a))", "TypeError"],
  ["a throw that leaves a timer behind", "setInterval(() => {}, 10); throw new RangeError('end')", "RangeError"],
  ["a wait without end", "await new Promise(() => {})", "never settle"],
])("%s fails the run", (_name, text, message) => {
  expect(script(text)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
});

test("a script goes on for as long as its timers and reads do", () => {
  const text = "setTimeout(async () => console.log(await sc.textFile('s.ts').count()), 50)";
  expect(script(text)).toEqual({ status: 0, stdout: "1\n", stderr: "" });
});

test("all output reaches a pipe, even before a failure", () => {
  const { status, stdout } = script(
    "for (let i = 0; i < 3000; i++) console.log('x'.repeat(999)); throw new Error('end')",
  );
  expect([status, stdout.length]).toEqual([1, 3_000_000]);
});

test.each([
  ["before a write", 'for (let i = 0; i < 3000; i++) console.log("x".repeat(999)); spark.range(1).write.csv("out")'],
  ["an endless loop", 'for (;;) console.log("x")'],
  ["a stream", "const ssc = new StreamingContext(sc, 0.01); ssc.queueStream([[1]]).pprint(); ssc.start()"],
])("a reader that leaves early ends %s with 141, and says so", async (_name, text) => {
  const child = spawn(process.execPath, [main, "run", "s.ts"], { cwd: folderWith({ "s.ts": text }) });
  child.stdout.once("data", () => child.stdout.destroy());
  const [said, [status]] = await Promise.all([textOf(child.stderr), once(child, "close")]);
  expect([status, said]).toEqual([141, expect.stringMatching(/^blimp run: Stopped early.*\n$/)]);
});

test.each([
  ['spark.range(1).write.csv("out"); process.exit(0)', 1, ""],
  ['spark.conf.set("spark.blimp.batchRows", "9"); console.log(1); process.exit()', 1, ""],
  ['spark.range(1).write.csv("out"); process.exit(7)', 7, ""],
  ['await spark.range(1).write.csv("out"); console.log(1); process.exit(0)', 0, "1\n"],
  ["spark.range(3).count().then((n) => { console.log(n); process.exit(0) })", 0, "3\n"],
  ['spark.conf.set("spark.blimp.batchRows", "9"); spark.range(1).createTempView("t"); process.exit(0)', 0, ""],
])("%s exits with %i", (text, status, stdout) => {
  expect(script(text)).toEqual({ status, stdout, stderr: status === 1 ? expect.stringContaining("Await") : "" });
});

test("a notebook runs in its zone, with its forms and other files, up to the first failure", () => {
  const paragraphs = [
    newParagraph({ text: 'spark.read.accessLog("access.log").createOrReplaceTempView("logs")' }),
    newParagraph({
      title: "Hour",
      // biome-ignore lint/suspicious/noTemplateCurlyInString: a form
      text: "%sql SELECT hour(ts) + ${n=0} AS h FROM logs",
      forms: [{ name: "n", value: "100" }],
    }),
    newParagraph({ title: "Broken", text: "%sql\nSELECT nope" }),
    newParagraph({ text: "console.log('not reached')" }),
  ];
  const files = {
    "n.blimp.json": serializeNotebook(newNotebook({ timeZone: "Asia/Tokyo", paragraphs })),
    "other.log": '192.0.2.1 - - [17/May/2015:10:05:03 +0000] "GET / HTTP/1.1" 200 5\n',
  };
  expect(blimpRun(files, "--file", "access.log=other.log", "n.blimp.json")).toEqual({
    status: 1,
    stdout: "## Hour\n+---+\n|h  |\n+---+\n|119|\n+---+\n\n",
    stderr: expect.stringContaining("n.blimp.json, paragraph 3 (Broken):2:8"),
  });
});

test("a notebook with a masked filter runs, with a warning", () => {
  const paragraphs = [
    newParagraph({ text: `const logs = spark.sql("SELECT 'ann' AS user_id");` }),
    newParagraph({ title: "Filters", text: `const logs = logs.filter("user_id = 'user-0123abcd'");` }),
    newParagraph({ text: "console.log(await logs.count());" }),
  ];
  expect(blimpRun({ "n.blimp.json": serializeNotebook(newNotebook({ paragraphs })) }, "n.blimp.json")).toEqual({
    status: 0,
    stdout: "0\n",
    stderr: expect.stringMatching(/^Warning: The sender masked a filter in “Filters”\. .+ of your own\.\n$/),
  });
});

test.each([
  [[], "Name a script"],
  [["nothing.ts"], "There is no file nothing.ts"],
  [["--file", "a", "s.ts"], "NAME=PATH"],
  [["--fast", "s.ts"], "no option --fast"],
  [["bad.blimp.json"], "not a Blimp notebook"],
])("blimp run %j is refused", (args, message) => {
  expect(blimpRun({ "bad.blimp.json": "{}" }, ...args)).toEqual({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("--file takes a glob, and says when it matches nothing", () => {
  const files = { "s.ts": 'console.log(await sc.textFile("a").collect())', "x.log": "new", "x.log.1": "old" };
  expect(blimpRun(files, "--file", "a=x.log*", "s.ts").stdout).toMatch(/old.*new/s);
  expect(blimpRun(files, "--file", "a=y*", "s.ts")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('No file matches "y*".'),
  });
});
