import type { ClosureRef } from "../../core/plan/expr";
import { field, type Schema, STRING } from "../../core/plan/types";
import { valueVector } from "../../core/vectors/build";
import type { Batch } from "../../core/vectors/vector";
import type { Session } from "../api/session/session";
import { newRun, type Producer, type Run } from "./run";

const LINES: Schema = [field("value", STRING, false)];

/** Streams an RDD to the backend as lines, which it writes. */
export function saveLines<T>(produce: Producer<T>, path: string, run: Run): Promise<void> {
  const { session, settings, job } = run;
  const closure = session.closure({ schema: async () => LINES, rows: () => lineBatches(produce, run) });
  const query = { plan: { kind: "kernelRows", closure }, settings } as const;
  // The registry holds closures weakly, and a remote backend has only a copy of the reference.
  return session.backend.write(query, { format: "lines", path }, job).finally(() => closure);
}

/** An RDD as the lines of a file, for a reader to parse. */
export function linesClosure<T>(session: Session, produce: Producer<T>): ClosureRef {
  const { settings } = session;
  return session.closure({
    schema: async () => LINES,
    rows: (job) => lineBatches(produce, newRun({ session, job, settings })),
  });
}

/** The RDD pushes and the backend pulls, so the RDD waits after each chunk until it has been taken. */
async function* lineBatches<T>(produce: Producer<T>, run: Run): AsyncIterable<Batch> {
  const { readable, writable } = new TransformStream<Batch, Batch>();
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  const lines: string[] = [];
  const drain = () => writer.write({ length: lines.length, columns: [valueVector(lines.splice(0))] });
  produce((item) => lines.push(lineOf(item)), { ...run, drain })
    .then(drain)
    .then(() => writer.close())
    .catch((error) => writer.abort(error));
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    // Stops the RDD, if the backend has stopped reading.
    await reader.cancel().catch(() => {});
  }
}

/** Text as it is, a tuple as `(key,value)`, and an object as JSON. */
export function lineOf(record: unknown): string {
  if (typeof record !== "object" || record === null) return String(record);
  if (Array.isArray(record)) return `(${record.map(lineOf).join(",")})`;
  return record instanceof Date ? String(record.toJSON()) : JSON.stringify(record, plainJson);
}

function plainJson(_key: string, value: unknown): unknown {
  if (typeof value === "bigint") return String(value);
  if (value instanceof Set) return [...value];
  return value instanceof Map ? Object.fromEntries(value) : value;
}
