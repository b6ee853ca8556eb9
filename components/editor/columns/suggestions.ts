import { backquoted } from "@/engine/core/plan/names";
import { FUNCTION_GROUPS } from "@/engine/language/functions/registry";
import { SQL_WORDS } from "../tokens";
import type { ColumnSource, ColumnString } from "../typing/protocol";
import type { Schemas } from "./schemas";
import { dueAfter, simplified } from "./sql-place";

export type Suggestion = Readonly<{
  kind: "column" | "view" | "keyword" | "function";
  label: string;
  text: string;
  detail?: string;
  doc?: string;
}>;

/** Any of the `items` would take the place of the string's text from `start` up to `end`. */
export type Suggestions = Readonly<{ start: number; end: number; items: readonly Suggestion[] }>;

const viewsAsSource = (names: readonly string[], added: readonly string[] = []): ColumnSource => ({
  origins: names.map((name) => ({ kind: "view", name })),
  added,
  complete: false,
});

/** The views that a statement mentions, or all of them while it has no FROM yet, and the names that it gives. */
function statementSource(text: string, views: readonly string[]): ColumnSource {
  const words = new Set(text.toLowerCase().match(/\w+/g));
  const mentioned = views.filter((name) => words.has(name));
  const hasTable = mentioned.length > 0 || /\bFROM\s+\S/i.test(simplified(text));
  return viewsAsSource(hasTable ? mentioned : views, text.match(/(?<=\bAS\s+)\w+(?=[\s,])/gi) ?? []);
}

/** What could be typed at `offset` in a string that names columns. */
export async function suggestionsAt(string: ColumnString, offset: number, schemas: Schemas): Promise<Suggestions> {
  const { text, role, inTemplate } = string;
  // Inside a template, a backtick is written with a backslash before it.
  const backtick = inTemplate ? "\\`" : "`";
  const typed = text.slice(0, offset);
  const isQuoted = simplified(typed).includes("`");
  const start = isQuoted ? typed.lastIndexOf(backtick) : typed.replace(/\w*$/, "").length;
  const closing = isQuoted ? /^\w*\\?`(?!\w)/.exec(text.slice(offset))?.[0] : undefined;
  const needsQuotes = role === "name" ? /[.`]/ : /\W|^\d+$/;
  const named = (item: Omit<Suggestion, "text">): Suggestion => ({
    ...item,
    text: isQuoted || needsQuotes.test(item.label) ? backquoted(item.label).replaceAll("`", backtick) : item.label,
  });
  const offer = (items: readonly Suggestion[]) => ({ start, end: offset + (closing?.length ?? 0), items });

  const due = role === "name" ? "column" : dueAfter(typed.slice(0, start));
  if (due === "nothing") return offer([]);
  if (due === "keyword") return offer(isQuoted ? [] : KEYWORDS);
  const views = schemas.scope().viewNames();
  if (due === "view") return offer(views.map((label) => named({ kind: "view", label, detail: "view" })));
  const columns = [...(await columnsFor(string, views, schemas))].map(([label, detail]) =>
    named({ kind: "column", label, detail }),
  );
  return offer(due === "column" || isQuoted ? columns : [...columns, ...KEYWORDS, ...sqlFunctions()]);
}

/** Each name with its type. A Column that belongs to no known DataFrame yet may be meant for any view. */
async function columnsFor({ text, role, source }: ColumnString, views: readonly string[], schemas: Schemas) {
  const placed = role === "statement" ? statementSource(text, views) : source;
  const isPlaced = role === "statement" || source.origins.length > 0;
  const [{ types }, hidden] = await Promise.all([
    schemas.columnsOf(isPlaced ? placed : viewsAsSource(views, source.added)),
    schemas.hiddenColumnsOf(placed),
  ]);
  return new Map([...hidden.map((name) => [name, "hidden"] as const), ...types]);
}

const KEYWORDS = SQL_WORDS.map((label): Suggestion => ({ kind: "keyword", label, text: label }));

function sqlFunctions(): Suggestion[] {
  const functions = FUNCTION_GROUPS.flatMap(({ entries }) => entries).filter(({ name }) => /^\w+$/.test(name));
  return functions.map(({ name, doc }) => ({ kind: "function", label: name, text: name, detail: "function", doc }));
}
