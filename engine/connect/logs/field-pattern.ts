// One step of a format as pieces of a Java pattern, after `formats/log/match.ts`. Repeats never give back, so that
// a long line costs neither time nor stack.
import { REQUEST } from "../../local/formats/log/match";
import { LABEL, MOST_FIELDS, WITHOUT_GAP } from "../../local/formats/log/tail";
import { timeExpressions } from "../../local/formats/log/time";
import { DURATION, INTEGER, NUMBER, SIZE, STATUS } from "../../local/formats/log/values";
import { Action, Extent } from "../../local/formats/reader/opcodes";
import type { Step } from "../../local/formats/reader/parser";
import { javaPattern, quote, unanchored } from "./java-regex";

const END = String.raw`\z`;

export const withoutGroups = (pattern: string) =>
  pattern.replace(/\\.|\[(?:\\.|[^\\\]])*\]|\((?:\?<\w+>|(?!\?))/gs, (token) => (token[0] === "(" ? "(?:" : token));

const ESCAPED_TEXT = String.raw`(?:[^"\\]++|\\.)*+`;
const QUOTED = `${ESCAPED_TEXT}(?=")`;
const WORD = "[^ ]*+";

/** The text of a field that ends at the first place where it could. */
function firstEnd({ extent, separator, ending, pattern }: Step): string {
  switch (extent) {
    case Extent.Nothing:
      return "";
    case Extent.Line:
      return ".*+";
    case Extent.Time:
      return `(?>${withoutGroups(timeExpressions(pattern).map(javaPattern).join("|"))})`;
    case Extent.Quoted:
      return QUOTED;
    case Extent.Unescaped:
      return String.raw`[^${quote(separator[0] ?? "")}\\]*+`;
    case Extent.BeforeSlash:
      return "[^/]*+(?=/)";
    case Extent.Request:
      return `(?>${javaPattern(REQUEST)})`;
    case Extent.Separator:
      return `(?>.*?(?=${quote(separator)})${ending === undefined ? "" : `|.*(?=.{${[...ending].length}}${END})`})`;
    case Extent.List:
      return "(?:[^ ]++(?:(?:(?: :(?= ))++ |(?<=,) )[^ ]*+)*+)?+";
    default:
      return WORD;
  }
}

/** A way in which a field is written: its text, between these quotes. */
export type Form = Readonly<{ opening: string; text: string; closing: string; extent: Extent }>;

export function formsOf(step: Step): Form[] {
  if (step.extent !== Extent.MaybeQuoted)
    return [{ opening: "", text: firstEnd(step), closing: "", extent: step.extent }];
  return [
    { opening: '"', text: QUOTED, closing: '"', extent: Extent.Quoted },
    {
      opening: '(?!")',
      text: step.separator[0] === "\t" ? String.raw`[^\t]*+` : WORD,
      closing: "",
      extent: Extent.Word,
    },
  ];
}

export const endingOf = ({ ending }: Step) => (ending === undefined ? undefined : quote(ending) + END);

/** What may follow a field. */
export const afterField = (step: Step) =>
  `(?:${[endingOf(step), quote(step.separator)].filter((each) => each !== undefined).join("|")})`;

const NUMBERS = new Map([
  [Action.Status, STATUS],
  [Action.Size, SIZE],
  [Action.Integer, INTEGER],
  [Action.Number, NUMBER],
  [Action.FirstDuration, NUMBER],
  [Action.NextDuration, NUMBER],
  [Action.Duration, DURATION],
]);

export const numberPattern = (action: Action) => NUMBERS.get(action);

/** Looks ahead for a number that fills the field, if it must hold one. */
export function numberCheck(step: Step, { extent, closing }: Form): string {
  const number = NUMBERS.get(step.action);
  if (!number) return "";
  const ends: Partial<Record<Extent, string>> = {
    [Extent.Word]: "(?![^ ])",
    [Extent.List]: "(?![^ ]| : )",
    [Extent.Line]: END,
  };
  const end = step.extent === Extent.MaybeQuoted && step.separator[0] === "\t" ? undefined : ends[extent];
  return `(?=${withoutGroups(unanchored(number))}${end ?? closing + afterField(step)})`;
}

/** Whether a field may hold its own separator, as when a server does not escape quotes. */
export function mayGrow({ action, separator }: Step, { extent }: Form): boolean {
  if (![Action.Text, Action.Host, Action.Request, Action.Path, Action.Query].includes(action)) return false;
  return (
    extent === Extent.Quoted || extent === Extent.Request || (extent === Extent.Separator && separator[0] !== "\t")
  );
}

/** The text of a field that first ends where it could, and then passes over its separator up to so many times. */
export function grown({ separator }: Step, { extent, text }: Form, times: number): string {
  // No value holds the gap between two quoted fields.
  if (extent === Extent.Quoted) return `(?:${text}|[^"]*+(?:(?!" ")"[^"]*+){0,${times}}?(?="))`;
  const next = `(?=${quote(separator)})`;
  const more = `(?>.+?${next}){0,${times}}?`;
  return extent === Extent.Separator ? text + more : `(?:${text}|(?>.*?${next})${more})`;
}

const BARE = String.raw`(?:[^ \t"]*+(?<=,) )*+[^ \t"]*+`;
const GAP = String.raw`(?:[ \t]|(?=${javaPattern(WITHOUT_GAP)}))`;
const TAIL_FIELD = String.raw`${GAP}(?:${withoutGroups(javaPattern(LABEL))})?+(?>"${ESCAPED_TEXT}.?+|\[[^\]]*+\]?+|${BARE})`;

/** Fields that someone added to a known format, after `formats/log/tail.ts`. */
export const TAIL_FIELDS = String.raw`(?s)\A(?:${TAIL_FIELD}){1,${MOST_FIELDS}}+\z`;

/** Its group is the value of the field that has this label. */
export const labelledField = (label: string) =>
  String.raw`(?s)\A(?:${TAIL_FIELD})*?${GAP}${quote(label)}=["\[]?+((?<=")${QUOTED}|(?<=\[)[^\]]*+(?=\])|(?<==)${BARE})`;

export const LEADING_QUOTED_FIELD = String.raw`(?s)\A${GAP}"(${QUOTED})`;
