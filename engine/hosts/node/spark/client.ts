import { type CallOptions, createClient } from "@connectrpc/connect";
import { createGrpcTransport, Http2SessionManager } from "@connectrpc/connect-node";
import type { METHODS } from "../../../connect/protocol/definition";
import type { Message } from "../../../connect/protocol/messages";
import { sparkService } from "../../../connect/protocol/service";
import type { SparkAddress } from "./address";

type Methods = typeof METHODS;

type Method<Name extends keyof Methods, Response = Message<Methods[Name][0]>> = (
  request: Message<`${Name}Request`>,
  options: CallOptions,
) => Methods[Name][1] extends "stream" ? AsyncIterable<Response> : Promise<Response>;

export type SparkClient = { readonly [Name in keyof Methods as Uncapitalize<Name>]: Method<Name> };

export type Connection = Readonly<{ client: SparkClient; disconnect(): void }>;

/** For the calls that do no work: a cluster that takes longer is not there. */
export const QUICK = { timeoutMs: 30_000 };

/** How a cluster that has silently gone is noticed. Spark permits a ping every ten seconds. */
const PINGS = { pingIntervalMs: 30_000, pingTimeoutMs: 20_000 };

/** Connects when it is first used, and again after a break. An idle connection does not keep the process alive. */
export function connect({ baseUrl, headers }: SparkAddress): Connection {
  const sessionManager = new Http2SessionManager(baseUrl, PINGS);
  const transport = createGrpcTransport({
    baseUrl,
    sessionManager,
    interceptors: [
      (next) => (request) => {
        for (const [name, value] of Object.entries(headers)) request.header.set(name, value);
        return next(request);
      },
    ],
  });
  return {
    client: createClient(sparkService(), transport) as unknown as SparkClient,
    disconnect: () => sessionManager.abort(),
  };
}
