import { spawn } from "node:child_process";
import type { Socket } from "node:net";
import { tmpdir } from "node:os";
import { fileURLToPath } from "node:url";
import type { Swap } from "./swap";

/** The path of a draft to delete, or a swap to finish. */
export type Leftover = string | Swap;

let janitor: Socket | undefined;

/**
 * Has another process clear up if this one ends first, and gives the way to call that off. A handler of signals here
 * would not do: it cannot hear SIGKILL, and it waits for the thread, which a runaway regular expression never gives up.
 */
export function clearIfAbandoned(leftover: Leftover): () => void {
  const tell = (change: "add" | "delete") => {
    janitor ??= start();
    janitor.write(`${change} ${JSON.stringify(leftover)}\n`);
  };
  tell("add");
  return () => tell("delete");
}

function start(): Socket {
  const child = spawn(process.execPath, [fileURLToPath(new URL("./janitor-process.js", import.meta.url))], {
    cwd: tmpdir(),
    env: { ...process.env, NODE_OPTIONS: "" },
    stdio: ["pipe", "ignore", "ignore"],
    // Ctrl+C goes to a whole process group.
    detached: true,
    windowsHide: true,
  });
  // Without it, a draft is left behind and the next reader finishes a swap, which is no reason to fail a write.
  child.on("error", () => {}).unref();
  return (child.stdin as Socket).on("error", () => {}).unref();
}
