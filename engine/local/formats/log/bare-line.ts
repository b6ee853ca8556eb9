import type { FieldMeanings } from "../../../core/plan/log-fields";
import { Action } from "../reader/opcodes";
import { withFields } from "./fields";
import { type KeyedRecord, logfmtRecord, ltsvRecord } from "./keyed/records";
import { COMMONEST_FORMATS, KNOWN_FORMATS } from "./known";
import type { LineFormat } from "./line-format";
import { type Match, type Mismatch, matchExactly, matchLoosely } from "./match";
import * as reasons from "./reasons";
import { isRequest, lineRequest, type Rejection, type Request } from "./request";
import { mayHaveTail, readTail, splitTail, type TailField } from "./tail";
import type { LocalZone } from "./time";
import { accepts } from "./values";

type Context = Readonly<{
  isDeclared: boolean;
  fields: FieldMeanings;
  zoneFor(format: LineFormat): LocalZone;
  readRecord(record: KeyedRecord, bare: string): Request | Rejection;
}>;

/** Reads a line that has no wrappers left: exactly if it can, then with added fields, as pairs, and loosely. */
export class BareLineReader {
  private readonly all: readonly LineFormat[];

  /** `own` are the formats that the file is known to use. */
  constructor(
    readonly own: readonly LineFormat[],
    private readonly context: Context,
  ) {
    this.all = context.isDeclared ? own : [...own, ...KNOWN_FORMATS];
  }

  read(line: string, isUnfinished: boolean): Request | Rejection {
    // A line that was cut after its size would pass for a whole one in the common format, with the wrong size.
    const mayBeCut = isUnfinished && this.own.length > 0 && !this.own.some(({ name }) => name.endsWith("common"));
    const formats = mayBeCut ? this.all.filter(({ name }) => !name.endsWith("common")) : this.all;
    let longest: (Match & { format: LineFormat }) | undefined;
    let mismatch: Mismatch | undefined;
    const nearMisses: LineFormat[] = [];
    for (const format of formats) {
      const match = matchExactly(format, line, this.context.zoneFor(format));
      if (this.own.includes(format) || isNearMiss(format, match)) nearMisses.push(format);
      if ("fault" in match) mismatch ??= format === formats[0] ? match : undefined;
      else if (match.rest === "") return this.requestOf(format, match, line);
      else if (this.context.isDeclared || mayHaveTail(format, match.rest)) {
        if (match.rest.length < (longest?.rest.length ?? Infinity)) longest = { format, ...match };
      }
    }
    if (reasons.isGlued(line)) return { reason: reasons.GLUED };
    const tail = longest && splitTail(longest.rest);
    if (longest && tail) {
      return this.context.isDeclared
        ? { reason: reasons.MORE_FIELDS }
        : this.requestOf(longest.format, longest, line, tail);
    }
    const record = ltsvRecord(line) ?? logfmtRecord(line);
    const asRecord = record && this.context.readRecord(record, line);
    if (asRecord && isRequest(asRecord)) return asRecord;
    for (const format of nearMisses) {
      const match = matchLoosely(format, line, this.context.zoneFor(format));
      if (match) return this.requestOf(format, match, line);
    }
    const known = reasons.OTHER_LINES.find(([pattern]) => pattern.test(line));
    if (known) return { reason: known[1] };
    if (asRecord && !this.context.isDeclared) return asRecord;
    if (mismatch) return { reason: reasons.reasonForMismatch(formats[0], mismatch) };
    return { reason: formats.length > 0 ? reasons.MORE_FIELDS : reasons.NO_FORMAT };
  }

  private requestOf(format: LineFormat, match: Match, bare: string, tail?: readonly TailField[]): Request {
    const added = tail && readTail(format, tail);
    const readings = withFields(added ? [...format.steps, ...added.readings] : format.steps, this.context.fields);
    if (readings === format.steps) return lineRequest(format, readings, match.texts, bare);
    // These texts were not checked for what they are now taken to be.
    const zone = this.context.zoneFor(format);
    const texts = [...match.texts, ...(added?.texts ?? [])].map((text, i) =>
      text !== undefined && accepts(readings[i], text, zone) ? text : undefined,
    );
    return lineRequest(format, readings, texts, bare, tail);
  }
}

/** Whether to try a format again with fields that may grow. One of the short, rarer ones would then fit almost anything. */
function isNearMiss(format: LineFormat, match: Match | Mismatch): boolean {
  const isPastTime = !("fault" in match) || match.step > format.steps.findIndex(({ action }) => action === Action.Time);
  return isPastTime && COMMONEST_FORMATS.includes(format);
}
