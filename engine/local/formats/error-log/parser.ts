import { type Zone, zoneOf } from "../../../core/time/zone";
import { BAD_TIME } from "../log/reasons";
import { instantOf } from "../log/time";
import { unwrap } from "../log/wrappers";
import type { Cells, LineParser, Program, Verdict } from "../reader/parser";
import { apacheEntry } from "./apache";
import { type Entry, LEVEL } from "./entry";
import { nginxEntry } from "./nginx";
import { patternOf } from "./pattern";

/** `hasRequests` is for an access log, whose lines are no fault of the file, and may be millions. */
export type ErrorLogLayout = Readonly<{ timeZone: string; hasRequests: boolean }>;

export const NO_ENTRY = "It has no time and level: it continues a message, or is a script's own output";

const REQUEST = /^([A-Z][A-Z_-]*) (.+?)(?: ([A-Z]+\/\d+(?:\.\d+)?))?$/s;

/** Trying every wrapper takes long, and most other lines can be ruled out by this. */
const HAS_LEVEL = new RegExp(String.raw`(?:${LEVEL})\]`);

const bareEntry = (line: string) => nginxEntry(line) ?? apacheEntry(line);

/** What a line says, whatever it is wrapped in. */
export function entryOf(line: string): Entry | undefined {
  let entry = bareEntry(line.trim());
  if (!entry && HAS_LEVEL.test(line)) for (const { inner } of unwrap(line)) entry ??= bareEntry(inner);
  return entry;
}

function timeOf({ time }: Entry, zone: Zone): number | undefined {
  if (/^\d/.test(time)) return instantOf(time, zone);
  return instantOf(time, zone, time.includes(".") ? "%a %b %e %H:%M:%S.%f %Y" : "%a %b %e %H:%M:%S %Y");
}

export class ErrorLogParser implements LineParser {
  state = "";
  /** The scanner declines every line, since it cannot make a pattern. */
  readonly program: Program = { mode: 0, steps: [] };
  private readonly zone: Zone;

  constructor(private readonly layout: ErrorLogLayout) {
    this.zone = zoneOf(layout.timeZone);
  }

  parse(line: string, cells: Cells): Verdict {
    const entry = entryOf(line);
    if (!entry) return this.layout.hasRequests || line.trim() === "" ? "skipped" : { reason: NO_ENTRY };
    const ts = timeOf(entry, this.zone);
    if (ts === undefined) return { reason: BAD_TIME };
    const [, method, endpoint = entry.request, protocol] = REQUEST.exec(entry.request ?? "") ?? [];
    cells.set("ts", ts);
    cells.set("level", entry.level);
    cells.set("module", entry.module ?? null);
    cells.set("ip_address", entry.client ?? null);
    cells.set("message", entry.message);
    cells.set("pattern", patternOf(entry.message));
    cells.set("method", method ?? null);
    cells.set("endpoint", endpoint || null);
    cells.set("protocol", protocol ?? null);
    cells.set("host", entry.host ?? null);
    cells.set("referer", entry.referer ?? null);
    cells.set("upstream_url", entry.upstream ?? null);
    return "row";
  }
}
