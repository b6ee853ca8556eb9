import { mkdirSync, readFileSync, writeFileSync } from "node:fs";

const PACKAGE = "node_modules/@bokuweb/zstd-wasm/dist/web";
const FOLDER = "engine/local/formats/compression/generated";
const NEEDED = ["__wasm_call_ctors", "malloc", "free", "ZSTD_compressBound", "ZSTD_compress", "ZSTD_decompress"];

/** Puts zstd's WebAssembly in a module, as text, with the short names that its compiler gave the functions. */
export function writeZstd(): void {
  const glue = readFileSync(`${PACKAGE}/zstd.js`, "utf8");
  const names = NEEDED.map((name) => {
    const short = new RegExp(`var _${name} = .*wasmExports\\['(\\w+)'\\]`).exec(glue)?.[1];
    if (!short) throw new Error(`zstd's WebAssembly has no ${name}.`);
    return [name, short];
  });
  const lines = [
    "// Made by bin/build/zstd.ts.",
    `export const ZSTD_EXPORTS = ${JSON.stringify(Object.fromEntries(names))};`,
    `export const ZSTD_WASM: string = "${readFileSync(`${PACKAGE}/zstd.wasm`, "base64")}";`,
  ];
  mkdirSync(FOLDER, { recursive: true });
  writeFileSync(`${FOLDER}/zstd-wasm.ts`, `${lines.join("\n")}\n`);
}
