import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { type Program, parse } from "acorn";
import { type Options, transform } from "sucrase";
import { BlimpError, type Position, unsupported } from "../../core/plan/errors";
import { habitAt } from "../habits/foreign-syntax";
import { offsetAt, positionAt, rangeAt } from "./text";

/** A paragraph without its types. */
export type Stripped = Readonly<{
  code: string;
  program: Program;
  /** Where an offset of `code` is in the paragraph. */
  positionOf(offset: number): Position;
}>;

const OPTIONS: Options = { transforms: ["typescript"], disableESTransforms: true, keepUnusedImports: true };

export function stripTypes(text: string): Stripped {
  const source = text.replace(/^#!/, "//");
  const code = attempt(
    source,
    () => withoutTypes(source),
    (offset) => positionAt(source, offset),
  );
  const positionOf = (offset: number) => originalPosition(source, positionAt(code, offset));
  const program = attempt(source, () => parse(code, { ecmaVersion: "latest", sourceType: "module" }), positionOf);
  refuseNamespaces(source, code);
  return { code, program, positionOf };
}

/** Sucrase blames the `=>` of a function for any fault in its body, which is found by parsing on from there. */
function withoutTypes(source: string): string {
  try {
    return transform(source, OPTIONS).code;
  } catch (error) {
    const { pos = 0 } = error as { pos?: number };
    const body = pos + "=>".length;
    if (source.startsWith("=>", pos)) withoutTypes(source.slice(0, body).replace(/./g, " ") + source.slice(body));
    throw error;
  }
}

function attempt<T>(source: string, step: () => T, positionOf: (offset: number) => Position): T {
  try {
    return step();
  } catch (error) {
    const { message, pos = 0 } = error as SyntaxError & { pos?: number };
    const position = positionOf(pos);
    const habit = habitAt(source, offsetAt(source, position));
    throw new BlimpError({
      code: "SyntaxError",
      message: habit?.message ?? `${message.replace(/ \(\d+:\d+\)$/, "").replace(/\.$/, "")}.`,
      hint: habit?.hint,
      position: habit ? rangeAt(source, habit.start, habit.end) : position,
    });
  }
}

/** Stripping keeps lines but moves columns. The map is made only when an error needs it. */
function originalPosition(source: string, { line, column }: Position): Position {
  const { sourceMap } = transform(source, {
    ...OPTIONS,
    filePath: "p.ts",
    sourceMapOptions: { compiledFilename: "p.js" },
  });
  const found = originalPositionFor(new TraceMap(JSON.stringify(sourceMap)), { line, column: column - 1 });
  return { line, column: found.line === line ? found.column + 1 : column };
}

/** Sucrase drops a namespace, and the code in it, without a word. */
function refuseNamespaces(source: string, code: string): void {
  const lines = code.split("\n");
  const line = source.split("\n").findIndex((text, i) => /^\s*(export )?namespace \w/.test(text) && !lines[i]?.trim());
  if (line < 0) return;
  const error = unsupported("TypeScript namespaces", "Use an object, or declare the names at the top level.");
  error.position = { line: line + 1, column: 1 };
  throw error;
}
