import { BlimpError, errorData, type Span } from "../core/plan/errors";

type Release = readonly [major: number, minor: number];

/** An older server makes a lost session anew without saying so, and lacks much of what Blimp sends. */
const OLDEST: Release = [4, 0];

/** The release whose SQL Blimp has, and whose answers it gives. */
const OWN: Release = [4, 1];
const OWN_NAME = OWN.join(".");

/** The built-in functions that it added. */
const NEW_FUNCTIONS = [
  /^(try_to_date|quote|bitmap_and_agg|python_worker_logs)$/i,
  /^((current|make|to|try_to)_time|time(_diff|_trunc)?)$/i,
  /^(approx_top_k\w*|(kll|theta)_\w+)$/i,
  /^st_(asbinary|geo[gm]fromwkb|setsrid|srid)$/i,
];

/** How an older server refuses a query that has nothing wrong with it. */
const MAY_BE_AGE =
  /^(UNRESOLVED_ROUTINE|PARSE_|UNSUPPORTED_(FEATURE|DATATYPE)|DATATYPE_MISMATCH|GROUPING_|SPARK_ERROR)/;

/** A vendor's version may go on, as `4.0.1-amzn-0` does. One that cannot be read counts as old. */
function isAtLeast(version: string, [major, minor]: Release): boolean {
  const [first, second] = version.split(".").map((part) => Number.parseInt(part, 10));
  return first > major || (first === major && second >= minor);
}

export const isBehind = (version: string) => !isAtLeast(version, OWN);

/** `namesSessions` says that the server gave its own id for the session, by which a lost one is told from a new one. */
export function refuseOldServer(name: string, version: string, namesSessions: boolean): void {
  if (isAtLeast(version, OLDEST) && namesSessions) return;
  const found = isAtLeast(version, OLDEST) ? `${version}, but does not identify its sessions` : version || "unknown";
  throw new BlimpError({
    code: "SPARK_TOO_OLD",
    message: `Blimp needs Spark ${OLDEST.join(".")} or later, and the version at ${name} is ${found}.`,
    hint: `Connect to Spark ${OWN_NAME}, or copy the files here and run without Spark.`,
  });
}

/** `what` is the subject of the sentence. */
export function needsNewerSpark(what: string, version: string, hint: string, span?: Span): BlimpError {
  const message = `${what} needs Spark ${OWN_NAME}, and the cluster has ${version}.`;
  return new BlimpError({ code: "SPARK_TOO_OLD", message, hint, span });
}

/** Spark's error, saying so where the server's age is or may be the cause. */
export async function withVersionAdvice(error: unknown, versionOf: () => Promise<string>): Promise<unknown> {
  if (!(error instanceof BlimpError)) return error;
  const { code, message, span } = error;
  const isOfZstd = code.startsWith("FAILED_READ_FILE") && /\.zstd?\b/.test(message);
  if (!isOfZstd && !MAY_BE_AGE.test(code)) return error;
  const version = await versionOf().catch(() => undefined);
  if (!version || !isBehind(version)) return error;
  const withHint = (hint: string) =>
    new BlimpError({
      ...errorData(error),
      hint: `${error.hint ?? ""} The cluster has Spark ${version}. ${hint}`.trim(),
    });
  if (isOfZstd) return withHint(`Reading zstd needs Spark ${OWN_NAME}, or Hadoop's native library.`);
  if (code === "UNRESOLVED_ROUTINE") {
    const routine = /`(\w+)`/.exec(message)?.[1] ?? "";
    const hint = "Write it with other functions, or upgrade the cluster.";
    const isNew = NEW_FUNCTIONS.some((names) => names.test(routine));
    return isNew ? needsNewerSpark(`The function ${routine}`, version, hint, span) : error;
  }
  // An error has a place if Blimp found the fault too. That proves nothing of syntax, where Blimp has less than Spark.
  return span && !code.startsWith("PARSE_") ? error : withHint(`This query may need Spark ${OWN_NAME}.`);
}
