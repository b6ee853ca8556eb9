import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { type Program, parse } from "acorn";
import { type Options, transform } from "sucrase";
import { BlimpError, type Position, unsupported } from "../../core/plan/errors";
import { positionAt } from "./text";

/** A paragraph without its types. */
export type Stripped = Readonly<{
  code: string;
  program: Program;
  /** Where an offset of `code` is in the paragraph. */
  positionOf(offset: number): Position;
}>;

const OPTIONS: Options = { transforms: ["typescript"], disableESTransforms: true, keepUnusedImports: true };

const FOREIGN: readonly (readonly [RegExp, string])[] = [
  [/^\s*(val \w|case class |import org\.)/m, "This looks like Scala. Paragraphs are TypeScript: write const for val."],
  [
    /^\s*(def \w+\(|from [\w.]+ import |# )|\blambda \w*(, *\w+)*:/m,
    "This looks like Python. Paragraphs are TypeScript: write (x) => ... for a lambda, and // before a comment.",
  ],
  [/^\s*(select|with|create|show|describe)\s/i, "For SQL, make %sql the paragraph's first line."],
];

export function stripTypes(text: string): Stripped {
  const source = text.replace(/^#!/, "//");
  const code = attempt(
    source,
    () => transform(source, OPTIONS).code,
    (offset) => positionAt(source, offset),
  );
  const positionOf = (offset: number) => originalPosition(source, positionAt(code, offset));
  const program = attempt(source, () => parse(code, { ecmaVersion: "latest", sourceType: "module" }), positionOf);
  refuseNamespaces(source, code);
  return { code, program, positionOf };
}

function attempt<T>(source: string, step: () => T, positionOf: (offset: number) => Position): T {
  try {
    return step();
  } catch (error) {
    const { message, pos = 0 } = error as SyntaxError & { pos?: number };
    throw new BlimpError({
      code: "SyntaxError",
      message: `${message.replace(/ \(\d+:\d+\)$/, "").replace(/\.$/, "")}.`,
      hint: FOREIGN.find(([pattern]) => pattern.test(source))?.[1],
      position: positionOf(pos),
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
