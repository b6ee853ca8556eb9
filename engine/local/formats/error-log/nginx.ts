// nginx's error log. What follows the message is there only when it is about a connection:
//
//     time [level] 1#2: *3 message, client: 192.0.2.1, server: name, request: "…", upstream: "…", host: "…"

import { type Entry, LEVEL } from "./entry";

const START = new RegExp(String.raw`^(\d{4}/\d\d/\d\d \d\d:\d\d:\d\d) \[(${LEVEL})\] \d+#\d+:(?: \*\d+)?(?: |$)`);
const CLIENT = /, (?:udp )?client: ([^\s,]+), server: /g;

/** In the order in which nginx writes them. */
const DETAILS = ["request", "subrequest", "upstream", "host", "referrer"] as const;
type Details = Partial<Record<(typeof DETAILS)[number], string>>;

export function nginxEntry(line: string): Entry | undefined {
  const start = START.exec(line);
  if (!start) return undefined;
  const [{ length }, time, level] = start;
  const text = line.slice(length);
  const [found, ...others] = text.matchAll(CLIENT);
  // nginx escapes nothing here, so a visitor can write a second client into a path or a header. Neither is believed.
  if (!found || others.some((other) => other[1] !== found[1])) return { server: "nginx", time, level, message: text };
  const { request, upstream, host, referrer } = detailsIn(text.slice(found.index));
  return {
    server: "nginx",
    time,
    level,
    message: text.slice(0, found.index),
    client: found[1],
    request,
    host: host?.replace(/(?::\d+)?(?:".*)?$/s, ""),
    referer: referrer,
    upstream,
  };
}

/** A value may hold quotes, so it runs to the next name. The last may lack its end, since nginx cuts a line at 2 kB. */
function detailsIn(text: string): Details {
  const details: Details = {};
  let rest = text;
  for (const name of DETAILS.toReversed()) {
    const opening = `, ${name}: "`;
    const at = rest.indexOf(opening);
    if (at < 0) continue;
    details[name] = rest.slice(at + opening.length).replace(/"(?:, bytes from.*)?$/, "");
    rest = rest.slice(0, at);
  }
  return details;
}
