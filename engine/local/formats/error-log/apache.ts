// Apache's error log. Version 2.4 writes these parts, and leaves out those that it has no value for:
//
//     [time] [module:level] [pid 1:tid 2] file.c(3): (13)Reason: [client 192.0.2.1:4] message, referer: URL
//
// Version 2.2 has no module, process or port, and puts the client before the reason.

import { parseAddress } from "../../../language/functions/log/address";
import { type Entry, LEVEL } from "./entry";

const TIME = String.raw`\w{3} \w{3} [ \d]?\d [\d:.]+ \d{4}|\d{4}-\d\d-\d\d [\d:.]+(?: ?[+-]\d{4})?`;
const START = new RegExp(String.raw`^\[(${TIME})\] \[(?:([\w.-]*):)?(${LEVEL})\]( \[pid \d+(?::tid \d+)?\])?(?: |$)`);
const SOURCE_LINE = /^[\w./-]+\.c(?:pp)?\(\d+\): /;
/** Only the system's reason may come before the client. Anywhere later, a visitor could have written it. */
const PEER = /^(\((?:OS |EAI )?-?\d+\)[^[]{0,300}: )?\[(client|remote) ([^\s\]]+)\](?: |$)/;
const REFERER = /, referer:? (\S*)$/;
const REQUEST = /^(?:AH\d{5}: )?Invalid (?:URI|method) in request (.+)$/s;
/** These modules call the server behind the proxy "remote". The others mean the client by it. */
const CALLS_BACKENDS = /^(?:proxy|ssl)/;

export function apacheEntry(line: string): Entry | undefined {
  const start = START.exec(line);
  if (!start) return undefined;
  const [{ length }, time, module, level, process] = start;
  const hasPorts = module !== undefined || process !== undefined;
  const { client, text } = splitClient(line.slice(length).replace(SOURCE_LINE, ""), module ?? "", hasPorts);
  const referer = REFERER.exec(text);
  const message = text.slice(0, referer?.index);
  return {
    server: hasPorts ? "Apache 2.4" : "Apache 2.2",
    time,
    level,
    message,
    module: module || undefined,
    client,
    request: REQUEST.exec(message)?.[1],
    referer: referer?.[1],
  };
}

function splitClient(text: string, module: string, hasPorts: boolean): { client?: string; text: string } {
  const peer = PEER.exec(text);
  if (!peer) return { text };
  const [{ length }, reason = "", role, socket] = peer;
  if (role === "remote" && CALLS_BACKENDS.test(module)) return { text };
  const client = hasPorts ? withoutPort(socket) : socket;
  const rest = text.slice(length);
  // ModSecurity names the client once more.
  const again = `[client ${client}] `;
  return { client, text: reason + (rest.startsWith(again) ? rest.slice(again.length) : rest) };
}

/** Apache puts no brackets around an IPv6 address, so `::1:8080` is `::1` and its port. */
function withoutPort(socket: string): string {
  const bare = socket.replace(/:\d+$/, "");
  return bare.includes(":") && !parseAddress(bare.replace(/%.*/, "")) ? socket : bare;
}
