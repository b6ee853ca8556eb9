/** What a kernel has beyond the language itself. The browser's own declarations would offer `document` and `fetch`. */
const KERNEL_GLOBALS = `
declare function setTimeout(callback: (...values: any[]) => void, milliseconds?: number): number;
declare function setInterval(callback: (...values: any[]) => void, milliseconds?: number): number;
declare function clearTimeout(timer: number | undefined): void;
declare function clearInterval(timer: number | undefined): void;
declare function structuredClone<T>(value: T): T;
declare function queueMicrotask(callback: () => void): void;
declare function atob(base64: string): string;
declare function btoa(text: string): string;
declare var performance: { now(): number };
declare var URL: any, URLSearchParams: any, TextEncoder: any, TextDecoder: any, crypto: any;
`;

/** The numbers are the compiler's own: ESNext for the target and for modules, and Node's way to resolve them. */
export const COMPILER_OPTIONS = {
  target: 99,
  module: 99,
  moduleResolution: 2,
  lib: ["lib.es2023.d.ts"],
  allowNonTsExtensions: true,
  skipLibCheck: true,
  // Paragraphs are scripts for exploring: an untyped parameter or an unchecked match is no fault in one.
  strict: false,
};

export const API_FOLDER = "file:///blimp/";

/** Every declaration file that a paragraph sees, given those of the API by path. */
export const librariesOf = (apiTypes: Readonly<Record<string, string>>) =>
  Object.entries({ ...apiTypes, "kernel.d.ts": KERNEL_GLOBALS }).map(([path, content]) => ({
    filePath: API_FOLDER + path,
    content,
  }));
