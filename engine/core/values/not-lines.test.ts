import { expect, test } from "vitest";
import { notLines } from "./not-lines";

test.each([
  ["\uFFFDPNG", "picture"],
  ["GIF89a", "picture"],
  ["RIFF", "picture"],
  ["RIFF: \0\0WEBPVP8 ", "picture"],
  [`\uFFFD\uFFFD\uFFFD\uFFFD\0\x10JFIF\0${"A long comment. ".repeat(20)}`, "picture"],
  ['<svg xmlns="http://www.w3.org/2000/svg">', "picture"],
  ['<?xml version="1.0"?><svg>', "picture"],
  ["%PDF-1.7", "PDF"],
  ['<?xml version="1.0"?>', "markup"],
  ["<!DOCTYPE html>", "markup"],
  ["7z\uFFFD\uFFFD'\x1c\0\x04", "binary"],
  ["<134>Jun  1 12:00:00 web1 app: /a 200", undefined],
  ["\x1b[32mGET\x1b[0m /a \x1b[32m200\x1b[0m", undefined],
  ["a\t\t\t200", undefined],
  ["RIFFRAFF 192.0.2.1 /a 200", undefined],
])("a file that begins %j is %s", (line, kind) => expect(notLines(line)).toBe(kind));
