import { ZSTD_EXPORTS, ZSTD_WASM } from "../generated/zstd-wasm";
import { type BlockCodec, tooLong } from "./codec";

type Call = (...args: number[]) => number;
type Library = Readonly<Record<keyof typeof ZSTD_EXPORTS, Call> & { memory: WebAssembly.Memory }>;

const LEVEL = 3;
const PAGE_BYTES = 1 << 16;
/** Four bytes can stand for a block of 128 KB. */
const MOST_GROWTH = 1 << 15;
/** `ZSTD_error_dstSize_tooSmall`, as it is returned. */
const OUTPUT_TOO_SMALL = -70;

let loading: Promise<BlockCodec> | undefined;

export function loadZstd(): Promise<BlockCodec> {
  loading ??= instantiate().then(codecOf);
  return loading;
}

/** The package's own loader can only fetch a URL or read a file, and keeps no bound on what it allocates. */
async function instantiate(): Promise<Library> {
  const abort = () => {
    throw new Error("zstd gave up");
  };
  const growTo = (bytes: number) => {
    memory.grow(Math.ceil(((bytes >>> 0) - memory.buffer.byteLength) / PAGE_BYTES));
    return 1;
  };
  const binary = Uint8Array.from(atob(ZSTD_WASM), (char) => char.charCodeAt(0));
  const imports = { a: { a: abort, b: abort, c: abort, d: abort, e: growTo } };
  const { exports } = (await WebAssembly.instantiate(binary, imports)).instance;
  const memory = Object.values(exports).find((item) => item instanceof WebAssembly.Memory) as WebAssembly.Memory;
  const calls = Object.fromEntries(Object.entries(ZSTD_EXPORTS).map(([name, short]) => [name, exports[short]]));
  const library = { ...calls, memory } as Library;
  library.__wasm_call_ctors();
  return library;
}

function codecOf(zstd: Library): BlockCodec {
  /** Gives the output, or the library's negative error code. */
  function transform(bytes: Uint8Array, room: number, call: Call): Uint8Array<ArrayBuffer> | number {
    const input = zstd.malloc(bytes.length + room + 1);
    if (input === 0) throw tooLong();
    try {
      const output = input + bytes.length;
      new Uint8Array(zstd.memory.buffer).set(bytes, input);
      const length = call(output, room, input, bytes.length, LEVEL);
      return length < 0 ? length : new Uint8Array(zstd.memory.buffer, output, length).slice();
    } finally {
      zstd.free(input);
    }
  }
  return {
    compress(bytes) {
      const result = transform(bytes, zstd.ZSTD_compressBound(bytes.length), zstd.ZSTD_compress);
      if (typeof result === "number") throw new Error(`zstd failed with code ${result}.`);
      return result;
    },
    decompress(bytes, most) {
      // A frame need not state its length, and a damaged one may lie: so the room grows as it proves too small.
      const limit = Math.min(most, bytes.length * MOST_GROWTH);
      for (let room = Math.min(limit, bytes.length * 16 + (1 << 20)); ; room = Math.min(limit, room * 4)) {
        const result = transform(bytes, room, zstd.ZSTD_decompress);
        if (typeof result !== "number") return result;
        if (result !== OUTPUT_TOO_SMALL) throw new Error("a zstd block cannot be decompressed");
        if (room === limit) throw tooLong();
      }
    },
  };
}
