// The process that `janitor.ts` starts. Its input ends when its parent does, and it then clears up what was left open.

import { rmSync } from "node:fs";
import { dirname } from "node:path";
import { createInterface } from "node:readline";
import type { Leftover } from "./janitor";
import { isThere, makeMoves, movesOf, type Swap } from "./swap";
import { remainsOf, removeIfEmpty, unlock } from "./swap-lock";

// A service manager signals all of a job's processes at once, and this one has to outlive its parent.
process.on("SIGTERM", () => {});

const open = new Set<string>();
for await (const line of createInterface({ input: process.stdin })) {
  const leftover = line.slice(line.indexOf(" ") + 1);
  if (line.startsWith("add ")) open.add(leftover);
  else open.delete(leftover);
}

// A swap is added after its draft, and is the more urgent.
for (const text of [...open].reverse()) {
  try {
    const leftover: Leftover = JSON.parse(text);
    rmSync(typeof leftover === "string" ? leftover : finish(leftover), { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // Nobody is there to be told. The next reader of the folder tries again, and says what is wrong.
  }
}

/** Gives what is then left to delete. */
function finish(swap: Swap): string {
  if (isThere(swap.workspace)) {
    makeMoves(movesOf(swap));
    unlock(swap);
  }
  removeIfEmpty(dirname(swap.workspace));
  return remainsOf(swap);
}
