import { foreignCode } from "../core/plan/error-codes";
import { BlimpError, type ErrorData, type Position, type Span } from "../core/plan/errors";
import { type Edited, offsetAt, rangeAt } from "../notebook/document/text";
import { calledValueHint } from "../notebook/habits/foreign-names";
import { withoutScope } from "./api/session/user-failure";

/** A paragraph as it was when it ran. Its functions, and its SQL, may fail long after. */
export type Source = Readonly<{
  paragraph: string;
  text: string;
  /** For TypeScript: where a place in the compiled code is in `text`. */
  positionOf?(position: Position): Position;
  /** For `%sql`: the text that was parsed, with its forms filled in. */
  sql?: Edited;
}>;

const FRAME = /blimp-paragraph-(\d+):(\d+):(\d+)/;

/** Finds the place in a paragraph that an error is about. */
export class Sources {
  readonly #sources: Source[] = [];

  /** Gives the name that the code must run under, for its stack frames to be known. */
  add(source: Source): string {
    return `blimp-paragraph-${this.#sources.push(source) - 1}`;
  }

  locate(error: unknown, site?: Error): Position | undefined {
    if (error instanceof BlimpError && error.position) return error.position;
    const call = this.#frameOf(site) ?? this.#frameOf(error);
    const span = error instanceof BlimpError ? error.span : undefined;
    const written = span && this.#find(span, call);
    return written ?? (call && { ...call.position, paragraph: call.source.paragraph });
  }

  /** An error as it is shown under `paragraph`. */
  describe(error: unknown, paragraph: string): ErrorData {
    const found = this.locate(error);
    const position = found && { ...found, paragraph: found.paragraph === paragraph ? undefined : found.paragraph };
    if (error instanceof BlimpError) {
      const { code, message, hint, span } = error;
      // A span that is a whole column name adds nothing to the position.
      return {
        code,
        message,
        hint,
        span: span?.end === span?.text.length && !span?.start ? undefined : span,
        position,
      };
    }
    if (!(error instanceof Error)) return { code: "Error", message: String(error), position };
    const message = withoutScope(String(error.message));
    return { code: foreignCode(String(error.name)), message, hint: calledValueHint(message), position };
  }

  #frameOf(error: unknown): { source: Source; position: Position } | undefined {
    const [, index, line, column] = (error instanceof Error && FRAME.exec(error.stack ?? "")) || [];
    const source: Source | undefined = this.#sources[Number(index)];
    const position = source?.positionOf?.({ line: Number(line), column: Number(column) });
    return position && { source, position };
  }

  /** Looks for the span's text: first back from the call that failed, then in other paragraphs, latest first. */
  #find(span: Span, call?: { source: Source; position: Position }): Position | undefined {
    const searched = new Set<string>();
    for (const source of [...(call ? [call.source] : []), ...this.#sources.toReversed()]) {
      if (searched.has(source.paragraph)) continue;
      searched.add(source.paragraph);
      const range = findSpan(source, span, source === call?.source ? call.position : undefined);
      if (range) return { ...rangeAt(source.text, ...range), paragraph: source.paragraph };
    }
    return undefined;
  }
}

function findSpan({ text, sql, positionOf }: Source, span: Span, call?: Position): [number, number] | undefined {
  if (sql) return sql.text === span.text ? [sql.originalOffset(span.start), sql.originalOffset(span.end)] : undefined;
  if (!positionOf) return undefined;
  const starts = [..."\"'`"].flatMap((quote) => occurrences(text, quote + span.text + quote).map((at) => at + 1));
  const start = nearest(starts, call && offsetAt(text, { line: call.line + 1, column: 1 }));
  if (start !== undefined) return [start + span.start, start + span.end];
  // A template with `${...}` in it differs from the SQL that it made, but most of its lines do not.
  const lineStart = span.text.lastIndexOf("\n", span.start - 1) + 1;
  const line = span.text.slice(lineStart).split("\n", 1)[0];
  const lines = span.text.includes("\n") && line.trim() ? occurrences(text, line) : [];
  return lines.length === 1 ? [lines[0] + span.start - lineStart, lines[0] + span.end - lineStart] : undefined;
}

function occurrences(text: string, part: string): number[] {
  const found: number[] = [];
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + 1)) found.push(at);
  return found;
}

/** The last offset before `limit`, or else the first after it. */
function nearest(offsets: readonly number[], limit = Number.POSITIVE_INFINITY): number | undefined {
  const ordered = offsets.toSorted((a, b) => a - b);
  return ordered.findLast((offset) => offset < limit) ?? ordered[0];
}
