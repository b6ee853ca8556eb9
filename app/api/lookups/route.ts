import { refuseWithoutToken } from "../token";
import { namedLookups } from "./named";

const headers = { "Cache-Control": "no-store" };

/** Lists the files that `--geoip` named, or with `?id=` sends one. */
export function GET(request: Request): Response {
  const refusal = refuseWithoutToken(request);
  if (refusal) return refusal;
  const files = namedLookups();
  const id = new URL(request.url).searchParams.get("id");
  if (id === null) {
    const listed = files.map(({ name, lookup, note }) => ({ name, lookup, note }));
    return Response.json(listed, { headers });
  }
  const file = files.find(({ lookup }) => lookup.id === id);
  if (!file) return Response.json({ message: "The blimp command was not given that file." }, { status: 404 });
  return new Response(file.content, { headers });
}
