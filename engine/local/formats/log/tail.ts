// Fields that someone added to the end of a known format. Nothing declares them, so they are worked out from the lines.
import { Action } from "../reader/opcodes";
import { snakeCase } from "./columns";
import { KNOWN_TOKENS } from "./known";
import { compileFormat, type FieldToken, type LineFormat, type Token, variable } from "./line-format";
import { closingQuote } from "./match";
import type { Reading } from "./values";
import { meaningsOf } from "./variables";

/** `label` is what stands before the "=" of `rt=0.045`. */
export type TailField = Readonly<{ label?: string; opening: "" | '"' | "["; value: string; isWhole: boolean }>;

export const LABEL = /([A-Za-z_][\w.-]{0,63})=/y;
const BARE = /(?:[^ "]*, )*[^ "]*/y;
export const MOST_FIELDS = 100;

/** Undefined if the text is not a row of fields, each after one space. The last may be cut short. */
export function splitTail(rest: string): TailField[] | undefined {
  const fields: TailField[] = [];
  for (let at = 0; at < rest.length; ) {
    if (rest[at++] !== " " || fields.length === MOST_FIELDS) return undefined;
    LABEL.lastIndex = at;
    const label = LABEL.exec(rest)?.[1];
    if (label) at += label.length + 1;
    const opening = rest[at] === '"' ? '"' : rest[at] === "[" ? "[" : "";
    BARE.lastIndex = at;
    const end =
      opening === ""
        ? at + (BARE.exec(rest)?.[0].length ?? 0)
        : opening === "["
          ? rest.indexOf("]", at)
          : closingQuote(rest, at + 1);
    fields.push({
      label,
      opening,
      value: rest.slice(at + opening.length, end < 0 ? undefined : end),
      isWhole: end >= 0,
    });
    at = end < 0 ? rest.length : end + opening.length;
  }
  return fields;
}

/** Equal for tails that one format would read. */
export const shapeOfTail = (fields: readonly TailField[]) =>
  fields.map(({ label = "", opening }) => `${label}=${opening}`).join(" ");

/** Labels whose meaning is settled by use. Any other is looked up as a variable. */
export const LABELS = new Map([
  ["rt", "request_time"],
  ["xff", "http_x_forwarded_for"],
]);

export const labelled = (label: string): FieldToken => ({
  variable: LABELS.get(label) ?? snakeCase(label),
  name: label,
});

export const ADDRESS_LIST = /^(-|unknown|)$|^[\da-f]*[.:][\da-f.:]+(?:, ?[\w.:[\]-]+)*$/i;
const isAddressList = (value: string) => ADDRESS_LIST.test(value);
const isReferer = (value: string) => /^(-|)$|^[a-z][\w+.-]*:\/\//i.test(value);

/** A format for `base` followed by tails of one shape. */
export function formatWithTail(base: LineFormat, tails: readonly (readonly TailField[])[]): LineFormat {
  const [shape] = tails;
  const valuesAt = (i: number) => tails.map((tail) => tail[i].value);
  const mostly = (i: number, test: (value: string) => boolean) => valuesAt(i).filter(test).length >= tails.length * 0.8;
  const isBareQuote = (i: number) => shape[i]?.opening === '"' && shape[i].label === undefined;
  const agentAt = base.steps.some(({ columns }) => columns[0] === "user_agent")
    ? -1
    : shape.findIndex((_, i) => isBareQuote(i - 1) && isBareQuote(i) && mostly(i - 1, isReferer));
  // nginx's `main` has the forwarded addresses straight after the user agent.
  const forwardedAt = /combined/.test(base.name) ? 0 : agentAt > 0 ? agentAt + 1 : -1;
  let unnamed = 0;
  const fieldAt = (i: number): FieldToken => {
    const { label } = shape[i];
    if (label) return labelled(label);
    if (agentAt > 0 && (i === agentAt - 1 || i === agentAt))
      return variable(i === agentAt ? "http_user_agent" : "http_referer");
    const isForwarded = i === forwardedAt && isBareQuote(i) && (shape.length === 1 || mostly(i, isAddressList));
    return variable(isForwarded ? "http_x_forwarded_for" : `extra_${++unnamed}`);
  };
  const tokens = shape.flatMap(({ label, opening }, i): Token[] => [
    ` ${label ? `${label}=` : ""}${opening}`,
    { ...fieldAt(i), shape: "list", action: label || opening ? Action.Text : actionFor(valuesAt(i)) },
    opening === "[" ? "]" : opening,
  ]);
  const name = `${base.name} with ${shape.length} more ${shape.length === 1 ? "field" : "fields"}`;
  return compileFormat(name, [...(KNOWN_TOKENS.get(base) ?? []), ...tokens]);
}

/** Only an unlabelled number is taken to be one always: labelled timings turn into lists when a request is retried. */
function actionFor(values: readonly string[]): Action {
  const given = values.filter((value) => value !== "-");
  if (given.length === 0 || !given.every((value) => /^\d{1,15}(\.\d+)?$/.test(value))) return Action.Text;
  return given.some((value) => value.includes(".")) ? Action.Number : Action.Integer;
}

/** What can be told of one line's tail by itself: its labelled fields, and a forwarded address that leads it. */
export function readTail(base: LineFormat, tail: readonly TailField[]): { readings: Reading[]; texts: string[] } {
  const leads = /combined/.test(base.name) && tail[0].opening === '"' && isAddressList(tail[0].value);
  const known = tail.filter(({ label, isWhole }, i) => isWhole && (label || (i === 0 && leads)));
  const fields = known.map(({ label }) => (label ? labelled(label) : variable("http_x_forwarded_for")));
  const isFree = ({ columns }: Reading) =>
    !base.steps.some((step) => step.columns.some((name) => columns.includes(name)));
  const readings = meaningsOf(fields).map((meaning) => (isFree(meaning) ? meaning : IGNORED));
  return { readings, texts: known.map(({ value }) => value) };
}

const IGNORED: Reading = { action: Action.Text, columns: [] };
