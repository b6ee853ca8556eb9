import { decodeCall, encode } from "@/engine/connect/relay";
import { readBody } from "../body";
import { refuseWithoutToken } from "../token";
import { answer, sparkAddress } from "./sessions";

/** Progress must not wait in the buffer of a compressor or a reverse proxy. */
const headers = { "Cache-Control": "no-store, no-transform", "X-Accel-Buffering": "no" };

/** Spark takes 128 MB by default, and a call is longer as text. */
const MOST_BYTES = 200_000_000;

const tooLarge = () => Response.json({ message: "That request is larger than Spark accepts." }, { status: 413 });

/** The cluster that `--spark` named, without its credentials; or null. */
export function GET(request: Request): Response {
  return refuseWithoutToken(request) ?? Response.json(sparkAddress()?.name ?? null, { headers });
}

export async function POST(request: Request): Promise<Response> {
  const refusal = refuseWithoutToken(request);
  if (refusal) return refusal;
  const sent = await readBody(request, MOST_BYTES, tooLarge);
  if (sent instanceof Response) return sent;
  const call = decodeCall(sent.toString());
  if (!call) return Response.json({ message: "The relay could not read that request." }, { status: 400 });
  const left = new AbortController();
  const lines = answer(call, AbortSignal.any([request.signal, left.signal]));
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await lines.next();
      if (left.signal.aborted) return;
      if (done) controller.close();
      else controller.enqueue(Buffer.from(`${encode(value)}\n`));
    },
    async cancel() {
      left.abort();
      await lines.return(undefined);
    },
  });
  return new Response(body, { headers: { ...headers, "Content-Type": "text/plain; charset=utf-8" } });
}
