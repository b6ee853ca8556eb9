// Whatever its format, a line is cut into one array of texts. Its first item is the verdict, and the rest are slots.

import type { Expr } from "../../core/plan/expr";
import type { Schema } from "../../core/plan/types";
import type { Reading } from "../../local/formats/log/values";
import { Action } from "../../local/formats/reader/opcodes";
import { sql } from "./sql";

/** Any other verdict is the reason for a rejection. */
export const ROW = "";
export const SKIPPED = "-";

/** A way of reading a field. Formats that read a field alike share its slot. */
export type Slot = Reading & Readonly<{ isUtc?: boolean }>;

/** The fields after those of a known format; and the same again, if the first may be a forwarded address. */
export const TAIL: Slot = { action: Action.Text, columns: ["(tail)"] };
export const COMBINED_TAIL: Slot = { action: Action.Text, columns: ["(combined tail)"] };

/** These come first, to be checked by a pattern of their own. */
export const CHECKED: readonly Slot[] = [
  { action: Action.Address, columns: ["ip_address"] },
  { action: Action.Peer, columns: ["ip_address"] },
  { action: Action.VirtualHost, columns: ["host"] },
  { action: Action.User, columns: ["user_id"] },
];

const keyOf = ({ action, columns, perSecond = 1, pattern, isUtc = false }: Slot) =>
  JSON.stringify([action, columns, perSecond, pattern, action >= Action.Time && isUtc]);

export class Slots {
  readonly all: readonly Slot[];
  private readonly places: ReadonlyMap<string, number>;

  /** Of `readings`, those that fill no column of `schema` get no slot. */
  constructor(readings: readonly Slot[], schema: Schema) {
    const names = new Set(schema.map(({ name }) => name));
    const stored = readings.filter(
      ({ action, columns }) => action === Action.Date || columns.some((name) => names.has(name)),
    );
    const byKey = new Map([...CHECKED, ...stored, TAIL, COMBINED_TAIL].map((slot) => [keyOf(slot), slot]));
    this.all = [...byKey.values()];
    this.places = new Map([...byKey.keys()].map((key, place) => [key, place]));
  }

  placeOf(slot: Slot): number | undefined {
    return this.places.get(keyOf(slot));
  }
}

/** A slot that has a text opens with one character more, which tells empty text from none. */
export const PRESENT = "=";

export const textAt = (texts: Expr, place: number) =>
  sql`CASE WHEN get(${texts}, ${place + 1}) <> '' THEN substring(get(${texts}, ${place + 1}), 2) END`;

export const verdictOf = (texts: Expr) => sql`get(${texts}, 0)`;
