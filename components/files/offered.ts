import * as v from "valibot";
import { BlimpError } from "@/engine/core/plan/errors";
import type { NotebookFile } from "@/engine/hosts/browser/files";
import { notebookFile } from "./picked";

const TOKEN_KEY = "blimp.token";

const ListSchema = v.array(v.object({ name: v.string(), size: v.number() }));

export type OfferedFile = v.InferOutput<typeof ListSchema>[number];

/** The token from the address that `blimp` printed. It is kept for this tab, and taken out of the address bar. */
export function commandToken(): string | null {
  const given = /^#token=([\w-]+)$/.exec(location.hash)?.[1];
  if (given) {
    sessionStorage.setItem(TOKEN_KEY, given);
    history.replaceState(history.state, "", location.pathname + location.search);
  }
  return sessionStorage.getItem(TOKEN_KEY);
}

async function ask(query: string): Promise<Response> {
  const headers = { Authorization: `Bearer ${commandToken()}` };
  const response = await fetch(`/api/files${query}`, { headers }).catch(() => undefined);
  if (response?.ok) return response;
  if (response?.status === 403 && query === "") sessionStorage.removeItem(TOKEN_KEY);
  const refusal = await response?.json().catch(() => undefined);
  throw new BlimpError({
    code: "DOWNLOAD_FAILED",
    message: refusal?.message ?? "The blimp command did not answer. Check that it is still running.",
  });
}

/** The files named on the command line; none without the token. */
export async function listOffered(): Promise<OfferedFile[]> {
  return commandToken() === null ? [] : v.parse(ListSchema, await (await ask("")).json());
}

export async function fetchOffered(files: readonly OfferedFile[]): Promise<NotebookFile[]> {
  const fetched: NotebookFile[] = [];
  for (const { name } of files) {
    fetched.push(notebookFile(name, await (await ask(`?name=${encodeURIComponent(name)}`)).blob()));
  }
  return fetched;
}
