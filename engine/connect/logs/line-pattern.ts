// A whole format as one Java pattern, whose replacement writes each field in its slot: one run of it cuts a line up.

import type { Expr } from "../../core/plan/expr";
import type { LineFormat } from "../../local/formats/log/line-format";
import { MOST_TRIES, PADDING } from "../../local/formats/log/match";
import { ADDRESS, NOT_A_USER, SOCKET, VIRTUAL_HOST } from "../../local/formats/log/values";
import { Extent } from "../../local/formats/reader/opcodes";
import type { Step } from "../../local/formats/reader/parser";
import { afterField, endingOf, type Form, formsOf, grown, mayGrow, numberCheck } from "./field-pattern";
import { quote, unanchored, unyielding } from "./java-regex";
import { COMBINED_TAIL, PRESENT, type Slot, type Slots, TAIL } from "./slots";
import { lambda, sql } from "./sql";

const END = String.raw`\z`;
const NEVER = "(?!)";

const either = (...patterns: (string | undefined | false)[]) => {
  const given = patterns.filter((pattern) => typeof pattern === "string");
  return given.length === 1 ? given[0] : `(?:${given.join("|") || NEVER})`;
};

/** Text that a pattern has cut up, and whose `CHECKED` slots hold what they may. No line holds an LF of its own. */
const ACCEPTED = [
  String.raw`(?md)\A`,
  ...[ADDRESS, SOCKET, VIRTUAL_HOST].map((accepted) => String.raw`\n(?:.${unyielding(unanchored(accepted))})?$`),
  String.raw`\n(?:.(?!- |.*?(?:${NOT_A_USER.source}))|$)`,
].join("");

/** Bounds the ways of sharing a line among fields that may grow, which is the product of each one's. */
const MOST_WAYS = 4000;

/** Writes the pattern for one format. */
export class LinePattern {
  /** The names of the groups that make each slot's text, by its place. */
  private readonly groups = new Map<number, string[]>();
  /** Slots that not every match reaches: their first group stands for `PRESENT`. */
  private readonly optional = new Set<number>();
  private count = 0;

  constructor(
    private readonly format: LineFormat,
    private readonly slots: Slots,
  ) {}

  /** Each field ends at the first place where it could, and the line ends with the last. */
  exact(line: Expr): Expr {
    return this.cut(line, this.stepsFrom(0, "", false, { last: (step) => endingOf(step) ?? NEVER }));
  }

  /** The same, followed by more text. After the common format, a quote opens the referer of a damaged line. */
  withTail(line: Expr, isDeclared: boolean): Expr {
    const { name } = this.format;
    const tail = this.capture(TAIL, ".++");
    const fields = /combined/.test(name) ? this.capture(COMBINED_TAIL, tail) : tail;
    const guard = !isDeclared && name.endsWith("common") ? '(?! ")' : "";
    const last = ({ separator, ending = "" }: Step) => `(?=${quote(separator)})${quote(ending)}${guard}${fields}${END}`;
    return this.cut(line, this.stepsFrom(0, "", false, { last, mustReachLast: true }));
  }

  /** A field may hold its own separator, and the line may stop inside its user agent or later. */
  loose(line: Expr): Expr {
    const { steps } = this.format;
    const agent = steps.findIndex(({ columns }) => columns[0] === "user_agent");
    const essential = steps.findLastIndex(({ columns }) =>
      /^(ts|method|endpoint|response_code|content_size)$/.test(columns[0]),
    );
    const growing = steps.filter((step) => !this.isSettled(step) && formsOf(step).some((form) => mayGrow(step, form)));
    const growth = Math.min(MOST_TRIES, Math.floor(MOST_WAYS ** (1 / Math.max(1, growing.length))) - 1);
    const firstCut = agent < 0 ? steps.length : Math.max(agent, essential + 1);
    return this.cut(line, this.stepsFrom(0, "", false, { last: (step) => endingOf(step) ?? NEVER, growth, firstCut }));
  }

  /** The steps before `index` fit exactly, and then `rest` does. */
  upTo(line: Expr, index: number, rest: string): Expr {
    const start = this.format.steps.slice(0, index).map((step) => this.field(step) + quote(step.separator));
    return sql`${this.cut(line, `${start.join("")}${rest}.*+`)} IS NOT NULL`;
  }

  /** `lead` is the separator before the step at `index`. */
  private stepsFrom(index: number, lead: string, isOptional: boolean, manner: Manner): string {
    const { steps } = this.format;
    const { last, mustReachLast, growth, firstCut = steps.length } = manner;
    const step = steps[index];
    const mayCut = index >= firstCut && step.extent !== Extent.Time;
    const isAgent = step.columns[0] === "user_agent";
    const opening = isOptional || (mayCut && !isAgent) ? this.marked(step, lead) : quote(lead);
    const field = this.field(step, growth);
    const ending = mustReachLast ? undefined : endingOf(step);
    const onward = () =>
      this.stepsFrom(index + 1, step.separator, isOptional || mayCut || ending !== undefined, manner);
    const whole = field + (index === steps.length - 1 ? last(step) : either(ending, onward()));
    if (!mayCut) return opening + whole;
    const isOpen = `(?!${either(...formsOf(step).map(({ opening, text }) => `${opening}${text}.`))})`;
    // Half of a user agent is still worth having. Half of any other field would mislead.
    const half = `${isOpen}${step.extent === Extent.MaybeQuoted ? '"?+' : ""}${isAgent ? this.capture(step, ".*+") : ".*+"}`;
    return either(opening + either(whole, this.closedAtEnd(step), isAgent && half), !isAgent && quote(lead) + half);
  }

  private field(step: Step, growth?: number): string {
    const forms = formsOf(step).map(
      (form) =>
        form.opening + numberCheck(step, form) + this.capture(step, this.textOf(step, form, growth)) + form.closing,
    );
    return either(...forms);
  }

  private textOf(step: Step, form: Form, growth: number | undefined): string {
    if (growth === undefined || !mayGrow(step, form)) return form.text;
    if (!this.isSettled(step)) return growth < 1 ? form.text : grown(step, form, growth);
    const after = step === this.format.steps.at(-1) ? endingOf(step) : afterField(step);
    return `(?>${grown(step, form, MOST_TRIES)}(?=${form.closing}${after}))`;
  }

  /** Whether what follows a field leaves it one place to end, however it grows. */
  private isSettled(step: Step): boolean {
    return step.separator.startsWith('" "') || step === this.format.steps.at(-1);
  }

  /** A whole field, with the line stopping inside its separator. */
  private closedAtEnd(step: Step): string {
    const start = [...step.separator].map((char) => `(?:${quote(char)}|${END})`).join("");
    const forms = formsOf(step).map(
      ({ opening, text, closing }) => `${opening}${this.capture(step, text)}(?=.)${closing}`,
    );
    return `${either(...forms)}${start}${END}`;
  }

  /** A separator whose last character is kept, as the sign that the field after it was reached. */
  private marked(step: Step, lead: string): string {
    const [place, chars] = [this.placeOf(step), [...lead]];
    if (place === undefined || lead === "") return quote(lead);
    this.optional.add(place);
    return quote(chars.slice(0, -1).join("")) + this.capture(step, quote(chars[chars.length - 1]));
  }

  private placeOf(slot: Slot): number | undefined {
    return this.slots.placeOf({ ...slot, isUtc: this.format.isUtc });
  }

  private capture(slot: Slot, pattern: string): string {
    const place = this.placeOf(slot);
    if (place === undefined) return pattern;
    const name = `g${this.count++}`;
    this.groups.set(place, [...(this.groups.get(place) ?? []), name]);
    return `(?<${name}>${pattern})`;
  }

  /** The line's texts, or null if it does not fit. Java finds a group sooner by its number than by its name. */
  private cut(line: Expr, named: string): Expr {
    const numbers = new Map<string, number>();
    const pattern = named.replace(/\(\?<(g\d+)>/g, (_, name) => {
      numbers.set(name, numbers.size + 1);
      return "(";
    });
    const texts = this.slots.all.map((_, place) => {
      const groups = this.groups.get(place)?.map((name) => `$${numbers.get(name)}`);
      return groups ? (this.optional.has(place) ? "" : PRESENT) + groups.join("") : "";
    });
    const unpadded = this.format.isPadded
      ? sql`regexp_replace(replace(${line}, ${"\t"}, ' '), ${PADDING}, '$1$2')`
      : line;
    const replaced = sql`regexp_replace(${unpadded}, ${String.raw`(?s)\A${pattern}`}, ${`\n${texts.join("\n")}`})`;
    return sql`get(filter(array(${replaced}), ${lambda((text) => sql`${text} RLIKE ${ACCEPTED}`)}), 0)`;
  }
}

type Manner = Readonly<{
  /** What follows the last field. */
  last: (step: Step) => string;
  mustReachLast?: boolean;
  /** How often a field may pass over its separator. */
  growth?: number;
  /** The first step within which the line may stop. */
  firstCut?: number;
}>;
