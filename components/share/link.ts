import { BlimpError } from "@/engine/core/plan/errors";
import { MAX_SHARE_BYTES, REVOKE_HEADER } from "@/engine/notebook/share/envelope";
import { sealNotebook, tooLarge, unsealNotebook } from "@/engine/notebook/share/seal";

/** `secret` revokes the link, and is no part of it. */
export type Link = Readonly<{ id: string; url: string; secret: string; expires?: number }>;

/** The key goes in the fragment, which a browser never sends to a server. Without `days`, it does not expire. */
export async function createLink(fileText: string, days?: number): Promise<Link> {
  const { sealed, key } = await sealNotebook(fileText);
  if (sealed.length > MAX_SHARE_BYTES) throw tooLarge();
  const request = { method: "POST", headers: { "content-type": "application/octet-stream" }, body: sealed };
  const query = days === undefined ? "" : `?seconds=${days * 86_400}`;
  const response = await ask(`/api/shares${query}`, request, "You can send a file instead.");
  const { id, secret, expires } = (await response.json()) as Omit<Link, "url">;
  return { id, secret, expires, url: `${location.origin}/share/${id}#${key}` };
}

const addressOf = (id: string) => `/api/shares/${encodeURIComponent(id)}`;

/** Gives the text of the `.blimp.json` file. */
export async function openLink(id: string, key: string): Promise<string> {
  const response = await ask(addressOf(id), {}, "Ask the sender for a new link.");
  return unsealNotebook(new Uint8Array(await response.arrayBuffer()), key);
}

export async function revokeLink({ id, secret }: Link): Promise<void> {
  await ask(addressOf(id), { method: "DELETE", headers: { [REVOKE_HEADER]: secret } }, "The link still works.");
}

async function ask(url: string, request: RequestInit, hint: string): Promise<Response> {
  const response = await fetch(url, request).catch(() => {
    throw new BlimpError({
      code: "SERVER_UNREACHABLE",
      message: "The server did not answer.",
      hint: "Check that Blimp is still running, and try again.",
    });
  });
  if (response.ok) return response;
  const refusal = (await response.json().catch(() => ({}))) as { message?: string };
  throw new BlimpError({
    code: "SHARE_REFUSED",
    message: refusal.message ?? `The server answered ${response.status}.`,
    hint,
  });
}

export const isLocalAddress = (host: string) =>
  /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\]|0\.0\.0\.0)$/.test(host);
