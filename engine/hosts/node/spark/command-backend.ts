import type { Cluster } from "../../../connect/cluster";
import { SparkBackend } from "../../../connect/spark-backend";
import { cancelled } from "../../../core/plan/errors";
import type { Backend } from "../../../core/ports/backend";
import type { SparkAddress } from "./address";
import { SparkSession } from "./session";

const ENDINGS = ["SIGINT", "SIGTERM"] as const;

/** The backend of `blimp run --spark`. */
export function commandBackend(
  address: SparkAddress,
  aliases: ReadonlyMap<string, string>,
): { backend: Backend; close(): Promise<void> } {
  const session = new SparkSession(address);
  let isOver = false;
  function close(): Promise<void> {
    isOver = true;
    return session.close();
  }
  let asking = 0;
  const interrupt = (name: NodeJS.Signals) => void close().then(() => process.kill(process.pid, name));
  const cluster: Cluster = {
    // Only while Spark is at work does Ctrl+C wait to clear up: a listener would keep it from ending an endless loop.
    async *ask(request, signal) {
      // A late query would open another session, which nobody would close.
      if (isOver) throw cancelled();
      if (asking++ === 0) for (const name of ENDINGS) process.once(name, interrupt);
      try {
        yield* session.ask(request, signal);
      } finally {
        if (--asking === 0) for (const name of ENDINGS) process.off(name, interrupt);
      }
    },
  };
  return { backend: new SparkBackend(cluster, aliases), close };
}
