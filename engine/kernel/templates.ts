import { BlimpError, unsupported } from "../core/plan/errors";
import { backquoted } from "../core/plan/names";
import type { Form } from "../notebook/document/output";
import { applyEdits, type Edit, type Edited, rangeAt } from "../notebook/document/text";

/** Shows a form, unless it is hidden, and gives it with the user's value. */
export type Ask = (form: Form, hidden: boolean) => Form;

type Filled = Readonly<{ form: Form; values: readonly string[]; joiner: string }>;

const TEMPLATE = /((?<!\w)_)?(\$?)\$\{([^}]*)\}/y;
const HEAD = /^(?:(\w+)(?:\((.*?)\))?:)?([^(=]+?)\s*(?:\((.*?)\))?\s*(?:=(.*))?$/s;
const OPTION = /^(.*?)(?:\((.*)\))?$/s;

/** Fills the forms of one text. A name is defined where it first has a default, and may be used bare anywhere. */
class Templates {
  readonly #filled = new Map<string, Filled>();

  constructor(
    private readonly text: string,
    private readonly ask: Ask,
  ) {}

  /** The template that starts at an offset, if one does. */
  at(start: number): (Filled & { end: number }) | undefined {
    const match = "$_".includes(this.text[start]) ? matchAt(TEMPLATE, this.text, start) : null;
    const head = match && HEAD.exec(match[3].trim());
    if (!match || !head) return undefined;
    const end = start + match[0].length;
    const key = `${match[2]}:${head[3]}`;
    let filled = this.#filled.get(key);
    if (!filled) {
      const defining = head[5] === undefined ? (this.#definition(match[2], head[3]) ?? head) : head;
      const form = this.ask(formOf(defining, match[2] !== "", this.text, start, end), match[1] !== undefined);
      filled = { form, values: [form.value].flat(), joiner: defining[2] ?? "," };
      this.#filled.set(key, filled);
    }
    return { ...filled, end };
  }

  #definition(scope: string, name: string): RegExpExecArray | undefined {
    const all = [...this.text.matchAll(new RegExp(TEMPLATE.source, "g"))].filter((match) => match[2] === scope);
    return (
      all.map((match) => HEAD.exec(match[3].trim())).find((head) => head?.[3] === name && head[5] !== undefined) ??
      undefined
    );
  }
}

function matchAt(pattern: RegExp, text: string, at: number): RegExpExecArray | null {
  pattern.lastIndex = at;
  return pattern.exec(text);
}

function formOf(head: RegExpExecArray, notebookWide: boolean, text: string, start: number, end: number): Form {
  const [, type = "", , name, label = name, rest = ""] = head;
  if (!["", "input", "textbox", "select", "checkbox"].includes(type)) {
    const error = unsupported(
      `"${type}" forms`,
      "A form is a text box, a select or checkboxes, and its value is saved.",
    );
    error.position = rangeAt(text, start, end);
    throw error;
  }
  const base = { kind: "form", scope: notebookWide ? "notebook" : "paragraph", name, label } as const;
  const comma = rest.indexOf(",");
  if (comma < 0 && type !== "checkbox") return { ...base, control: "textbox", value: rest, options: [] };
  const options = rest
    .slice(comma + 1)
    .split("|")
    .filter(Boolean)
    .map((option) => {
      const [, value, label = value] = OPTION.exec(option.trim()) as RegExpExecArray;
      return { value, label };
    });
  const chosen = (comma < 0 ? rest : rest.slice(0, comma)).trim();
  if (type === "checkbox") return { ...base, control: "checkbox", value: chosen.split("|").filter(Boolean), options };
  return { ...base, control: "select", value: chosen || (options[0]?.value ?? ""), options };
}

const CODE = /(`+).*?\1|~~~.*?~~~|\\./sy;

/** Fills the forms of Markdown, outside its code, with text that cannot be taken for markup. */
export function fillMarkdown(text: string, ask: Ask): string {
  const templates = new Templates(text, ask);
  const edits: Edit[] = [];
  for (let at = 0; at < text.length; ) {
    const filled = templates.at(at);
    if (filled) {
      const escaped = filled.values.map((value) => value.replace(/\s+/g, " ").replace(/[!-/:-@[-`{-~]/g, "\\$&"));
      edits.push({ start: at, end: filled.end, text: escaped.join(filled.joiner) });
    }
    at = filled?.end ?? at + (matchAt(CODE, text, at)?.[0].length ?? 1);
  }
  return applyEdits(text, edits).text;
}

const COMMENT = /--[^\r\n]*|\/\*.*?\*\//sy;
const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const BEFORE_A_NAME = /\b(select|distinct|by|from|join)\s*$/i;

/**
 * Fills the forms of SQL, so that no value can change the query's shape. Inside quotes or backquotes it is escaped for
 * them; elsewhere it becomes one number or one string.
 */
export function fillSql(text: string, ask: Ask): Edited {
  const templates = new Templates(text, ask);
  const edits: Edit[] = [];
  let quote = "";
  let raw = false;
  for (let at = 0; at < text.length; ) {
    const filled = templates.at(at);
    if (filled) {
      const joined = filled.values.join(filled.joiner);
      if (raw && joined.includes(quote)) throw quoteInRawString(filled.form, text, at, filled.end);
      const value = quote ? (raw ? joined : escapeFor(quote, joined)) : bareValue(filled, text.slice(0, at));
      edits.push({ start: at, end: filled.end, text: value });
      at = filled.end;
    } else if (quote) {
      if (text[at] === quote) [quote, raw] = ["", false];
      at += text[at] === "\\" && !raw && quote !== "`" ? 2 : 1;
    } else {
      if ("'\"`".includes(text[at])) quote = text[at];
      raw = (quote === "'" || quote === '"') && /(^|\W)r$/i.test(text.slice(Math.max(at - 2, 0), at));
      at += matchAt(COMMENT, text, at)?.[0].length ?? 1;
    }
  }
  return applyEdits(text, edits);
}

function escapeFor(quote: string, value: string): string {
  return quote === "`" ? backquoted(value).slice(1, -1) : value.replace(/[\\'"]/g, "\\$&");
}

function bareValue({ form, values, joiner }: Filled, before: string): string {
  const chosen = form.control !== "textbox";
  const tokens = values.map((value) => {
    if (NUMBER.test(value.trim())) return value.trim();
    if (chosen && /^(asc|desc)$/i.test(value)) return value;
    // Where only a name makes sense, a choice is one: `GROUP BY ${key=method,method|endpoint}`.
    if (chosen && BEFORE_A_NAME.test(before)) return backquoted(value);
    return `'${escapeFor("'", chosen ? value.replace(/^'(.*)'$/s, "$1") : value)}'`;
  });
  // The spaces keep a value from joining its neighbours, as a minus would to make a comment.
  return ` ${tokens.join(`${joiner} `) || "NULL"} `;
}

function quoteInRawString({ name }: Form, text: string, start: number, end: number): BlimpError {
  return new BlimpError({
    code: "INVALID_FORM_VALUE",
    message: `The value of "${name}" has a quote, which a raw string cannot hold.`,
    hint: "Remove the r before the string, or put the form outside the quotes.",
    position: rangeAt(text, start, end),
  });
}
