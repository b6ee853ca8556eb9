import type { Plan } from "../../core/plan/plan";
import type { Job } from "../../core/ports/backend";
import type { DeclaredSchema } from "../api/schema";
import type { Session } from "../api/session/session";
import { type KernelTable, TableBuilder } from "../api/values/table-builder";
import { newRun, type Producer } from "./run";

/** An RDD as a plan. Its rows are computed once and kept as columns, since their types depend on all of them. */
export function framePlan<T>(session: Session, produce: Producer<T>, declared: DeclaredSchema): Plan {
  const { settings } = session;
  let computed: Promise<KernelTable> | undefined;
  const table = (job: Job): Promise<KernelTable> => {
    // If the query that is computing the rows is stopped, one that was only waiting for them takes over.
    if (computed) return computed.catch((error) => (error?.code === "CANCELLED" ? table(job) : Promise.reject(error)));
    computed = (async () => {
      const builder = new TableBuilder(declared, settings);
      await produce((row) => builder.push(row), newRun({ session, job, settings }));
      return builder.finish();
    })().catch((error) => {
      // After a Stop, or once the user has mended the cause, the next action starts again.
      computed = undefined;
      throw error;
    });
    return computed;
  };
  const closure = session.closure({
    schema: async (job) => declared.fields ?? (await table(job)).schema,
    async *rows(job) {
      yield* (await table(job)).batches;
    },
  });
  return { kind: "kernelRows", closure };
}
