import { copyFile, mkdir, readdir, rm } from "node:fs/promises";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { RUNTIME } from "./paths";

const EDITOR_WORKERS = "components/editor/workers";

const common: BuildOptions = { bundle: true, target: "es2023", logLevel: "warning", entryNames: "[name]" };

/** Code that is seldom needed, such as a rare codec, lands in a chunk of its own. */
const split: BuildOptions = { ...common, format: "esm", splitting: true, chunkNames: "[name]-[hash]" };

export const COMMAND_BUNDLE: BuildOptions = {
  ...split,
  platform: "node",
  entryPoints: ["bin/cli/main.ts", "engine/hosts/node/reader-worker.ts", "engine/hosts/node/janitor-process.ts"],
  outdir: "dist/cli",
  // Bundled CommonJS packages still require Node's own modules.
  banner: {
    js: 'import { createRequire as requireAt } from "node:module"; const require = requireAt(import.meta.url);',
  },
};

function buildEngineWorkers() {
  const entryPoints = ["engine/hosts/browser/engine-worker.ts", "engine/hosts/browser/reader-worker.ts"];
  return build({ ...split, entryPoints, outdir: RUNTIME, minify: true });
}

/** One classic script: the sandbox can load nothing by URL, and module workers do not start there. */
function buildKernel() {
  const entryPoints = ["engine/hosts/browser/kernel-worker.ts"];
  // Users see class names in errors and in `console.log`, so names are not shortened.
  return build({ ...common, format: "iife", entryPoints, outdir: RUNTIME, minifySyntax: true, minifyWhitespace: true });
}

async function buildEditorWorkers() {
  const names = await readdir(EDITOR_WORKERS);
  const entryPoints = names.filter((name) => /^[\w-]+\.ts$/.test(name)).map((name) => `${EDITOR_WORKERS}/${name}`);
  return build({ ...common, format: "iife", entryPoints, outdir: RUNTIME, minify: true });
}

/** A report runs no query. The SQL functions would swell it, and the addresses in their examples look like leaks. */
const withoutFunctions: Plugin = {
  name: "without-functions",
  setup: ({ onLoad }) =>
    onLoad({ filter: /functions[\\/]registry\.ts$/ }, () => ({
      contents: "export const findFunction = () => {}, FUNCTION_GROUPS = [];",
    })),
};

/** The viewer inside an HTML report. The page and `blimp run --html` each need a copy. */
async function buildReport() {
  const entryPoints = { report: "components/share/report/main.tsx" };
  const define = { "process.env.NODE_ENV": '"production"' };
  await build({
    ...common,
    format: "iife",
    entryPoints,
    outdir: RUNTIME,
    minify: true,
    jsx: "automatic",
    define,
    loader: { ".woff2": "dataurl" },
    plugins: [withoutFunctions],
  });
  await mkdir("dist/cli", { recursive: true });
  await Promise.all(["report.js", "report.css"].map((name) => copyFile(`${RUNTIME}/${name}`, `dist/cli/${name}`)));
}

/** Workers are bundled here and not by Next, whose workers load their chunks by URL and escape the page's policy. */
export async function buildBundles(): Promise<void> {
  await Promise.all(["dist/cli", RUNTIME].map((path) => rm(path, { recursive: true, force: true })));
  await Promise.all([build(COMMAND_BUNDLE), buildEngineWorkers(), buildKernel(), buildEditorWorkers(), buildReport()]);
}
