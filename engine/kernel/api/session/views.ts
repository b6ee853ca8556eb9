import { BlimpError, type Span } from "../../../core/plan/errors";
import type { Plan } from "../../../core/plan/plan";
import { suggest } from "../../../core/plan/suggest";
import type { Session, View } from "./session";

/** Names a view at once, so that the next line can use it. The queued half checks its plan. */
export function createView(session: Session, name: string, plan: Plan, replace: boolean, span?: Span): Promise<void> {
  if (!replace && session.views.has(name.toLowerCase())) {
    throw new BlimpError({
      code: "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS",
      message: `There is already a view named "${name}".`,
      hint: "Use createOrReplaceTempView, or CREATE OR REPLACE TEMP VIEW.",
      span,
    });
  }
  const undo = setView(session, name, { name, plan });
  return session.planAction(
    "createOrReplaceTempView",
    plan,
    async (query, job) => void (await session.backend.schema(query, job)),
    undo,
  );
}

/** Gives whether there was such a view. */
export function dropView(session: Session, name: string): Promise<boolean> {
  const view = session.views.get(name.toLowerCase());
  const undo = setView(session, name, undefined);
  if (view) void unpersist(session, view.plan);
  return session.enqueue("dropTempView", () => view !== undefined, undo);
}

export function findView(session: Session, name: string, span?: Span): View {
  const view = session.views.get(name.toLowerCase());
  if (view) return view;
  throw new BlimpError({
    code: "TABLE_OR_VIEW_NOT_FOUND",
    message: `There is no view named "${name}".`,
    hint: suggest(name, session.scope().viewNames()) ?? `Make one with df.createOrReplaceTempView("${name}").`,
    span,
  });
}

export function unpersist(session: Session, plan: Plan): Promise<void> {
  if (!session.persisted.delete(plan)) return session.enqueue("unpersist", () => {});
  return session.planAction("unpersist", plan, (query) => session.backend.release(query));
}

export function clearCache(session: Session): Promise<void> {
  for (const plan of session.persisted.all()) void unpersist(session, plan);
  return session.enqueue("clearCache", () => {});
}

/** Gives the way back. */
function setView({ views }: Session, name: string, view: View | undefined): () => void {
  const key = name.toLowerCase();
  const before = views.get(key);
  const put = (value: View | undefined) => (value ? views.set(key, value) : views.delete(key));
  put(view);
  return () => views.get(key) === view && put(before);
}
