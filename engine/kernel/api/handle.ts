import type { Plan } from "../../core/plan/plan";
import { wrongArgument } from "./arguments";
import type { Session } from "./session/session";

/** What a DataFrame stands for. It is kept here, beside the object, so that no user can see it. */
export type Handle = Readonly<{ session: Session; plan: Plan }>;

const handles = new WeakMap<object, Handle>();

export const attach = (frame: object, handle: Handle) => void handles.set(frame, handle);

export const isFrame = (value: unknown): boolean => handles.has(value as object);

export function handleOf(frame: unknown, what = "This method"): Handle {
  const handle = handles.get(frame as object);
  if (!handle) throw wrongArgument(what, "a DataFrame", frame);
  return handle;
}
