import type { FieldMeanings } from "../../../core/plan/log-fields";
import { zoneOf } from "../../../core/time/zone";
import { Action } from "../reader/opcodes";
import type { Cells, LineParser, Omissions, Program, Verdict } from "../reader/parser";
import { BareLineReader } from "./bare-line";
import { hasMisfit } from "./detect/score";
import { formatWithFields } from "./fields";
import { KEYED_FORMATS } from "./keyed/dialects";
import { KeyedMatcher } from "./keyed/matcher";
import { csvRecords, jsonRecord, type KeyedRecord } from "./keyed/records";
import { type LineFormat, programOf } from "./line-format";
import { matchExactly } from "./match";
import { OmissionCounter } from "./omissions";
import * as reasons from "./reasons";
import {
  isRequest,
  type LogFormat,
  type LogLayout,
  lineRequest,
  type Outcome,
  type Rejection,
  type Request,
} from "./request";
import { instantOf, type LocalZone, usualTime } from "./time";
import { type Reading, store } from "./values";
import { afterDirective, isDirective, w3cFormats } from "./w3c";
import {
  COLOURS,
  ESCAPE,
  envelope,
  MOST_LAYERS,
  NUMBERED,
  trimLine,
  type Unwrapped,
  WRAPPERS,
  type Wrapper,
} from "./wrappers";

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
  private bareLines!: BareLineReader;
  /** The one that the scanner follows, with `fields` applied, and the format that it stands for. */
  private usual: Readonly<{ followed: LineFormat; format: LineFormat }> | undefined;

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
    if (this.usual && !line.includes(ESCAPE)) {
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
    const isJson = line[0] === "{" && (!this.layout.isDeclared || this.bareLines.own.length === 0);
    const bare = isJson ? (asRecord ?? notJson(line)) : this.bareLines.read(line, isUnfinished);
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

  private zoneFor(format: LogFormat): LocalZone {
    return format.isUtc ? UTC : this.zone;
  }

  private chooseFormats(): void {
    const { formats, day } = w3cFormats(this.directives);
    const { shortcut, isWrapped, isDeclared, timeZone } = this.layout;
    this.day = day;
    const own = [...formats, ...this.layout.formats.filter((format) => format.kind === "line")];
    this.bareLines = new BareLineReader(own, {
      isDeclared,
      fields: this.fields,
      zoneFor: (each) => this.zoneFor(each),
      readRecord: (record, bare) => this.readRecord(record, bare),
    });
    const format = isWrapped ? shortcut : (formats[0] ?? shortcut ?? own[0]);
    this.usual = format && { format, followed: format === shortcut ? format : formatWithFields(format, this.fields) };
    this.program = programOf(this.usual?.followed, this.usesZone && zoneOf(timeZone).fixedOffset === 0);
  }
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
