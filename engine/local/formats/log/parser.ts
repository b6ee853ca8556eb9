import type { FieldMeanings } from "../../../core/plan/log-fields";
import { zoneOf } from "../../../core/time/zone";
import { Action } from "../reader/opcodes";
import type { Cells, LineParser, Omissions, Program, Verdict } from "../reader/parser";
import type { Extras } from "./columns";
import { hasMisfit } from "./detect/score";
import { formatWithFields, withFields } from "./fields";
import { KEYED_FORMATS, type KeyedFormat } from "./keyed/dialects";
import { type KeyedMatch, KeyedMatcher } from "./keyed/matcher";
import { type CsvHeader, csvRecords, jsonRecord, type KeyedRecord, logfmtRecord, ltsvRecord } from "./keyed/records";
import { COMMONEST_FORMATS, KNOWN_FORMATS } from "./known";
import { type LineFormat, programOf } from "./line-format";
import { type Match, type Mismatch, matchExactly, matchLoosely } from "./match";
import { OmissionCounter } from "./omissions";
import * as reasons from "./reasons";
import { mayHaveTail, readTail, splitTail, type TailField } from "./tail";
import { instantOf, type LocalZone, usualTime } from "./time";
import { accepts, type Reading, store } from "./values";
import { afterDirective, isDirective, w3cFormats } from "./w3c";
import { COLOURS, envelope, MOST_LAYERS, NUMBERED, trimLine, type Unwrapped, WRAPPERS, type Wrapper } from "./wrappers";

export type LogFormat = LineFormat | KeyedFormat;

/** How to read one file. */
export type LogLayout = Readonly<{
  /** The formats of its first lines, the commonest first; or the one that the user gave. */
  formats: readonly LogFormat[];
  /** Reads most lines whole, wrappers and all, in one go. See `detect/shortcut.ts`. */
  shortcut?: LineFormat;
  /** Whether the user gave it, so that no other may be tried. */
  isDeclared: boolean;
  /** For times that name no zone. */
  timeZone: string;
  /** Whether its first lines have such times. */
  usesZone?: boolean;
  /** Fields that mean something other than their format says. */
  fields?: FieldMeanings;
  /** Whether most lines are wrapped, so that none may be taken for a bare one before its wrappers are tried. */
  isWrapped?: boolean;
  /** Whether each line begins with its number. */
  isNumbered?: boolean;
  /** Whether the file is Apache's ssl_request_log, whose lines are then skipped. */
  isRepeat?: boolean;
  /** If the file is an export with a header. */
  header?: CsvHeader;
  /** The table's columns beyond the standard ones. A value that has no place among them is reported. */
  extras?: Extras;
}>;

type LineMatch = Readonly<{
  format: LineFormat;
  readings: readonly Reading[];
  texts: Match["texts"];
  tail?: readonly TailField[];
  /** What was left of the line when the wrappers had come off. */
  bare: string;
}>;

/** A line that is a request. */
export type Request = (KeyedMatch | LineMatch) & {
  /** Outermost first. */
  wrappers?: readonly Wrapper[];
  /** A wrapper's time, if the line has none of its own. */
  wrapperTime?: string;
};

/** One is made for each line, and spreading other objects into it would double the cost of the careful path. */
const lineRequest = (
  format: LineFormat,
  readings: readonly Reading[],
  texts: Match["texts"],
  bare: string,
  tail?: readonly TailField[],
): Request => ({ format, readings, texts, bare, tail });

type Rejection = Readonly<{ reason: string }>;
type Outcome = Request | Rejection | "skipped";

export const isRequest = (outcome: Outcome): outcome is Request => outcome !== "skipped" && !("reason" in outcome);

const UTC = zoneOf("UTC");
const BAD_TIME: Rejection = { reason: reasons.BAD_TIME };
const NO_FORMAT: Rejection = { reason: reasons.NO_FORMAT };
const NGINX_MESSAGE = /^[\d/]{10} [\d:]{8} \[[a-z]+\] \d+#\d+: /;
const WRAPPER_TIME: readonly Reading[] = [{ action: Action.Time, columns: ["ts", "date_time"] }];

/** The careful path for access logs. Each line is judged by itself, so a file may change its format at any point. */
export class LogParser implements LineParser {
  program: Program = { mode: 0, steps: [] };
  usesZone: boolean;
  private readonly zone: LocalZone;
  private readonly fields: FieldMeanings;
  private readonly keyed: KeyedMatcher;
  private readonly csvRecord: ((line: string) => KeyedRecord | undefined) | undefined;
  /** The wrappers that may be outermost. */
  private readonly outermost: readonly Wrapper[];
  private readonly omissions: OmissionCounter;
  private directives = "";
  /** The date of W3C lines that log only their clock. */
  private day: string | undefined;
  /** Those that this file is known to use. */
  private own: readonly LineFormat[] = [];
  /** The one that the scanner follows, with `fields` applied, and the format that it stands for. */
  private usual: Readonly<{ followed: LineFormat; format: LineFormat }> | undefined;
  private all: readonly LineFormat[] = [];

  constructor(private readonly layout: LogLayout) {
    const zone = zoneOf(layout.timeZone);
    this.usesZone = layout.usesZone ?? false;
    this.zone = {
      toInstant: (local) => {
        this.usesZone = true;
        return zone.toInstant(local);
      },
    };
    this.fields = layout.fields ?? {};
    const declared = layout.formats.filter((format) => format.kind === "keyed");
    this.keyed = new KeyedMatcher(layout.isDeclared ? declared : KEYED_FORMATS, this.fields);
    this.csvRecord = layout.header && csvRecords(layout.header);
    this.outermost = [
      ...(this.csvRecord ? [envelope("CSV export", this.csvRecord)] : []),
      ...(layout.isNumbered ? [NUMBERED] : []),
      ...WRAPPERS,
    ];
    this.omissions = new OmissionCounter(layout.extras);
    this.chooseFormats();
  }

  get state(): string {
    return this.directives;
  }

  set state(state: string) {
    if (state === this.directives) return;
    this.directives = state;
    this.chooseFormats();
  }

  takeOmissions(): Omissions {
    return this.omissions.take();
  }

  parse(line: string, cells: Cells, isUnfinished: boolean): Verdict {
    const request = this.read(line, isUnfinished);
    if (request === "skipped") return request;
    if (!isRequest(request))
      return this.layout.isRepeat && request.reason === reasons.SSL_REQUEST_LOG ? "skipped" : request;
    const { format, readings, texts, wrapperTime } = request;
    if (!store(readings, texts, cells, this.zoneFor(format), this.day)) return BAD_TIME;
    if (wrapperTime !== undefined) store(WRAPPER_TIME, [wrapperTime], cells, this.zoneFor(format));
    this.omissions.addLine(readings, texts);
    return "row";
  }

  read(whole: string, isUnfinished: boolean): Outcome {
    const line = trimLine(whole);
    if (line[0] === "#" && (isDirective(line) || this.directives !== "")) return this.readDirective(line);
    // The scanner follows this format, so it has the first word here too.
    if (this.usual && !line.includes("\x1b")) {
      const { followed, format } = this.usual;
      const match = matchExactly(followed, line, this.zoneFor(followed));
      if ("texts" in match && match.rest === "") return lineRequest(format, followed.steps, match.texts, line);
    }
    if (line === this.layout.header?.line) return "skipped";
    return this.readLayer(line, 0, isUnfinished);
  }

  private readDirective(line: string): "skipped" {
    if (this.layout.isDeclared) return "skipped";
    this.state = afterDirective(this.directives, line);
    // The scanner will read the lines below, and it says nothing of a field that has no column.
    if (this.usual && line.startsWith("#Fields")) this.omissions.addFormat(this.usual.followed.steps);
    return "skipped";
  }

  /** Tries what is inside each wrapper that fits, and then the line as it stands. */
  private readLayer(line: string, depth: number, isUnfinished: boolean): Outcome {
    if (line.trim() === "") return "skipped";
    // Directives, too, may come wrapped.
    if (isDirective(line)) return this.readDirective(line);
    // There may be millions of these, and their time and level would each be tried as a wrapper.
    if (NGINX_MESSAGE.test(line) && !this.layout.isDeclared) return { reason: reasons.ERROR_LOG };
    // A record that is a request may have a message as well, which says less.
    const record = jsonRecord(line) ?? (depth === 0 ? this.csvRecord?.(line) : undefined);
    const asRecord = record && this.readRecord(record, line);
    if (asRecord && (isRequest(asRecord) || asRecord.reason === reasons.ERROR_LOG)) return asRecord;

    let rejection: Rejection | undefined;
    const layers = this.layersAround(line, depth);
    for (const { wrapper, inner, time } of layers) {
      const inside = this.readLayer(inner, depth + 1, isUnfinished);
      if (inside === "skipped") return inside;
      if (isRequest(inside)) return addWrapper(inside, wrapper, time);
      if (!wrapper.isGuess || reasons.isTelling(inside.reason)) rejection ??= inside;
    }
    const isJson = line[0] === "{" && (!this.layout.isDeclared || this.own.length === 0);
    const bare = isJson ? (asRecord ?? notJson(line)) : this.readFields(line, isUnfinished);
    // A prefix may pass for a line's first fields.
    if (isRequest(bare)) return layers.length > 0 && hasMisfit(bare) ? (rejection ?? NO_FORMAT) : bare;
    return rejection ?? (bare.reason === reasons.NO_FORMAT ? (asRecord ?? bare) : bare);
  }

  /** Every text that a line may be once some wrappers are off, the innermost first. */
  contentsOf(line: string, depth = 0): string[] {
    return [...this.layersAround(line, depth).flatMap(({ inner }) => this.contentsOf(inner, depth + 1)), line];
  }

  private layersAround(line: string, depth: number) {
    const layers: (Unwrapped & { wrapper: Wrapper })[] = [];
    for (const wrapper of depth === 0 ? this.outermost : depth < MOST_LAYERS ? WRAPPERS : []) {
      const found = wrapper.unwrap(line);
      const inner = found && trimLine(found.inner);
      if (inner === undefined || layers.some((layer) => layer.inner === inner)) continue;
      layers.push({ wrapper, inner, time: found?.time });
      // Any other wrapper can come off afterwards.
      if (wrapper === COLOURS) break;
    }
    return layers;
  }

  private readRecord(record: KeyedRecord, bare: string): Request | Rejection {
    const match = this.keyed.match(record, bare, (format) => this.zoneFor(format));
    if ("format" in match) return match;
    if (match.isServerMessage) return { reason: reasons.ERROR_LOG };
    return {
      reason: reasons.reasonFor(match.action) ?? (record.syntax === "JSON" ? reasons.OTHER_JSON : reasons.OTHER_RECORD),
    };
  }

  private readFields(line: string, isUnfinished: boolean): Request | Rejection {
    // A line that was cut after its size would pass for a whole one in the common format, with the wrong size.
    const mayBeCut = isUnfinished && this.own.length > 0 && !this.own.some(({ name }) => name.endsWith("common"));
    const formats = mayBeCut ? this.all.filter(({ name }) => !name.endsWith("common")) : this.all;
    let longest: (Match & { format: LineFormat }) | undefined;
    let mismatch: Mismatch | undefined;
    const nearMisses: LineFormat[] = [];
    for (const format of formats) {
      const match = matchExactly(format, line, this.zoneFor(format));
      if (this.own.includes(format) || isNearMiss(format, match)) nearMisses.push(format);
      if ("fault" in match) mismatch ??= format === formats[0] ? match : undefined;
      else if (match.rest === "") return this.requestOf(format, match, line);
      else if (this.layout.isDeclared || mayHaveTail(format, match.rest)) {
        if (match.rest.length < (longest?.rest.length ?? Infinity)) longest = { format, ...match };
      }
    }
    if (reasons.isGlued(line)) return { reason: reasons.GLUED };
    const tail = longest && splitTail(longest.rest);
    if (longest && tail) {
      return this.layout.isDeclared
        ? { reason: reasons.MORE_FIELDS }
        : this.requestOf(longest.format, longest, line, tail);
    }
    const record = ltsvRecord(line) ?? logfmtRecord(line);
    const asRecord = record && this.readRecord(record, line);
    if (asRecord && isRequest(asRecord)) return asRecord;
    for (const format of nearMisses) {
      const match = matchLoosely(format, line, this.zoneFor(format));
      if (match) return this.requestOf(format, match, line);
    }
    const known = reasons.OTHER_LINES.find(([pattern]) => pattern.test(line));
    if (known) return { reason: known[1] };
    if (asRecord && !this.layout.isDeclared) return asRecord;
    if (mismatch) return { reason: reasons.reasonForMismatch(formats[0], mismatch) };
    return { reason: formats.length > 0 ? reasons.MORE_FIELDS : reasons.NO_FORMAT };
  }

  private requestOf(format: LineFormat, match: Match, bare: string, tail?: readonly TailField[]): Request {
    const added = tail && readTail(format, tail);
    const readings = withFields(added ? [...format.steps, ...added.readings] : format.steps, this.fields);
    if (readings === format.steps) return lineRequest(format, readings, match.texts, bare);
    // These texts were not checked for what they are now taken to be.
    const zone = this.zoneFor(format);
    const texts = [...match.texts, ...(added?.texts ?? [])].map((text, i) =>
      text !== undefined && accepts(readings[i], text, zone) ? text : undefined,
    );
    return lineRequest(format, readings, texts, bare, tail);
  }

  private zoneFor(format: LogFormat): LocalZone {
    return format.isUtc ? UTC : this.zone;
  }

  private chooseFormats(): void {
    const { formats, day } = w3cFormats(this.directives);
    const { shortcut, isWrapped, isDeclared, timeZone } = this.layout;
    this.day = day;
    this.own = [...formats, ...this.layout.formats.filter((format) => format.kind === "line")];
    this.all = isDeclared ? this.own : [...this.own, ...KNOWN_FORMATS];
    const format = isWrapped ? shortcut : (formats[0] ?? shortcut ?? this.own[0]);
    this.usual = format && { format, followed: format === shortcut ? format : formatWithFields(format, this.fields) };
    this.program = programOf(this.usual?.followed, this.usesZone && zoneOf(timeZone).fixedOffset === 0);
  }
}

/** Whether to try a format again with fields that may grow. One of the short, rarer ones would then fit almost anything. */
function isNearMiss(format: LineFormat, match: Match | Mismatch): boolean {
  const isPastTime = !("fault" in match) || match.step > format.steps.findIndex(({ action }) => action === Action.Time);
  return isPastTime && COMMONEST_FORMATS.includes(format);
}

const notJson = (line: string): Rejection => ({ reason: line.endsWith("}") ? reasons.BROKEN_JSON : reasons.CUT_SHORT });

function addWrapper(request: Request, wrapper: Wrapper, time: string | undefined): Request {
  request.wrappers = [wrapper, ...(request.wrappers ?? [])];
  if (time !== undefined && !request.readings.some(({ columns }) => columns[0] === "ts")) {
    const text = usualTime(time);
    if (instantOf(text, UTC) !== undefined) request.wrapperTime ??= text;
  }
  return request;
}
