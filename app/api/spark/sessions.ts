import { KEEP_MILLISECONDS, type RelayCall, type RelayLine } from "@/engine/connect/relay";
import { BlimpError, errorData } from "@/engine/core/plan/errors";
import type { SparkAddress } from "@/engine/hosts/node/spark/address";
import { SparkSession } from "@/engine/hosts/node/spark/session";
import { beforeStopping } from "../stopping";

/** A browser slows the timers of a hidden tab to one a minute. */
const ABANDONED_MILLISECONDS = 6 * KEEP_MILLISECONDS;
const MOST_SESSIONS = 64;

const sessions = new Map<string, Readonly<{ spark: SparkSession; expiry: NodeJS.Timeout }>>();

beforeStopping(() => Promise.all([...sessions.keys()].map(close)));

export const sparkAddress = (): SparkAddress | null => JSON.parse(process.env.BLIMP_SPARK ?? "null");

export async function* answer({ session, request }: RelayCall, signal: AbortSignal): AsyncGenerator<RelayLine> {
  try {
    sessions.get(session)?.expiry.refresh();
    if (request.kind === "close") await close(session);
    else if (request.kind !== "keep") yield* sparkOf(session).ask(request, signal);
    yield { kind: "end" };
  } catch (error) {
    yield { kind: "error", error: errorData(error) };
  }
}

function sparkOf(name: string): SparkSession {
  const known = sessions.get(name);
  if (known) return known.spark;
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
  const spark = new SparkSession(address);
  sessions.set(name, { spark, expiry: setTimeout(() => void close(name), ABANDONED_MILLISECONDS).unref() });
  return spark;
}

async function close(name: string): Promise<void> {
  const open = sessions.get(name);
  sessions.delete(name);
  clearTimeout(open?.expiry);
  await open?.spark.close();
}
