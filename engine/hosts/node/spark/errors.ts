import { Code, ConnectError } from "@connectrpc/connect";
import { foreignCode } from "../../../core/plan/error-codes";
import { BlimpError, cancelled } from "../../../core/plan/errors";
import type { SparkAddress } from "./address";

const CLASS = /\[([A-Z][A-Z\d_]+(?:\.[A-Z\d_]+)*)\] /;
const MOST_CHARACTERS = 2000;

const CHECK_WRITES = "If it was writing, first see what it wrote.";

const HINTS: Readonly<Record<string, string>> = {
  PATH_NOT_FOUND:
    "Paths are the cluster's, such as hdfs://, s3a:// or file://. Put the file where the cluster can read it, and name it so.",
};

/** Another try would end in the same way. */
const LASTING = new Set([Code.Unauthenticated, Code.PermissionDenied, Code.ResourceExhausted, Code.Unimplemented]);

const hasClass = (pattern: RegExp) => (error: unknown) =>
  error instanceof ConnectError && pattern.test(CLASS.exec(error.rawMessage)?.[1] ?? "");

/** Spark has restarted, or has closed a session that lay idle. */
export const isSessionLost = hasClass(/^INVALID_HANDLE\.SESSION_(CHANGED|CLOSED|NOT_FOUND)$/);

export const isUnknownOperation = hasClass(/^INVALID_HANDLE\.OPERATION_NOT_FOUND$/);

/** The execution goes on, and another stream to it has taken this one's place. */
export const isDisplaced = hasClass(/^(INVALID_CURSOR\.DISCONNECTED|INVALID_HANDLE\.OPERATION_ALREADY_EXISTS)$/);

/** Spark cancels the queries of a session that it closes. */
const isQueryLost = hasClass(/^(INVALID_HANDLE|INVALID_CURSOR|OPERATION_CANCELED)\b/);

export const isTimeout = (error: unknown) => error instanceof ConnectError && error.code === Code.DeadlineExceeded;

/** Spark reports a query's fault with a status and its details. Anything else is the way there. */
export const isFromSpark = (error: unknown) =>
  error instanceof ConnectError && (error.details.length > 0 || CLASS.test(error.rawMessage));

/** The way to Spark failed, and may work again. Proxies and networks end a stream with all sorts of status. */
export const isBreak = (error: unknown) =>
  error instanceof ConnectError && !isFromSpark(error) && !LASTING.has(error.code);

/** For clearing up: what Spark refuses, such as a cache of files that are gone, is no longer there to clear. */
export function unlessRefused(error: unknown): void {
  if (isQueryLost(error) || !isFromSpark(error)) throw error;
}

export const queryLost = (address: SparkAddress, cause: string) =>
  new BlimpError({
    code: "SPARK_UNAVAILABLE",
    message: `Spark at ${address.name} no longer has the query (${cause}).`,
    hint: `Run it again: Blimp reconnects. ${CHECK_WRITES}`,
  });

/** `midway` says that the cluster had begun to answer. */
export function sparkError(error: unknown, address: SparkAddress, midway: boolean, signal?: AbortSignal): unknown {
  if (signal?.aborted) return cancelled();
  if (!(error instanceof ConnectError)) return error;
  if (isQueryLost(error)) return queryLost(address, queryError(error.rawMessage).code);
  if (isFromSpark(error)) return queryError(error.rawMessage);
  const cause = error.rawMessage.replace(/\.$/, "") || Code[error.code];
  if (error.code === Code.Unauthenticated || error.code === Code.PermissionDenied) {
    return new BlimpError({
      code: "SPARK_REFUSED",
      message: `Spark at ${address.name} did not let Blimp in (${cause}).`,
      hint: "Give its token in the address: --spark 'sc://HOST:PORT/;token=SECRET'.",
    });
  }
  if (error.code === Code.ResourceExhausted) {
    const hint = "Send less local data along: put it in a file that the cluster can read.";
    return new BlimpError({ code: "SPARK_ERROR", message: `Spark refused the request (${cause}).`, hint });
  }
  return new BlimpError({
    code: "SPARK_UNAVAILABLE",
    message: midway
      ? `The connection to Spark at ${address.name} broke during the query (${cause}).`
      : `Spark does not answer at ${address.name} (${cause}).`,
    hint: midway
      ? `Check that the cluster is up, and run it again: Blimp reconnects. ${CHECK_WRITES}`
      : "Check that its Spark Connect server is running, and the address and use_ssl. The next run tries again.",
  });
}

/** Keeps the class and the sentences, and leaves out the plan and the Java stack that follow them. */
function queryError(raw: string): BlimpError {
  const found = CLASS.exec(raw);
  const code = found ? foreignCode(found[1]) : "SPARK_ERROR";
  const text = found ? raw.slice(found.index + found[0].length) : raw;
  const [sentences] = text.split(/ SQLSTATE: |;\n|\n\tat |\n\n?== /);
  return new BlimpError({ code, message: sentences.trim().slice(0, MOST_CHARACTERS), hint: HINTS[code] });
}
