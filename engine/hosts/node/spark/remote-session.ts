import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import type { CallOptions } from "@connectrpc/connect";
import type { Message } from "../../../connect/protocol/messages";
import { refuseOldServer } from "../../../connect/version";
import type { SparkAddress } from "./address";
import { type Connection, connect, QUICK, type SparkClient } from "./client";
import { isBreak, isSessionLost, isTimeout, queryLost } from "./errors";
import { type Channel, Execution } from "./execution";
import { keepAliveInterval, TIMEOUT_SETTINGS } from "./keep-alive";
import { BRIEFLY, PATIENTLY, retrying } from "./retry";

/** With the wait that found the cluster silent, this makes a minute. */
const RECONNECT_MILLISECONDS = 10_000;

type Greeting = Readonly<{
  identity: Channel["identity"];
  version: string;
  /** It changes when Spark restarts, and Spark's caches end with it. */
  application?: string;
  keepAliveMs: number;
}>;

async function greet(client: SparkClient, address: SparkAddress, signal: AbortSignal): Promise<Greeting> {
  const options = { ...QUICK, signal };
  const asker = { sessionId: randomUUID(), userContext: { userId: address.userId ?? "" }, clientType: "blimp" };
  const { sparkVersion, serverSideSessionId } = await client.analyzePlan({ ...asker, sparkVersion: {} }, options);
  const version = sparkVersion?.version ?? "";
  refuseOldServer(address.name, version, Boolean(serverSideSessionId));
  // Spark refuses a request that bears this id, where it would otherwise make a lost session anew and empty.
  const identity = { ...asker, clientObservedServerSideSessionId: serverSideSessionId };
  const operation = { getOption: { keys: ["spark.app.id", ...TIMEOUT_SETTINGS] } };
  const { pairs = [] } = await client.config({ ...identity, operation }, options);
  // Spark counts idle time from a request's arrival, and the first ones are slow to answer.
  await client.analyzePlan({ ...identity, sparkVersion: {} }, options);
  const [application, ...timeouts] = pairs.map(({ value }) => value);
  return { identity, version, application, keepAliveMs: keepAliveInterval(timeouts) };
}

/** One session as the server knows it, kept alive for as long as it is open. Once lost, it is never used again. */
export class RemoteSession {
  private readonly ending = new AbortController();

  /** A server that has just started can take longer over its first session than a short timeout allows. */
  static async open(address: SparkAddress, signal: AbortSignal): Promise<RemoteSession> {
    const connection = connect(address);
    const call = () => retrying(() => greet(connection.client, address, signal), BRIEFLY, signal);
    try {
      const greeting = await call().catch((error) => (isSessionLost(error) ? call() : Promise.reject(error)));
      return new RemoteSession(address, connection, greeting);
    } catch (error) {
      connection.disconnect();
      throw error;
    }
  }

  private constructor(
    private readonly address: SparkAddress,
    private readonly connection: Connection,
    readonly greeting: Greeting,
  ) {
    // It ends by failing, when the session does.
    this.keepAlive().catch(() => {});
  }

  /** Whether Spark still has this very session. Asking counts as use. */
  async isAlive(options: CallOptions, pauses = BRIEFLY): Promise<boolean> {
    if (this.ending.signal.aborted) return false;
    const request = { ...this.greeting.identity, sparkVersion: {} };
    const ask = () => this.connection.client.analyzePlan(request, { ...QUICK, ...options });
    try {
      const { serverSideSessionId } = await retrying(ask, pauses, options.signal);
      // An old server in this one's place would ignore the id that was sent, and answer from a new session.
      if (serverSideSessionId === this.greeting.identity.clientObservedServerSideSessionId) return true;
    } catch (error) {
      if (!isSessionLost(error)) throw error;
    }
    this.abandon();
    return false;
  }

  analyze(request: Message<"AnalyzePlanRequest">, options: CallOptions) {
    const call = () => this.connection.client.analyzePlan({ ...this.greeting.identity, ...request }, options);
    return this.againIfCut(call, options.signal);
  }

  config(operation: Message<"ConfigRequest.Operation">, signal: AbortSignal) {
    const call = () => this.connection.client.config({ ...this.greeting.identity, operation }, { ...QUICK, signal });
    return this.againIfCut(call, signal);
  }

  execute(plan: Message<"Plan">, signal: AbortSignal): AsyncIterable<Message<"ExecutePlanResponse">> {
    const { identity, keepAliveMs } = this.greeting;
    const { client } = this.connection;
    const channel = { client, identity, keepAliveMs, ended: this.ending.signal, reconnect: this.reconnect };
    return new Execution(channel, plan).responses(signal);
  }

  /** Spark then interrupts whatever still runs in the session. */
  async release(): Promise<void> {
    if (this.ending.signal.aborted) return;
    await retrying(() => this.connection.client.releaseSession(this.greeting.identity, QUICK), BRIEFLY);
  }

  /** Stops speaking to Spark, which ends the session by itself once it has lain idle. */
  abandon(): void {
    this.ending.abort();
    this.connection.disconnect();
  }

  /** For a call that does no harm if it arrives twice. */
  private async againIfCut<T>(call: () => Promise<T>, signal?: AbortSignal): Promise<T> {
    try {
      return await call();
    } catch (error) {
      if (signal?.aborted || !isBreak(error) || isTimeout(error)) throw error;
    }
    await this.reconnect(signal);
    return call();
  }

  private reconnect = async (signal?: AbortSignal): Promise<void> => {
    const isAlive = await this.isAlive({ signal, timeoutMs: RECONNECT_MILLISECONDS }, PATIENTLY);
    if (!isAlive) throw queryLost(this.address, "it has restarted, or has closed the session");
  };

  /** Spark counts a session as idle even while its query runs. The timer does not keep the process alive. */
  private async keepAlive(): Promise<void> {
    const { signal } = this.ending;
    while (true) {
      await setTimeout(this.greeting.keepAliveMs, undefined, { signal, ref: false });
      await this.isAlive({ signal }).catch((error) => {
        // A proxy answers the connection's own pings, so only this ends the streams that wait on a silent cluster.
        if (isTimeout(error)) this.connection.disconnect();
      });
    }
  }
}
