import { zoneOf } from "../../../core/time/zone";
import type { Cells, LineParser, Program, Verdict } from "../reader/parser";
import { flatten, JSON_FORMATS, type JsonFormat, type JsonMatch, JsonMatcher } from "./json";
import { KNOWN_FORMATS } from "./known";
import { type LineFormat, programOf } from "./line-format";
import { type Match, type Mismatch, matchExactly, matchLoosely } from "./match";
import * as reasons from "./reasons";
import { readTail, splitTail, type TailField } from "./tail";
import type { LocalZone } from "./time";
import { accepts, store } from "./values";
import { afterDirective, isDirective, w3cFormats } from "./w3c";
import { trimLine, unwrap, type Wrapper } from "./wrappers";

export type LogFormat = LineFormat | JsonFormat;

/** How to read one file. */
export type LogLayout = Readonly<{
  /** The formats of its first lines, the commonest first; or the one that the user gave. */
  formats: readonly LogFormat[];
  /** Reads most lines whole, wrappers and all, in one go. See `shortcut.ts`. */
  shortcut?: LineFormat;
  /** Whether the user gave it, so that no other may be tried. */
  isDeclared: boolean;
  /** For times that name no zone. */
  timeZone: string;
  /** Whether its first lines have such times. */
  usesZone?: boolean;
}>;

/** A line that is a request. `wrappers` are those that came off it, outermost first. */
export type Request = (JsonMatch | (Match & Readonly<{ format: LineFormat; tail?: readonly TailField[] }>)) &
  Readonly<{ wrappers?: readonly Wrapper[] }>;

type Rejection = Readonly<{ reason: string }>;

const UTC = zoneOf("UTC");

/** The careful path for access logs. Each line is judged by itself, so a file may change its format at any point. */
export class LogParser implements LineParser {
  program: Program = { mode: 0, steps: [] };
  usesZone: boolean;
  private readonly zone: LocalZone;
  private readonly json: JsonMatcher;
  private directives = "";
  /** The date of W3C lines that log only their clock. */
  private day: string | undefined;
  /** Those that this file is known to use. */
  private own: readonly LineFormat[] = [];
  private usual: LineFormat | undefined;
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
    const declared = layout.formats.filter((format) => format.kind === "json");
    this.json = new JsonMatcher(layout.isDeclared ? declared : JSON_FORMATS);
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

  parse(line: string, cells: Cells, isUnfinished: boolean): Verdict {
    const request = this.read(line, isUnfinished);
    if (request === "skipped" || "reason" in request) return request;
    if ("readings" in request) return store(request.readings, request.texts, cells, this.zone) ? "row" : BAD_TIME;
    const { format, texts, tail } = request;
    if (!store(format.steps, texts, cells, this.zoneFor(format), this.day)) return BAD_TIME;
    if (tail) {
      const { readings, texts } = readTail(format, tail);
      const accepted = texts.map((text, i) => (accepts(readings[i], text, this.zone) ? text : undefined));
      store(readings, accepted, cells, this.zone);
    }
    return "row";
  }

  read(whole: string, isUnfinished: boolean): Request | Rejection | "skipped" {
    const line = trimLine(whole);
    if (line[0] === "#" && (isDirective(line) || this.directives !== "")) {
      if (!this.layout.isDeclared) this.state = afterDirective(this.directives, line);
      return "skipped";
    }
    // The scanner follows this format, so it has the first word here too.
    const { usual } = this;
    const match = usual && matchExactly(usual, line, this.zoneFor(usual));
    if (match && "texts" in match && match.rest === "") return { format: usual, ...match };
    if (line.trim() === "") return "skipped";

    let rejection: Rejection | undefined;
    const layers = unwrap(line);
    for (let depth = layers.length; depth > 0; depth--) {
      const { inner } = layers[depth - 1];
      if (inner === "") return "skipped";
      // Directives, too, may come wrapped.
      if (isDirective(inner)) return this.read(inner, isUnfinished);
      const request = this.readBare(inner, isUnfinished);
      if (!("reason" in request)) return { ...request, wrappers: layers.slice(0, depth).map(({ wrapper }) => wrapper) };
      rejection ??= request;
    }
    const request = this.readBare(line, isUnfinished);
    return "reason" in request ? (rejection ?? request) : request;
  }

  private readBare(line: string, isUnfinished: boolean): Request | Rejection {
    const json = line[0] === "{" ? this.readJson(line) : undefined;
    if (json && (!this.layout.isDeclared || this.own.length === 0)) return json;

    // A line that was cut after its size would pass for a whole one in the common format, with the wrong size.
    const mayBeCut = isUnfinished && this.own.length > 0 && !this.own.some(({ name }) => name.endsWith("common"));
    const formats = mayBeCut ? this.all.filter(({ name }) => !name.endsWith("common")) : this.all;
    let longest: (Match & { format: LineFormat }) | undefined;
    let mismatch: Mismatch | undefined;
    for (const format of formats) {
      const match = matchExactly(format, line, this.zoneFor(format));
      if ("fault" in match) mismatch ??= format === formats[0] ? match : undefined;
      else if (match.rest === "") return { format, ...match };
      else if (this.mayHaveTail(format, match) && match.rest.length < (longest?.rest.length ?? Infinity)) {
        longest = { format, ...match };
      }
    }
    if (reasons.isGlued(line)) return { reason: reasons.GLUED };
    const tail = longest && splitTail(longest.rest);
    if (longest && tail) return this.layout.isDeclared ? { reason: reasons.MORE_FIELDS } : { ...longest, tail };
    for (const format of formats) {
      const match = matchLoosely(format, line, this.zoneFor(format));
      if (match) return { format, ...match };
    }
    if (reasons.isServerMessage(line)) return { reason: reasons.ERROR_LOG };
    if (mismatch) return { reason: reasons.reasonForMismatch(formats[0], mismatch) };
    return { reason: formats.length > 0 ? reasons.MORE_FIELDS : reasons.NO_FORMAT };
  }

  /** After the common format, an opening quote is the start of a referer: the line is a combined one, cut or damaged. */
  private mayHaveTail(format: LineFormat, { rest }: Match): boolean {
    return (
      this.layout.isDeclared || (format.isOpen === true && !(format.name.endsWith("common") && rest.startsWith(' "')))
    );
  }

  private readJson(line: string): Request | Rejection {
    const flat = flatten(line);
    if (!flat) return { reason: line.endsWith("}") ? reasons.BROKEN_JSON : reasons.CUT_SHORT };
    const match = this.json.match(flat, this.zone);
    return "format" in match ? match : { reason: reasons.reasonFor(match.action) ?? reasons.OTHER_JSON };
  }

  private zoneFor(format: LineFormat): LocalZone {
    return format.isUtc ? UTC : this.zone;
  }

  private chooseFormats(): void {
    const { formats, day } = w3cFormats(this.directives);
    this.day = day;
    this.own = [...formats, ...this.layout.formats.filter((format) => format.kind === "line")];
    this.all = this.layout.isDeclared ? this.own : [...this.own, ...KNOWN_FORMATS];
    this.usual = formats[0] ?? this.layout.shortcut ?? this.own[0];
    this.program = programOf(this.usual, this.usesZone && zoneOf(this.layout.timeZone).fixedOffset === 0);
  }
}

const BAD_TIME: Verdict = { reason: reasons.BAD_TIME };
