import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { runTool } from "./paths";

const READER = "engine/local/formats/reader";
const OUTPUT = `${READER}/generated/scanner-wasm.ts`;
const BINARY = `${READER}/generated/scanner.wasm`;
const FLAGS = ["-O3", "--enable", "simd", "--runtime", "minimal", "--noAssert", "--use", "abort="];

/** Compiles the log scanner into a module that holds its WebAssembly as text, so that every bundler can carry it. */
export async function writeScanner(): Promise<void> {
  const sources = [
    "bin/build/scanner.ts",
    `${READER}/opcodes.ts`,
    ...readdirSync(`${READER}/assembly`).map((name) => `${READER}/assembly/${name}`),
  ];
  const hash = createHash("sha256");
  for (const source of sources) hash.update(readFileSync(source));
  const header = `// Made by bin/build/scanner.ts from sources with the hash ${hash.digest("hex")}.\n`;
  if (existsSync(OUTPUT) && readFileSync(OUTPUT, "utf8").startsWith(header)) return;

  mkdirSync(`${READER}/generated`, { recursive: true });
  if (!runTool("assemblyscript/bin/asc.js", [`${READER}/assembly/index.ts`, "--outFile", BINARY, ...FLAGS])) {
    throw new Error("The log scanner did not compile.");
  }
  writeFileSync(OUTPUT, `${header}export const SCANNER_WASM: string = "${await inlined(readFileSync(BINARY))}";\n`);
}

/** In instructions. The compiler has no flag for this, and the calls cost a sixth of the scanner's time. */
const INLINE_SIZE = 130;

async function inlined(binary: Uint8Array): Promise<string> {
  const { default: binaryen } = await import("assemblyscript/binaryen");
  const { SIMD128, BulkMemory, BulkMemoryOpt, SignExt, NontrappingFPToInt, MutableGlobals } = binaryen.Features;
  const module = binaryen.readBinary(binary);
  module.setFeatures(SIMD128 | BulkMemory | BulkMemoryOpt | SignExt | NontrappingFPToInt | MutableGlobals);
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(0);
  binaryen.setAlwaysInlineMaxSize(INLINE_SIZE);
  binaryen.setFlexibleInlineMaxSize(INLINE_SIZE);
  binaryen.setAllowInliningFunctionsWithLoops(true);
  module.optimize();
  return Buffer.from(module.emitBinary()).toString("base64");
}
