// `reasonForMismatch` of `formats/log/reasons.ts`, in Spark's built-ins.

import type { Expr } from "../../core/plan/expr";
import type { LineFormat } from "../../local/formats/log/line-format";
import * as reasons from "../../local/formats/log/reasons";
import { Action, Extent } from "../../local/formats/reader/opcodes";
import type { Step } from "../../local/formats/reader/parser";
import { afterField, formsOf, numberCheck } from "./field-pattern";
import { quote } from "./java-regex";
import { LinePattern } from "./line-pattern";
import type { Slots } from "./slots";
import { cases } from "./sql";

/** Where a format stopped fitting. That says something only once a time has been reached. */
export function reasonForMismatch(line: Expr, format: LineFormat, slots: Slots): Expr {
  const { steps } = format;
  const time = steps.findIndex(({ action }) => action === Action.Time);
  const first = steps[time - 1]?.separator.endsWith("[") ? time : time + 1;
  const at = (index: number, rest: string) => new LinePattern(format, slots).upTo(line, index, rest);
  const badValues = steps.flatMap((step, index) => {
    const reason = index >= first && reasons.reasonFor(step.action);
    return reason ? [[at(index, badValue(step)), reason] as const] : [];
  });
  const isWhole = at(steps.length - 1, wholeField(steps[steps.length - 1]));
  const isCut = at(first, String.raw`${steps.slice(first).map(wholeOrEnded).join("")}\z`);
  return cases([[isWhole, reasons.MORE_FIELDS], ...badValues, [isCut, reasons.CUT_SHORT]], reasons.NO_FORMAT);
}

const inAnyForm = (step: Step, check: (number: string) => string) =>
  `(?:${formsOf(step)
    .map((form) => form.opening + check(numberCheck(step, form)) + form.text + form.closing)
    .join("|")})`;

const wholeField = (step: Step) => inAnyForm(step, (number) => number) + afterField(step);

const badValue = (step: Step) =>
  step.action === Action.Time
    ? `(?!${formsOf(step)[0].text})`
    : inAnyForm(step, (number) => `(?!${number})`) + afterField(step);

function wholeOrEnded(step: Step): string {
  const field = inAnyForm(step, () => "");
  const unclosed = step.extent === Extent.Time ? "" : `|(?!${field}).*+`;
  return String.raw`(?>${inAnyForm(step, (number) => number)}${quote(step.separator)}|${field}\z|\z${unclosed})`;
}
