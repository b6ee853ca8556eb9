import { mkdir, readFile, rm, writeFile } from "node:fs/promises";
import { posix } from "node:path";
import { RUNTIME, runTool } from "./paths";

const FOLDER = ".cache/api-types";

/** Declares the globals of a paragraph. */
const ENTRY = "kernel/globals";

async function emitDeclarations(): Promise<void> {
  await rm(FOLDER, { recursive: true, force: true });
  await mkdir(FOLDER, { recursive: true });
  const compilerOptions = {
    noEmit: false,
    noCheck: true,
    declaration: true,
    emitDeclarationOnly: true,
    stripInternal: true,
    rootDir: "../../engine",
    outDir: ".",
  };
  const config = { extends: "../../tsconfig.json", compilerOptions, include: [], files: [`../../engine/${ENTRY}.ts`] };
  await writeFile(`${FOLDER}/tsconfig.json`, JSON.stringify(config));
  if (!runTool("typescript/bin/tsc", ["-p", FOLDER])) throw new Error("The API's declarations could not be emitted");
}

/** Adds a module's declarations, and those of the modules that they mention. */
async function gather(module: string, files: Record<string, string>): Promise<void> {
  const read = (path: string) => readFile(`${FOLDER}/${path}`, "utf8").then((text) => ({ path, text }));
  const { path, text } = await read(`${module}.d.ts`).catch(() => read(`${module}/index.d.ts`));
  if (path in files) return;
  files[path] = text;
  for (const [, target] of text.matchAll(/(?:from |import\()"(\.[^"]*)"/g)) {
    await gather(posix.join(posix.dirname(path), target), files);
  }
}

/** Makes a global of each member of `Globals`, with its comment. The project itself must not have them as globals. */
function globalsOf(declarations: string): string {
  const members = declarations.slice(declarations.indexOf("interface Globals {")).split("\n").slice(1, -2);
  return `import type * as api from "./${ENTRY}";

declare global {
${members.map((line) => line.replace(/^(\s*)(\w+): .*;$/, '$1const $2: api.Globals["$2"];')).join("\n")}
    type DataFrame = api.DataFrame;
    type Column = api.Column;
    type Row = api.Row;
    type RDD<T> = api.RDD<T>;
    type DStream<T> = api.DStream<T>;
    type StreamingContext = api.StreamingContext;
}
`;
}

/** Writes the declarations that the editor loads, so that its hints come from the API's own source. */
export async function writeApiTypes(): Promise<void> {
  await emitDeclarations();
  const files: Record<string, string> = {};
  await gather(ENTRY, files);
  files["globals.d.ts"] = globalsOf(files[`${ENTRY}.d.ts`]);
  await writeFile(`${RUNTIME}/api-types.json`, JSON.stringify(files));
}
