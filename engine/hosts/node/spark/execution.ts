import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import type { Message } from "../../../connect/protocol/messages";
import { QUICK, type SparkClient } from "./client";
import { isBreak, isDisplaced, isUnknownOperation } from "./errors";
import { PATIENTLY, retrying } from "./retry";

type Response = Message<"ExecutePlanResponse">;

/** What an execution needs of its session. */
export type Channel = Readonly<{
  client: SparkClient;
  identity: Pick<Message<"ExecutePlanRequest">, "sessionId" | "userContext" | "clientObservedServerSideSessionId">;
  /** How often Spark must hear of something that it is not to discard. */
  keepAliveMs: number;
  /** Aborted once the session is over. */
  ended: AbortSignal;
  /** Waits until Spark answers again, and fails if it does not or has lost the session. */
  reconnect(signal: AbortSignal): Promise<void>;
}>;

/** Spark reports progress several times a second, so this many streams in a row with nothing in them cannot work. */
const MOST_EMPTY_STREAMS = 20;
const EMPTY_STREAM_PAUSE_MILLISECONDS = 50;

/** How long a request that was sent may take to be known to Spark. */
const ARRIVAL_MILLISECONDS = 2000;

/** SQL that goes as text is a relation, even if it writes. */
export const mayBeCommand = ({ command, root }: Message<"Plan">) =>
  Boolean(command ?? root?.sql ?? root?.withRelations?.root?.sql);

/**
 * One run of a plan, whose responses may take many streams: Spark ends each after a time or a size, and a proxy may cut
 * one anywhere. Spark keeps the responses until they are released, and each stream starts after the last one received.
 */
export class Execution {
  private readonly operation;
  private lastResponseId?: string;
  private isComplete = false;
  private wasSentAgain = false;
  private isReleasing = false;

  constructor(
    private readonly channel: Channel,
    private readonly plan: Message<"Plan">,
  ) {
    this.operation = { ...channel.identity, operationId: randomUUID() };
  }

  /** Aborting interrupts the work even while nobody is reading. So does leaving the loop early. */
  async *responses(signal: AbortSignal): AsyncIterable<Response> {
    let reminding: NodeJS.Timeout | undefined;
    const finish = () => {
      clearInterval(reminding);
      void this.releaseAll();
    };
    signal.throwIfAborted();
    signal.addEventListener("abort", finish);
    try {
      for await (const response of this.received(signal)) {
        signal.throwIfAborted();
        reminding = setInterval(() => void this.remind(signal), this.channel.keepAliveMs).unref();
        yield response;
        clearInterval(reminding);
        if (response.arrowBatch) void this.releaseConsumed();
      }
    } finally {
      signal.removeEventListener("abort", finish);
      if (!signal.aborted) finish();
    }
  }

  private async *received(signal: AbortSignal): AsyncIterable<Response> {
    let opening: "start" | "reattach" = "start";
    let emptyStreams = 0;
    while (true) {
      const before = this.lastResponseId;
      let fault: unknown;
      try {
        for await (const response of this.stream(opening, signal)) {
          this.lastResponseId = response.responseId;
          this.isComplete ||= response.resultComplete !== undefined;
          yield response;
        }
      } catch (error) {
        fault = error;
      }
      if (this.isComplete) return;
      signal.throwIfAborted();
      // Spark runs an operation id only once, so a plan cannot run twice even if its first request is still on the way.
      const neverArrived = this.lastResponseId === undefined && isUnknownOperation(fault);
      if (fault && !neverArrived && !isBreak(fault) && !isDisplaced(fault)) throw fault;
      emptyStreams = this.lastResponseId === before ? emptyStreams + 1 : 0;
      if (fault && emptyStreams >= MOST_EMPTY_STREAMS) throw fault;
      if (emptyStreams > 0) await setTimeout(EMPTY_STREAM_PAUSE_MILLISECONDS, undefined, { signal });
      if (isBreak(fault)) await this.channel.reconnect(signal);
      this.wasSentAgain ||= neverArrived;
      opening = neverArrived ? "start" : "reattach";
    }
  }

  private async *stream(opening: "start" | "reattach", signal: AbortSignal): AsyncIterable<Response> {
    const { operation, plan, lastResponseId } = this;
    const { client } = this.channel;
    const left = new AbortController();
    const options = { signal: AbortSignal.any([signal, left.signal]) };
    const requestOptions = [{ reattachOptions: { reattachable: true } }];
    try {
      yield* opening === "start"
        ? client.executePlan({ ...operation, plan, requestOptions }, options)
        : client.reattachExecute({ ...operation, lastResponseId }, options);
    } finally {
      left.abort();
    }
  }

  /** While the reader pauses, Spark ends the stream, and later it discards a result that nobody asks for. */
  private async remind(signal: AbortSignal): Promise<void> {
    if (this.channel.ended.aborted) return;
    try {
      for await (const _ of this.stream("reattach", signal)) return;
    } catch {
      // The reader meets the same fault when it goes on.
    }
  }

  /** One release is on its way at a time, since the next covers all that came before it. */
  private async releaseConsumed(): Promise<void> {
    if (this.isReleasing) return;
    this.isReleasing = true;
    await this.release({ releaseUntil: { responseId: this.lastResponseId } }, []);
    this.isReleasing = false;
  }

  /** This also interrupts a job that is still running. */
  private async releaseAll(): Promise<void> {
    // Spark 4.0 forgets an id that is released, and would then run a first request that came late. It remembers an id
    // that was left to expire.
    if (this.isComplete && this.wasSentAgain && mayBeCommand(this.plan)) return;
    const answer = await this.release({ releaseAll: {} }, PATIENTLY);
    const mayHaveOvertakenPlan = answer && !answer.operationId && this.lastResponseId === undefined;
    if (!mayHaveOvertakenPlan) return;
    await setTimeout(ARRIVAL_MILLISECONDS, undefined, { ref: false });
    await this.release({ releaseAll: {} }, PATIENTLY);
  }

  /** A release that fails is left to Spark, which discards an abandoned execution by itself. */
  private release(what: Message<"ReleaseExecuteRequest">, pauses: readonly number[]) {
    const { client, ended } = this.channel;
    if (ended.aborted) return undefined;
    const call = () => client.releaseExecute({ ...this.operation, ...what }, QUICK);
    return retrying(call, pauses, ended).catch(() => undefined);
  }
}
