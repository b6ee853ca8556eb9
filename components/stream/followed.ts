import * as v from "valibot";
import { commandToken } from "../files/offered";
import { createNotebook } from "../home/create";
import { loadNotebook } from "../storage/notebooks";

const FollowedSchema = v.object({ name: v.string(), path: v.string() });

export type Followed = v.InferOutput<typeof FollowedSchema>;

/** The files that `blimp --follow` named; none without the token. */
export async function listFollowed(): Promise<Followed[]> {
  const token = commandToken();
  if (token === null) return [];
  const response = await fetch("/api/relay", { headers: { Authorization: `Bearer ${token}` } });
  return response.ok ? v.parse(v.array(FollowedSchema), await response.json()) : [];
}

const keyOf = (paths: readonly string[]) => `blimp.live ${JSON.stringify(paths)}`;

/** Gives the address of these files' live overview, ready to run. It is made once, and keeps the user's changes. */
export async function openLiveOverview(files: readonly Followed[]): Promise<string> {
  const paths = files.map(({ path }) => path);
  const id = localStorage.getItem(keyOf(paths));
  if (id !== null && (await loadNotebook(id))) {
    sessionStorage.setItem(RUN_KEY, id);
    return `/notebook/${id}`;
  }
  // The panels bring a parser with them, which the home page does not otherwise need.
  const { liveOverview } = await import("@/engine/notebook/overview/live-overview");
  const address = await createNotebook(liveOverview(files.map(({ name }) => name)), [], "runAll");
  localStorage.setItem(keyOf(paths), address.slice(address.lastIndexOf("/") + 1));
  return address;
}

const RUN_KEY = "blimp.runLive";

/** Whether the notebook was just opened as a live overview. It says so once. */
export function takeLiveStart(id: string): boolean {
  if (sessionStorage.getItem(RUN_KEY) !== id) return false;
  sessionStorage.removeItem(RUN_KEY);
  return true;
}
