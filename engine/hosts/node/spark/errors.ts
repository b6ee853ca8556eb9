import { Code, ConnectError } from "@connectrpc/connect";
import { foreignCode } from "../../../core/plan/error-codes";
import { BlimpError, cancelled } from "../../../core/plan/errors";
import type { SparkAddress } from "./address";

const CLASS = /\[([A-Z][A-Z\d_]+(?:\.[A-Z\d_]+)*)\] /;
const MOST_CHARACTERS = 2000;

const HINTS: Readonly<Record<string, string>> = {
  PATH_NOT_FOUND:
    "Paths are the cluster's, such as hdfs://, s3a:// or file://. Put the file where the cluster can read it, and name it so.",
};

/** Spark has restarted, or has closed a session that lay idle. */
export const isSessionLost = (error: unknown) =>
  error instanceof ConnectError && /\[INVALID_HANDLE\.SESSION_(CHANGED|CLOSED|NOT_FOUND)\]/.test(error.rawMessage);

/** Spark reports a query's fault with a status and its details. Anything else is the way there. */
export const isFromSpark = (error: unknown) =>
  error instanceof ConnectError && (error.details.length > 0 || CLASS.test(error.rawMessage));

/** `midway` says that the cluster had begun to answer. */
export function sparkError(error: unknown, address: SparkAddress, midway: boolean, signal?: AbortSignal): unknown {
  if (signal?.aborted) return cancelled();
  if (!(error instanceof ConnectError)) return error;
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
      ? "Check that the cluster is up, and run it again: Blimp reconnects."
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
