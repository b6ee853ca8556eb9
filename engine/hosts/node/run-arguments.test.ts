import { expect, test } from "vitest";
import { parseRunArguments } from "./run-arguments";

const parse = (line: string) => parseRunArguments(line.split(" "));

test.each([
  ["s.ts --help --html x -abc -- y", { args: ["--help", "--html", "x", "-abc", "--", "y"], report: undefined }],
  ["s.ts -- x", { script: "s.ts", args: ["--", "x"] }],
  ["-- --odd.ts -x", { script: "--odd.ts", args: ["-x"] }],
  ["--html=r.html --no-mask s.ts", { script: "s.ts", args: [], report: { path: "r.html", masked: false } }],
  ["--file a=b=c --file=d=e s.ts", { aliases: new Map(Object.entries({ a: "b=c", d: "e" })) }],
])("blimp run %s", (line, expected) => expect(parse(line)).toMatchObject(expected));

test("help needs no script", () => expect(["-h", "--file a=b --help"].map(parse)).toEqual(["help", "help"]));

test.each([
  ["--fast=1 s.ts", "no option --fast."],
  ["-html r.html s.ts", "no option -html."],
  ["--no-mask=false --html r.html s.ts", "no option --no-mask."],
  ["--html --no-mask s.ts", "--html needs the file"],
  ["--file", "NAME=PATH"],
  ["--html r.html", "Name a script"],
])("blimp run %s is refused", (line, message) => expect(() => parse(line)).toThrow(message));
