// Fields that someone added to the end of a known format. Nothing declares them, so they are worked out from the lines.
import { Action } from "../reader/opcodes";
import { isStandard, snakeCase } from "./columns";
import { kindOfValue, otherMeaningsOf } from "./keyed/names";
import { KNOWN_TOKENS } from "./known";
import { alsoFilling, compileFormat, type FieldToken, type LineFormat, type Token, variable } from "./line-format";
import * as looks from "./looks";
import { closingQuote } from "./match";
import { DURATION, type Reading } from "./values";
import { meaningsOf, standardMeaning } from "./variables";

/** `gap` parts it from the field before, and `label` is what stands before the "=" of `rt=0.045`. */
export type TailField = Readonly<{
  gap: string;
  label?: string;
  opening: "" | '"' | "[";
  value: string;
  isWhole: boolean;
}>;

export const LABEL = /([A-Za-z_][\w.-]{0,63})=/y;
const BARE = /(?:[^ \t"]*, )*[^ \t"]*/y;
/** nginx joins a format's strings with nothing between them, so people lose the space before the first that they add. */
export const WITHOUT_GAP = /^(?:[A-Za-z_][\w.-]{0,63}=|\d[\d.]*(?: |$)|"[^"]*"(?: |$))/;
export const MOST_FIELDS = 100;

/** Undefined if the text is not a row of fields, each after one space or tab. The last may be cut short. */
export function splitTail(rest: string): TailField[] | undefined {
  const fields: TailField[] = [];
  for (let at = 0; at < rest.length; ) {
    const gap = rest[at] === " " || rest[at] === "\t" ? rest[at] : "";
    if ((gap === "" && !(at === 0 && WITHOUT_GAP.test(rest))) || fields.length === MOST_FIELDS) return undefined;
    at += gap.length;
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
      gap,
      label,
      opening,
      value: rest.slice(at + opening.length, end < 0 ? undefined : end),
      isWhole: end >= 0,
    });
    at = end < 0 ? rest.length : end + opening.length;
  }
  return fields;
}

/** After the common format, an opening quote is the start of a referer: the line is a combined one, cut or damaged. */
export const mayHaveTail = ({ name, isOpen }: LineFormat, rest: string) =>
  isOpen === true && !(name.endsWith("common") && rest.startsWith(' "'));

/** Equal for tails that one format would read. */
export const shapeOfTail = (fields: readonly TailField[]) =>
  fields.map(({ gap, label = "", opening }) => `${gap}${label}=${opening}`).join("");

/** Labels whose meaning is settled by use. Any other is looked up as a variable. */
export const LABELS = new Map([
  ["rt", "request_time"],
  ["xff", "http_x_forwarded_for"],
]);

export const labelled = (label: string): FieldToken => ({
  variable: LABELS.get(label) ?? snakeCase(label),
  name: label,
});

/** One address with a server's port is an upstream. */
export const ADDRESS_LIST = /^(-|unknown|)$|^(?![\d.]+:\d{2,4}$)[\da-f]*[.:][\da-f.:]+(?:, ?[\w.:[\]-]+)*$/i;
const isAddressList = (value: string) => ADDRESS_LIST.test(value);
const isReferer = (value: string) => value === "" || value === "-" || looks.looksLikeReferer(value);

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
    const isForwarded = i === forwardedAt && isBareQuote(i) && mostly(i, isAddressList);
    return variable(isForwarded ? "http_x_forwarded_for" : `extra_${++unnamed}`);
  };
  const tokens = shape.flatMap(({ gap, label, opening }, i): Token[] => [
    `${gap}${label ? `${label}=` : ""}${opening}`,
    { ...fieldAt(i), shape: "list", action: label || opening ? Action.Text : actionFor(valuesAt(i)) },
    opening === "[" ? "]" : opening,
  ]);
  const name = `${base.name} with ${shape.length} more ${shape.length === 1 ? "field" : "fields"}`;
  const compiled = compileFormat(name, [...(KNOWN_TOKENS.get(base) ?? []), ...tokens]);
  return compiled.steps.slice(-shape.length).reduce<LineFormat>(
    (format, { columns: [column] }, i) => {
      const meaning = standardMeaning(likelyVariable(shape[i].label, valuesAt(i)) ?? "");
      return meaning && !isStandard(column) ? alsoFilling(format, column, meaning) : format;
    },
    { ...compiled, isPadded: base.isPadded },
  );
}

/** Those that an added field may turn out to be, whatever its place. */
const TOLD_BY_LABEL = /^(?:request_time\w*|host|http_(?:referer|user_agent|x_forwarded_for))$/;

/** By the table of names if the field has a label, and otherwise by its values. */
function likelyVariable(label: string | undefined, values: readonly string[]): string | undefined {
  const given = values.filter((value) => !looks.isPlaceholder(value));
  if (label) {
    const [meaning] = otherMeaningsOf([label], [kindOfValue(given[0] ?? "")]);
    const isDuration = meaning?.variable.startsWith("request_time");
    // A timing turns into a list when a request is retried, and that line must still be read.
    if (!TOLD_BY_LABEL.test(meaning?.variable ?? "") || (isDuration && !given.every((value) => DURATION.test(value))))
      return undefined;
    return meaning.variable;
  }
  if (looks.mostly(given, (value) => value.startsWith("Mozilla/"))) return "http_user_agent";
  return looks.mostly(given, (value) => looks.looksLikeHost(value) && !value.includes(":")) ? "host" : undefined;
}

/** Only an unlabelled number is taken to be one always: labelled timings turn into lists when a request is retried. */
function actionFor(values: readonly string[]): Action {
  const given = values.filter((value) => value !== "-");
  if (given.length === 0 || !given.every((value) => /^\d{1,15}(\.\d+)?$/.test(value))) return Action.Text;
  return given.some((value) => value.includes(".")) ? Action.Number : Action.Integer;
}

/** What can be told of one line's tail by itself. A field with no label has no column, but for a forwarded address that leads. */
export function readTail(base: LineFormat, tail: readonly TailField[]): { readings: Reading[]; texts: string[] } {
  const leads = /combined/.test(base.name) && tail[0].opening === '"' && isAddressList(tail[0].value);
  const whole = tail.filter(({ isWhole }) => isWhole);
  let unnamed = 0;
  const fields = whole.map(({ label }, i) =>
    label ? labelled(label) : variable(i === 0 && leads ? "http_x_forwarded_for" : `extra_${++unnamed}`),
  );
  const isFree = ({ columns }: Reading) =>
    !base.steps.some((step) => step.columns.some((name) => columns.includes(name)));
  const readings = meaningsOf(fields).map((meaning, i): Reading => {
    if (!isFree(meaning)) return { action: Action.Text, columns: [] };
    return whole[i].label || (i === 0 && leads) ? meaning : { ...meaning, columns: [] };
  });
  return { readings, texts: whole.map(({ value }) => value) };
}
