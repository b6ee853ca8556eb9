import { BlimpError } from "../plan/errors";
import type { DataType } from "../plan/types";
import type { Long } from "../plan/values";
import { microsOf, SECONDS_PER_DAY, secondsOf } from "./calendar";

/** Offsets are looked up a stretch at a time. No zone changes twice within one. */
const STRETCH_SECONDS = 4 * SECONDS_PER_DAY;
const MOST_STRETCHES = 50_000;
/** As far as `Date` reaches, less a stretch. */
const LAST_SECOND = 8.6e12;

type Stretch = Readonly<{ before: number; change: number; after: number }>;

/** A time zone. An instant is seconds since 1970 in UTC; a local time is the same count, read off the zone's clocks. */
export class Zone {
  private readonly stretches = new Map<number, Stretch>();
  // The range of instants, around the last one asked for, over which `offset` holds.
  private from = 0;
  private to = 0;
  private offset = 0;

  /** `rules` is a constant offset, or a format that prints the offset at an instant. */
  constructor(
    readonly id: string,
    private readonly rules: number | Intl.DateTimeFormat,
  ) {
    if (typeof rules === "number") [this.from, this.to, this.offset] = [-Infinity, Infinity, rules];
  }

  /** The offset, if it never changes. */
  get fixedOffset(): number | undefined {
    return typeof this.rules === "number" ? this.rules : undefined;
  }

  /** Seconds ahead of UTC. */
  offsetAt(instant: number): number {
    if (instant < this.from || instant >= this.to) this.moveTo(instant);
    return this.offset;
  }

  /** The offset that `offsetAt` last gave holds at least from this instant… */
  get steadyFrom(): number {
    return this.from;
  }

  /** …until just before this one. */
  get steadyUntil(): number {
    return this.to;
  }

  toLocal(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /**
   * As in Java, a time that the clocks skip moves on by the length of the gap, and one that they repeat is the earlier
   * of the two, unless the later has the `preferred` offset.
   */
  toInstant(local: number, preferred?: number): number {
    if (typeof this.rules === "number") return local - this.rules;
    if (preferred !== undefined && this.offsetAt(local - preferred) === preferred) return local - preferred;
    const before = this.offsetAt(local - SECONDS_PER_DAY);
    if (this.offsetAt(local - before) === before) return local - before;
    const after = this.offsetAt(local + SECONDS_PER_DAY);
    return local - (this.offsetAt(local - after) === after ? after : before);
  }

  /** The local date of a timestamp. */
  dateOf(micros: Long): number {
    return Math.floor(this.toLocal(secondsOf(micros)) / SECONDS_PER_DAY);
  }

  /** The first timestamp of a local date. */
  startOf(days: number): Long {
    return microsOf(this.toInstant(days * SECONDS_PER_DAY));
  }

  private moveTo(instant: number): void {
    const start = Math.floor(instant / STRETCH_SECONDS) * STRETCH_SECONDS;
    let stretch = this.stretches.get(start / STRETCH_SECONDS);
    if (!stretch) {
      if (this.stretches.size >= MOST_STRETCHES) this.stretches.clear();
      stretch = this.survey(start);
      this.stretches.set(start / STRETCH_SECONDS, stretch);
    }
    const early = instant < stretch.change;
    this.from = early ? start : stretch.change;
    this.to = early ? stretch.change : start + STRETCH_SECONDS;
    this.offset = early ? stretch.before : stretch.after;
  }

  private survey(start: number): Stretch {
    let [low, change] = [start, start + STRETCH_SECONDS];
    const [before, after] = [this.lookUp(low), this.lookUp(change)];
    while (before !== after && change - low > 1) {
      const middle = Math.floor((low + change) / 2);
      if (this.lookUp(middle) === before) low = middle;
      else change = middle;
    }
    return { before, change, after };
  }

  private lookUp(instant: number): number {
    if (typeof this.rules === "number") return this.rules;
    const text = this.rules.format(Math.max(-LAST_SECOND, Math.min(instant, LAST_SECOND)) * 1000);
    return parseOffset(text.slice(text.indexOf("GMT") + 3).replace("−", "-")) ?? 0;
  }
}

const OFFSET = /^([+-])(?:(\d\d?)(?::(\d\d?)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/;
export const MAX_OFFSET = 18 * 3600;

/** Reads `+5`, `-08:00` or `+0530`, as seconds. */
function parseOffset(text: string): number | undefined {
  const match = OFFSET.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = [2, 3, 4].map((group) => Number(match[group] ?? match[group + 3] ?? 0));
  const size = hours * 3600 + minutes * 60 + seconds;
  if (minutes > 59 || seconds > 59 || size > MAX_OFFSET) return undefined;
  return match[1] === "-" ? 0 - size : size;
}

export const twoDigits = (n: number) => (n < 10 ? `0${n}` : `${n}`);

/** `+05:30`, with seconds only if there are some. */
export function offsetText(offset: number): string {
  const size = Math.abs(offset);
  const parts = [Math.floor(size / 3600), Math.floor(size / 60) % 60, ...(size % 60 ? [size % 60] : [])];
  return (offset < 0 ? "-" : "+") + parts.map(twoDigits).join(":");
}

/** The three-letter ids that Java accepts. */
const SHORT_IDS = new Map(
  `ACT=Australia/Darwin AET=Australia/Sydney AGT=America/Argentina/Buenos_Aires ART=Africa/Cairo AST=America/Anchorage
  BET=America/Sao_Paulo BST=Asia/Dhaka CAT=Africa/Harare CNT=America/St_Johns CST=America/Chicago CTT=Asia/Shanghai
  EAT=Africa/Addis_Ababa ECT=Europe/Paris EST=-05:00 HST=-10:00 IET=America/Indiana/Indianapolis IST=Asia/Kolkata
  JST=Asia/Tokyo MIT=Pacific/Apia MST=-07:00 NET=Asia/Yerevan NST=Pacific/Auckland PLT=Asia/Karachi PNT=America/Phoenix
  PRT=America/Puerto_Rico PST=America/Los_Angeles SST=Pacific/Guadalcanal VST=Asia/Ho_Chi_Minh`
    .split(/\s+/)
    .map((pair) => pair.split("=") as [string, string]),
);

function createZone(name: string): Zone | undefined {
  if (/^(Z|UTC?|GMT|Etc\/(UTC|GMT))$/.test(name)) return new Zone(name, 0);
  const [, prefix = "", signed] = /^(UTC?|GMT)?([+-].*)$/.exec(name) ?? [];
  if (signed !== undefined) {
    const offset = parseOffset(signed);
    if (offset === undefined) return undefined;
    return new Zone(offset === 0 ? prefix || "Z" : prefix + offsetText(offset), offset);
  }
  if (!/^[A-Z][\w/+-]+$/.test(name)) return undefined;
  try {
    return new Zone(name, new Intl.DateTimeFormat("en-US", { timeZone: name, timeZoneName: "longOffset" }));
  } catch {
    return undefined;
  }
}

/** Names can come from data, so the cache has a bound. */
const MOST_ZONES = 2000;
const zones = new Map<string, Zone | undefined>();

/** A region such as `Europe/Paris`, or an offset such as `+02:00` or `GMT-5`. */
export function findZone(name: string): Zone | undefined {
  const known = zones.get(name);
  if (known || zones.has(name)) return known;
  if (zones.size >= MOST_ZONES) zones.clear();
  const zone = createZone(SHORT_IDS.get(name) ?? name);
  zones.set(name, zone);
  return zone;
}

export function zoneOf(name: string): Zone {
  const zone = findZone(name);
  if (zone) return zone;
  throw new BlimpError({
    code: "INVALID_TIMEZONE",
    message: `"${name}" is not a time zone.`,
    hint: 'Use a region such as "Europe/Paris", an offset such as "+02:00", or "UTC".',
  });
}

/** The zone whose clocks show values of a type. A TIMESTAMP_NTZ is held as the instant that reads the same in UTC. */
export const zoneOfType = ({ kind }: DataType, timeZone: string) => zoneOf(kind === "timestamp_ntz" ? "UTC" : timeZone);
