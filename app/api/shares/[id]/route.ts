import { REVOKE_HEADER } from "@/engine/notebook/share/envelope";
import { refuseStranger } from "../../stranger";
import { readShare, revokeShare } from "../store";

type Context = { params: Promise<{ id: string }> };

const NO_STORE = { "cache-control": "no-store" };

export async function GET(request: Request, { params }: Context): Promise<Response> {
  const refusal = refuseStranger(request);
  if (refusal) return refusal;
  const sealed = await readShare((await params).id);
  if (sealed) return new Response(sealed, { headers: { ...NO_STORE, "content-type": "application/octet-stream" } });
  const message = "This link has expired, was revoked, or was never made on this server.";
  return Response.json({ message }, { status: 404, headers: NO_STORE });
}

export async function DELETE(request: Request, { params }: Context): Promise<Response> {
  const refusal = refuseStranger(request);
  if (refusal) return refusal;
  const revoked = await revokeShare((await params).id, request.headers.get(REVOKE_HEADER) ?? "");
  if (revoked) return new Response(null, { status: 204 });
  return Response.json({ message: "Only the browser that made a link can revoke it." }, { status: 403 });
}
