// Reads a record whose fields have names, whatever its syntax.
import type { FieldMeanings } from "../../../../core/plan/log-fields";
import { Action } from "../../reader/opcodes";
import { asOther, type Claim, claimed, fillsStandard, type Placed, settle, withFields } from "../fields";
import { type LocalZone, usualTime } from "../time";
import { accepts, type Reading } from "../values";
import { meaningsOf } from "../variables";
import type { KeyedFormat } from "./dialects";
import { DEPENDS_ON_VALUE, kindOfValue, otherMeaningsOf, type ValueKind, w3cVariable } from "./names";
import type { KeyedRecord, Scalar, Syntax } from "./records";

/** What a list of keys means. A key may be read twice, so `places` has the index of each reading's key. */
type Shape = Readonly<{
  format: KeyedFormat;
  syntax: Syntax;
  readings: readonly Reading[];
  places: readonly number[];
  isRequest: boolean;
  /** Whether the keys that its format lists are enough to make it a request. */
  hasUsualKeys: boolean;
}>;

/** `bare` is the record's text. */
export type KeyedMatch = Shape &
  Readonly<{ texts: readonly (string | undefined)[]; values: readonly Scalar[]; bare: string }>;

/** The field that could not be read, if the record is a request at all. */
export type KeyedMismatch = Readonly<{ action?: Action; isServerMessage?: boolean }>;

/** The shapes of one list of keys, by the kinds of the values at `watched`. */
type Shapes = Readonly<{ watched: readonly number[]; byKinds: Map<string, Shape | undefined> }>;

const MOST_SHAPES = 1000;

/** Working out what the keys mean is slow, so it is done once for each list of keys. */
export class KeyedMatcher {
  private readonly shapes = new Map<string, Shapes>();

  constructor(
    private readonly formats: readonly KeyedFormat[],
    private readonly fields: FieldMeanings,
  ) {}

  match(record: KeyedRecord, bare: string, zoneFor: (format: KeyedFormat) => LocalZone): KeyedMatch | KeyedMismatch {
    const match = this.cut(record, bare);
    if (!match) return {};
    const { format, readings, texts, isRequest } = match;
    const mark = format.only && record.values.get(format.only[0]);
    if (typeof mark === "string" && !format.only?.[1].test(mark)) return { isServerMessage: isRequest };
    if (!isRequest) return {};
    for (const [i, reading] of readings.entries()) {
      const { action } = reading;
      const text = texts[i];
      const isEssential = action === Action.Time || action === Action.Status || action === Action.Size;
      if (isEssential && text !== undefined && !accepts(reading, text, zoneFor(format))) return { action };
    }
    return match;
  }

  /** The record's fields, whether or not they make a request. */
  cut(record: KeyedRecord, bare: string): KeyedMatch | undefined {
    const all = [...record.values.values()];
    const shape = this.shapeOf(record, all);
    if (!shape) return undefined;
    const { format, syntax, readings, places, isRequest, hasUsualKeys } = shape;
    const values = places.map((place) => all[place]);
    const texts = values.map((value, i) => {
      if (value === null) return undefined;
      return readings[i].action === Action.Time ? usualTime(String(value)) : String(value);
    });
    return { format, syntax, readings, places, isRequest, hasUsualKeys, texts, values, bare };
  }

  private shapeOf({ syntax, values }: KeyedRecord, all: readonly Scalar[]): Shape | undefined {
    const names = [...values.keys()];
    const id = `${syntax}\n${names.join("\n")}`;
    let shapes = this.shapes.get(id);
    if (!shapes) {
      if (this.shapes.size >= MOST_SHAPES) this.shapes.clear();
      const watched = names.flatMap((name, place) => (DEPENDS_ON_VALUE.test(name.toLowerCase()) ? [place] : []));
      shapes = { watched, byKinds: new Map() };
      this.shapes.set(id, shapes);
    }
    const { watched, byKinds } = shapes;
    const seen = watched.map((place) => kindOfValue(String(all[place])));
    const signature = seen.join();
    if (!byKinds.has(signature)) {
      if (byKinds.size >= MOST_SHAPES) byKinds.clear();
      const kinds = names.map((_, place) => seen[watched.indexOf(place)] ?? "other");
      byKinds.set(signature, this.analyse(syntax, names, kinds));
    }
    return byKinds.get(signature);
  }

  private analyse(syntax: Syntax, names: readonly string[], kinds: readonly ValueKind[]): Shape | undefined {
    const keys = names.map((name) => name.toLowerCase());
    const format = this.formats.find(
      ({ markers }) => markers.length === 0 || markers.some((marker) => marker.every((key) => keys.includes(key))),
    );
    if (!format) return undefined;
    const usual = usualReadings(format, names, kinds);
    const hasUsualKeys = syntax === "JSON" && isRequest(format, usual);
    const placed = format.isDeclared
      ? usual.map((reading, place) => ({ place, reading }))
      : allReadings({ format, syntax, keys, kinds, usual, keepsColumns: hasUsualKeys });
    const readings = withFields(
      placed.map(({ reading }) => reading),
      this.fields,
    );
    const places = placed.map(({ place }) => place);
    return { format, syntax, readings, places, hasUsualKeys, isRequest: isRequest(format, readings) };
  }
}

function isRequest(format: KeyedFormat, readings: readonly Reading[]): boolean {
  const has = (column: string) => readings.some(({ columns }) => columns.includes(column));
  if (format.isDeclared) return true;
  return has("endpoint") && (has("response_code") || (format.mayLackStatus === true && has("method")));
}

/** A reading for each key, by the keys that the format lists and by the names of nginx's variables. */
function usualReadings(format: KeyedFormat, names: readonly string[], kinds: readonly ValueKind[]): Reading[] {
  const keys = names.map((name) => name.toLowerCase());
  const isW3c = keys.includes("sc-status");
  const hasMethod = keys.some((key) => /method|verb/.test(key));
  const hasPath = keys.some((key) => /^(?:url|path)$/.test(key));
  const fields = keys.map((key, place) => {
    const rank = format.keys.findIndex(([known]) => known === key);
    const listed = format.keys[rank]?.[1];
    const variable = format.isDeclared
      ? (listed ?? "")
      : (isW3c && w3cVariable(key)) || checked(listed ?? key, key, kinds[place], { hasMethod, hasPath });
    return { variable, name: names[place], place, rank };
  });
  fields.sort((a, b) => a.rank - b.rank);
  const readings = new Array<Reading>(keys.length);
  for (const [i, meaning] of meaningsOf(fields).entries()) readings[fields[i].place] = meaning;
  return readings;
}

type Neighbours = Readonly<{ hasMethod: boolean; hasPath: boolean }>;

/** The variable, unless the value shows that the key means something else. "" is no variable. */
function checked(variable: string, key: string, kind: ValueKind, { hasMethod, hasPath }: Neighbours): string {
  switch (variable) {
    case "request":
      if (kind === "target" && hasMethod) return "uri";
      // A client may send any word as its request, so the path must be elsewhere for this to be something else.
      return hasPath && kind === "word" ? "request_method" : hasPath && kind === "id" ? "" : variable;
    case "server_protocol":
      return kind === "word" ? "" : variable;
    case "time_iso8601":
      return kind === "clock" || kind === "date" || (key === "time" && /number|duration/.test(kind)) ? "" : variable;
    case "request_time":
      return key === "request_time" && (kind === "time" || kind === "exactTime") ? "" : variable;
    case "status":
      return kind === "word" ? "" : variable;
    default:
      return variable;
  }
}

type Analysis = Readonly<{
  format: KeyedFormat;
  syntax: Syntax;
  keys: readonly string[];
  kinds: readonly ValueKind[];
  usual: readonly Reading[];
  /** Queries on a log with the usual keys may name any other key's column, so that stays when it fills a standard one. */
  keepsColumns: boolean;
}>;

/** Adds what the format's overrides and the table of other names say. The result is in the order of the keys. */
function allReadings({ format, syntax, keys, kinds, usual, keepsColumns }: Analysis): Placed[] {
  const claimsOf = (listed: KeyedFormat["keys"]): Claim[] =>
    listed.map(([key, variable]) => ({ place: keys.indexOf(key), variable })).filter(({ place }) => place >= 0);
  const isFree = ({ place }: Claim) => !fillsStandard(usual[place]);
  const overrides = claimsOf(format.overrides ?? []);
  const others = otherMeaningsOf(keys, kinds).filter(
    (claim) => isFree(claim) && !overrides.some(({ place }) => place === claim.place),
  );
  const hasClient =
    usual.some(({ columns }) => columns[0] === "ip_address") ||
    others.some(({ variable }) => variable === "remote_addr");
  const host = keys.indexOf("host");
  // LTSV, Fluentd and Tomcat follow Apache, whose "host" is the client.
  const hostIsClient =
    !hasClient &&
    host >= 0 &&
    (syntax === "LTSV" ||
      (kinds[host] === "address" && keys.some((key) => key === "code" || key === "logicalusername")));
  if (hostIsClient) overrides.push({ place: host, variable: "remote_addr" }, ...claimsOf([["vhost", "host"]]));
  if (syntax === "LTSV") overrides.push(...claimsOf([["reqtime", "request_time"]]));
  const listedTwice = claimsOf(
    format.keys.filter(([key], rank) => format.keys.findIndex(([each]) => each === key) < rank),
  );
  const standing = usual
    .map((reading, place) => ({ place, reading }))
    .filter(({ place, reading }) => fillsStandard(reading) && !overrides.some((claim) => claim.place === place));
  const settled = settle([
    ...overrides.map((claim) => claimed(usual, claim)),
    ...standing,
    ...[...listedTwice, ...others].map((claim) => claimed(usual, claim)),
  ]);
  return usual.flatMap((reading, place) => {
    const own = settled.filter((each) => each.place === place);
    const keepsColumn = own.length === 0 || (keepsColumns && !fillsStandard(reading));
    return keepsColumn ? [...own, { place, reading: asOther(reading) }] : own;
  });
}
