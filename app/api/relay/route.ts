import * as v from "valibot";
import { errorData } from "@/engine/core/plan/errors";
import { RelayRequestSchema } from "@/engine/kernel/streaming/relay";
import { refuseWithoutToken } from "../token";
import { relay } from "./feeds";
import { followedFiles } from "./targets";

const headers = { "Cache-Control": "no-store", "Content-Type": "application/json" };

/** The files that `--follow` named. `name` is for code, and `path` tells one command's access.log from another's. */
export function GET(request: Request): Response {
  return refuseWithoutToken(request) ?? Response.json(followedFiles(), { headers });
}

export async function POST(request: Request): Promise<Response> {
  const refusal = refuseWithoutToken(request);
  if (refusal) return refusal;
  const parsed = v.safeParse(RelayRequestSchema, await request.json().catch(() => undefined));
  if (!parsed.success) return Response.json({ message: "The relay could not read that request." }, { status: 400 });
  try {
    return new Response(await relay(parsed.output), { headers });
  } catch (error) {
    const data = errorData(error);
    return Response.json(data, { status: data.code === "SOURCE_NOT_ALLOWED" ? 403 : 400 });
  }
}
