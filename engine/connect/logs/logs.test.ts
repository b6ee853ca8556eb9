import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { call, column } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import type { Plan } from "../../core/plan/plan";
import { inputsOf, readsOf } from "../../core/plan/walk";
import { logFunctions } from "../../language/functions/log";
import { placeFunctions } from "../../language/functions/log/places";
import { splitLines } from "../../local/formats/files/lines";
import { requestLines } from "../../local/formats/testing/lines";
import { expandLogFunction } from "./functions";
import { anyInLowerCase, javaPattern, quote } from "./java-regex";
import { compileLog } from "./read";
import { MOST_SAMPLED } from "./sample";

// What the plans give is tested on a real Spark, in logs.integration.test.ts.

describe("functions", () => {
  test.each(placeFunctions)("$name is refused by name", ({ name }) => {
    expect(() => expandLogFunction(name, [column("ip")])).toThrow(`The function ${name} cannot run on Spark`);
  });

  const expanded = logFunctions.filter(({ name }) => !placeFunctions.some((place) => place.name === name));

  test.each(expanded)("$name expands to built-ins, with a nested call written once", ({ name, params: all }) => {
    const params = all.filter(({ constant }) => !constant);
    const text = JSON.stringify(
      expandLogFunction(
        name,
        params.map((_, i) => call(`inner${i}`)),
      ),
    );
    const called = [...text.matchAll(/"name":"(\w+)"/g)].map(([, each]) => each);
    expect(called.filter((each) => each.startsWith("inner"))).toEqual(params.map((_, i) => `inner${i}`));
    expect(logFunctions.filter((entry) => called.includes(entry.name))).toEqual([]);
  });

  test("Spark's own are left alone", () => {
    expect(expandLogFunction("parse_url", [column("x")])).toBeUndefined();
  });

  test.each<[string, Expr[], string]>([
    ["route", [], "route takes 1 argument, but was given 0."],
    ["subnet", [..."abcd"].map(column), "subnet takes 1 to 3 arguments, but was given 4."],
  ])("%s counts its arguments", (name, args, message) => {
    expect(() => expandLogFunction(name, args)).toThrow(message);
  });
});

test.each([
  [javaPattern(/^a[[&.$]$/i), String.raw`(?i:^a[\[\&.$]\z)`],
  [javaPattern(/\..\\./s), String.raw`\.[\s\S]\\[\s\S]`],
  [anyInLowerCase([/Ab|ac(d|e)/i, /a?\W|[|]/i]), String.raw`a(?:b|c(d|e))|(?:a?\W|[|])`],
  [quote("\\E (é)\t"), String.raw`\\E \(\x{e9}\)\x{9}`],
])("the pattern %s is as Java needs it", (written, expected) => {
  expect(written).toBe(expected);
});

describe("sampling", () => {
  const fixture = (name: string) =>
    readFileSync(new URL(`../../local/formats/log/fixtures/cases/${name}`, import.meta.url));

  function limitsIn(plan: Plan): [file: string, lines: number][] {
    if (plan.kind !== "limit" || plan.count?.kind !== "literal") return inputsOf(plan).flatMap(limitsIn);
    return [[readsOf(plan)[0].paths[0], Number(plan.count.value)]];
  }

  /** Compiles a read of these files, and gives the heads that each query asked for. */
  async function headsAsked(files: Record<string, string | Uint8Array>, options = {}) {
    const asked: ReturnType<typeof limitsIn>[] = [];
    await compileLog({ kind: "read", format: "accessLog", paths: ["logs"], options }, {}, async (plan) => {
      if (readsOf(plan)[0].format === "binaryFile") return Object.keys(files).map((name) => [name]);
      asked.push(limitsIn(plan));
      return limitsIn(plan).flatMap(([file, lines], index) =>
        [...splitLines(Buffer.from(files[file]))].slice(0, lines).map((line) => [index, line]),
      );
    });
    return asked;
  }

  test("of thousands of files is one query, with the first, the last and the one unlike the rest", async () => {
    const names = [...Array.from({ length: 5000 }, (_, i) => `web-${i}.log`), "web-2000-api.log"];
    const [heads, ...more] = await headsAsked(Object.fromEntries(names.map((name) => [name, requestLines(0, 1)])));
    expect(more).toEqual([]);
    expect(heads.length).toBeLessThanOrEqual(MOST_SAMPLED);
    expect(heads.map(([file]) => file)).toEqual(
      expect.arrayContaining(["web-0.log", "web-2000-api.log", "web-4999.log"]),
    );
  });

  test("reads further only where the first lines hold no request", async () => {
    const asked = await headsAsked({ a: requestLines(0, 600), b: "starting\n".repeat(600) + requestLines(0, 1) });
    expect(asked.slice(1)).toEqual([[["b", 20_000]]]);
  });

  test.each([
    ["old.zip", "", {}, "does not unpack .zip files"],
    ["old.tar.gz", "", {}, "does not unpack .tar.gz files"],
    ["access.log", fixture("gzip-multi-member.log.gz"), {}, "it holds gzip data"],
    ["access.log", fixture("zip.zip"), {}, "it holds zip data"],
    ["access.log", fixture("utf16-powershell.log"), {}, "it is in UTF-16"],
    ["access.log", requestLines(0, 3).replaceAll("\n", "\r"), {}, "end in CR alone"],
    ["access.log", requestLines(0, 1), { encoding: "shift_jis" }, 'The encoding "shift_jis"'],
    ["access.log", "#Date: 2024-03-05\n#Fields: time cs-uri\n10:00:00 /\n", {}, "from a #Date directive"],
  ])("refuses what Spark would misread: %s, case %#", async (name, content, options, reason) => {
    await expect(headsAsked({ [name]: content }, options)).rejects.toMatchObject({
      code: "UNSUPPORTED_ON_SPARK",
      message: expect.stringContaining(reason),
      hint: expect.any(String),
    });
  });

  test.each([
    ["NOT_AN_ACCESS_LOG", {}],
    ["UNKNOWN_OPTION", { logformt: "%h" }],
    ["INVALID_LOG_FORMAT", { logformat: "%Y" }],
    ["INVALID_TIMEZONE", { timezone: "Nowhere" }],
  ])("fails with %s as the local reader does", async (code, options) => {
    await expect(headsAsked({ notes: "Not a log.\n" }, options)).rejects.toMatchObject({ code });
  });
});
