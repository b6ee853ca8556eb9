import { isEnvelope, MAX_SHARE_BYTES } from "@/engine/notebook/share/envelope";
import { readBody } from "../body";
import { refuseStranger } from "../stranger";
import { LINKS_PER_MINUTE, LONGEST_LIFE_SECONDS, secondsUntilTurn, spaceForShares } from "./limits";
import { hasRoomFor, writeShare } from "./store";

const refuse = (status: number, message: string, headers?: HeadersInit) =>
  Response.json({ message }, { status, headers });

const tooLarge = () => refuse(413, `A share can be at most ${MAX_SHARE_BYTES / 1e6} MB.`);

function noRoom(): Response {
  const megabytes = spaceForShares() / 1e6;
  if (megabytes === 0) return refuse(507, "This server keeps no links.");
  return refuse(507, `This server's ${megabytes} MB for links are full. Revoking old links makes room.`);
}

/** Stores a sealed notebook, for `?seconds=` or until it is revoked. */
export async function POST(request: Request): Promise<Response> {
  const seconds = new URL(request.url).searchParams.get("seconds");
  const refusal = refuseStranger(request) ?? refuseUnread(request, seconds);
  if (refusal) return refusal;
  try {
    if (!(await hasRoomFor(declaredSize(request)))) return noRoom();
    const sealed = await readBody(request, MAX_SHARE_BYTES, tooLarge);
    if (sealed instanceof Response) return sealed;
    if (!isEnvelope(sealed)) return refuse(400, "This is not an encrypted notebook.");
    const receipt = await writeShare(sealed, seconds === null ? undefined : Date.now() + Number(seconds) * 1000);
    return receipt ? Response.json(receipt, { status: 201 }) : noRoom();
  } catch (error) {
    console.error("A share could not be stored:", error);
    return refuse(507, "The server could not write to its data folder.");
  }
}

const declaredSize = (request: Request) => Number(request.headers.get("content-length")) || 0;

/** What can be refused before any of the body is read. */
function refuseUnread(request: Request, seconds: string | null): Response | undefined {
  // Another site's page cannot send this type without asking first, and is not given leave.
  if (request.headers.get("content-type") !== "application/octet-stream") {
    return refuse(415, "A share is sent as application/octet-stream.");
  }
  if (seconds !== null && !(/^[1-9]\d*$/.test(seconds) && Number(seconds) <= LONGEST_LIFE_SECONDS)) {
    return refuse(400, `"seconds" is a whole number from 1 to ${LONGEST_LIFE_SECONDS}.`);
  }
  if (declaredSize(request) > MAX_SHARE_BYTES) return tooLarge();
  const wait = secondsUntilTurn();
  if (wait === 0) return undefined;
  const message = `This server makes at most ${LINKS_PER_MINUTE} links a minute. Try again in ${wait} s.`;
  return refuse(429, message, { "retry-after": String(wait) });
}
