// Gives fields other meanings than their format does: those of the option `fields`, or of a table of names.
import { FIELD_VARIABLES, type FieldMeaning, type FieldMeanings } from "../../../core/plan/log-fields";
import { badOption } from "../../../language/functions/format-options";
import { Action } from "../reader/opcodes";
import { isStandard, ownColumn, snakeCase } from "./columns";
import type { LineFormat } from "./line-format";
import type { Reading } from "./values";
import { standardMeaning } from "./variables";

const MEANINGS = [...Object.keys(FIELD_VARIABLES), "other"];

/** Checks the option's text. */
export function parseFields(text: string): FieldMeanings {
  const example = 'an object such as { extra_1: "response_time in ms" }';
  let fields: unknown;
  try {
    fields = JSON.parse(text);
  } catch {
    throw badOption("fields", text, example);
  }
  if (typeof fields !== "object" || fields === null || Array.isArray(fields)) throw badOption("fields", text, example);
  for (const [name, meaning] of Object.entries(fields)) {
    const choices = MEANINGS.map((each) => `"${each}"`).join(", ");
    if (!MEANINGS.includes(meaning)) throw badOption(`fields.${name}`, String(meaning), `one of ${choices}`);
  }
  return fields as FieldMeanings;
}

/** That the field at `place` is `variable`. */
export type Claim = Readonly<{ place: number; variable: string }>;

export const fillsStandard = ({ action, columns }: Reading) => action === Action.Date || columns.some(isStandard);

/** A query adds to a path, and a date to a clock. */
const ADDS_TO = new Map([
  [Action.Query, Action.Path],
  [Action.Date, Action.Clock],
]);

export type Placed = Readonly<{ place: number; reading: Reading }>;

/** The reading that a claim asks for. It has no columns if the variable fills no standard one. */
export function claimed(readings: readonly Reading[], { place, variable }: Claim): Placed {
  const { action = Action.Text, columns = [], perSecond = 1 } = standardMeaning(variable) ?? {};
  return { place, reading: { name: readings[place].name, action, columns, perSecond } };
}

/** Gives each standard column to the first reading that wants it. */
export function settle(wanted: readonly Placed[]): Placed[] {
  const settled: Placed[] = [];
  const taken = new Set<string>();
  for (const each of wanted.filter(({ reading }) => !ADDS_TO.has(reading.action))) {
    const { action, columns } = each.reading;
    const addsUp =
      action === Action.NextDuration && settled.some(({ reading }) => reading.action === Action.FirstDuration);
    if (columns.length === 0 || (!addsUp && columns.some((column) => taken.has(column)))) continue;
    for (const column of columns) taken.add(column);
    settled.push(each);
  }
  for (const [addition, base] of ADDS_TO) {
    const found = wanted.find(({ reading }) => reading.action === addition);
    if (found && settled.some(({ reading }) => reading.action === base)) settled.push(found);
  }
  return settled;
}

/** A field in a column of its own. */
export const asOther = (reading: Reading): Reading =>
  reading.name !== undefined && (fillsStandard(reading) || reading.columns.length === 0)
    ? { name: reading.name, action: Action.Text, columns: [ownColumn(reading.name)] }
    : reading;

/** The field that a key of the option names: by what the log calls it, or else by the column that it fills. */
export function placeOfField(readings: readonly Reading[], key: string): number {
  const tests = [
    ({ name }: Reading) => name === key,
    ({ name }: Reading) => name !== undefined && snakeCase(name) === snakeCase(key),
    ({ columns }: Reading) => columns[0] === key,
  ];
  return tests.map((test) => readings.findIndex(test)).find((place) => place >= 0) ?? -1;
}

/** Whether some key of the option names the field that the log calls `name`. */
export function isFieldGiven(
  name: string,
  fields: FieldMeanings,
  requests: readonly Readonly<{ readings: readonly Reading[] }>[],
): boolean {
  const keys = Object.keys(fields);
  return requests.some(({ readings }) => keys.some((key) => readings[placeOfField(readings, key)]?.name === name));
}

/** What a field means, in the option's words. */
export function meaningOf({ action, columns: [column], perSecond = 1 }: Reading): FieldMeaning {
  if (action === Action.Request) return "request";
  if (action === Action.Date) return "ts";
  if (column === undefined || !isStandard(column)) return "other";
  if (column !== "response_time") return column as FieldMeaning;
  return `response_time in ${perSecond === 1 ? "s" : perSecond === 1e3 ? "ms" : perSecond === 1e6 ? "us" : "ns"}`;
}

/** A field that loses its column to another gets one of its own. */
export function withFields(readings: readonly Reading[], fields: FieldMeanings): readonly Reading[] {
  const chosen = new Map<number, FieldMeaning>();
  for (const [key, meaning] of Object.entries(fields)) chosen.set(placeOfField(readings, key), meaning);
  chosen.delete(-1);
  if (chosen.size === 0) return readings;
  const current = readings.map((reading, place) => ({ place, reading }));
  const wanted = [...chosen].flatMap(([place, meaning]) => {
    if (meaning === "other") return [];
    const isSame = meaning === meaningOf(readings[place]);
    return [isSame ? current[place] : claimed(readings, { place, variable: FIELD_VARIABLES[meaning] })];
  });
  const kept = current.filter(({ place, reading }) => !chosen.has(place) && fillsStandard(reading));
  const settled = new Map(settle([...wanted, ...kept]).map(({ place, reading }) => [place, reading]));
  return readings.map((reading, place) => settled.get(place) ?? asOther(reading));
}

export function formatWithFields(format: LineFormat, fields: FieldMeanings): LineFormat {
  const readings = withFields(format.steps, fields);
  if (readings === format.steps) return format;
  return { ...format, steps: format.steps.map((step, i) => ({ ...step, perSecond: 1, ...readings[i] })) };
}
