import type { FieldMeanings } from "@/engine/core/plan/log-fields";
import type { Job } from "@/engine/core/ports/backend";
import type { Notebook } from "@/engine/notebook/document/document";
import { paragraphOf, updateParagraph } from "@/engine/notebook/document/edit";
import { type ReadCall, readCalls, withoutOptions, withRepair } from "@/engine/notebook/files/read-calls";
import { unsuitableOptions, without } from "@/engine/notebook/files/unsuitable-options";
import { type Timing, timingsOf, unsuitableUnit } from "@/engine/notebook/files/unsuitable-unit";
import type { Session } from "../notebook/session";
import { settingsOf } from "../notebook/start";
import { withAccessZone } from "./error-logs";
import { readOf } from "./reads";
import { callsIn, type PlacedCall } from "./swap-files";

/** How the files of each read write its duration, by a key that stays the same when the read's paths change. */
type Timings = ReadonlyMap<string, readonly Timing[]>;

const keyOf = ({ paragraph, call }: PlacedCall) => `${paragraph.id} ${call.options.fields}`;

/** It must be asked while the engine still has the old files. */
export async function timingsIn(session: Session, job?: Job): Promise<Timings> {
  const asking = { backend: session.runtime.backend, settings: settingsOf(session), job };
  const timings = new Map<string, Timing[]>();
  for (const placed of await callsIn(session.state.notebook)) {
    const { call, files } = placed;
    if (call.method !== "accessLog" || !("fields" in call.options)) continue;
    await session.runtime.ready();
    const found = await timingsOf({ ...readOf(call), paths: files }, asking);
    timings.set(keyOf(placed), [...(timings.get(keyOf(placed)) ?? []), ...found]);
  }
  return timings;
}

/** An earlier change to the call's options has moved its end, so it is found again by its start. */
function withOnlyFields(text: string, { node }: ReadCall, fields: FieldMeanings): string {
  const call = readCalls(text).find((each) => each.node.start === node.start);
  if (!call) return text;
  return Object.keys(fields).length === 0 ? withoutOptions(text, call, ["fields"]) : withRepair(text, call, { fields });
}

/**
 * Takes the options that were meant for an earlier log out of each read that gets only `fresh` files. `note` tells the
 * user, if any went.
 */
export async function withSuitableOptions(
  session: Session,
  given: Notebook,
  fresh: readonly string[],
  job?: Job,
  earlier?: Timings,
) {
  const asking = { backend: session.runtime.backend, settings: settingsOf(session), job };
  const dropped = new Set<string>();
  const units = new Set<string>();
  let notebook = given;
  // The last call is changed first, so that the places of the others in the text still hold.
  for (const placed of (await callsIn(given)).reverse()) {
    const { paragraph, call, files } = placed;
    if (call.method !== "accessLog" || files.length === 0 || !files.every((path) => fresh.includes(path))) continue;
    const read = { ...readOf(call), paths: files };
    const names = await unsuitableOptions(read, asking);
    const unit = await unsuitableUnit(without(read, names), earlier?.get(keyOf(placed)) ?? [], asking);
    const keys = names.map((name) => name.toLowerCase());
    const { id, text } = paragraphOf(notebook, paragraph.id) ?? paragraph;
    const suited = withoutOptions(text, call, keys);
    notebook = updateParagraph(notebook, id, { text: unit ? withOnlyFields(suited, call, unit.others) : suited });
    if (unit) units.add(`The code no longer reads ${unit.field} as "${unit.meaning}", since ${unit.reason}.`);
    for (const name of names) dropped.add(name);
  }
  const list = new Intl.ListFormat("en-GB").format(dropped);
  const aligned = await withAccessZone(session, notebook, fresh, job);
  const notes = [
    list && `The code no longer sets ${list}, which the new log does not need.`,
    ...units,
    aligned.zone && `The error log is now read in ${aligned.zone}, as the access log is written.`,
  ];
  return { notebook: aligned.notebook, note: notes.filter(Boolean).join(" ") };
}
