// `formats/log/keyed/matcher.ts` for JSON, in Spark's built-ins. A key means what it meant in the sampled lines.

import { literal } from "../../core/plan/build";
import type { Expr } from "../../core/plan/expr";
import { isStandard } from "../../local/formats/log/columns";
import { KEYED_FORMATS, type KeyedFormat } from "../../local/formats/log/keyed/dialects";
import type { KeyedMatch } from "../../local/formats/log/keyed/matcher";
import { isHeaderKey, MOST_LEVELS, parseLoggedJson } from "../../local/formats/log/keyed/records";
import * as reasons from "../../local/formats/log/reasons";
import { meaningsOf } from "../../local/formats/log/variables";
import { Action } from "../../local/formats/reader/opcodes";
import { numberPattern } from "./field-pattern";
import { notTogether } from "./refusals";
import { PRESENT, ROW, type Slot, type Slots } from "./slots";
import { anyOf, bind, cases, firstOf, sql } from "./sql";

/** A value within a line's object. `key` is its flattened name, and `path` Spark's way to it. */
type Key = Readonly<{ key: string; path: string; reading: Slot }>;

export type Dialect = Readonly<{ format: KeyedFormat; keys: readonly Key[] }>;

/** Spark's paths have no escapes, so a name with both kinds of quote cannot be reached. */
const stepTo = (name: string) => (!name.includes('"') ? `["${name}"]` : name.includes("'") ? undefined : `['${name}']`);

/** The path of each flattened key. */
function pathsIn(object: object, prefix = "", parent = "", level = 1): [key: string, path: string][] {
  return Object.entries(object).flatMap(([name, value]) => {
    const step = stepTo(name);
    if (step === undefined) return [];
    const [key, path] = [prefix + name, parent + step];
    if (Array.isArray(value)) return [[key, isHeaderKey(key) ? `${path}[0]` : path]];
    const isNested = value !== null && typeof value === "object" && level < MOST_LEVELS;
    return isNested ? pathsIn(value, `${key}.`, path, level + 1) : [[key, path]];
  });
}

function keysIn({ bare, readings, format: { isUtc } }: KeyedMatch): Key[] {
  const paths = new Map(pathsIn(parseLoggedJson(bare)));
  return readings.flatMap((reading) => {
    const key = reading.name ?? "";
    const path = paths.get(key);
    return path === undefined ? [] : [{ key, path, reading: { ...reading, isUtc } }];
  });
}

/** A server leaves out a header that was not sent, so the sample may lack some of its dialect's keys. */
function unseenKeys({ keys, spellings = [], isUtc }: KeyedFormat, seen: readonly Key[]): Key[] {
  // One that is read in another way than the key which fills its column would not know to give way to that.
  const fits = ({ path, reading: { action, columns } }: Key) =>
    isStandard(columns[0]) &&
    // One that was seen, and left its column empty, means something else here.
    (seen.every((other) => other.path !== path) || seen.some((other) => other.reading.columns.includes(columns[0]))) &&
    seen.every(
      (other) =>
        !other.reading.columns.includes(columns[0]) || (other.reading.action === action && other.path !== path),
    );
  return spellings
    .map((key, i) => {
      const path = key.split(".").map(stepTo).join("") + (/headers\.[^.]+$/.test(key) ? "[0]" : "");
      return { key, path, reading: { ...meaningsOf([{ variable: keys[i][1], name: key }])[0], isUtc } };
    })
    .filter(fits);
}

export function dialectsOf(samples: readonly KeyedMatch[]): Dialect[] {
  const idOf = ({ markers, keys }: KeyedFormat) => JSON.stringify([markers, keys]);
  // Lines with the same keys share their readings.
  const shapes = [...new Map(samples.map((sample) => [sample.readings, sample])).values()];
  const dialects = [...new Map(shapes.map(({ format }) => [idOf(format), format]))].map(([id, format]) => {
    const all = shapes.filter((sample) => idOf(sample.format) === id).flatMap(keysIn);
    const seen = [...new Map(all.map((key) => [JSON.stringify([key.path, key.reading.columns]), key])).values()];
    const inOtherUnit = ({ path, reading }: Key) =>
      all.some(
        (other) =>
          other.path === path &&
          other.reading.action === reading.action &&
          other.reading.perSecond !== reading.perSecond,
      );
    const disputed = seen.filter(({ reading }) => reading.action === Action.Duration).find(inOtherUnit);
    if (disputed) throw notTogether(`they count "${disputed.key}" in different units`);
    // A key that sometimes gave way to another does so always.
    const gaveWay = (key: Key) =>
      Number(seen.some(({ path, reading }) => path === key.path && !isStandard(reading.columns[0])));
    return { format, keys: [...seen.toSorted((a, b) => gaveWay(a) - gaveWay(b)), ...unseenKeys(format, seen)] };
  });
  return dialects.sort((a, b) => KEYED_FORMATS.indexOf(a.format) - KEYED_FORMATS.indexOf(b.format));
}

const rejection = (reason: Expr | string) => sql`array(${reason})`;

/** An array of the value that a text holds. By itself, Spark would pass over whatever follows the value. */
export const parsedJson = (text: Expr) => sql`try_parse_json(concat('[', ${text}, ']'))`;

/** The texts of a line that opens with a brace. */
export function readJson(line: Expr, dialects: readonly Dialect[], slots: Slots): Expr {
  // Without `escape=json`, nginx and Apache write `\x22`, which JSON does not allow. It stays as it was logged.
  const mended = sql`if(contains(${line}, ${"\\x"}), regexp_replace(${line}, ${/(\\\\)|(\\)(?=x)/}, '$1$2$2'), ${line})`;
  return bind(parsedJson(mended), (json) =>
    cases(
      [
        [sql`NOT endswith(${line}, '}')`, rejection(reasons.CUT_SHORT)],
        [
          sql`${json} IS NULL OR try_variant_get(${json}, '$[1]', 'string') IS NOT NULL`,
          rejection(reasons.BROKEN_JSON),
        ],
        ...dialects.map((dialect) => [isRequest(json, dialect), textsOf(json, dialect, slots)] as const),
      ],
      rejection(reasons.OTHER_JSON),
    ),
  );
}

function isRequest(json: Expr, { format, keys }: Dialect): Expr {
  const hasAny = (wanted: readonly Key[]) =>
    anyOf(wanted.map(({ path }) => sql`try_variant_get(${json}, ${`$[0]${path}`}, 'variant') IS NOT NULL`));
  const has = (name: string) => hasAny(keys.filter(({ reading }) => reading.columns.includes(name)));
  const hasKey = (wanted: string) => hasAny(keys.filter(({ key }) => key.toLowerCase() === wanted));
  const marks = format.markers.map((marker) => marker.map(hasKey).reduce((a, b) => sql`${a} AND ${b}`));
  const isMarked = marks.length === 0 ? literal(true) : anyOf(marks);
  if (format.isDeclared) return isMarked;
  const hasOutcome = anyOf([has("response_code"), ...(format.mayLackStatus ? [has("method")] : [])]);
  return sql`${isMarked} AND ${has("endpoint")} AND ${hasOutcome}`;
}

function textsOf(json: Expr, { format: { only }, keys }: Dialect, slots: Slots): Expr {
  const textOf = (wanted: readonly Key[]) =>
    firstOf(wanted.map(({ path }) => sql`try_variant_get(${json}, ${`$[0]${path}`}, 'string')`));
  const texts = slots.all.map(({ action }, place) => {
    const own = keys.filter(({ reading }) => slots.placeOf(reading) === place);
    if (own.length === 0) return literal("");
    const text = action === Action.Time ? sql`regexp_replace(${textOf(own)}, ${/^\[(.*)\]$/}, '$1')` : textOf(own);
    return sql`concat(${PRESENT}, ${text})`;
  });
  const faults = [Action.Status, Action.Size].map((action) => {
    const text = textOf(keys.filter(({ reading }) => reading.action === action));
    return [sql`NOT ${text} RLIKE ${numberPattern(action) as RegExp}`, reasons.reasonFor(action) as string] as const;
  });
  const mark = only && sql`try_variant_get(${json}, ${`$[0].${only[0]}`}, 'string')`;
  const messages = only && mark ? [[sql`NOT ${mark} RLIKE ${only[1]}`, reasons.ERROR_LOG] as const] : [];
  return sql`array(${cases([...messages, ...faults], ROW)}, ${texts})`;
}
