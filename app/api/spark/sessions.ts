import type { ClusterRequest } from "@/engine/connect/cluster";
import { KEEP_MILLISECONDS, type RelayCall, type RelayLine } from "@/engine/connect/relay";
import { BlimpError, errorData } from "@/engine/core/plan/errors";
import type { SparkAddress } from "@/engine/hosts/node/spark/address";
import { SparkSession } from "@/engine/hosts/node/spark/session";
import { beforeStopping } from "../stopping";

/** A browser slows the timers of a hidden tab to one a minute. */
const ABANDONED_MILLISECONDS = 6 * KEEP_MILLISECONDS;
const MOST_SESSIONS = 64;

type Held = { readonly spark: SparkSession; readonly expiry: NodeJS.Timeout; openCalls: number };

const sessions = new Map<string, Held>();

beforeStopping(() => Promise.all([...sessions.keys()].map(close)));

export const sparkAddress = (): SparkAddress | null => JSON.parse(process.env.BLIMP_SPARK ?? "null");

export async function* answer({ session, request }: RelayCall, signal: AbortSignal): AsyncGenerator<RelayLine> {
  try {
    sessions.get(session)?.expiry.refresh();
    if (request.kind === "close") await close(session);
    else if (request.kind !== "keep") yield* ask(heldFor(session), request, signal);
    yield { kind: "end" };
  } catch (error) {
    yield { kind: "error", error: errorData(error) };
  }
}

async function* ask(held: Held, request: ClusterRequest, signal: AbortSignal): AsyncIterable<RelayLine> {
  held.openCalls++;
  try {
    yield* held.spark.ask(request, signal);
  } finally {
    held.openCalls--;
    held.expiry.refresh();
  }
}

function heldFor(name: string): Held {
  const known = sessions.get(name);
  if (known) return known;
  const address = sparkAddress();
  if (!address) {
    throw new BlimpError({
      code: "SPARK_NOT_ALLOWED",
      message: "The blimp command was not given a Spark cluster.",
      hint: "Start it with --spark sc://HOST:15002, and open the address that it prints.",
    });
  }
  if (sessions.size >= MOST_SESSIONS) {
    const message = `${MOST_SESSIONS} notebooks are already using Spark through this server.`;
    throw new BlimpError({ code: "SPARK_TOO_MANY_SESSIONS", message, hint: "Close some of them first." });
  }
  const held = {
    spark: new SparkSession(address),
    expiry: setTimeout(() => expire(name), ABANDONED_MILLISECONDS).unref(),
    openCalls: 0,
  };
  sessions.set(name, held);
  return held;
}

/** A tab whose call is still open is there, even if the browser has stopped its timers. */
function expire(name: string): void {
  if (sessions.get(name)?.openCalls === 0) void close(name);
}

/**
 * A session is forgotten only once its caches are freed, since they would give old rows to whoever came next. So if the
 * cluster is out of reach, as when a laptop has just woken, the next call or expiry frees them.
 */
async function close(name: string): Promise<void> {
  const held = sessions.get(name);
  if (!held) return;
  await held.spark.close();
  if (held.openCalls > 0 || held.spark.hasCachesToFree) {
    held.expiry.refresh();
    return;
  }
  clearTimeout(held.expiry);
  if (sessions.get(name) === held) sessions.delete(name);
}
