// Windows' paths. Everywhere else a backslash is part of a name, or in a glob an escape.

import type { FileSystem } from "../../../core/ports/host";

/** The prefix that lifts Windows' limit on a path's length. Node adds it again, and its `?` would pass for a glob. */
const LONG_PREFIX = /^\/\/\?\/(UNC\/)?/i;
const ROOT = /^(?:(?:file:\/\/\/)?[a-z]:|\/\/[^/]+\/[^/]+)(?=\/)/i;

/** A path with `/` between its names, which is how the engine takes it apart. */
export function withSlashes({ isWindows }: Pick<FileSystem, "isWindows">, path: string): string {
  if (!isWindows) return path;
  return path.replaceAll("\\", "/").replace(LONG_PREFIX, (_, share) => (share ? "//" : ""));
}

/** The drive or share that a path begins with, as `C:/` or `//server/share/`. Nothing above it can be listed. */
export function windowsRoot({ isWindows }: Pick<FileSystem, "isWindows">, path: string): string | undefined {
  const root = isWindows ? ROOT.exec(path)?.[0] : undefined;
  return root && `${root}/`;
}

/** In code, `"C:\logs\new"` is `C:logs`, a line break and `ew`. */
export const hasLostBackslashes = ({ isWindows }: Pick<FileSystem, "isWindows">, path: string) =>
  Boolean(isWindows) && /^[a-z]:[^/]|\p{Cc}/iu.test(path);
