// What looks wrong in a file that reads. Each doubt says what it rests on, and how to settle it.
import { DOUBTFUL_FIELDS, oddDuration } from "../../../../core/plan/log-fields";
import { Action } from "../../reader/opcodes";
import type { Note } from "../../reader/source";
import { isStandard } from "../columns";
import { isFieldGiven } from "../fields";
import { isDurationName } from "../keyed/names";
import * as looks from "../looks";
import type { LogLayout, Request } from "../request";
import { evenly, JUDGED_LINES, judge, MISFITS } from "./score";
import { likeliestUnit, type Unit } from "./units";

/** `given` has what the user has said already. */
export function doubtsAbout(requests: readonly Request[], given: LogLayout, unit: Unit | undefined): Note[] {
  const { fields = {}, isDeclared } = given;
  if (requests.length === 0) return [];
  const isSettled = (name: string) => isFieldGiven(name, fields, requests);
  const judged = evenly(requests, JUDGED_LINES);
  const columns = columnsIn(judged);
  const open = [...columns.values()].filter(({ name }) => !isSettled(name));
  const extras = open.filter(({ column }) => !isStandard(column));
  const isKeyed = requests.some(({ format }) => format.kind === "keyed");
  const hasTime = columns.has("ts") || requests.some(({ wrapperTime }) => wrapperTime);
  const unitDoubt = unit?.reason && !isSettled(unit.field) && guessedUnit(unit);
  const ofFields = () => [
    !hasTime && noTimeIn(requests[0]),
    ...open.map((field) => misfitIn(field, judged.length)),
    isKeyed && missingFrom(columns, open),
    !columns.has("response_time") && unknownUnitIn(extras),
  ];
  const doubts = [...(isDeclared ? [] : ofFields()), unitDoubt || oddDurationIn(judged)];
  const notes = doubts.flatMap((text) => (text ? [{ code: DOUBTFUL_FIELDS, text }] : []));
  const repeats = repeatsIn(requests.slice(0, JUDGED_LINES));
  return repeats ? [...notes, { code: "REPEATED_REQUESTS", text: repeats }] : notes;
}

/** The texts that fill a column, and what the log calls their field. */
type Field = Readonly<{ name: string; column: string; texts: string[] }>;

function columnsIn(requests: readonly Request[]): Map<string, Field> {
  const columns = new Map<string, Field>();
  for (const { readings, texts } of requests) {
    for (const [i, { name = "", action, columns: filled }] of readings.entries()) {
      const text = texts[i];
      if (text === undefined || looks.isPlaceholder(text) || action === Action.Query) continue;
      for (const column of filled) {
        const field = columns.get(column) ?? { name, column, texts: [] };
        field.texts.push(text);
        columns.set(column, field);
      }
    }
  }
  return columns;
}

function noTimeIn({ wrappers = [] }: Request): string {
  const mend = wrappers.some(({ name }) => name === "syslog")
    ? "Syslog's own has no year: save the lines with journalctl -o short-iso, or have the server log one"
    : "If a field holds one, name it with the option fields. Otherwise, have the server log it";
  return `has no time on any line, or none that Blimp can read, so nothing can be shown over time. ${mend}`;
}

/** A unit that was right for one log may be a thousand times out for another. */
function oddDurationIn(requests: readonly Request[]): string | undefined {
  const timed = requests.flatMap(({ readings, texts }) => {
    const place = readings.findIndex(({ action }) => action === Action.Duration);
    const seconds = Number(texts[place]) / (readings[place]?.perSecond ?? 1);
    return seconds > 0 ? [{ name: readings[place].name, seconds }] : [];
  });
  const middle = timed.sort((a, b) => a.seconds - b.seconds).at(timed.length >> 1);
  if (!middle || timed.length * 2 < requests.length) return undefined;
  const taken = oddDuration(middle.seconds);
  if (!taken) return undefined;
  return `may have "${middle.name}" in the wrong unit: as it is read, most requests took ${taken}. Say its unit with the option fields, and read files with different units apart`;
}

const CLAIMS: Readonly<Record<string, string>> = {
  ip_address: "no address or name",
  forwarded_for: "no list of addresses",
  host: "no host's name",
  client_id: "an address, a host's name or a number",
  user_id: "an address",
  referer: "a user agent",
  user_agent: "a URL",
  response_time: "no number",
};

/** No value is quoted, since a note is shared as it is. */
function misfitIn({ column, texts }: Field, rows: number): string | undefined {
  const misfits = texts.filter((text) => judge(column, text) === MISFITS).length;
  if (misfits * 2 <= texts.length || misfits * 10 < rows) return undefined;
  return `may be misread: on most lines, what was taken for ${column} is ${CLAIMS[column]}. Say what its fields are with the option fields or logFormat`;
}

const EXPECTED = ["ip_address", "method", "response_code", "content_size", "user_agent"];

function missingFrom(columns: ReadonlyMap<string, Field>, open: readonly Field[]): string | undefined {
  const missing = EXPECTED.filter((column) => !columns.has(column));
  const client = open.find(({ texts }) => looks.mostly(texts, looks.looksLikeAddress));
  if (missing.includes("ip_address") && client) {
    return `has no key that is known for the client, but "${client.name}" holds addresses. If they are the clients', give the option ${optionFor(client.name, "ip_address")}`;
  }
  if (missing.length * 2 < EXPECTED.length && !missing.includes("response_code")) return undefined;
  return `has no key that is known for ${listOf(missing)}, so those are null. If it has them under other names, give the option fields`;
}

function unknownUnitIn(extras: readonly Field[]): string | undefined {
  const isCandidate = ({ name }: Field) => isDurationName(name) || /^extra_\d+$/.test(name);
  const numbers = extras
    .filter(isCandidate)
    .filter(({ texts }) => texts.every((text) => /^\d{1,12}(\.\d+)?$/.test(text)));
  const likeliest = numbers.find(({ texts }) => texts.some((text) => text.includes("."))) ?? numbers[0];
  if (!likeliest) return undefined;
  const { name, texts } = likeliest;
  return `has a number in "${name}" that may be a duration, but does not say in what unit, so response_time is null. If it is one, give an option such as ${optionFor(name, likeliestUnit(texts))}`;
}

function guessedUnit({ field, meaning, reason }: Unit): string {
  const unit = meaning.endsWith("ns") ? "nanoseconds" : meaning.endsWith("us") ? "microseconds" : "milliseconds";
  return `does not say the unit of "${field}", and ${reason}. It was read as ${unit}: confirm or change that with the option ${optionFor(field, meaning)}`;
}

/** A proxy and the application behind it often write to one stream, within a few lines of each other. */
const NEAR_LINES = 5;

function repeatsIn(requests: readonly Request[]): string | undefined {
  const ids = requests[0].format.name === "Vercel" ? (columnsIn(requests).get("request_id")?.texts ?? []) : [];
  if (new Set(ids).size < ids.length) {
    return 'has several lines for some requests, which are each counted. To count them once, use dropDuplicates(["request_id"])';
  }
  if (requests.every(({ format }) => format === requests[0].format)) return undefined;
  const lines = requests.map((request) => ({
    name: request.format.name,
    server: serverOf(request),
    what: whatWasAsked(request),
  }));
  const pairs = lines.flatMap((line, i) => {
    const near = lines.slice(Math.max(0, i - NEAR_LINES), i);
    const twin = near.find(({ server, what }) => server !== line.server && what === line.what);
    return twin ? [[twin.name, line.name]] : [];
  });
  if (pairs.length * 4 < lines.length) return undefined;
  const [first, second] = pairs[0].map((name) => name || "keys and values");
  return `seems to have the same requests in two formats, ${first} and ${second}, so they are counted twice. To keep one, give its name as the option logFormat`;
}

/** The common and combined formats, with or without more fields, may all come from one server. */
const serverOf = ({ format }: Request) => format.name.replace(/.*\b(?:common|combined|main)\b.*/, "common");

/** The path and the status, which every server logs alike. */
function whatWasAsked({ readings, texts }: Request): string {
  const textOf = (column: string) => texts[readings.findIndex(({ columns }) => columns.includes(column))] ?? "";
  return `${/\/[^ ?]*/.exec(textOf("endpoint"))?.[0]} ${textOf("response_code")}`;
}

export const optionFor = (name: string, meaning: string) =>
  `fields: { ${/^[A-Za-z]\w*$/.test(name) ? name : JSON.stringify(name)}: "${meaning}" }`;

export const listOf = (items: readonly string[]) => new Intl.ListFormat("en-GB").format(items);
