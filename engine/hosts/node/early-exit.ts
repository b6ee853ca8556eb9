// Exit code 0 says that everything ran. These are the ways in which `blimp run` can end before that without an error.

import type { Kernel } from "../../kernel/kernel";
import type { Terminal } from "./terminal";

/** What a shell reports for a program that a broken pipe has ended: 128 and the number of SIGPIPE. */
const BROKEN_PIPE = 141;

export function reportEarlyExits(kernel: Kernel, terminal: Terminal, cluster?: { close(): Promise<void> }): void {
  let isPipeBroken = false;
  terminal.onClosed = () => {
    if (isPipeBroken) return;
    isPipeBroken = true;
    terminal.error("blimp run: Stopped early, since nothing reads the output any more. Send it to a file to finish.\n");
    // An endless loop that prints would never reach an exit that was put off, so only a cluster's caches delay it.
    if (!cluster) process.exit();
    kernel.cancel();
    void cluster.close().finally(() => process.exit());
  };
  process.once("exit", (code) => {
    if (isPipeBroken) {
      process.exitCode = BROKEN_PIPE;
    } else if (code === 0 && kernel.hasWorkLeft()) {
      // A write needs no `await`, so a script can reach `process.exit(0)` before its files are written.
      terminal.error("blimp run: The script exited before its writes and prints had ended. Await the last of them.\n");
      process.exitCode = 1;
    }
  });
}
