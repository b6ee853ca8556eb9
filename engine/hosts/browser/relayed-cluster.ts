import type { Cluster, ClusterReply, ClusterRequest } from "../../connect/cluster";
import { decodeLine, encode, RELAY_PATH, type RelayCall } from "../../connect/relay";
import { BlimpError, cancelled } from "../../core/plan/errors";

/** How one open notebook reaches Spark. `token` is that of the running `blimp` command; the kernel never sees it. */
export type ClusterLink = Readonly<{ session: string; token: string | null }>;

const relayFailed = (message: string) =>
  new BlimpError({
    code: "SPARK_RELAY_FAILED",
    message,
    hint: "Start blimp with --spark sc://HOST:15002, and open the address that it prints. Or choose “This browser”.",
  });

const tooLarge = () =>
  new BlimpError({
    code: "SPARK_ERROR",
    message: "This query is larger than Spark accepts.",
    hint: "Send less local data along: put it in a file that the cluster can read.",
  });

export function callRelay({ session, token }: ClusterLink, request: RelayCall["request"], signal?: AbortSignal) {
  return fetch(RELAY_PATH, {
    method: "POST",
    headers: { Authorization: `Bearer ${token}` },
    body: encode({ session, request }),
    keepalive: request.kind === "close",
    signal,
  });
}

/** A Spark session that the server holds. */
export class RelayedCluster implements Cluster {
  /** The notebook has already forgotten these caches, so a release that failed goes again before the next request. */
  private readonly unreleased = new Set<string>();

  constructor(private readonly link: ClusterLink) {}

  async *ask(request: ClusterRequest, signal?: AbortSignal): AsyncIterable<ClusterReply> {
    if (request.kind === "release") this.unreleased.add(request.key);
    for (const key of this.unreleased) {
      yield* this.send({ kind: "release", key }, signal);
      this.unreleased.delete(key);
    }
    if (request.kind !== "release") yield* this.send(request, signal);
  }

  private async *send(request: ClusterRequest, signal?: AbortSignal): AsyncIterable<ClusterReply> {
    try {
      const response = await callRelay(this.link, request, signal);
      if (response.status === 403) throw relayFailed("This tab does not have the token of the running blimp command.");
      if (response.status === 413) throw tooLarge();
      if (!response.ok || !response.body) throw relayFailed(`The blimp command refused (status ${response.status}).`);
      for await (const line of linesOf(response.body)) {
        const reply = decodeLine(line);
        if (reply.kind === "end") return;
        if (reply.kind === "error") throw new BlimpError(reply.error);
        yield reply;
      }
    } catch (error) {
      if (signal?.aborted) throw cancelled();
      // This is how `fetch` reports a connection that failed or broke.
      if (!(error instanceof TypeError)) throw error;
    }
    throw relayFailed("The blimp command, through which this browser reaches Spark, does not answer.");
  }
}

/** Leaving the loop early ends the request, and with it the query. */
async function* linesOf(body: ReadableStream<Uint8Array>): AsyncIterable<string> {
  const reader = body.getReader();
  const decoder = new TextDecoder();
  let open = "";
  try {
    for (let step = await reader.read(); !step.done; step = await reader.read()) {
      const pieces = decoder.decode(step.value, { stream: true }).split("\n");
      pieces[0] = open + pieces[0];
      open = pieces.pop() ?? "";
      yield* pieces;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}
