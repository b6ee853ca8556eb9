import { open } from "node:fs/promises";
import { Readable } from "node:stream";
import { BlimpError } from "@/engine/core/plan/errors";
import { refuseWithoutToken } from "../token";
import { type OfferedFile, offeredFiles } from "./offered";

const NO_STORE = { "Cache-Control": "no-store" };

/** Lists the offered files, or with `?name=` sends one. A name is only ever looked up in that list. */
export async function GET(request: Request): Promise<Response> {
  const refusal = refuseWithoutToken(request);
  if (refusal) return refusal;
  const files = await offeredFiles().catch(refuse);
  if (files instanceof Response) return files;
  const wanted = new URL(request.url).searchParams.get("name");
  if (wanted === null) {
    return Response.json(
      files.map(({ name, size, modified }) => ({ name, size, modified })),
      { headers: NO_STORE },
    );
  }
  const file = files.find(({ name }) => name === wanted);
  return file ? send(file) : Response.json({ message: `"${wanted}" is no longer there.` }, { status: 404 });
}

function refuse(error: unknown): Response {
  if (!(error instanceof BlimpError)) throw error;
  return Response.json({ message: `${error.message} ${error.hint}` }, { status: 409 });
}

/** A log that is still being written is sent as it was when asked for. */
async function send({ name, path, size }: OfferedFile): Promise<Response> {
  const headers = { ...NO_STORE, "Content-Type": "application/octet-stream" };
  if (size === 0) return new Response(null, { headers });
  const handle = await open(path).catch(() => undefined);
  if (!handle) return Response.json({ message: `The blimp command may not read "${name}".` }, { status: 403 });
  const bytes = handle.createReadStream({ end: size - 1, highWaterMark: 1 << 20 });
  return new Response(Readable.toWeb(bytes) as ReadableStream, { headers });
}
