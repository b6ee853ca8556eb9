/**
 * Gives the body, or the refusal to send: `tooLarge`'s as soon as the body is known to be over `mostBytes`. A sender
 * that leaves midway, as a closed tab does, is no fault of the server's.
 */
export async function readBody(
  request: Request,
  mostBytes: number,
  tooLarge: () => Response,
): Promise<Buffer | Response> {
  const chunks: Uint8Array[] = [];
  let size = 0;
  try {
    for await (const chunk of request.body ?? []) {
      size += chunk.length;
      if (size > mostBytes) return tooLarge();
      chunks.push(chunk);
    }
  } catch {
    return Response.json({ message: "The request was broken off before its end. Send it again." }, { status: 400 });
  }
  return Buffer.concat(chunks);
}
