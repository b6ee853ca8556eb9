import { Action, Extent, Mode } from "../reader/opcodes";
import type { Program, Step } from "../reader/parser";
import { isStandard } from "./columns";
import { type Logged, type Meaning, meaningsOf } from "./variables";

/** A format whose lines are fields and separators. Both the scanner and the careful path follow its steps. */
export type LineFormat = Readonly<{
  kind: "line";
  name: string;
  steps: readonly Step[];
  /** Whether more fields may follow the last step. */
  isOpen?: boolean;
  /** Whether times without a zone are in UTC, whatever the user's zone. */
  isUtc?: boolean;
  /** Whether its fields are padded to a width, so that a run of spaces and tabs counts as one space. */
  isPadded?: boolean;
}>;

export type FieldToken = Logged &
  Readonly<{
    /** In place of what the variable implies. */
    shape?: Meaning["shape"] | "maybeQuoted";
    action?: Action;
    pattern?: string;
    /** The line may end after this field. */
    mayEnd?: boolean;
  }>;

/** A field, or the literal text between two. */
export type Token = FieldToken | string;

export const variable = (name: string, more?: Partial<FieldToken>): FieldToken => ({ variable: name, name, ...more });

/** Splits text with nginx's `$name` and `${name}` in it. */
export function tokensOf(template: string): Token[] {
  return template
    .split(/\$(\w+|\{\w+\})/)
    .map((piece, i) => (i % 2 === 0 ? piece : variable(piece.replace(/[{}]/g, "").toLowerCase())));
}

export function compileFormat(name: string, tokens: readonly Token[]): LineFormat {
  const { prefix, fields } = pairUp(tokens);
  const meanings = meaningsOf(fields.map(({ field }) => field));
  const steps = fields.map(({ field, separator }, i): Step => {
    const { name, columns, perSecond = 1, action: implied, shape } = meanings[i];
    const isLast = i === fields.length - 1;
    const action = (isStandard(columns[0]) ? undefined : field.action) ?? implied;
    const extent = extentOf(field, action, field.shape ?? shape, separator, isLast);
    const ending = isLast ? separator : field.mayEnd ? separator.split(/\s/)[0] : undefined;
    return { name, extent, action, columns, perSecond, separator, ending, pattern: field.pattern };
  });
  return { kind: "line", name, steps: prefix === "" ? steps : [passOver(prefix), ...steps] };
}

/** For a template that has a run of spaces wherever its fields are padded. */
export function compilePadded(name: string, tokens: readonly Token[]): LineFormat {
  const single = tokens.map((token) => (typeof token === "string" ? token.replace(/[ \t]+/g, " ") : token));
  return { ...compileFormat(name, single), isPadded: true };
}

/** Has a field fill a standard column that the format leaves empty. It keeps its own column too. */
export function alsoFilling(
  format: LineFormat,
  ownColumn: string,
  { action, columns, perSecond = 1 }: Meaning,
): LineFormat {
  if (format.steps.some((step) => step.columns.includes(columns[0]))) return format;
  const steps = format.steps.map((step) =>
    step.action === Action.Text && step.columns.join() === ownColumn
      ? { ...step, action, perSecond, columns: [columns[0], ownColumn] }
      : step,
  );
  return { ...format, steps };
}

/** Akamai's name for the client, and the headers that people behind a proxy log in its place. */
const CLIENT_COLUMNS = ["cs_ip", "http_cf_connecting_ip", "http_true_client_ip", "http_x_real_ip", "forwarded_for"];

/** For a format that was declared without a client. A header may hold anything, so it is not checked. */
export function withClient(format: LineFormat): LineFormat {
  const client: Meaning = { action: Action.Host, columns: ["ip_address"], shape: "list" };
  return CLIENT_COLUMNS.reduce((each, column) => alsoFilling(each, column, client), format);
}

/** A step that stores nothing. */
export function passOver(separator: string, extent = Extent.Nothing): Step {
  return { extent, action: Action.Text, columns: [], perSecond: 1, separator };
}

const isPath = ({ variable }: FieldToken) => variable === "uri" || variable === "document_uri";

/** Pairs each field with the text after it. Fields with nothing between them cannot be told apart, and become one. */
function pairUp(tokens: readonly Token[]) {
  let prefix = "";
  const fields: { field: FieldToken; separator: string }[] = [];
  for (const token of tokens) {
    const last = fields.at(-1);
    if (typeof token === "string") {
      if (last) last.separator += token;
      else prefix += token;
    } else if (
      last &&
      isPath(last.field) &&
      /^\??$/.test(last.separator) &&
      /^(is_)?args|^query_/.test(token.variable)
    ) {
      // With its "?" always there, the query is a field of its own; otherwise the two are the whole target.
      if (last.separator === "?") fields.push({ field: token, separator: "" });
      else if (token.variable !== "is_args") last.field = variable("request_uri");
    } else if (last?.separator === "" && !(isPath(token) || token.variable === "request_uri")) {
      last.field = variable(`${last.field.name}_${token.name}`);
    } else {
      fields.push({ field: token, separator: "" });
    }
  }
  // Lines are trimmed, so formats are too.
  const last = fields.at(-1);
  if (last) last.separator = last.separator.replace(/[ \r\n]+$/, "");
  return { prefix: prefix.replace(/^ +/, ""), fields };
}

function extentOf(field: FieldToken, action: Action, shape: FieldToken["shape"], separator: string, isLast: boolean) {
  // A second time is only text, but it may hold the separator all the same.
  if (action === Action.Time || field.name === "time_local" || field.pattern) return Extent.Time;
  if (separator === "" && !isLast) return Extent.BeforeSlash;
  if (separator[0] === '"') return Extent.Quoted;
  if (shape === "maybeQuoted" && /^(?:[ \t]|$)/.test(separator)) return Extent.MaybeQuoted;
  if (separator !== "" && separator[0] !== " ") return Extent.Separator;
  if (action === Action.Request && !isLast) return Extent.Request;
  if (shape === "text") return separator === "" ? Extent.Line : Extent.Separator;
  return shape === "list" ? Extent.List : Extent.Word;
}

/** The format as the scanner can follow it, or a program that leaves every line to the careful path. */
export function programOf(format: LineFormat | undefined, zoneIsUtc: boolean): Program {
  const steps = format?.steps ?? [];
  const at = (action: Action) => steps.findIndex((step) => step.action === action);
  const canFollow =
    !format?.isPadded &&
    steps.every(({ extent, action }) => action !== Action.Time || extent === Extent.Time) &&
    steps.every(({ extent, action, pattern }) => extent <= Extent.Time && action <= Action.Time && !pattern) &&
    (at(Action.Query) < 0 || at(Action.Path) < at(Action.Query)) &&
    at(Action.FirstDuration) <= at(Action.NextDuration);
  return { mode: zoneIsUtc || format?.isUtc ? Mode.Utc : 0, steps: canFollow ? steps : [] };
}
