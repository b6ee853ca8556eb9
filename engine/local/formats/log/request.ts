// What the parser is told about a file, and what it makes of a line.
import type { FieldMeanings } from "../../../core/plan/log-fields";
import type { Extras } from "./columns";
import type { KeyedFormat } from "./keyed/dialects";
import type { KeyedMatch } from "./keyed/matcher";
import type { CsvHeader } from "./keyed/records";
import type { LineFormat } from "./line-format";
import type { Match } from "./match";
import type { TailField } from "./tail";
import type { Reading } from "./values";
import type { Wrapper } from "./wrappers";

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
export const lineRequest = (
  format: LineFormat,
  readings: readonly Reading[],
  texts: Match["texts"],
  bare: string,
  tail?: readonly TailField[],
): Request => ({ format, readings, texts, bare, tail });

export type Rejection = Readonly<{ reason: string }>;
export type Outcome = Request | Rejection | "skipped";

export const isRequest = (outcome: Outcome): outcome is Request => outcome !== "skipped" && !("reason" in outcome);
