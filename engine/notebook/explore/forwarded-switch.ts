// Counting clients by the forwarded address is one step in the code that reads the log. There it comes before every
// filter, so the filters, the search and the panels all see the same clients, and the code is all that is kept.

import type { Notebook } from "../document/document";
import { paragraphOf } from "../document/edit";
import { callEnd, readCalls } from "../files/read-calls";
import { filtersIn } from "./filter-code";
import { filtersLog, logLoader } from "./searched-log";

const CACHING = /^\s*\.\s*(cache|persist)\s*\([^()]*\)/;
const STEP_START = /^\s*\.\s*(?=withColumns\s*\()/;

function stepCode(header: string): string {
  const client = `F.client_ip("ip_address", ${JSON.stringify(header)})`;
  return `\n  .withColumns({ ip_address: ${client}, proxy_address: F.nullif("ip_address", ${client}) })`;
}

/** The length of the step at the start of some code, or 0. The user may have added networks to trust. */
function stepLength(code: string): number {
  const start = STEP_START.exec(code)?.[0].length;
  if (start === undefined) return 0;
  const end = callEnd(code, start);
  return end !== undefined && /client_ip.*proxy_address/s.test(code.slice(start, end)) ? end : 0;
}

/** Where the step is in the paragraph that reads the log, or would go. It follows the cache, so no file is read again. */
function stepPlace(notebook: Notebook) {
  const loader = paragraphOf(notebook, logLoader(notebook) ?? "");
  if (!loader) return undefined;
  const { id, text } = loader;
  const reads = readCalls(text).filter(({ method }) => method === "accessLog");
  // With several reads, there is no telling which of them the panels show.
  if (reads.length !== 1) return undefined;
  const { end } = reads[0].node;
  const start = end + (CACHING.exec(text.slice(end))?.[0].length ?? 0);
  return { id, text, start, end: start + stepLength(text.slice(start)) };
}

/** Whether the switch is on. It is undefined for a notebook whose code has no place for it. */
export function countsByForwarded(notebook: Notebook): boolean | undefined {
  const place = stepPlace(notebook);
  return place && place.end > place.start;
}

/** The code with the switch turned. `header` is the column that holds the forwarded address. */
export function forwardedEdit(notebook: Notebook, header: string) {
  const place = stepPlace(notebook);
  if (!place) return undefined;
  const { id, text, start, end } = place;
  return { id, text: text.slice(0, start) + (end > start ? "" : stepCode(header)) + text.slice(end) };
}

const PEER = /\bnvl\(proxy_address, ip_address\)|\bproxy_address\b/g;

/** With the switch off, the proxy is in `ip_address` again. A filter on `proxy_address` must follow it, or it would fail. */
export function filtersOnPeer(notebook: Notebook): { id: string; text: string }[] {
  return notebook.paragraphs.flatMap(({ id, text }) => {
    const end = filtersLog(notebook, id) ? filtersIn(text)?.end : undefined;
    const edited = text.slice(0, end ?? 0).replace(PEER, "ip_address") + text.slice(end ?? 0);
    return edited === text ? [] : [{ id, text: edited }];
  });
}
